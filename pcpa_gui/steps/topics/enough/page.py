"""How many subspaces are enough: each size on this word, and on many."""

from functools import partial
from typing import Any, ClassVar

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa.analysis.intervals import interval
from pcpa.cancel import Cancel
from pcpa.subspaces.collection import count_subspaces
from pcpa_gui.models.formatting import (
    count,
    number,
    percent,
)
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame as Frame
from pcpa_gui.steps.kinds.projection.topic import ProjectionTopic
from pcpa_gui.steps.page import (
    Caption,
    Panel,
    StepType,
    beside,
    label,
)
from pcpa_gui.steps.scaling import rescaled
from pcpa_gui.steps.topics.enough import size_sweep
from pcpa_gui.steps.topics.enough.size_sweep import ENOUGH, SizeSweep
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import RIGHT, Painter
from pcpa_gui.widgets.theme import mix

_GUTTER, _ERRORS = 5.8, 6.4  # In type sizes, left and right of the words.
_LONGEST_BAR = 4  # Times the last bar. Longer ones would leave the rest all alike.
_TOO_FEW = 10  # With fewer failures than this at the largest size, ratios say little.


def _errors(frame: Frame, sweep: SizeSweep) -> list[int]:
    return [int(row.sum()) for row in (sweep.soft < 0) != frame.annotated.word.sent]


def _caption(frame: Frame) -> Caption:
    if (sweep := frame.measured) is None:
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


class Enough(ProjectionTopic):
    name, rank, needs_codeword, measures = "enough", 90, True, True
    question, button = "How many subspaces are enough?", "How many will do?"
    STEPS: ClassVar = {
        "word": StepType("This word", 2.0, _caption, ["sizes"]),
        "words": StepType("Many words", 1.5, _caption, ["failures"]),
    }

    @classmethod
    def obstacle(cls, origin: Any) -> str:
        if general := super().obstacle(origin):
            return general
        if origin.annotated.trace.kind == "rpa":
            return "RPA always uses every line. Choose PCPA to see how few subspaces will do."
        if origin.annotated.decoder is None:
            return "For your own decoder, Simulate can sweep the collection's size."
        return ""

    @classmethod
    def steps(cls, origin: Frame) -> list[Step]:
        return cls.listed(0, *cls.STEPS)

    @classmethod
    def measure(cls, annotated: Any, cancel: Cancel) -> SizeSweep:
        return size_sweep.measure(annotated, cancel)

    def panels(self) -> list[Panel]:
        if (sweep := self.frame.measured) is None:
            return []
        width, row = (23, 1.25) if self.focused else (28, 1.55)
        size = width, 3.2 + row * len(sweep.sizes)
        return [
            Panel("sizes", size, partial(self._sizes, sweep)),
            Panel("failures", size, partial(self._failures, sweep)),
        ]

    def _rows(self, painter: Painter, rect: QRectF, sweep: SizeSweep, title: str) -> Grid:
        """Draw the title and the rows' sizes, and return the rows."""
        annotated, u = self.frame.annotated, painter.unit
        rows = Grid.filling(rect.adjusted(_GUTTER * u, 1.7 * u, 0, -1.5 * u), len(sweep.sizes), 1)
        top = QRectF(rows.x, rect.y(), rows.cell_width, 1.5 * u)
        painter.text(top, title)
        label(painter, top, "subspaces", _GUTTER)
        notes = {annotated.size: "in use: ", count_subspaces(annotated.code): "CPA: "}
        for row, size in enumerate(sweep.sizes):
            label(
                painter,
                rows.row(row),
                f"{notes.get(size, '')}**{size:,}**",
                _GUTTER,
                painter.theme.ink,
            )
        return rows

    def _sizes(self, sweep: SizeSweep, painter: Painter, rect: QRectF) -> None:
        theme, u, annotated = painter.theme, painter.unit, self.frame.annotated
        rows, n = self._rows(painter, rect, sweep, "**This word, decoded**"), annotated.code.n
        grid = Grid.filling(rows.rect.adjusted(0, 0, -_ERRORS * u, 0), rows.rows, n)

        def draw(_: Painter) -> None:
            for row, errors in enumerate(_errors(self.frame, sweep)):
                place, toward = grid.row(row), rescaled(sweep.soft[row]) * annotated.sent_signs
                line = grid.moved(place.y() + 0.15 * place.height(), round(0.7 * place.height()))
                painter.cells(line, toward, False, theme.agreement_pixels(toward))
                painter.errors(line.boxes(np.flatnonzero(toward < 0)))
                painter.tick(QPointF(place.right() + u, place.center().y()), not errors, 0.35 * u)
                after = beside(place, _ERRORS * u).adjusted(1.3 * u, 0, 0, 0)
                painter.text(after, count(errors, "error") * bool(errors), ink=theme.wrong)

        def tip(index: int) -> str:
            row, z = divmod(index, n)
            size = count(sweep.sizes[row], "subspace")
            return f"With {size}, **bit {z}** ends at L = {number(sweep.soft[row, z])}"

        room = rows.rect.adjusted(-4, -4, 0, 4)
        with painter.clipped(
            room.adjusted(0, 0, 0, (self.frame.progress("word") - 1) * room.height())
        ):
            painter.layer(("sizes", annotated.serial), room, draw)
            painter.target("sizes", grid, tip, values=sweep.soft)

    def _failures(self, sweep: SizeSweep, painter: Painter, rect: QRectF) -> None:
        theme, u, share = painter.theme, painter.unit, ease(self.frame.progress("words"))
        if not share:
            return
        title = f"**Failures in {sweep.words:,} words** at {sweep.ebn0_db:g} dB"
        rows, best = self._rows(painter, rect, sweep, title), int(sweep.failures[-1])
        longest = max(min(sweep.failures.max(), _LONGEST_BAR * max(best, _TOO_FEW)), 1)
        room = rows.cell_width - 9 * u
        for row, failures in enumerate(sweep.failures.tolist()):
            place, chosen = rows.row(row), row == sweep.enough and best >= _TOO_FEW
            width = max(room * min(failures / longest, 1) * share, 1)
            bar = QRectF(place.x(), place.y() + 0.15 * place.height(), width, 0.7 * place.height())
            painter.fill(bar, mix(theme.base, theme.accent if chosen else theme.muted, 0.5))
            if failures > longest:  # A gap shows that the bar is cut short.
                x = bar.right() - 1.2 * u
                painter.lines(
                    [x, bar.bottom() + 1, x + 0.5 * u, bar.top() - 1], theme.base, 0.3 * u
                )
            text = f"**{failures:,}  enough**" if chosen else f"{failures:,}"
            with painter.faded(share):
                painter.text(beside(bar, 9 * u), text, ink=theme.accent if chosen else theme.ink)
                if best >= _TOO_FEW:
                    ratio = f"× {failures / best:.{2 if failures < 10 * best else 0}f}"
                    painter.text(place, ratio, RIGHT, theme.muted)
        x, below = (
            rows.x + room * best / longest,
            QRectF(rows.x, rows.rect.bottom(), rows.cell_width, 1.4 * u),
        )
        with painter.faded(share):
            painter.lines([x, rows.y, x, below.y() + u], theme.ink, dashed=True)
            painter.text(below, "× the last row" * (best >= _TOO_FEW), RIGHT, theme.muted, 0.9)

        def tip(row: int) -> str:
            failures = int(sweep.failures[row])
            low, high = interval(failures, sweep.words)
            return (
                f"**{count(sweep.sizes[row], 'subspace')}**: WER {failures / sweep.words:.2g}\n"
                f"95 % interval {low:.2g} to {high:.2g}. Every size gets the same words."
            )

        painter.target("failures", rows, tip, values=sweep.failures)
