"""The likeliest codewords as bars of the LLRs that each must overrule. The shortest bar wins."""

from typing import Any, ClassVar

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.arrays import BitArray, FloatArray
from pcpa.cancel import Cancel
from pcpa.decoders import rules
from pcpa_gui.models.formatting import count, listing, number, short
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.page import Arrangement, Caption, Panel, StepType, TopicPage, grown, heading
from pcpa_gui.steps.scaling import unit_text
from pcpa_gui.steps.topics.ml import search
from pcpa_gui.steps.topics.ml.search import Ranking, overruled
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter


def _llr(annotated: AnnotatedTrace) -> FloatArray:
    return rules.clipped(annotated.word.llr, None)


def _first_shown(frame: Frame) -> tuple[BitArray, str]:
    """The decoder's codeword, or the best one if it gave none."""
    if frame.annotated.code.contains(frame.annotated.final):
        return frame.annotated.final, "The decoder's codeword"
    return frame.measured.codewords[0], "One codeword"


def _conclusion(annotated: AnnotatedTrace, found: Ranking) -> str:
    best, sent, name = found.codewords[0], annotated.word.sent, "ML" if found.exact else "It"
    if len(found.penalties) > 1 and found.penalties[0] == found.penalties[1]:
        return "Two are **equally likely**, so ML could only guess between them."
    agrees = (best == annotated.final).all()
    text = f"{name} {'**agrees** with' if agrees else '**differs** from'} the decoder"
    if sent is None:
        return f"{text}."
    if (best != sent).any():
        luck = ": the decoder was lucky" if (annotated.final == sent).all() else ""
        return f"{text}. It beats the codeword sent, so **ML fails** on this word{luck}."
    return f"{text}, and {'finds' if found.exact else 'is'} **the codeword sent**."


def _caption(frame: Frame) -> Caption:
    annotated, found = frame.annotated, frame.measured
    if found is None:
        return "Looking for the likeliest codewords…", ""
    if frame.step.kind == "overrule":
        sizes = overruled(_llr(annotated), _first_shown(frame)[0])
        return (
            "To believe a codeword, one must **overrule** the LLRs that go against it. Their sizes "
            "add up to its **penalty**. **Maximum likelihood** (ML) picks the codeword with the "
            "least, which also has the best score.",
            f"penalty = {listing(map(number, sizes[sizes > 0]), ' + ', 6) or 'nothing'} = "
            f"{number(sizes.sum())}      p(y | codeword) ∝ e^{{−penalty}}",
        )
    text = f"This is **exact**: the search covers all 2^{annotated.code.k} codewords."
    if not found.exact:
        text = f"2^{annotated.code.k} codewords are too many to search. The first is only the "
        text += f"**best known**, after {search.PASSES:,} passes of the near-ML decoder AED."
    if len(found.penalties) < 2:
        return f"{text} {_conclusion(annotated, found)}", "AED found no other codeword"
    first, second = found.penalties[:2]
    return f"{text} {_conclusion(annotated, found)}", (
        f"ln p(y | first) − ln p(y | second) = {number(second)} − {number(first)} = "
        f"{number(second - first)}"
    )


class MaximumLikelihood(TopicPage):
    name, rank, measures = "ml", 65, True
    question, button = "What does maximum likelihood make of this word?", "What would ML do?"
    STEPS: ClassVar = {
        "overrule": StepType("A codeword's penalty", 1.5, _caption, [("word", "penalty")]),
        "rivals": StepType("The least penalty", 2.5, _caption, ["ranking"]),
    }

    @classmethod
    def steps(cls, origin: Frame) -> list[Step]:
        return cls.listed(0, *cls.STEPS)

    @classmethod
    def measure(cls, annotated: Any, cancel: Cancel) -> Ranking:
        code, words = annotated.code, (annotated.final, annotated.word.sent)
        known = [bits for bits in words if bits is not None and code.contains(bits)]
        return search.rank(code, _llr(annotated), known, cancel)

    def whole(self) -> Arrangement:
        return [("word", "penalty"), "ranking"]

    def panels(self) -> list[Panel]:
        if self.frame.measured is None:
            return []
        size, rows = (
            self.word_size(2.6, -0.6),
            max(len(self.frame.measured.penalties), search.LISTED),
        )
        return [
            Panel("word", size, self._word),
            Panel("penalty", (size[0], 2.8), self._penalty),
            Panel("ranking", (22, 1.6 + 2.75 * rows), self._ranking),
        ]

    def _word(self, painter: Painter, rect: QRectF) -> None:
        llr = self.frame.annotated.word.llr
        against = np.flatnonzero(overruled(llr, _first_shown(self.frame)[0]))
        grid = self.word_grid(painter, rect, f"**Received LLRs**{unit_text(llr)}")
        self.cells(painter, "word", grid, llr, tip=lambda z: self.describe_bit(llr, z))
        with painter.faded(ease(self.frame.progress("overrule"), 0, 0.5)):
            painter.outlines(grown(grid.boxes(against), -1), painter.theme.accent, 1.4)

    def _penalty(self, painter: Painter, rect: QRectF) -> None:
        bits, name = _first_shown(self.frame)
        room = rect.adjusted(2 * painter.unit, 0.2 * painter.unit, 0, 0)
        with painter.faded(ease(self.frame.progress("overrule"), 0.4)):
            self._bar(painter, room, "penalty", bits, f"{name} overrules", 0)

    def _ranking(self, painter: Painter, rect: QRectF) -> None:
        annotated, found, u = self.frame.annotated, self.frame.measured, painter.unit
        title = "The likeliest of all" if found.exact else "The likeliest known"
        heading(painter, rect, f"**{title}**", "penalty")
        places = max(len(found.penalties), search.LISTED)
        rows = Grid.filling(rect.adjusted(0, 1.6 * u, 0, 0), places, 1)
        for row, bits in enumerate(found.codewords):
            apart = count(int((bits != found.codewords[0]).sum()), "bit")
            parts = {
                "**The best**" if found.exact else "**The best known**": row == 0,
                f"A rival, {apart} away": row > 0,
                "the decoder chose it": (bits == annotated.final).all(),
                "it was sent": annotated.known and (bits == annotated.word.sent).all(),
            }
            name = " · ".join(part for part, holds in parts.items() if holds)
            with painter.faded(self.frame.progress("rivals") * len(found.penalties) - row):
                self._bar(
                    painter, rows.cell(row), f"rival-{row}", bits, name, found.penalties.max()
                )

    def _bar(
        self, painter: Painter, rect: QRectF, name: str, bits: BitArray, title: str, longest: float
    ) -> None:
        """The overruled LLRs end to end, and their sum. A penalty of `longest` fills the width."""
        theme, u, llr = painter.theme, painter.unit, _llr(self.frame.annotated)
        sizes = overruled(llr, bits)
        positions = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
        penalty = float(sizes.sum())
        painter.text(QRectF(rect.x(), rect.y(), rect.width(), 1.15 * u), title, size=0.8)
        bar = rect.adjusted(0, 1.15 * u, -4 * u, -0.1 * u)
        boxes = Grid.single(bar).boxes().repeat(len(positions), axis=0)
        boxes[:, 2] *= sizes[positions] / (longest or penalty or 1)
        boxes[:, 0] += np.cumsum(boxes[:, 2]) - boxes[:, 2]
        tints = np.resize(theme.tints((theme.accent, 0.34), (theme.accent, 0.2)), len(boxes))
        painter.loose_cells(boxes, sizes[positions], False, tints)
        for box, size in zip(boxes, sizes[positions].tolist(), strict=True):
            if box[2] > 1.4 * u:
                painter.labels(box[None], [short(size, 1)], min(u, box[2] / 1.8))
        if not len(positions):
            painter.text(bar, "nothing", CENTRE, theme.muted)
        painter.target(
            name, boxes, lambda z: f"It overrules **bit {z}**, whose LLR is {number(llr[z])}",
            values=sizes[positions], ids=positions, sources=lambda z: [("word", z)],
        )  # fmt: skip
        total = QRectF(bar.right(), bar.y(), 4 * u, bar.height())
        painter.text(total, f"**{number(penalty, 1)}**", RIGHT, theme.accent)
