"""Projection as folding: the clean codeword loses one degree along each basis vector."""

from collections.abc import Mapping
from functools import partial
from itertools import accumulate
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF

from pcpa.arrays import BitArray
from pcpa_gui.models.formatting import coset_name, monomial_name, number
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps import actions
from pcpa_gui.steps.easing import between, ease
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame as Frame
from pcpa_gui.steps.kinds.projection.topic import ProjectionTopic
from pcpa_gui.steps.page import Arrangement, Caption, Page, Panel, StepType, beside, heading
from pcpa_gui.steps.polynomials import Polynomial, message_of, polynomial_text
from pcpa_gui.steps.scaling import unit_text
from pcpa_gui.widgets.grid import Grid, stride_for
from pcpa_gui.widgets.painting.painter import RIGHT, Painter
from pcpa_gui.widgets.theme import as_llr

_MOST_TERMS, _LONGEST_STRIP = 5, 16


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


def _term(before: Polynomial, mask: int) -> Polynomial:
    return Polynomial(before.positions, (before.positions & mask == mask).astype(np.uint8))


def _fate(folded: Polynomial, most: int) -> str:
    return polynomial_text(folded.terms, most) if len(folded.terms) else "cancels"


def _term_example(before: Polynomial, vector: int) -> str:
    """What a fold does to one of the highest terms."""
    highest = before.of_degree(before.degree).tolist()
    mask = next((mask for mask in highest if mask & vector), None)
    if mask is None:
        return ""
    return f"      {monomial_name(mask)} becomes {_fate(_term(before, mask).folded(vector), 4)}"


def _margin(m: int) -> float:
    """For the names of a word's rows, in type sizes."""
    return 0.8 + 0.5 * (m // 2)


def _kept_half(vector: int) -> str:
    """A pair's XOR stands at the one of its positions that lacks the vector's leading bit."""
    return f"{monomial_name(1 << vector.bit_length() - 1)} = 0"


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
            f"**Fold** along b = {vector:0{code.m}b}: XOR the bits at z and z ⊕ b, and keep "
            f"the result where {_kept_half(vector)}. Each term **cancels** or **loses a "
            f"variable**, so the degree is at most **{code.r - 1 - k}**.",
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
        cell, height = 2.2 if code.m <= 4 else 1.7, 3 + 1.9 * min(1 << code.m // 2, 5)
        words = []
        for k, fold in enumerate(folds):
            share = self._columns(fold) / self._columns(folds[0])
            width = _margin(code.m) + cell * min(self._columns(folds[0]), 8) * share
            size = max(width, 8) if self.focused else 17.0, height
            words.append(Panel(f"fold-{k}", size, partial(self._word, k, fold)))
        size = self.row_size(len(folds[-1].bits), 1.7, 1.2)
        rows = (("folded", self._folded), ("projection", self._projection))
        words += [Panel(name, size, partial(draw, folds[-1].bits)) for name, draw in rows]
        terms = min(len(folds[self._number].terms), _MOST_TERMS)
        return [*words, Panel("terms", (24, 3.6 + 1.7 * terms), self._terms)]

    def _columns(self, fold: Polynomial) -> int:
        return int(np.count_nonzero(fold.positions < 1 << (self.frame.annotated.code.m + 1) // 2))

    @property
    def _number(self) -> int:
        """Of the fold under way, or of the last."""
        step = self.frame.step
        return self.frame.annotated.code.r - 2 if step.kind == "linear" else step.part

    def whole(self) -> Arrangement:
        words = (f"fold-{k}" for k in range(self.frame.annotated.code.r))
        return [*words, "terms", ("folded", "projection")]

    def focus(self) -> Arrangement:
        step = self.frame.step
        if step.kind == "linear":
            return ["terms", ("folded", "projection")]
        return self.type.focus or [f"fold-{step.part}", f"fold-{step.part + 1}"]

    def about(self) -> Mapping[str, ArrayLike]:
        if self.frame.step.kind != "fold":
            return {}
        *pair, result = _example(self.frame, k := self.frame.step.part)
        return {f"fold-{k}": pair, f"fold-{k + 1}": [result]}

    def _word(self, level: int, fold: Polynomial, painter: Painter, rect: QRectF) -> None:
        """The word after so many folds."""
        frame, theme, u, code = self.frame, painter.theme, painter.unit, self.frame.annotated.code
        low = (code.m + 1) // 2
        room, across = rect.adjusted(_margin(code.m) * u, 2.7 * u, 0, -0.3 * u), self._columns(fold)
        whole = Grid.for_word(room, code.m)
        width = min(room.width() // across, whole.cell_height * 1.3) if self.focused else 0
        width = max(width, whole.cell_width)
        grid = Grid(whole.x, whole.y, width, whole.cell_height, len(fold.bits) // across, across)
        title = "**Codeword sent**" if frame.annotated.known else "**A codeword**"
        if level:
            vector = int(frame.fht_basis[level - 1])
            title = f"**Folded**, where {_kept_half(vector)}"
        heading(
            painter, rect, title, "" if self.focused else f"RM({code.r - level},{code.m - level})"
        )
        painter.headings(
            grid, lambda column: f"{fold.positions[column]:0{low}b}", 0.66 if low > 2 else 1
        )
        for row in range(0, grid.rows, stride_for(grid.cell_height, u)):
            place, name = grid.row(row), f"{fold.positions[row * across] >> low:0{code.m - low}b}"
            painter.text(
                beside(place, rect.x() - grid.x), name, RIGHT, theme.muted, 0.66 if low > 2 else 1
            )
        done = frame.progress("fold", level - 1) if level else 1
        if done < 1:
            self.waiting(painter, f"fold-{level}", grid)
        else:
            self.cells(
                painter, f"fold-{level}", grid, fold.bits,
                tip=lambda i: f"f({fold.positions[i]:0{code.m}b}) = **{fold.bits[i]}**",
                click=lambda i: actions.choose_bit(int(fold.positions[i])),
            )  # fmt: skip
            if frame.t == 1:
                painter.outlines(
                    grid.boxes(np.array(self.about().get(f"fold-{level}", []), int)),
                    theme.accent,
                    2.2,
                )

    def _terms(self, painter: Painter, rect: QRectF) -> None:
        """An arrow from each term to what the fold makes of it, and below them their XOR."""
        frame, theme, u, k = self.frame, painter.theme, painter.unit, self._number
        before, vector = folds_of(frame)[k], int(frame.fht_basis[k])
        masks, m = before.terms[:_MOST_TERMS].tolist(), frame.annotated.code.m
        more = len(before.terms) - len(masks)
        begun = frame.progress("fold", k)
        heading(
            painter,
            rect,
            f"**Each term, folded along {vector:0{m}b}**" if begun else "**The terms**",
        )
        rows = [(monomial_name(mask), _term(before, mask)) for mask in masks]
        table = Grid.filling(rect.adjusted(0, 1.9 * u, 0, 0), len(rows) + 1, 1)
        strips = len(before.bits) <= _LONGEST_STRIP
        name_width = (8 if not strips else 6 if more else 3.2) * u
        for i, (name, whole) in enumerate(
            [*rows, (f"all {len(before.terms)} terms" if more else "XOR", before)]
        ):
            row, after, last = table.cell(i), whole.folded(vector), i == len(rows)
            row.adjust(0, 0.14 * row.height(), 0, -0.14 * row.height())
            if last:
                painter.fill(QRectF(row.x(), table.cell(i).y(), row.width(), 1), theme.ink)
            painter.text(QRectF(row.x(), row.y(), name_width - 0.4 * u, row.height()), name, RIGHT)
            x, cell = row.x() + name_width, (row.width() - name_width - 6.4 * u) / 1.5 * strips
            if strips:
                self._strip(painter, f"term-{i}", QRectF(x, row.y(), cell, row.height()), whole)
            if (shown := begun * (len(rows) + 1) - i) <= 0:
                continue
            with painter.faded(shown):
                start = QPointF(x + cell + 0.3 * u, row.center().y())
                painter.arrow(start, start + QPointF(1.1 * u, 0), theme.muted)
                place = QRectF(start.x() + 1.4 * u, row.y(), cell / 2, row.height())
                if strips:
                    self._strip(painter, f"folded-term-{i}", place, after)
                room = row.adjusted(place.right() - row.x() + 0.4 * u, 0, 0, 0)
                fate = _fate(after, 3)
                if last and len(after.terms) > 3:
                    fate = f"degree {after.degree}"
                painter.text(room, fate, ink=theme.accent if len(after.terms) else theme.muted)

    @staticmethod
    def _strip(painter: Painter, name: str, rect: QRectF, word: Polynomial) -> None:
        """A word in one row, by its colours alone."""
        grid = Grid.filling(rect, 1, len(word.bits))
        painter.image(grid, painter.theme.pixels(as_llr(word.bits)))
        painter.target(
            name, grid, lambda i: f"At position {word.positions[i]} it is **{word.bits[i]}**",
            values=word.bits,
        )  # fmt: skip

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
