"""The decoder at work, from the received word to the verdict."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF

from pcpa_gui.steps.common import page as codeword_panel
from pcpa_gui.steps.kinds.projection import motions as transitions
from pcpa_gui.steps.kinds.projection import subspace_panels as subspace_panel
from pcpa_gui.steps.kinds.projection import vote_panels as word_column
from pcpa_gui.steps.kinds.rpa import page as descent_panel
from pcpa_gui.steps.page import Page
from pcpa_gui.views.step import colouring
from pcpa_gui.views.step.decoding import hit_test
from pcpa_gui.views.step.targets import Click, Target, button
from pcpa_gui.widgets.cell_painter import CellPainter
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.theme import mix


class DecodingPage(Page):
    def draw(self, painter: CellPainter) -> None:
        layout, frame = self.layout, self.frame
        word_column.draw_word(painter, layout, frame)
        if self.annotated.iterations:
            word_column.draw_sum(painter, layout, frame)
            word_column.draw_matrix(painter, layout, frame)
        else:
            word_column.draw_no_steps(painter, layout, frame)
        legend = partial(word_column.draw_legend, layout=layout, frame=frame)
        subject = ("legend", self.annotated.known, colouring.by_agreement(frame))
        painter.layer(subject, layout.legend.adjusted(0, -4, 4, 4), legend)
        painter.qpainter.fillRect(layout.divider, mix(painter.theme.base, painter.theme.line, 0.6))
        if frame.in_iteration:
            subspace_panel.draw(painter, layout, frame)
            transitions.draw(painter, layout, frame)
            subspace_panel.draw_cancelling(painter, layout, frame)
        else:
            codeword_panel.draw(painter, layout, frame)
        self._mark_example(painter)

    def targets(self) -> list[Target]:
        layout = self.layout
        if not self.frame.in_iteration:
            return codeword_panel.targets(layout, self.frame)
        return [
            button(layout.gutter(layout.stack.rect), "What is a coset?", ("open", "cosets")),
            button(layout.gutter(layout.rows[0].rect), "Why first order?", ("open", "fold")),
            button(layout.gutter(layout.spectrum.rect), "Why the peak?", ("open", "spectrum")),
            *descent_panel.targets(layout, self.frame),
        ]

    def anchors(self) -> list[Grid]:
        layout = self.layout
        right = [layout.stack, *layout.rows, layout.spectrum, layout.decoded, layout.votes]
        if not self.frame.in_iteration:
            right = [*codeword_panel.grids(layout, self.annotated.code.m)]
        return [layout.word, layout.sum, layout.matrix, *right]

    def describe(self, point: QPointF) -> str:
        hit = hit_test.find(self.layout, self.frame, point)
        return hit_test.describe(self.frame, hit) if hit else ""

    def highlight(self, painter: CellPainter, point: QPointF) -> None:
        if hit := hit_test.find(self.layout, self.frame, point):
            hit_test.highlight(painter, self.layout, self.frame, hit, painter.theme.ink)

    def click(self, point: QPointF) -> Click | None:
        hit = hit_test.find(self.layout, self.frame, point)
        return hit_test.click(hit) if hit else None

    def _mark_example(self, painter: CellPainter) -> None:
        """Outline the cells whose numbers the formula uses, in the formula's colour."""
        layout, frame = self.layout, self.frame
        kind, accent, z = frame.step.kind, painter.theme.accent, frame.example
        if frame.bit is not None:
            hit_test.mark_position(painter, layout, frame, frame.bit, accent)
        if frame.t < 1:
            return
        if kind == "received":
            painter.outline(layout.word.cell(z).adjusted(-1, -1, 1, 1), accent, 1.1)
            colouring.errors(painter, frame, layout.word, np.flatnonzero(frame.errors))
        elif kind == "butterfly":
            for entry in frame.example_pair:
                hit_test.trace_entry(painter, layout, frame.step.part + 1, entry, accent)
        elif kind in ("cosets", "gather", "merge"):
            column = frame.coset_of(z)[0]
            painter.outlines(layout.word.boxes(frame.cosets[column]), accent, 1.1)
            painter.outline(layout.stack.column(column), accent, 1.1)
            colouring.errors(painter, frame, layout.word, np.flatnonzero(frame.errors))
        elif kind == "vote":
            column, place = frame.coset_of(z)
            cells = column + layout.stack.columns * np.arange(layout.stack.rows)
            painter.outlines(layout.stack.boxes(np.delete(cells, place)), accent, 0.9)
            painter.outline(layout.decoded.cell(column), accent, 0.9)
            painter.outline(layout.votes.cell(cells[place]), accent, 1.3)
        elif kind in ("return", "sweep", "update"):
            painter.outline(layout.sum.cell(z), accent, 1.1)
