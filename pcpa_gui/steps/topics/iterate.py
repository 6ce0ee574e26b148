"""Why iterate: fewer errors make cleaner projections, and those make fewer errors."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from pcpa.arrays import FloatArray
from pcpa_gui.models.formatting import count, number, percent
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.projection.captions import Caption
from pcpa_gui.steps.page import Page
from pcpa_gui.steps.scaling import rescaled, scale_exponent, unit_text
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.views.step.targets import Target
from pcpa_gui.widgets.cell_painter import CENTRE, CellPainter
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.theme import mix

_GUTTER = 11.5  # In type sizes, for the names of the rows.
_MOST_WORDS = 4
_ROWS = (
    "errors in the word",
    "cosets spoilt by them",
    "projections right",
    "mean size of the LLRs",
)


def _mean_size(llr: FloatArray) -> float:
    return float(np.minimum(np.abs(llr), 1e300).mean())


class IteratePage(Page):
    def __init__(self, layout: Layout, frame: Frame) -> None:
        super().__init__(layout, frame)
        u, area, m = self.u, self.area, self.annotated.code.m
        last = len(frame.diagnosis.history) - 1
        self.reached = frame.step.part + 1 if frame.step.kind == "round" else last
        first = max(self.reached + 1 - _MOST_WORDS, 0)
        levels = range(first, min(first + _MOST_WORDS, last + 1))
        width = (area.width() - _GUTTER * u + 2.2 * u) / len(levels)
        height = min(area.height() - 15 * u, 2.8 * u * (1 << m // 2))
        self.top = area.y() + 2 * u + (area.height() - 15 * u - height) / 2
        self.grids = {
            level: Grid.for_word(
                QRectF(area.x() + _GUTTER * u + i * width, self.top, width - 2.2 * u, height), m
            )
            for i, level in enumerate(levels)
        }

    @staticmethod
    def caption(frame: Frame) -> Caption:
        diagnosis, annotated = frame.diagnosis, frame.annotated
        if frame.step.kind == "shrink":
            level = next(k for k, llr in enumerate(diagnosis.history) if k and scale_exponent(llr))
            others = annotated.trace.cosets.shape[2] - 1
            before, after = (_mean_size(llr) for llr in diagnosis.history[level - 1 : level + 1])
            why = "Each is averaged with votes that oppose it"
            if others > 1:
                why = f"A vote is weaker than the weakest of the {others} LLRs that it relies on"
            return (
                f"{why}, and the channel's LLR is not added back. So LLRs **shrink**, the faster "
                "the smaller they are. Only their signs decide, so they are shown rescaled.",
                f"Iteration {level} takes their mean size from {number(before)} to {number(after)}",
            )
        k = frame.step.part
        before, after = (int((row < 0).sum()) for row in diagnosis.toward[k : k + 2])
        right, size = diagnosis.right[k], annotated.size
        if k == 0:
            text = f"In iteration 1 the word's {count(before, 'error')} spoil cosets, so "
            text += f"{right:,} of {size:,} projections decode rightly, and votes rely on wrong "
            text += f"bits. That leaves **{count(after, 'error')}**."
            if len(diagnosis.history) == 2 and not after:
                text += " One was enough here: try **Other word → Find One That Needs Several**."
        else:
            gone_on = " had the decoder gone on" if k >= annotated.iterations else ""
            cleaner = diagnosis.projected_errors[k] < diagnosis.projected_errors[k - 1]
            text = f"Iteration {k + 1} starts from the last one's result{gone_on}. "
            text += (
                "Its projections are **cleaner**" if cleaner else "Its projections are no cleaner"
            )
            text += f", and {right:,} decode rightly where {diagnosis.right[k - 1]:,} did. "
            if after < before:
                text += "So it mends bits that the last one could not."
            else:
                text += "Iterating helps only while the errors get fewer or weaker."
        return text, (
            f"{count(before, 'error')}  →  {percent(diagnosis.projected_errors[k])} of cosets "
            f"spoilt  →  {right:,} of {size:,} right  →  {count(after, 'error')}"
        )

    def draw(self, painter: CellPainter) -> None:
        grids = list(self.grids.values())
        self.label(painter, grids[0].rect, "LLR towards sent", _GUTTER)
        for row, name in enumerate(_ROWS):
            self.label(painter, self._row(grids[0], row), name, _GUTTER)
        for level, grid in self.grids.items():
            self._column(painter, level, grid)

    def _row(self, grid: Grid, row: int) -> QRectF:
        top = grid.rect.bottom() + (0.9 + 2.9 * row) * self.u
        return QRectF(grid.x, top, grid.rect.width(), 1.8 * self.u)

    def _column(self, painter: CellPainter, level: int, grid: Grid) -> None:
        frame, theme, u, diagnosis = self.frame, painter.theme, self.u, self.frame.diagnosis
        toward = diagnosis.toward[level]
        name = f"After {level}" if level else "Received"
        past = "past T_max" if level > self.annotated.iterations else ""
        painter.title(self.above(grid), f"**{name}**{unit_text(toward)}", past)
        painter.placeholder(grid)
        share = frame.progress("round", level - 1) if level else 1
        with painter.faded(ease(share, 0.6)):
            shown, errors = rescaled(toward), np.flatnonzero(toward < 0)
            painter.cells(grid, shown, pixels=theme.agreement_pixels(shown))
            painter.errors(grid.boxes(errors))
            most = max(int((diagnosis.toward < 0).sum(axis=1).max()), 1)
            self._bar(
                painter, self._row(grid, 0), len(errors) / most, str(len(errors)), theme.wrong
            )
            ink = theme.accent if frame.step.kind == "shrink" else theme.muted
            painter.text(self._row(grid, 3), number(_mean_size(toward)), CENTRE, ink, 1.1)
        if level == len(diagnosis.right):
            return
        with painter.faded(ease(frame.progress("round", level), 0, 0.5)):
            spoilt, size = diagnosis.projected_errors[level], self.annotated.size
            self._bar(painter, self._row(grid, 1), spoilt, percent(spoilt), theme.wrong)
            right = diagnosis.right[level]
            self._bar(
                painter, self._row(grid, 2), right / size, f"{right:,} of {size:,}", theme.right
            )
            for row in (0, 1):
                start = QPointF(grid.rect.center().x(), self._row(grid, row).bottom() + 2)
                painter.arrow(start, start + QPointF(0, 1.1 * u - 4), theme.muted)
            if level + 1 in self.grids:
                start = QPointF(grid.rect.right() + 3, self._row(grid, 2).center().y())
                end = QPointF(self.grids[level + 1].x - 3, self._row(grid, 0).center().y())
                painter.arrow(start, end, theme.accent)

    @staticmethod
    def _bar(painter: CellPainter, rect: QRectF, share: float, text: str, colour: QColor) -> None:
        painter.qpainter.fillRect(rect, painter.theme.placeholder)
        filled = QRectF(rect.x(), rect.y(), rect.width() * share, rect.height())
        painter.qpainter.fillRect(filled, mix(painter.theme.base, colour, 0.35))
        painter.text(rect, f"**{text}**", CENTRE, size=1.1)

    def targets(self) -> list[Target]:
        history = self.frame.diagnosis.history
        shown = (level for level in self.grids if level <= self.reached)
        return [self.word_target(self.grids[level], history[level]) for level in shown]
