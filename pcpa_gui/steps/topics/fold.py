"""Projection as folding: the clean codeword loses one degree along each basis vector."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa_gui.models.formatting import coset_name, number
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.easing import between, ease
from pcpa_gui.steps.kinds.projection.captions import Caption
from pcpa_gui.steps.page import Page
from pcpa_gui.steps.polynomials import Polynomial, monomial_name, polynomial_text
from pcpa_gui.steps.scaling import rescaled, unit_text
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.views.step.targets import Target
from pcpa_gui.widgets.cell_painter import CellPainter
from pcpa_gui.widgets.grid import Grid, stride_for
from pcpa_gui.widgets.theme import as_llr, mix

_GUTTER = 5.8  # In type sizes, for the names of the rows.


def _example(frame: Frame, fold: int) -> tuple[int, int, int]:
    """Where the example position and its partner are before a fold, and their XOR after it."""
    z = frame.example
    for vector in frame.fold_basis[: fold + 1]:
        z = min(z, z ^ vector)
    before, after = frame.folds[fold].positions, frame.folds[fold + 1].positions
    kept, partner = np.searchsorted(before, [z, z ^ frame.fold_basis[fold]]).tolist()
    return kept, partner, int(np.searchsorted(after, z))


def _term_example(before: Polynomial, vector: int) -> str:
    """What a fold does to one of the highest terms."""
    highest = before.of_degree(before.degree).tolist()
    mask = next((mask for mask in highest if mask & vector), None)
    if mask is None:
        return ""
    alone = Polynomial(before.positions, (before.positions & mask == mask).astype(np.uint8))
    return f"      {monomial_name(mask)} becomes {polynomial_text(alone.folded(vector).terms, 4)}"


class FoldPage(Page):
    def __init__(self, layout: Layout, frame: Frame) -> None:
        super().__init__(layout, frame)
        u, area, code = self.u, self.area, self.annotated.code
        self.low = (code.m + 1) // 2
        """The bits of a position that name its column."""
        width = (area.width() - _GUTTER * u) / code.r
        room = QRectF(0, 0, min(width - 4.4 * u, 3 * u * (1 << self.low)), 0.33 * area.height())
        whole = Grid.for_word(room, code.m)
        self.columns = [
            QRectF(area.x() + _GUTTER * u + level * width, area.y(), width, area.height())
            for level in range(code.r)
        ]
        self.grids = []
        for column, fold in zip(self.columns, frame.folds, strict=True):
            across = int(np.count_nonzero(fold.positions >> self.low == 0))
            shape = (*whole.shape[:2], len(fold.bits) // across, across)
            self.grids.append(Grid(round(column.x() + 0.3 * u), round(area.y() + 3 * u), *shape))
        bottom = QRectF(area.x() + _GUTTER * u, area.bottom() - 3.6 * u, 0, 1.7 * u)
        bottom.setRight(area.right())
        self.clean = Grid.filling(bottom, 1, len(frame.folds[-1].bits))
        self.noisy = self.clean.moved(bottom.bottom() + 0.2 * u, self.clean.cell_height)
        top = self.grids[0].rect.bottom() + 0.8 * u
        self.table = QRectF(bottom.x(), top, bottom.width(), bottom.y() - 1.8 * u - top)

    @staticmethod
    def caption(frame: Frame) -> Caption:
        code, folds, last = frame.annotated.code, frame.folds, frame.folds[-1]
        if frame.step.kind == "clean":
            return (
                f"Leave out the noise. A codeword of {code} lists the values of a **polynomial** "
                f"f of degree at most {code.r} in the position's bits, of which z₁ is the lowest.",
                f"f = {polynomial_text(folds[0].terms)}",
            )
        if frame.step.kind == "fold":
            k = frame.step.part
            vector, (kept, partner, result) = frame.fold_basis[k], _example(frame, k)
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
            f"f = {polynomial_text(last.terms, 11)}",
        )

    def draw(self, painter: CellPainter) -> None:
        frame, r = self.frame, self.annotated.code.r
        for row in range(r):
            rect = self._table_row(row)
            painter.qpainter.fillRect(
                QRectF(rect.x(), rect.y(), rect.width(), 1), painter.theme.line
            )
            self.label(painter, rect, f"degree {r - row}" if row < r - 1 else "degree ≤ 1", _GUTTER)
        for level in range(r):
            done = frame.progress("fold", level - 1) if level else frame.progress("clean")
            self._level(painter, level, done)
        if frame.step.kind == "fold":
            self._fold(painter, frame.step.part)
        with painter.faded(ease(frame.progress("linear"))):
            self._projection(painter)

    def _table_row(self, row: int) -> QRectF:
        height = self.table.height() / self.annotated.code.r
        return QRectF(self.table.x(), self.table.y() + row * height, self.table.width(), height)

    def _level(self, painter: CellPainter, level: int, done: float) -> None:
        frame, theme, u, code = self.frame, painter.theme, self.u, self.annotated.code
        grid, fold, column = self.grids[level], frame.folds[level], self.columns[level]
        first = "Codeword sent" if self.annotated.known else "A codeword"
        title = f"Along {frame.fold_basis[level - 1]:0{code.m}b}" if level else first
        rect = QRectF(grid.x, column.y() + 0.2 * u, column.width() - u, 1.5 * u)
        painter.text(rect, f"**{title}**   RM({code.r - level},{code.m - level})")
        self._positions(painter, grid, fold)
        if level:
            y = grid.y + grid.cell_height / 2
            start = self.grids[level - 1].rect.right() + 0.4 * u
            end = grid.x - (0.6 + 0.45 * (code.m - self.low)) * u - 0.3 * u
            painter.arrow(QPointF(start, y), QPointF(end, y), theme.muted)
        if level and done < 1:
            painter.placeholder(grid)
        else:
            painter.bits(grid, fold.bits)
        with painter.faded(ease(done, 0.8)):
            for row in range(code.r):
                degree, rect = code.r - row, self._table_row(row)
                rect = QRectF(grid.x, rect.y() + 2, column.width() - 1.2 * u, rect.height() - 3)
                terms = fold.terms[np.clip(np.bitwise_count(fold.terms), 1, None) == degree]
                if degree > code.r - level:
                    painter.text(
                        rect, "cancelled" if degree == code.r - level + 1 else "", ink=theme.muted
                    )
                    continue
                if degree == code.r - level:
                    painter.qpainter.fillRect(
                        rect.adjusted(-3, 0, 3, 0), mix(theme.base, theme.accent, 0.1)
                    )
                most = max(
                    int(rect.width() / u / (1.7 + degree) * (rect.height() // (1.45 * u))), 2
                )
                painter.text(
                    rect, polynomial_text(terms, most) if len(terms) else "none", wrap=True
                )

    def _positions(self, painter: CellPainter, grid: Grid, fold: Polynomial) -> None:
        """The high bits beside each row, and the low bits above each column."""
        u, high, muted = self.u, self.annotated.code.m - self.low, painter.theme.muted
        size = max(0.76 * u, 9)
        rows = np.arange(0, grid.rows, stride_for(grid.cell_height, 1.1 * size)) * grid.columns
        boxes = grid.boxes(rows)
        boxes[:, 2] = (0.6 + 0.45 * high) * u
        boxes[:, 0] -= boxes[:, 2]
        names = (f"{z >> self.low:0{high}b}" for z in fold.positions[rows].tolist())
        painter.labels(boxes, names, size, muted)
        columns = np.arange(
            0, grid.columns, stride_for(grid.cell_width, (0.2 + 0.6 * self.low) * size)
        )
        boxes = grid.boxes(columns)
        boxes[:, 1], boxes[:, 3] = grid.y - 1.15 * u, u
        painter.labels(boxes, (f"{z:0{self.low}b}" for z in fold.positions[columns]), size, muted)

    def _fold(self, painter: CellPainter, k: int) -> None:
        """Each z ⊕ b moves onto z, and their XORs move on to the next word."""
        frame, accent, t = self.frame, painter.theme.accent, self.frame.t
        source, target, before = self.grids[k], self.grids[k + 1], frame.folds[k]
        if t == 1:
            kept, partner, result = _example(frame, k)
            painter.outlines(source.boxes(np.array([kept, partner])), accent, 1.4)
            painter.outline(target.cell(result), accent, 1.4)
            return
        stay, partners = before.halves(frame.fold_basis[k])
        painter.dim(source, ease(t, 0, 0.1) * (1 - ease(t, 0.85)))
        if t < 0.5:
            moving = between(source.boxes(partners), source.boxes(stay), ease(t, 0.1, 0.45))
            layers = [(source.boxes(stay), before.bits[stay]), (moving, before.bits[partners])]
        else:
            moving = between(source.boxes(stay), target.boxes(), ease(t, 0.62, 0.97))
            layers = [(moving, frame.folds[k + 1].bits)]
        size = painter.type_size(source.cell_width, source.cell_height, 0.7)
        for boxes, bits in layers:
            painter.loose_cells(boxes, as_llr(bits), numbers=False)
            if boxes is not moving or not 0.14 < t < 0.43:  # While they cross, digits would clash.
                painter.labels(boxes, map(str, bits.tolist()), size)
        if source.cell_width > 12:
            painter.outlines(moving, accent, 0.5)

    def _projection(self, painter: CellPainter) -> None:
        bits, projected = self.frame.folds[-1].bits, self.frame.butterfly[0]
        painter.headings(self.clean, coset_name, 0.9)
        painter.bits(self.clean, bits)
        painter.cells(self.noisy, rescaled(projected))
        self.label(painter, self.clean.rect, "folded", _GUTTER)
        self.label(painter, self.noisy.rect, "projection" + unit_text(projected), _GUTTER)
        if self.annotated.known:
            painter.errors(self.noisy.boxes(np.flatnonzero(projected * (1 - 2.0 * bits) < 0)))

    def targets(self) -> list[Target]:
        m, projected = self.annotated.code.m, self.frame.butterfly[0]

        def target(grid: Grid, fold: Polynomial) -> Target:
            return Target(
                grid,
                lambda i: f"f({fold.positions[i]:0{m}b}) = **{fold.bits[i]}**\nClick to follow it",
                lambda i: ("choose", int(fold.positions[i])),
            )

        words = [
            *map(target, self.grids, self.frame.folds),
            target(self.clean, self.frame.folds[-1]),
        ]
        return [*words, Target(self.noisy, lambda t: f"L(T_{t}) = {number(projected[t])}")]
