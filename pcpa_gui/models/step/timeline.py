"""The steps of the animation, or of a topic that is opened from it."""

import math
from dataclasses import dataclass

from pcpa.storage import step_names

_JUST_BEGUN = 1e-6  # The least progress of a step, as 0 would be the end of the step before.


@dataclass(frozen=True)
class Step:
    kind: str
    iteration: int
    part: int
    """Which of several steps of one kind, such as the stages of the butterfly."""
    stage: str
    seconds: float
    """At speed 1."""
    looped: bool
    """Whether it comes in every iteration."""

    @property
    def name(self) -> str:
        """What files call it."""
        return step_names.name(self.kind, self.iteration * self.looped, self.part)


class Timeline:
    """Each whole position from `start` + 1 to `end` is a step just completed.

    Position 1 is where the timeline opens: the received word, or else the first step.
    """

    def __init__(self, steps: list[Step], topic: str | None = None) -> None:
        self.steps, self.topic = steps, topic
        self.start = -next((i for i, step in enumerate(steps) if step.kind == "received"), 0)
        self.end = self.start + len(steps)
        self._ends = {step.name: end for end, step in enumerate(steps, self.start + 1)}
        self._looped = {step.kind for step in steps if step.looped}

    def at(self, position: float) -> tuple[Step, float]:
        """The step under way or just completed, and how much of it is done."""
        index = min(max(math.ceil(position) - 1, self.start), self.end - 1)
        return self.steps[index - self.start], min(max(position - index, 0.0), 1.0)

    def position(self, name: str, progress: float = 1.0) -> float:
        """Where a step is so far done. No name means position 1, and an unknown one the end."""
        return (self._ends.get(name, self.end) if name else 1) - 1 + max(progress, _JUST_BEGUN)

    def span(self, names: tuple[str, str]) -> tuple[int, int]:
        """The positions at which two steps are complete. An empty name means that end."""
        first = self._ends.get(names[0], self.end) if names[0] else self.start + 1
        return first, max(self._ends.get(names[1], self.end), first)

    def is_after(self, step: Step, kind: str, part: int) -> bool:
        """Whether a step comes after another of its iteration, which may not exist."""
        other = step_names.name(kind, step.iteration * (kind in self._looped), part)
        return self._ends[step.name] > self._ends.get(other, self.end)

    def before(self, step: Step) -> Step:
        """The first step has itself before it."""
        return self.at(self._ends[step.name] - 1)[0]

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
