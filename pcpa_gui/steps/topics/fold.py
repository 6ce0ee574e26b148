"""Projection as folding: the clean codeword loses one degree along each basis vector."""

from collections.abc import Mapping
from functools import partial
from itertools import accumulate
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF

from pcpa.arrays import BitArray
from pcpa_gui.models.formatting import coset_name, number
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps import actions
from pcpa_gui.steps.easing import between, ease
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame as Frame
from pcpa_gui.steps.kinds.projection.topic import ProjectionTopic
from pcpa_gui.steps.page import Arrangement, Caption, Page, Panel, StepType, beside, heading
from pcpa_gui.steps.polynomials import Polynomial, message_of, monomial_name, polynomial_text
from pcpa_gui.steps.scaling import unit_text
from pcpa_gui.widgets.grid import Grid, stride_for
from pcpa_gui.widgets.painting.painter import RIGHT, Painter
from pcpa_gui.widgets.theme import as_llr, mix


def folds_of(frame: Frame) -> list[Polynomial]:
    """The codeword sent, or if that is unknown one like the decision, after each fold."""
    annotated, word = frame.annotated, frame.annotated.word.sent
    if word is None:
        word = annotated.code.encode(message_of(annotated.code, annotated.decided))
    return list(
        accumulate(frame.fht_basis.tolist(), Polynomial.folded, initial=Polynomial.of(word))
    )


def _example(frame: Frame, fold: int) -> tuple[int, int, int]:
    """Where the example position and its partner are before a fold, and their XOR after it."""
    z = frame.example
    for vector in frame.fht_basis[: fold + 1].tolist():
        z = min(z, z ^ vector)
    before, after = (each.positions for each in folds_of(frame)[fold : fold + 2])
    kept, partner = np.searchsorted(before, [z, z ^ frame.fht_basis[fold]]).tolist()
    return kept, partner, int(np.searchsorted(after, z))


def _term_example(before: Polynomial, vector: int) -> str:
    """What a fold does to one of the highest terms."""
    highest = before.of_degree(before.degree).tolist()
    mask = next((mask for mask in highest if mask & vector), None)
    if mask is None:
        return ""
    alone = Polynomial(before.positions, (before.positions & mask == mask).astype(np.uint8))
    return f"      {monomial_name(mask)} becomes {polynomial_text(alone.folded(vector).terms, 4)}"


def _caption(frame: Frame) -> Caption:
    code, folds = frame.annotated.code, folds_of(frame)
    if frame.step.kind == "clean":
        return (
            f"Leave out the noise. A codeword of {code} lists the values of a **polynomial** "
            f"f of degree at most {code.r} in the position's bits, of which z₁ is the lowest.",
            f"f = {polynomial_text(folds[0].terms)}",
        )
    if frame.step.kind == "fold":
        k = frame.step.part
        vector, (kept, partner, result) = int(frame.fht_basis[k]), _example(frame, k)
        z, other = (f"{folds[k].positions[i]:0{code.m}b}" for i in (kept, partner))
        return (
            f"**Fold** along b = {vector:0{code.m}b}: XOR each position z with z ⊕ b. Both "
            "hold the same highest terms, which **cancel**. So the word is half as long, and "
            f"its degree is at most **{code.r - 1 - k}**.",
            f"f({z}) ⊕ f({other}) = {folds[k].bits[kept]} ⊕ {folds[k].bits[partner]} = "
            f"{folds[k + 1].bits[result]}{_term_example(folds[k], vector)}",
        )
    variables = code.m - code.r + 1
    return (
        f"Each bit left is the XOR of a whole coset, and the degree is at most 1: whatever was "
        f"sent, this is one of the {2 << variables} words of the **first-order** code "
        f"RM(1,{variables}). The projection is its noisy copy.",
        f"f = {polynomial_text(folds[-1].terms, 11)}",
    )


def _fold(page: Page, painter: Painter, frame: Frame) -> None:
    """Each z ⊕ b moves onto z, and their XORs move on to the next word."""
    k, t = frame.step.part, frame.t
    source, target = page.grids[f"fold-{k}"], page.grids[f"fold-{k + 1}"]
    before, after = folds_of(frame)[k : k + 2]
    stay, partners = before.halves(int(frame.fht_basis[k]))
    painter.dim(source, ease(t, 0, 0.1) * (1 - ease(t, 0.85)))
    if t < 0.5:
        moving = between(source.boxes(partners), source.boxes(stay), ease(t, 0.1, 0.45))
        layers = [(source.boxes(stay), before.bits[stay]), (moving, before.bits[partners])]
    else:
        moving = between(source.boxes(stay), target.boxes(), ease(t, 0.62, 0.97))
        layers = [(moving, after.bits)]
    size = painter.type_size(source.cell_width, source.cell_height, 0.7)
    for boxes, bits in layers:
        painter.loose_cells(boxes, as_llr(bits), numbers=False)
        if boxes is not moving or not 0.14 < t < 0.43:  # While they cross, digits would clash.
            painter.labels(boxes, map(str, bits.tolist()), size)
    if source.cell_width > 12:
        painter.outlines(moving, painter.theme.accent, 0.5)


class Fold(ProjectionTopic):
    name, rank = "fold", 30
    question, button = "Why is a projection a first-order word?", "Why first order?"
    STEPS: ClassVar = {
        "clean": StepType("The codeword", 0.6, _caption, ["fold-0"]),
        "fold": StepType("Fold", 3.0, _caption, motion=_fold),
        "linear": StepType("First order", 1.0, _caption),
    }

    @classmethod
    def steps(cls, origin: Frame) -> list[Step]:
        folds = ("fold", origin.annotated.code.r - 1)
        return cls.listed(origin.step.iteration, "clean", folds, "linear")

    def subtitle(self) -> str:
        return f"{self.frame.annotated.code} · B_{self.frame.subspace + 1}"

    def panels(self) -> list[Panel]:
        code, folds = self.frame.annotated.code, folds_of(self.frame)
        size = 17.0, 3 + 1.9 * min(1 << code.m // 2, 5) + (1.6 if self.focused else 3) * code.r
        words = [Panel(f"fold-{k}", size, partial(self._word, k, f)) for k, f in enumerate(folds)]
        size = self.row_size(len(folds[-1].bits), 1.7, 1.2)
        rows = (("folded", self._folded), ("projection", self._projection))
        return words + [Panel(name, size, partial(draw, folds[-1].bits)) for name, draw in rows]

    def whole(self) -> Arrangement:
        return [
            *(f"fold-{k}" for k in range(self.frame.annotated.code.r)),
            ("folded", "projection"),
        ]

    def focus(self) -> Arrangement:
        step, last = self.frame.step, f"fold-{self.frame.annotated.code.r - 1}"
        if step.kind == "linear":
            return [last, ("folded", "projection")]
        return self.type.focus or [f"fold-{step.part}", f"fold-{step.part + 1}"]

    def context(self) -> list[str]:
        return [f"fold-{self.frame.annotated.code.r - 1}"] * (self.frame.step.kind == "linear")

    def about(self) -> Mapping[str, ArrayLike]:
        if self.frame.step.kind != "fold":
            return {}
        *pair, result = _example(self.frame, k := self.frame.step.part)
        return {f"fold-{k}": pair, f"fold-{k + 1}": [result]}

    def _word(self, level: int, fold: Polynomial, painter: Painter, rect: QRectF) -> None:
        """The word after so many folds, and under it its terms by degree."""
        frame, theme, u, code = self.frame, painter.theme, painter.unit, self.frame.annotated.code
        low, terms_height = (code.m + 1) // 2, (1.6 if self.focused else 3) * code.r * u
        room = rect.adjusted((0.8 + 0.5 * (code.m - low)) * u, 2.7 * u, 0, -terms_height - 0.3 * u)
        whole, across = Grid.for_word(room, code.m), int((fold.positions >> low == 0).sum())
        grid = Grid(whole.x, whole.y, *whole.shape[:2], len(fold.bits) // across, across)
        title = "Codeword sent" if frame.annotated.known else "A codeword"
        if level:
            title = f"Along {frame.fht_basis[level - 1]:0{code.m}b}"
        heading(painter, rect, f"**{title}**   RM({code.r - level},{code.m - level})")
        painter.headings(grid, lambda column: f"{fold.positions[column]:0{low}b}")
        for row in range(0, grid.rows, stride_for(grid.cell_height, u)):
            place, name = grid.row(row), f"{fold.positions[row * across] >> low:0{code.m - low}b}"
            painter.text(beside(place, rect.x() - grid.x), name, RIGHT, theme.muted, 0.76)
        done = frame.progress("fold", level - 1) if level else 1
        if done < 1:
            self.waiting(painter, f"fold-{level}", grid)
        else:
            self.cells(
                painter, f"fold-{level}", grid, fold.bits,
                tip=lambda i: f"f({fold.positions[i]:0{code.m}b}) = **{fold.bits[i]}**",
                click=lambda i: actions.choose_bit(int(fold.positions[i])),
            )  # fmt: skip
        with painter.faded(ease(done, 0.8)):
            table = QRectF(rect.x(), rect.bottom() - terms_height, rect.width(), terms_height)
            self._terms(painter, Grid.filling(table, code.r, 1), fold, code.r - level)

    @staticmethod
    def _terms(painter: Painter, table: Grid, fold: Polynomial, highest: int) -> None:
        theme, u = painter.theme, painter.unit
        for degree in range(min(highest + 1, table.rows), 0, -1):
            row = table.row(table.rows - degree)
            if degree == highest:
                painter.fill(row, mix(theme.base, theme.accent, 0.1))
            room = row.adjusted(5.6 * u, 0, 0, 0)
            painter.text(
                row, f"degree {degree if degree > 1 else '≤ 1'}", ink=theme.muted, size=0.85
            )
            terms = fold.terms[np.clip(np.bitwise_count(fold.terms), 1, None) == degree]
            most = int(room.width() / u / (1.7 + degree)) * int(room.height() // (1.4 * u))
            if len(terms):
                painter.text(room, polynomial_text(terms, max(most, 2)), wrap=True)
            else:
                painter.text(room, "cancelled" if degree > highest else "none", ink=theme.muted)

    def _folded(self, bits: BitArray, painter: Painter, rect: QRectF) -> None:
        with painter.faded(ease(self.frame.progress("linear"))):
            grid = Grid.filling(self.row_room(painter, rect, "folded", above=1.2), 1, len(bits))
            painter.headings(grid, coset_name, 0.9)
            self.cells(painter, "folded", grid, bits, tip=lambda t: f"T_{t} XORs to {bits[t]}")

    def _projection(self, bits: BitArray, painter: Painter, rect: QRectF) -> None:
        llr, truth = self.frame.butterfly[0], bits if self.frame.annotated.known else None
        with painter.faded(ease(self.frame.progress("linear"))):
            room = self.row_room(painter, rect, "projection", unit_text(llr))
            room.setBottom(room.bottom() - 1.2 * painter.unit)
            self.cells(
                painter, "projection", Grid.filling(room, 1, len(llr)), llr, truth,
                tip=lambda t: f"L(T_{t}) = {number(llr[t])}",
            )  # fmt: skip
