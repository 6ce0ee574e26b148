"""Two setups side by side on one word, and where they part."""

from PySide6.QtCore import QRectF

from pcpa_gui.models.formatting import bit_list, count
from pcpa_gui.models.step import cause_texts
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.kinds.projection.captions import Caption
from pcpa_gui.steps.page import Page
from pcpa_gui.steps.topics.compare.comparison import Comparison
from pcpa_gui.steps.topics.compare.side import Side
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.views.step.targets import Target
from pcpa_gui.widgets.cell_painter import CellPainter


def _comparison(frame: Frame) -> Comparison:
    assert frame.sides is not None
    return Comparison((frame.sides[0].annotated, frame.sides[1].annotated), frame.step.iteration)


class ComparePage(Page):
    def __init__(self, layout: Layout, frame: Frame) -> None:
        super().__init__(layout, frame)
        assert frame.sides is not None
        area, width = self.area, self.area.width() / 2 - 0.9 * self.u
        comparison = _comparison(frame)
        self.sides = [
            Side(layout, frame, QRectF(left, area.y(), width, area.height()), diagnosis, comparison)
            for left, diagnosis in zip((area.x(), area.right() - width), frame.sides, strict=True)
        ]

    @staticmethod
    def caption(frame: Frame) -> Caption:
        comparison, kind, k = _comparison(frame), frame.step.kind, frame.step.iteration
        known, sides = frame.annotated.known, comparison.sides
        running = [
            (name, side)
            for name, side in zip(("left", "right"), sides, strict=True)
            if comparison.runs(side)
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
                both([f"{side.right_counts()[k]:,} of {side.size:,} right" for _, side in running]),
            )
        left, right = (set(comparison.errors(side, True).tolist()) for side in sides)
        parted = sorted(left ^ right)
        text = "The votes add up, turned here so that positive is right. A bit is mended only if "
        text += "the subspaces that see its error outweigh those that do not. "
        text += f"The setups **part on {bit_list(parted, 4)}**." if parted else "Their signs agree."
        return text, both(
            [count(len(comparison.errors(side, True)), "error") for _, side in running]
        )

    def draw(self, painter: CellPainter) -> None:
        middle = QRectF(round(self.area.center().x()), self.area.y(), 1, self.area.height())
        painter.qpainter.fillRect(middle, painter.theme.line)
        for side in self.sides:
            side.draw(painter)

    def targets(self) -> list[Target]:
        return [target for side in self.sides for target in side.targets()]


def _received(comparison: Comparison) -> str:
    left, right = comparison.sides
    if left.experiment.channel != right.experiment.channel:
        text = "Both get the **same codeword and noise**, each through its own channel."
    elif left.known:
        text = (
            f"Both setups get the **same word**, with {count(int(left.errors(0).sum()), 'error')}."
        )
    else:
        text = "Both setups get the **same word**."
    if (
        left.experiment.name == right.experiment.name
        and left.trace.collection == right.trace.collection
    ):
        return f"{text} Change one thing in the setup panel: the left follows, and the right stays."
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
        cause_texts.evidence(loser),
    )
