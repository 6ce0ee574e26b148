"""Why a word failed: what became of the bits concerned, and who voted against them."""

import numpy as np
from PySide6.QtCore import QRectF

from pcpa_gui.models.formatting import bit_list, number, percent
from pcpa_gui.models.step import cause_texts
from pcpa_gui.models.step.diagnosis import error_pairs, fault_weights, vote_faults
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.projection import subspace_strip
from pcpa_gui.steps.kinds.projection.captions import Caption
from pcpa_gui.steps.kinds.projection.vote_table import VoteTable
from pcpa_gui.steps.page import Page, grown
from pcpa_gui.steps.scaling import rescaled, unit_text
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.views.step.targets import Target
from pcpa_gui.widgets.cell_painter import CENTRE, RIGHT, CellPainter
from pcpa_gui.widgets.grid import Grid

_MOST_BITS, _MOST_LEVELS, _MOST_ARCS = 6, 13, 8  # As many as stay readable.
_GUTTER, _TOTALS = 4.4, 4.6  # In type sizes, left and right of the tables.


class CausePage(Page):
    def __init__(self, layout: Layout, frame: Frame) -> None:
        super().__init__(layout, frame)
        u, area, diagnosis = self.u, self.area, frame.diagnosis
        m, left_width = self.annotated.code.m, 0.35 * area.width()
        height = min(0.45 * area.height(), 2.6 * u * (1 << m // 2))
        room = QRectF(
            area.x() + layout.margin, area.y() + 2.8 * u, left_width - layout.margin, height
        )
        self.word = Grid.for_word(room, m)

        self.levels = np.arange(len(diagnosis.history))
        if len(self.levels) > _MOST_LEVELS:
            self.levels = np.array([0, *self.levels[1 - _MOST_LEVELS :]])
        worst = np.argsort(diagnosis.toward[0, diagnosis.bits], kind="stable")
        self.bits = np.sort(diagnosis.bits[worst[:_MOST_BITS]])
        rows, left = max(len(self.bits), 1), area.x() + left_width + (1.2 + _GUTTER) * u
        row = min((area.height() - 12.6 * u) / (2 * rows), 2.2 * u)
        width = min(area.right() - left, 5 * u * len(self.levels))
        room = QRectF(left, area.y() + 2.8 * u, width, rows * row)
        self.history = Grid.filling(room, rows, len(self.levels))
        self.counts = self.history.moved(self.history.rect.bottom() + 0.2 * u, 1.4 * u)
        top, size = self.counts.rect.bottom() + 4.2 * u, max(self.annotated.size, 1)
        width = min(area.right() - _TOTALS * u - left, 5 * u * size)
        self.strip = Grid.filling(QRectF(left, top, width, 1.5 * u), 1, size)
        grid = self.strip.moved(top + 1.7 * u, self.history.cell_height, rows)
        self.votes = VoteTable(grid, self.annotated, diagnosis.iteration, self.bits)

    @staticmethod
    def caption(frame: Frame) -> Caption:
        diagnosis = frame.diagnosis
        if frame.step.kind == "history":
            return cause_texts.explanation(diagnosis), cause_texts.evidence(diagnosis)
        k = diagnosis.iteration
        weights = fault_weights(*vote_faults(frame.annotated, k, diagnosis.bits)).sum(axis=0)
        sound, misled, shielded = (percent(share) for share in weights / (weights.sum() or 1))
        return (
            "A vote goes wrong in one of two ways: it is **misled** by a wrongly decoded "
            "projection, or it relies on an error in the same coset, so that errors **shield** one "
            "another. A bit ends up on the side that its votes add up to.",
            f"By weight, the votes on {bit_list(diagnosis.bits, 4)}:   {sound} right,   "
            f"{misled} misled,   {shielded} shielded",
        )

    def draw(self, painter: CellPainter) -> None:
        self._word(painter)
        if not len(self.bits):
            return
        with painter.faded(ease(self.frame.progress("history"))):
            self._history(painter)
        if self.frame.step.kind == "blame":
            with painter.faded(ease(self.frame.t)):
                self._blame(painter)

    def _word(self, painter: CellPainter) -> None:
        diagnosis, theme, u, grid = self.frame.diagnosis, painter.theme, self.u, self.word
        level = diagnosis.iteration if self.frame.step.kind == "blame" else 0
        toward = diagnosis.toward[level]
        name = f"After iteration {level}" if level else "As received"
        painter.text(self.above(grid, 2.6), f"**{name}**{unit_text(toward)}")
        painter.positions(grid, binary=self.frame.view.binary)
        painter.cells(grid, rescaled(toward), pixels=theme.agreement_pixels(rescaled(toward)))
        painter.outlines(grown(grid.boxes(diagnosis.bits)), theme.accent, 1.3)
        painter.errors(grid.boxes(np.flatnonzero(toward < 0)))
        key = "LLRs turned so that + is right. Purple frames the bits concerned."
        if self.frame.step.kind == "blame":
            pairs, counts = error_pairs(self.annotated, level)
            counts = counts * np.isin(pairs, self.bits).any(axis=1)
            for i in np.argsort(-counts, kind="stable")[
                : min(np.count_nonzero(counts), _MOST_ARCS)
            ]:
                with painter.faded(0.7):
                    painter.arc(grid.cell(pairs[i, 0]), grid.cell(pairs[i, 1]), theme.wrong, u / 7)
            if counts.any():
                key += " Arcs join errors that share a coset."
        below = QRectF(self.area.x(), grid.rect.bottom() + 0.4 * u, 0, 3.9 * u)
        below.setRight(grid.rect.right())
        painter.text(below, key, CENTRE, theme.muted, 0.9, wrap=True)
        below.setTop(below.bottom())
        below.setBottom(min(self.area.bottom(), below.top() + 8 * u))
        ink = theme.wrong if diagnosis.failed else theme.right
        painter.text(below, f"**{cause_texts.title(diagnosis)}**", CENTRE, ink, 1.6, wrap=True)

    def _history(self, painter: CellPainter) -> None:
        diagnosis, theme, u, grid = self.frame.diagnosis, painter.theme, self.u, self.history
        toward = np.stack([rescaled(diagnosis.toward[level]) for level in self.levels], axis=1)
        title = self.above(grid, 2.6).adjusted(-_GUTTER * u, 0, 0, 0)
        title.setRight(self.area.right())
        shown = f"{len(self.bits)} of {len(diagnosis.bits)}"
        remark = "rescaled" if diagnosis.shrinks else ""
        if len(self.bits) < len(diagnosis.bits):
            remark = f"{shown} bits, {remark}".removesuffix(", ")
        painter.title(title, "**Their LLRs after each iteration**", remark)
        names = [str(level) if level else "in" for level in self.levels]
        boxes = grid.moved(grid.y - 1.2 * u, u).boxes()
        painter.labels(boxes, names, max(0.85 * u, 9), theme.muted)
        painter.cells(grid, toward[self.bits], pixels=theme.agreement_pixels(toward[self.bits]))
        painter.errors(grid.boxes(np.flatnonzero(toward[self.bits] < 0)))
        self._name_rows(painter, grid)
        self.label(painter, self.counts.rect, "all errors", _GUTTER)
        painter.labels(self.counts.boxes(), map(str, (toward < 0).sum(axis=0)), 0.95 * u)
        if past := int(np.count_nonzero(self.levels > self.annotated.iterations)):
            x = grid.rect.right() - past * grid.cell_width
            bottom = self.counts.rect.bottom() + 1.3 * u
            painter.lines(np.array([x, grid.y - 1.2 * u, x, bottom]), theme.ink, u / 8, dashed=True)
            note = QRectF(self.area.x(), bottom - 1.3 * u, x - 0.4 * u - self.area.x(), 1.3 * u)
            painter.text(note, "it stops here", RIGHT, theme.muted, 0.9)
            note = QRectF(x + 0.4 * u, note.y(), self.area.right() - x - 0.4 * u, note.height())
            painter.text(note, "had it gone on", ink=theme.muted, size=0.9)

    def _blame(self, painter: CellPainter) -> None:
        annotated, k, u, grid = self.annotated, self.votes.iteration, self.u, self.votes.grid
        title = self.above(self.strip, 1.9).adjusted(-_GUTTER * u, 0, 0, 0)
        title.setRight(self.area.right())
        unit = unit_text(annotated.trace.iterations[k].votes)
        score = f"{self.frame.diagnosis.right[k]:,} of {annotated.size:,} projections right"
        painter.title(title, f"**Their votes in iteration {k + 1}**{unit}", score)
        self.label(painter, self.strip.rect, "decoded", _GUTTER)
        subspace_strip.draw(painter, self.strip, np.ones(annotated.size, bool), annotated.right(k))
        self.votes.draw(painter)
        self._name_rows(painter, grid)
        painter.text(self.after(self.strip.rect, _TOTALS), "sum", RIGHT, painter.theme.muted)
        for row, total in enumerate(self.votes.votes[0].sum(axis=1).tolist()):
            ink = painter.theme.wrong if total < 0 else painter.theme.right
            painter.text(self.after(grid.row(row), _TOTALS), f"**{number(total)}**", RIGHT, ink)
        key = QRectF(title.x(), grid.rect.bottom() + 0.3 * u, title.width(), 1.5 * u)
        self.votes.draw_key(painter, key)

    def _name_rows(self, painter: CellPainter, grid: Grid) -> None:
        for row, z in enumerate(self.bits.tolist()):
            self.label(painter, grid.row(row), f"bit {z}", _GUTTER, painter.theme.accent)

    def targets(self) -> list[Target]:
        diagnosis, blaming = self.frame.diagnosis, self.frame.step.kind == "blame"

        def tip(index: int) -> str:
            row, column = divmod(index, len(self.levels))
            z, level = self.bits[row], self.levels[column]
            when = f"after iteration {level}" if level else "as received"
            return f"**Bit {z}** {when}:  L = {number(diagnosis.history[level, z])}"

        level = diagnosis.iteration if blaming else 0
        found = [self.word_target(self.word, diagnosis.history[level])]
        if len(self.bits):
            found.append(Target(self.history, tip))
        return [*found, self.votes.target()] if blaming else found
