"""The matrices over the subspaces: their overlaps r_ij, and their agreement p_ij."""

import math
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from pcpa.arrays import BitArray, IntArray
from pcpa.subspaces.correlation import format_correlation, format_overlap
from pcpa_gui.models.subspaces import pairs, texts
from pcpa_gui.models.subspaces.overlap import Correlations, Measurement
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.axes import Scale
from pcpa_gui.widgets.painting.marks import ZOOMABLE
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter
from pcpa_gui.widgets.painting.panel_canvas import WHOLE
from pcpa_gui.widgets.painting.panels import Panel
from pcpa_gui.widgets.theme import Pixels

_CHOSEN = QColor("#ff4fa0")  # No shade of viridis comes near it.
_INKS = QColor("#fcfbfd"), QColor("#0a0a05")  # On dark and on light shades, in either theme.
_VIRIDIS = "440154 472d7b 3b528b 2c728e 21918c 28ae80 5ec962 addc30 fde725"  # At even steps.
_MOST_NUMBERED = 16  # A matrix with more rows shows colours alone.
_MOST_SAMPLES = 1000  # Along a side. Beyond that, evenly spaced subspaces stand for all.


@cache
def shades(count: int) -> Pixels:
    """Viridis, as in the exported figures."""
    anchors = np.frombuffer(bytes.fromhex(_VIRIDIS), np.uint8).reshape(-1, 3)
    places = np.linspace(0, len(anchors) - 1, count)
    channels = [np.interp(places, range(len(anchors)), channel) for channel in anchors.T]
    return np.array([QColor(*rgb).rgb() for rgb in np.rint(channels).T.astype(int)], np.uint32)


@dataclass
class OverlapsPanel(Panel):
    """A click on a cell gives its row and column."""

    found: Correlations
    measured: Measurement | None
    chosen: tuple[int, int]
    part: QRectF = field(default_factory=lambda: WHOLE)

    name, size = "overlaps", (15.5, 15.5)

    def draw(self, painter: Painter, rect: QRectF) -> None:
        collection, s = self.found.collection, self.found.collection.code.r - 1
        names = [format_overlap(k, s).replace("1/2", "½") for k in range(s + 1)]
        title = f"**Overlap r_ij** in {collection.code}"
        remark = f"r_S = {format_correlation(collection.correlation)}"
        matrix = self.found.dimensions
        key = self._draw_matrix(painter, rect, (title, remark), matrix, shades(s + 1), names)
        u, width = painter.unit, min(3.4 * painter.unit, key.width() / len(names))
        for k, (name, shade) in enumerate(zip(names, shades(s + 1).tolist(), strict=True)):
            left = key.center().x() + (k - len(names) / 2) * width
            painter.fill(QRectF(left, key.center().y() - 0.45 * u, 0.9 * u, 0.9 * u), QColor(shade))
            painter.text(QRectF(left + 1.15 * u, key.y(), width - 1.2 * u, key.height()), name)

    def _draw_matrix(
        self,
        painter: Painter,
        rect: QRectF,
        title: tuple[str, str],
        matrix: BitArray,
        colours: Pixels,
        names: list[str] | None = None,
    ) -> QRectF:
        """Returns the place for the key."""
        u, count, part = painter.unit, len(matrix), self.part
        margin = (0.7 + 0.55 * len(str(count))) * u
        if rect.width() > rect.height() + 9 * u:  # The title and the key go beside it.
            side = rect.height() - 1.3 * u
            left = rect.center().x() - (side + 10 * u - margin) / 2
            area = QRectF(round(left), round(rect.y() + 1.3 * u), side, side)
            key = QRectF(area.right() + u, area.y(), 9 * u, 3 * u)
            painter.text(key, title[0], wrap=True)
            painter.text(key.translated(0, 3 * u), title[1], size=1.4)
            key.translate(0, 6 * u)
        else:
            side = max(min(rect.width() - margin - u / 2, rect.height() - 4.4 * u), 1)
            block = QRectF(0, 0, max(side + margin, min(rect.width(), 15.5 * u)), side + 4.4 * u)
            block.moveCenter(rect.center())
            painter.title(QRectF(block.x(), block.y(), block.width(), 1.5 * u), *title)
            left, top = block.center().x() + (margin - side) / 2, block.y() + 2.8 * u
            area = QRectF(round(left), round(top), side, side)
            key = QRectF(block.x(), area.bottom() + 0.2 * u, block.width(), 1.4 * u)
        cell = side / part.width() / count
        corner = area.topLeft() - part.topLeft() * (cell * count)
        grid = Grid(corner.x(), corner.y(), cell, cell, count, count)
        painter.target(ZOOMABLE, area)
        with painter.clipped(area):
            self._draw_cells(painter, grid, matrix, colours, names)
        self._number(painter, area, grid, margin)
        return key

    def _draw_cells(
        self,
        painter: Painter,
        grid: Grid,
        matrix: BitArray,
        colours: Pixels,
        names: list[str] | None,
    ) -> None:
        count, cell, part = grid.rows, grid.cell_width, self.part
        span = min(math.ceil(part.width() * count) + 1, count)
        top, left = (min(int(start * count), count - span) for start in (part.y(), part.x()))
        samples = min(span, _MOST_SAMPLES, math.ceil((1 + painter.sharp) * span * cell))
        picks: IntArray = ((np.arange(samples) + 0.5) * span / samples).astype(int)
        values = matrix.take(top + picks, axis=0).take(left + picks, axis=1)
        side = cell * span / samples
        shown = Grid(grid.x + left * cell, grid.y + top * cell, side, side, samples, samples)
        painter.image(shown, colours.take(values))
        if names and samples <= _MOST_NUMBERED:
            size = min(0.76 * cell, (cell - 2) / (0.2 + 0.62 * max(map(len, names))))
            for k, name in enumerate(names):
                ink = _INKS[k > 0.6 * (len(names) - 1)]
                boxes = shown.boxes(np.flatnonzero(values == k))
                painter.labels(boxes, [name] * len(boxes), size, ink)
        if max(self.chosen) < count:
            chosen = grid.cell(self.chosen[0] * count + self.chosen[1])
            grown = max(0, 3.5 - cell / 2)
            painter.outline(chosen.adjusted(-grown, -grown, grown, grown), _CHOSEN, 1.4)
        painter.target(
            self.name,
            grid,
            lambda k: self._describe(*divmod(k, count), painter.interactive),
            lambda k: divmod(k, count),
            sources=lambda k: [("overlaps", k), ("frequency", k)],
        )

    def _number(self, painter: Painter, area: QRectF, grid: Grid, margin: float) -> None:
        """Subspaces are counted from 1."""
        u, count, cell = painter.unit, grid.rows, grid.cell_width
        for across, start in ((True, self.part.x()), (False, self.part.y())):
            low, span = start * count + 0.5, self.part.width() * count
            needed = (0.4 + 0.6 * len(str(count))) * u
            ticks = Scale("", low, low + span).ticks(min(area.width() / needed, span + 1e-6))
            numbers = np.array([k for k in ticks if k == round(k)], int)
            boxes = np.tile([area.x() - margin, area.y() - 1.2 * u, margin, u], (len(numbers), 1))
            axis = 0 if across else 1
            boxes[:, axis] = (grid.x, grid.y)[axis] + (numbers - 1) * cell
            boxes[:, 2 + axis] = cell
            painter.labels(
                boxes,
                map(str, numbers.tolist()),
                min(1.2 * u, max(0.85 * u, 0.74 * cell)),
                painter.theme.muted,
            )

    def _describe(self, i: int, j: int, interactive: bool) -> str:
        text = pairs.describe_meeting(self.found.collection, i, j)
        if self.measured:
            text += f"\n**p_ij = {self.measured.frequencies.matrix[i, j]:.3f}**"
        return text + "\nScroll to zoom, and drag to pan" * interactive


class FrequencyPanel(OverlapsPanel):
    name = "frequency"

    def draw(self, painter: Painter, rect: QRectF) -> None:
        if (measured := self.measured) is None:
            text = "No frequency matrix has been measured."
            painter.text(rect, text, CENTRE, painter.theme.muted, wrap=True)
            return
        title = "**Agreement p_ij**", f"at {measured.ebn0_db:g} dB"
        key, u = self._draw_matrix(painter, rect, title, measured.shades, shades(256)), painter.unit
        (low, high), middle = texts.shade_ends(measured), key.center()
        room = min(key.width(), 15 * u)
        ends = QRectF(middle.x() - room / 2, key.y(), room, key.height())
        width = 6 * u if room > 12 * u else room
        bar = Grid(middle.x() - width / 2, middle.y() - 0.45 * u, width / 48, 0.9 * u, 1, 48)
        painter.veil(bar, shades(48))
        ends.translate(0, 1.2 * u * (width == room))  # With no room beside the bar, below it.
        painter.text(ends, low)
        painter.text(ends, high, RIGHT)
