"""How many subspaces are enough: each size on this word, and on many."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa.analysis.intervals import interval
from pcpa.subspaces.collection import count_subspaces
from pcpa_gui.models.formatting import count, number, percent
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.projection.captions import Caption
from pcpa_gui.steps.page import Page
from pcpa_gui.steps.scaling import rescaled
from pcpa_gui.steps.topics.enough.size_sweep import ENOUGH, SizeSweep
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.views.step.targets import Target
from pcpa_gui.widgets.cell_painter import CENTRE, RIGHT, CellPainter
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.theme import mix

_GUTTER, _ERRORS = 8.0, 6.6  # In type sizes, left and right of the words.
_LONGEST_BAR = 4  # Times the last bar. Longer ones would leave the rest all alike.
_TOO_FEW = 10  # With fewer failures than this at the largest size, ratios say little.


def _errors(frame: Frame, sweep: SizeSweep) -> list[int]:
    return [int(row.sum()) for row in (sweep.soft < 0) != frame.annotated.word.sent]


class EnoughPage(Page):
    def __init__(self, layout: Layout, frame: Frame) -> None:
        super().__init__(layout, frame)
        u, area, rows = self.u, self.area, len(frame.sizes.sizes) if frame.sizes else 1
        height = min(area.height() - 3.6 * u, 3 * u * rows)
        room = QRectF(area.x() + _GUTTER * u, area.y() + 2 * u, 0.27 * area.width(), height)
        self.words = Grid.filling(room, rows, self.annotated.code.n)
        left = self.words.rect.right() + (_ERRORS + 1) * u
        self.rates = Grid(left, self.words.y, area.right() - left, self.words.cell_height, rows, 1)

    @staticmethod
    def caption(frame: Frame) -> Caption:
        if (sweep := frame.sizes) is None:
            return "Decoding many words with collections of each size…", ""
        errors, sizes = _errors(frame, sweep), sweep.sizes
        if frame.step.kind == "word":
            failing = [size for size, wrong in zip(sizes, errors, strict=True) if wrong]
            if errors[-1]:
                outcome = f"This word fails even with {sizes[-1]:,}"
            else:
                least = min(size for size in sizes if size > max(failing, default=0))
                outcome = f"This word is repaired by every size from {least:,} on"
            return (
                "Each row decodes this word with the first so many subspaces: those in use, then "
                "others at random. With few, one wrong projection or one shared coset sways a bit. "
                "With more, it is **outvoted**.",
                outcome,
            )
        best, chosen = int(sweep.failures[-1]), sweep.enough
        text = "Twice the subspaces cost twice the work, but the gain dies away: new subspaces "
        text += "**overlap** the old and repeat their votes, and some words defeat any decoder. "
        if best < _TOO_FEW:
            few = f"With {sizes[-1]:,} subspaces {count(best, 'word')} failed"
            return text, f"{few}, too few to compare: lower Eb/N0"
        size, failures = sizes[chosen], sweep.failures[chosen]
        text += f"If up to {ENOUGH:g} times the failures of {sizes[-1]:,} will do, "
        text += f"**{size:,} are enough**."
        return text, (
            f"{size:,} subspaces:  {failures:,} / {best:,} = {number(failures / best)} times the "
            f"failures,  for {percent(size / sizes[-1])} of the FHTs in an iteration"
        )

    def draw(self, painter: CellPainter) -> None:
        frame, theme, u, grid = self.frame, painter.theme, self.u, self.words
        if (sweep := frame.sizes) is None:
            painter.text(self.area, "Decoding…", CENTRE, theme.muted, 1.15)
            return
        self.label(painter, self.above(grid), "size |S|", _GUTTER)
        painter.text(self.above(grid), "**This word, decoded**")
        everything = count_subspaces(self.annotated.code)
        for row, size in enumerate(sweep.sizes):
            note = {self.annotated.size: "in use: ", everything: "CPA: "}.get(size, "")
            self.label(painter, grid.row(row), f"{note}**{size:,}**", _GUTTER, theme.ink)
        room = grid.rect.adjusted(-4, -4, _ERRORS * u, 4)
        with painter.clipped(room.adjusted(0, 0, 0, (frame.progress("word") - 1) * room.height())):
            painter.layer(("sizes", self.annotated.serial), room, partial(self._words, sweep=sweep))
        if frame.step.kind == "words":
            self._rates(painter, sweep)

    def _words(self, painter: CellPainter, sweep: SizeSweep) -> None:
        theme, u, grid = painter.theme, self.u, self.words
        for row, errors in enumerate(_errors(self.frame, sweep)):
            rect, toward = grid.row(row), rescaled(sweep.soft[row]) * self.annotated.sent_signs
            line = grid.moved(rect.y() + 0.15 * rect.height(), round(0.7 * rect.height()))
            painter.cells(line, toward, False, theme.agreement_pixels(toward))
            painter.errors(line.boxes(np.flatnonzero(toward < 0)))
            painter.tick(QPointF(rect.right() + u, rect.center().y()), not errors, 0.35 * u)
            if errors:
                room = self.after(rect, _ERRORS).adjusted(1.3 * u, 0, 0, 0)
                painter.text(room, count(errors, "error"), ink=theme.wrong, size=0.95)

    def _rates(self, painter: CellPainter, sweep: SizeSweep) -> None:
        theme, u, grid, grown = painter.theme, self.u, self.rates, ease(self.frame.t)
        painter.text(
            self.above(grid), f"**Failures in {sweep.words:,} words** at {sweep.ebn0_db:g} dB"
        )
        room, best = grid.cell_width - 12 * u, int(sweep.failures[-1])
        longest = max(min(sweep.failures.max(), _LONGEST_BAR * max(best, _TOO_FEW)), 1)
        for row, failures in enumerate(sweep.failures.tolist()):
            rect, chosen = grid.row(row), row == sweep.enough and best >= _TOO_FEW
            width = max(room * min(failures / longest, 1) * grown, 1)
            bar = QRectF(rect.x(), rect.y() + 0.15 * rect.height(), width, 0.7 * rect.height())
            colour = theme.accent if chosen else theme.muted
            painter.qpainter.fillRect(bar, mix(theme.base, colour, 0.5))
            if failures > longest:  # A gap shows that the bar is cut short.
                x = bar.right() - 1.2 * u
                ends = np.array([x, bar.bottom() + 1, x + 0.5 * u, bar.top() - 1])
                painter.lines(ends, theme.base, 0.3 * u)
            text = f"**{failures:,}  enough**" if chosen else f"{failures:,}"
            with painter.faded(grown):
                painter.text(self.after(bar, 10), text, ink=theme.accent if chosen else theme.ink)
                if best >= _TOO_FEW:
                    ratio = f"× {failures / best:.{2 if failures < 10 * best else 0}f}"
                    painter.text(rect, ratio, RIGHT, theme.muted)
        x, rect = grid.x + room * best / longest, grid.rect
        with painter.faded(grown):
            painter.lines(np.array([x, rect.top(), x, rect.bottom() + u]), theme.ink, dashed=True)
            if best >= _TOO_FEW:
                below = QRectF(rect.x(), rect.bottom(), rect.width(), 1.4 * u)
                painter.text(below, "× the last row", RIGHT, theme.muted, 0.9)
            note = QRectF(x + 4, rect.bottom(), 10 * u, 1.4 * u)
            painter.text(note, f"with {sweep.sizes[-1]:,}", ink=theme.muted, size=0.9)

    def targets(self) -> list[Target]:
        if (sweep := self.frame.sizes) is None:
            return []

        def bit(index: int) -> str:
            row, z = divmod(index, self.words.columns)
            size = count(sweep.sizes[row], "subspace")
            return f"With {size}, **bit {z}** ends at L = {number(sweep.soft[row, z])}"

        def rate(row: int) -> str:
            failures = int(sweep.failures[row])
            low, high = interval(failures, sweep.words)
            return (
                f"**{count(sweep.sizes[row], 'subspace')}**: WER {failures / sweep.words:.2g}\n"
                f"95 % interval {low:.2g} to {high:.2g}. Every size gets the same words."
            )

        found = [Target(self.words, bit)]
        return [*found, Target(self.rates, rate)] if self.frame.step.kind == "words" else found
