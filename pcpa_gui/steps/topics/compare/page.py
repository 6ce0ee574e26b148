"""Two setups side by side on one word, and where they part."""

from typing import ClassVar

from pcpa_gui.models.formatting import bit_list, count
from pcpa_gui.models.step.annotated_trace import wrong_signs
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps.kinds.projection.annotated import ProjectionTrace
from pcpa_gui.steps.page import (
    Arrangement,
    Caption,
    Panel,
    StepType,
    TopicPage,
)
from pcpa_gui.steps.topics.compare.comparison import Comparison
from pcpa_gui.steps.topics.compare.side import Side

_SIDES = ("left", "right")
_CHANGING = {
    "pairs": ("word", "pairs"),
    "judge": ("strip",),
    "tally": ("votes", "close-up"),
    "outcome": ("verdict",),
}


def _comparison(frame: Frame) -> Comparison:
    assert frame.sides is not None
    return Comparison((frame.sides[0].annotated, frame.sides[1].annotated), frame.step.iteration)


def _caption(frame: Frame) -> Caption:
    comparison, kind, k = _comparison(frame), frame.step.kind, frame.step.iteration
    known, sides = frame.annotated.known, comparison.sides
    running = [
        (name, side) for name, side in zip(_SIDES, sides, strict=True) if comparison.votes(side)
    ]

    def both(texts: list[str]) -> str:
        return "      ".join(
            f"{name}:  {text}" for (name, _), text in zip(running, texts, strict=True)
        )

    if kind == "both":
        return _received(comparison), ""
    if kind == "outcome":
        return _outcome(frame)
    if not known:
        text = f"Iteration {k + 1}. With the codeword unknown, only the LLRs can be compared."
        return text, ""
    if kind == "pairs":
        texts = []
        for _, side in running:
            pairs, counts = comparison.pairs(side)
            if not counts.any():
                texts.append("no pair cancels")
                continue
            first, second = pairs[counts.argmax()].tolist()
            texts.append(
                f"{first} ⊕ {second} = {first ^ second} is in {counts.max():,} of "
                f"{count(side.size, side.noun)}"
            )
        return (
            f"Iteration {k + 1}. Two errors **cancel** in every subspace that holds the XOR of "
            "their positions. Subspaces that **overlap** hold the same vectors, so many of "
            "them miss the same pair.",
            both(texts),
        )
    if kind == "judge":
        return (
            "Each subspace decodes its projection. One where errors cancelled may well be "
            "right, but it has **not seen them**, and its votes will keep them.",
            both(
                ["{:,} of {:,} right".format(*s.score(s.trace.iterations[k])) for _, s in running]
            ),
        )
    left, right = (set(comparison.errors(side, True).tolist()) for side in sides)
    parted = sorted(left ^ right)
    text = f"Iteration {k + 1} gives new LLRs. "
    if running:
        text = "The votes add up, turned here so that positive is right. A bit is mended only if "
        text += "the subspaces that see its error outweigh those that do not. "
    text += f"The setups **part on {bit_list(parted, 4)}**." if parted else "Their signs agree."
    return text, both([count(len(comparison.errors(side, True)), "error") for _, side in running])


def _received(comparison: Comparison) -> str:
    left, right = comparison.sides
    if left.experiment.channel != right.experiment.channel:
        text = "Both get the **same codeword and noise**, each through its own channel."
    elif left.known:
        errors = int(wrong_signs(left.word.llr, left.word.sent).sum())
        text = f"Both setups get the **same word**, with {count(errors, 'error')}."
    else:
        text = "Both setups get the **same word**."
    if (
        left.experiment.name == right.experiment.name
        and left.experiment.collection == right.experiment.collection
    ):
        return f"{text} Change one thing in the setup panel: the left follows, and the right stays."
    if left.unit != right.unit or left.levels[0].dtype != right.levels[0].dtype:
        text += " Fixed point first **rounds** it to integers."
    if comparison.overlap_note(left):
        text += " r_S adds up how much a collection's subspaces overlap."
    return f"{text} Step on to see where they part."


def _outcome(frame: Frame) -> Caption:
    assert frame.sides is not None
    left, right = frame.sides
    if not frame.annotated.known:
        differ = int((left.annotated.decided != right.annotated.decided).sum())
        return f"The two decisions differ in {count(differ, 'bit')}.", ""
    if left.failed == right.failed:
        outcome = "fail on" if left.failed else "repair"
        return f"**Both {outcome}** this word. **Compare** can find one that only one repairs.", ""
    winner, loser = ("right", left) if left.failed else ("left", right)
    return (
        f"**Only the {winner} one repairs this word.** One word is an example, not a rate: "
        "Simulate counts how many go each way.",
        loser.evidence,
    )


class Compare(TopicPage):
    """Any kind of trace can be a side. One that projects also shows its error pairs and votes."""

    name, question = "compare", "Where do two setups part on one word?"
    STEPS: ClassVar = {
        "both": StepType("Received", 0.6, _caption, ["name", "word"]),
        "pairs": StepType("Project", 1.4, _caption, ["name", "word", "pairs"], looped=True),
        "judge": StepType("FHT", 1.4, _caption, ["name", "pairs", "strip"], looped=True),
        "tally": StepType("Aggregate", 1.8, _caption, ["name", "close-up"], looped=True),
        "outcome": StepType("Decide", 0.8, _caption, ["name", "word", "verdict"]),
    }

    @classmethod
    def obstacle(cls, origin: Frame) -> str:
        return "" if origin.sides else "There is no second setup to compare with."

    @classmethod
    def steps(cls, origin: Frame) -> list[Step]:
        sides, steps = [each.annotated for each in origin.sides or ()], cls.listed(0, "both")
        longer = max(side.iterations for side in sides)
        for k in range(longer):
            projects = any(
                isinstance(side, ProjectionTrace) and k < side.iterations for side in sides
            )
            steps += cls.listed(k, ("pairs", projects), ("judge", projects), "tally")
        return steps + cls.listed(max(longer - 1, 0), "outcome")

    def subtitle(self) -> str:
        return str(self.frame.annotated.code)

    def digits_in(self, name: str) -> bool:
        return not (self.guided and name.endswith("-word"))

    def _sides(self) -> list[list[Panel]]:
        frame, comparison = self.frame, _comparison(self.frame)
        sides = zip(_SIDES, frame.sides or (), strict=True)
        return [Side(self, name, diagnosis, comparison).panels() for name, diagnosis in sides]

    def panels(self) -> list[Panel]:
        return [panel for side in self._sides() for panel in side]

    def whole(self) -> Arrangement:
        return [[panel.name for panel in side] for side in self._sides()]

    def focus(self) -> Arrangement:
        """A side that lacks the step's panels shows its word, and why it lacks them."""
        stacks = []
        for side, names in zip(_SIDES, self.whole(), strict=True):
            wanted = [f"{side}-{name}" for name in self.type.focus]
            stacks.append(wanted if wanted[-1] in names else list(names))
        return stacks

    def changing(self) -> list[str]:
        names = _CHANGING.get(self.frame.step.kind, ())
        return [f"{side}-{name}" for side in _SIDES for name in names]

    def context(self) -> list[str]:
        return [f"{side}-{name}" for side in _SIDES for name in self.type.context]
