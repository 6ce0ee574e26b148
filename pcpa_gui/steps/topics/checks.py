"""Why one of Reed's checks gives a coefficient, and how the checks are projections."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF

from pcpa import gf2
from pcpa.arrays import BitArray
from pcpa.code import monomials
from pcpa.decoders import rules
from pcpa.decoders.textbook.fht import FhtTrace
from pcpa_gui.models.formatting import braces, listing, monomial_name
from pcpa_gui.models.lessons.questions.exercise import plain
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps.common.one_pass import LEGIBLE, Row, is_whole, rows_panel
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.reed.frame import ReedFrame
from pcpa_gui.steps.page import (
    UNKNOWN_CODEWORD,
    Caption,
    Panel,
    StepType,
    TopicPage,
    heading,
    label,
)
from pcpa_gui.steps.polynomials import Polynomial, polynomial_text
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import Painter
from pcpa_gui.widgets.theme import as_llr

_MOST_COLUMNS = 32
_PCPA_STEPS = ("project", "winner", "vote")


def _folds(frame: ReedFrame) -> list[tuple[int, Polynomial]]:
    """Each of the monomial's variables, and the codeword sent as it is before that fold."""
    assert frame.annotated.word.sent is not None
    word, mask = Polynomial.of(frame.annotated.word.sent), frame.round.masks[frame.chosen]
    folds = []
    for direction in (1 << i for i in range(frame.annotated.code.m) if mask >> i & 1):
        folds.append((direction, word))
        word = word.folded(direction)
    return folds


def _rows_caption(frame: ReedFrame) -> Caption:
    return (
        f"On the positions of one check, only the row {frame.monomial} has an odd number of ones. "
        "All other rows **cancel** in the XOR, which so tells whether that row is switched on.",
        f"check {braces(map(frame.name, frame.checks[frame.check]))}",
    )


def _fold_caption(frame: ReedFrame) -> Caption:
    direction, word = _folds(frame)[frame.step.part]
    left = frame.annotated.code.r - 1 - frame.step.part
    text = f"**Fold** along {monomial_name(direction)}: XOR the pairs that differ only there. "
    if not left:
        text += "All bits are now equal. They are **Reed's checks**, so a majority decodes them."
    elif left == 1:
        text += "This word is of first order. **PCPA stops here**, calls it a projection, and "
        text += "decodes it by an FHT."
    else:
        text += f"The degree falls to {left} at most."
    return text, f"what is left:  {polynomial_text(word.folded(direction).terms)}"


def _row(name: str, title: str, values: Any, truth: BitArray | None = None) -> Row:
    return Row(name, title, values, lambda i: f"**{title}**:  {plain(values[i])}", truth)


class _Projection:
    """What PCPA with min-sum makes of the first fold, on a code of order 2."""

    def __init__(self, frame: ReedFrame) -> None:
        direction, sent = _folds(frame)[0]
        self.name, self.positions = monomial_name(direction), np.stack(sent.halves(direction))
        self.llr = rules.clipped(frame.annotated.word.llr, None)[self.positions]
        self.sent = sent.bits[self.positions]
        self.projected = rules.box_plus(self.llr.T, "min-sum")
        self.winner = FhtTrace.of(self.projected).bits
        self.side, self.pair = np.argwhere(self.positions == frame.example)[0].tolist()
        self.votes = self.llr[1 - self.side] * (1 - 2.0 * self.winner)

    def rows(self, kind: str) -> tuple[str, list[Row]]:
        folded, other = self.sent[0] ^ self.sent[1], 1 - self.side
        halves = [
            _row(f"half-{i}", f"{self.name} = {i}", self.llr[i], self.sent[i]) for i in (0, 1)
        ]
        projection = _row("projection", "fold", self.projected, folded)
        winner = _row("winner", "XOR", self.winner, folded)
        if kind == "project":
            return f"The LLRs, folded along {self.name}", [*halves, projection]
        if kind == "winner":
            return "The FHT's best pattern", [projection, winner]
        partner = replace(halves[other], name="partner", label="partner")
        votes = _row("vote", "vote", self.votes, self.sent[self.side])
        return f"Votes on the bits with {self.name} = {self.side}", [partner, winner, votes]


def _pcpa_caption(frame: ReedFrame) -> Caption:
    if frame.step.kind == "project":
        return "PCPA folds the **LLRs**, so the projection still shows which bits are doubtful.", ""
    if frame.step.kind == "winner":
        return "An **FHT** takes the majority's place. It weighs each LLR, and finds every XOR.", ""
    fold = _Projection(frame)
    partner = fold.llr[1 - fold.side, fold.pair]
    return (
        "Given a pair's XOR, each of its bits **votes** on the other: with its own LLR, turned if "
        "the XOR is 1. PCPA adds up such votes from several folds.",
        f"the partner of bit {frame.example} has {plain(partner)}, and their XOR is "
        f"{fold.winner[fold.pair]}, so its vote is {plain(fold.votes[fold.pair])}",
    )


class Checks(TopicPage):
    frame: ReedFrame

    name, question, rank = "checks", "Why do Reed's checks work, and are they projections?", 48
    button = "Why these checks?"
    STEPS: ClassVar = {
        "rows": StepType("Checks", 1.6, _rows_caption),
        "fold": StepType("Checks", 1.8, _fold_caption),
        **{kind: StepType("PCPA", 1.8, _pcpa_caption) for kind in _PCPA_STEPS},
    }

    @classmethod
    def obstacle(cls, origin: Frame) -> str:
        if not isinstance(origin, ReedFrame):
            return "That needs Reed's decoder. Choose it in the setup panel."
        return "" if origin.annotated.known else UNKNOWN_CODEWORD

    @classmethod
    def steps(cls, origin: Any) -> list[Step]:
        order = origin.annotated.code.r
        return cls.listed(0, "rows", ("fold", order), *(_PCPA_STEPS if order == 2 else ()))

    def subspaces(self) -> int:
        return len(self.frame.round.masks)

    def about(self) -> Mapping[str, ArrayLike]:
        if self.frame.step.kind != "vote":
            return {}
        return {name: [_Projection(self.frame).pair] for name in ("partner", "winner", "vote")}

    def digits_in(self, name: str) -> bool:
        return not self.guided or self.frame.annotated.code.n <= 2 * LEGIBLE

    def decimals(self, painter: Painter, grid: Grid) -> int | None:
        return 0 if is_whole(self.frame.annotated.word.llr) else super().decimals(painter, grid)

    def panels(self) -> list[Panel]:
        frame, kind = self.frame, self.frame.step.kind
        if kind == "rows":
            return [Panel("rows", (24, 3.2 + 1.9 * min(frame.annotated.code.k, 7)), self._rows)]
        folds = _folds(frame)
        direction, word = folds[frame.step.part]
        name, folded = monomial_name(direction), word.folded(direction)
        if kind == "fold":
            title = f"{'Then' if frame.step.part else 'The codeword,'} folded along {name}"
            halves = enumerate(word.halves(direction))
            rows = [_row(f"half-{i}", f"{name} = {i}", word.bits[half]) for i, half in halves]
            rows.append(_row("folded", "XOR", folded.bits))
        else:
            title, rows = _Projection(frame).rows(kind)
        span = gf2.span([each for each, _ in folds[: frame.step.part + 1]])

        def members(column: int) -> str:
            positions = folded.positions[column] ^ span
            if span[-1] == len(span) - 1 > 1:
                return f"{positions[0]}–{positions[-1]}"
            return listing(positions, ",", 4)

        return [rows_panel(self, kind, title, rows, frame.t, column_name=members)]

    def _rows(self, painter: Painter, rect: QRectF) -> None:
        """The code's rows with one check's columns lit, or of a long code those columns alone."""
        frame, code, u = self.frame, self.frame.annotated.code, painter.unit
        masks, members = monomials(code.m)[: code.k], frame.checks[frame.check]
        shown = np.arange(code.n) if code.n <= _MOST_COLUMNS else members
        bits = (shown & masks[:, None] == masks[:, None]).astype(np.uint8)
        lit = np.broadcast_to(np.isin(shown, members), bits.shape)
        heading(painter, rect, f"**The rows of {code}**")
        table = Grid.filling(rect.adjusted(3.4 * u, 2.7 * u, -3 * u, -0.3 * u), *bits.shape)
        total = replace(table, x=table.rect.right() + 0.5 * u, cell_width=2.4 * u, columns=1)
        odd = np.bitwise_xor.reduce(bits * lit, axis=1)

        def tip(index: int) -> str:
            row, column = divmod(index, len(shown))
            return f"**The row {monomial_name(int(masks[row]))}** at position {shown[column]}"

        digits = code.m if len(shown) <= LEGIBLE else 0
        painter.headings(table, lambda i: f"{shown[i]:0{digits}b}" if digits else str(shown[i]))
        roomy = not self.guided or table.cell_height >= 1.3 * u  # Or the colours say it better.
        with painter.sized(self.digit_unit(painter, table)):
            painter.cells(table, as_llr(bits), numbers=False, lit=np.flatnonzero(lit))
            numbered = np.flatnonzero(lit & (roomy | (odd[:, None] == 1)))
            size = painter.type_size(table.cell_width, table.cell_height, 0.7)
            painter.labels(table.boxes(numbered), map(str, bits.ravel()[numbered]), size)
        painter.target("rows", table, tip, values=bits)
        for index, mask in enumerate(masks.tolist() if table.cell_height >= 0.6 * u else ()):
            label(painter, table.row(index), monomial_name(mask), 3.4, painter.theme.ink)
        with painter.faded(ease(frame.t)):
            painter.headings(total, lambda _: "XOR")
            self.cells(painter, "odd", total, odd)
            row = int(odd.argmax())
            painter.outline(table.row(row).united(total.cell(row)), painter.theme.accent)
