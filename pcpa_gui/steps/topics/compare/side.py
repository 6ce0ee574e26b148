"""One of two setups that are compared."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa_gui.models.formatting import braces, count, number, subscript
from pcpa_gui.models.step import cause_texts
from pcpa_gui.models.step.diagnosis import Diagnosis
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.projection import subspace_strip
from pcpa_gui.steps.kinds.projection.captions import HEADLINES
from pcpa_gui.steps.kinds.projection.vote_table import VoteTable
from pcpa_gui.steps.page import Page
from pcpa_gui.steps.scaling import rescaled, unit_text
from pcpa_gui.steps.topics.compare.comparison import Comparison
from pcpa_gui.views.step import colouring
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.views.step.targets import Target
from pcpa_gui.widgets.cell_painter import CENTRE, RIGHT, CellPainter
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.theme import mix

_GUTTER, _TOTALS = 4.8, 5.6  # In type sizes, left and right of the tables.


class Side(Page):
    """One setup: its word, and under it three tables whose columns are its subspaces."""

    def __init__(
        self,
        layout: Layout,
        frame: Frame,
        area: QRectF,
        diagnosis: Diagnosis,
        comparison: Comparison,
    ) -> None:
        super().__init__(layout, frame)
        self.area, self.diagnosis, self.comparison = area, diagnosis, comparison
        self.annotated = side = diagnosis.annotated
        u, size, k = self.u, max(side.size, 1), frame.step.iteration
        self.done, (pairs, bits) = frame.step.kind == "outcome", comparison.rows
        self.iteration = min(k, side.iterations - 1) if self.done else k
        self.runs = comparison.runs(side) and side.known
        self.level = min(k + (self.frame.progress("tally") == 1), side.iterations)
        row = round(min(0.34 * area.height() / (pairs + bits + 1), 2.2 * u))
        top = area.bottom() - 1.6 * u - (pairs + bits + 1) * row - 2.7 * u
        room = QRectF(
            area.x() + _GUTTER * u, top, area.width() - (_GUTTER + _TOTALS) * u, pairs * row
        )
        self.pairs = Grid.filling(room, pairs, size)
        self.strip = self.pairs.moved(room.bottom() + 0.4 * u, row)
        self.votes = self.pairs.moved(self.strip.rect.bottom() + 2.3 * u, row, bits)
        word = QRectF(
            area.topLeft() + QPointF(layout.margin, 4.3 * u), QPointF(area.right(), top - 3.1 * u)
        )
        self.word = Grid.for_word(word, side.code.m)

    def draw(self, painter: CellPainter) -> None:
        """Within a step, its cached end state comes in over its cached start."""
        frame, area = self.frame, self.area
        start, end = (
            Side(self.layout, replace(frame, t=t), area, self.diagnosis, self.comparison)
            for t in (0.0, 1.0)
        )
        if frame.t == 1:
            end._draw_cached(painter)
            return
        start._draw_cached(painter)
        if frame.step.kind in ("pairs", "judge"):  # One subspace after another.
            with painter.clipped(area.adjusted(0, 0, (frame.t - 1) * area.width(), 0)):
                end._draw_cached(painter)
        else:
            with painter.faded(ease(frame.t)):
                end._draw_cached(painter)

    def _draw_cached(self, painter: CellPainter) -> None:
        frame, serials = self.frame, tuple(side.serial for side in self.comparison.sides)
        shown = (frame.step, frame.t, frame.view.binary, frame.view.colouring)
        room = self.area.adjusted(-4, 0, 4, 4)
        painter.layer((serials, self.annotated.serial, shown), room, self._draw, opaque=True)

    def _draw(self, painter: CellPainter) -> None:
        painter.qpainter.fillRect(self.area, painter.theme.base)
        theme, u, side, grid = painter.theme, self.u, self.annotated, self.word
        name = QRectF(self.area.x(), self.area.y(), self.area.width(), 1.7 * u)
        painter.qpainter.fillRect(name, mix(theme.base, theme.line, 0.3))
        heading = f"**{side.experiment.name.replace('r_S=', ' r_S = ')}**"
        if note := self.comparison.overlap_note(side):
            heading += f"  ({note})"
        painter.text(name, heading, CENTRE, size=1.1)

        llr, errors = side.llr(self.level), np.flatnonzero(side.errors(self.level))
        title = f"After iteration {self.level}" if self.level else "Received"
        if self.done and not side.iterations:
            title, errors = "Decision", np.flatnonzero(side.mistakes(side.decided))
            colouring.bits(painter, self.frame, grid, side.decided, side.word.sent)
        else:
            colouring.cells(painter, self.frame, grid, rescaled(llr), side.word.sent)
            title += unit_text(llr)
        tally = count(len(errors), "error") if side.known else ""
        painter.title(
            self.above(grid, 2.5), title, tally, theme.wrong if len(errors) else theme.right
        )
        painter.positions(grid, binary=self.frame.view.binary)
        colouring.errors(painter, self.frame, grid, errors)

        below = self.area.adjusted(0, grid.rect.bottom() + 0.5 * u - self.area.y(), 0, 0)
        if self.done:
            if self.frame.t:
                self._verdict(painter, below)
        elif self.runs:
            self._pairs(painter)
            self._strip(painter)
            self._votes(painter)
        else:
            text = f"It stopped after {count(side.iterations, 'iteration')}."
            if not side.iterations:
                text = "This decoder shows no steps."
            elif self.comparison.runs(side):
                text = "With the codeword unknown, no vote can be judged."
            painter.text(below, text, CENTRE, theme.muted, wrap=True)

    def _title(self, grid: Grid, lines: float) -> QRectF:
        return QRectF(self.area.x(), grid.y - lines * self.u, self.area.width(), 1.5 * self.u)

    def _pairs(self, painter: CellPainter) -> None:
        theme, side, grid = painter.theme, self.annotated, self.pairs
        pairs, counts = self.comparison.pairs(side)
        painter.text(self._title(grid, 2.7), "**Where pairs of errors cancel**")
        painter.headings(grid, _subspace_name, 0.85)
        painter.placeholder(grid)
        if not self.frame.progress("pairs"):
            return
        if not len(pairs):
            painter.text(grid.rect, "fewer than two errors", CENTRE, theme.muted)
            return
        holds = (side.spans == (pairs[:, 0] ^ pairs[:, 1])[:, None, None]).any(axis=2)
        rows, roomy = grid.moved(grid.y, grid.cell_height, len(pairs)), grid.cell_width >= self.u
        tints = theme.tints((theme.placeholder, 1), (theme.wrong, 0.2 if roomy else 1))
        painter.image(rows, tints[holds.astype(int)])
        if roomy:
            painter.cancelled(rows.boxes(np.flatnonzero(holds)))
        elif grid.cell_width < 2:  # Too narrow to survive scaling.
            painter.errors(rows.boxes(np.flatnonzero(holds)))
        for row, ((first, second), cancels) in enumerate(zip(pairs, counts, strict=True)):
            self.label(painter, grid.row(row), f"{first}, {second}", _GUTTER, theme.ink)
            text, ink = (
                f"in **{cancels:,}** of {side.size:,}",
                theme.wrong if cancels else theme.muted,
            )
            painter.text(self.after(grid.row(row), _TOTALS), text, RIGHT, ink, 0.95)
            if cancels and self.level == self.iteration:
                width = self.u * min(0.08 + 0.9 * cancels / side.size, 0.4)
                with painter.faded(0.55):
                    painter.arc(self.word.cell(first), self.word.cell(second), theme.wrong, width)

    def _strip(self, painter: CellPainter) -> None:
        side, strip, k = self.annotated, self.strip, self.iteration
        judged = np.full(side.size, self.frame.progress("judge") == 1)
        self.label(painter, strip.rect, "decoded", _GUTTER)
        subspace_strip.draw(painter, strip, judged, side.right(k))
        if judged.all():
            score = f"**{side.right_counts()[k]:,}** right"
            painter.text(self.after(strip.rect, _TOTALS), score, RIGHT, size=0.95)

    def _table(self) -> VoteTable:
        bits = self.comparison.bits
        grid = self.votes.moved(self.votes.y, self.votes.cell_height, len(bits))
        return VoteTable(grid, self.annotated, self.iteration, bits)

    def _votes(self, painter: CellPainter) -> None:
        theme, grid, table = painter.theme, self.votes, self._table()
        unit = unit_text(self.annotated.trace.iterations[self.iteration].votes)
        painter.title(self._title(grid, 1.6), f"**Votes towards the bit sent**{unit}", "sum")
        painter.placeholder(grid)
        if not len(table.bits) or not self.frame.progress("tally"):
            return
        table.draw(painter)
        for row, (z, total) in enumerate(zip(table.bits, table.votes[0].sum(axis=1), strict=True)):
            self.label(painter, grid.row(row), f"bit {z}", _GUTTER, theme.ink)
            ink = theme.wrong if total < 0 else theme.right
            painter.text(self.after(grid.row(row), _TOTALS), f"**{number(total)}**", RIGHT, ink)
        table.draw_key(painter, self._title(grid, 0).translated(0, grid.rect.height() + 2))

    def _verdict(self, painter: CellPainter, room: QRectF) -> None:
        theme, u, side, diagnosis = painter.theme, self.u, self.annotated, self.diagnosis
        verdict = side.verdict(side.decided)
        ink = {"correct": theme.right, "codeword": theme.ink}.get(verdict, theme.wrong)
        painter.text(room.translated(0, -2.4 * u), f"**{HEADLINES[verdict]}**", CENTRE, ink, 1.9)
        if diagnosis.cause:
            painter.text(room, cause_texts.title(diagnosis), CENTRE, size=1.2)
        if side.iterations:
            work = f"{count(side.iterations, 'iteration')}, {count(side.fhts, 'FHT')}"
            painter.text(room.translated(0, 2 * u), work, CENTRE, theme.muted)

    def targets(self) -> list[Target]:
        side = self.annotated
        found = [self.word_target(self.word, side.llr(self.level))]
        if self.done or not self.runs:
            return found

        def subspace(index: int) -> str:
            j, right = index % side.size, side.right(self.iteration)
            outcome = "rightly" if right is not None and right[j] else "wrongly"
            return f"**B_{j + 1}** = {braces(side.spans[j])} decodes {outcome}"

        found += [Target(self.pairs, subspace), Target(self.strip, subspace)]
        return [*found, self._table().target()] if self.frame.progress("tally") else found


def _subspace_name(j: int) -> str:
    return f"B{subscript(j + 1)}"
