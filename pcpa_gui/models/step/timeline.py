"""The steps of the animation, and of each topic that can be opened from it."""

import math
from dataclasses import dataclass
from typing import Literal

from pcpa.storage import step_names
from pcpa.storage.view_state import Topic
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace

Kind = Literal[
    "encode", "modulate", "noise", "received",
    "cosets", "gather", "merge", "descend", "leaf", "ascend", "butterfly", "peak", "decode",
    "signs", "vote", "return", "sweep", "update", "decide",
    "span", "shift", "tile",
    "clean", "fold", "linear",
    "lay", "add", "rank",
    "history", "blame",
    "both", "pairs", "judge", "tally", "outcome",
    "recursive", "collapsed", "pruned",
    "word", "words",
    "round", "shrink",
]  # fmt: skip

_JUST_BEGUN = 1e-6  # A whole position is the end of the step before.

STAGES = ("Send", "Received", "Project", "FHT", "Aggregate", "Decide")

# Each kind's stage, and its seconds at speed 1, in the order of playing.
_KINDS: dict[Kind, tuple[str, float]] = {
    "encode": ("Send", 4.0),
    "modulate": ("Send", 1.2),
    "noise": ("Send", 2.4),
    "received": ("Received", 0.8),
    "cosets": ("Project", 2.4),
    "gather": ("Project", 3.4),
    "merge": ("Project", 1.8),
    "descend": ("Project", 1.6),
    "leaf": ("FHT", 1.6),
    "ascend": ("Aggregate", 1.6),
    "butterfly": ("FHT", 1.0),
    "peak": ("FHT", 1.4),
    "decode": ("FHT", 1.3),
    "signs": ("Aggregate", 1.2),
    "vote": ("Aggregate", 1.6),
    "return": ("Aggregate", 3.2),
    "sweep": ("Aggregate", 5.5),
    "update": ("Aggregate", 1.8),
    "decide": ("Decide", 1.5),
    "span": ("A subspace", 1.5),
    "shift": ("One coset", 1.5),
    "tile": ("All cosets", 2.5),
    "clean": ("The codeword", 0.6),
    "fold": ("Fold", 3.0),
    "linear": ("First order", 1.0),
    "lay": ("A candidate", 1.0),
    "add": ("Its agreement", 3.0),
    "rank": ("The likeliest", 1.2),
    "history": ("The bits", 1.2),
    "blame": ("Their votes", 1.2),
    "both": ("Received", 0.6),
    "pairs": ("Project", 1.4),
    "judge": ("FHT", 1.4),
    "tally": ("Aggregate", 1.8),
    "outcome": ("Decide", 0.8),
    "recursive": ("Recursive", 2.0),
    "collapsed": ("Collapsed", 2.0),
    "pruned": ("Pruned", 2.0),
    "word": ("This word", 2.0),
    "words": ("Many words", 1.5),
    "round": ("Iterations", 1.2),
    "shrink": ("Why LLRs shrink", 0.8),
}
ORDER = {kind: rank for rank, kind in enumerate(_KINDS)}


@dataclass(frozen=True)
class Step:
    kind: Kind
    iteration: int
    part: int = 0
    """Which of several steps of one kind, such as the stages of the butterfly."""

    @property
    def name(self) -> str:
        """What files call it. Only the steps that come in every iteration name theirs."""
        looped = self.stage in ("Project", "FHT", "Aggregate")
        return step_names.name(self.kind, self.iteration if looped else 0, self.part)

    @property
    def stage(self) -> str:
        return _KINDS[self.kind][0]

    @property
    def seconds(self) -> float:
        return _KINDS[self.kind][1]


class Timeline:
    """Each whole position from `start` + 1 to `end` is a step just completed."""

    def __init__(self, steps: list[Step], start: int = 0, topic: Topic | None = None) -> None:
        self.steps, self.start, self.end, self.topic = steps, start, start + len(steps), topic

    def at(self, position: float) -> tuple[Step, float]:
        """The step under way or just completed, and how much of it is done."""
        index = min(max(math.ceil(position) - 1, self.start), self.end - 1)
        return self.steps[index - self.start], min(max(position - index, 0.0), 1.0)

    def position(self, name: str, progress: float = 1.0) -> float:
        """Where a step is so far done. No name means position 1, and an unknown one the end."""
        ends = (end for end, step in enumerate(self.steps, self.start + 1) if step.name == name)
        end = next(ends, self.end) if name else 1
        return end - 1 + max(progress, _JUST_BEGUN)

    def span(self, names: tuple[str, str]) -> tuple[int, int]:
        """The positions at which two steps are complete. An empty name means that end."""
        first = round(self.position(names[0])) if names[0] else self.start + 1
        return first, max(round(self.position(names[1])), first) if names[1] else self.end

    def start_of(self, name: str, iteration: int) -> int:
        """Where a kind of step, or a stage, begins in this iteration."""
        return self._matching(name, iteration)[0]

    def end_of(self, name: str, iteration: int) -> int:
        return self._matching(name, iteration)[-1] + 1

    def has(self, name: str) -> bool:
        return bool(self._matching(name, 0))

    def _matching(self, name: str, iteration: int) -> list[int]:
        steps = dict(enumerate(self.steps, self.start))
        named = [i for i, step in steps.items() if name in (step.kind, step.stage)]
        return [i for i in named if steps[i].iteration == iteration] or named

    def stage_ends(self) -> list[int]:
        steps = self.steps
        changes = (i for i in range(1, len(steps)) if steps[i].stage != steps[i - 1].stage)
        return [*(self.start + i for i in changes), self.end]


def repeated(iteration: int, *counts: tuple[Kind, int]) -> list[Step]:
    """So many steps of each kind."""
    return [Step(kind, iteration, part) for kind, count in counts for part in range(count)]


def once(iteration: int, *kinds: Kind) -> list[Step]:
    return [Step(kind, iteration) for kind in kinds]


def decoding_timeline(annotated: AnnotatedTrace) -> Timeline:
    """From the message to the verdict. The word is received at position 1, whatever is before."""
    code, depth = annotated.code, annotated.depth
    sending = once(0, "encode", "modulate", "noise") if annotated.known else []
    steps = [*sending, Step("received", 0)]
    for k in range(annotated.iterations):
        steps += once(k, "cosets", "gather", "merge")
        if depth:
            steps += repeated(k, ("descend", depth), ("leaf", 1), ("ascend", depth), ("signs", 1))
        else:
            steps += repeated(k, ("butterfly", code.m - code.r + 1), ("peak", 1), ("decode", 1))
        steps += once(k, "vote", "return")
        if annotated.size > 1:
            steps.append(Step("sweep", k))
        steps.append(Step("update", k))
    steps.append(Step("decide", max(annotated.iterations - 1, 0)))
    return Timeline(steps, -len(sending))
