"""A graph without a frame or a grid, whose few marks are named where they stand."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from pcpa.arrays import FloatArray
from pcpa_gui.widgets.painting.painter import CENTRE, Painter
from pcpa_gui.widgets.theme import Theme, mix


@dataclass(frozen=True)
class Sketch:
    """Its methods take the graph's values, and not pixels."""

    painter: Painter
    area: QRectF
    across: tuple[float, float]
    up: tuple[float, float]

    def points(self, x: ArrayLike, y: ArrayLike) -> FloatArray:
        (left, right), (low, high), area = self.across, self.up, self.area
        xs = area.left() + np.subtract(x, left) / (right - left) * area.width()
        ys = area.bottom() - np.subtract(y, low) / (high - low) * area.height()
        return np.column_stack(np.broadcast_arrays(xs, ys)).clip(-1e4, 1e5)

    def line(
        self, x: ArrayLike, y: ArrayLike, colour: QColor, weight: float = 1, dashed: bool = False
    ) -> None:
        width = max(weight * self.painter.unit / 9, 1)
        with self.painter.clipped(self.area.adjusted(-width, -width, width, width)):
            self.painter.path(self.points(x, y), colour, width, dashed)

    def shade(self, x: FloatArray, low: ArrayLike, high: ArrayLike, colour: QColor) -> None:
        outline = np.vstack([self.points(x, low), self.points(x, high)[::-1]])
        self.painter.path(outline, colour, fill=colour)

    def dot(self, x: float, y: float, colour: QColor) -> None:
        self.painter.discs(self.points(x, y), 0.24 * self.painter.unit, colour)

    def note(
        self,
        x: float,
        y: float,
        text: str,
        ink: QColor | None = None,
        side: tuple[float, float] = (0, 1),
        size: float = 1,
    ) -> None:
        """`side` says where it stands: (1, 0) is right of the point, and (0, 1) above it."""
        u, width = self.painter.unit, self.area.width()
        point, align = QPointF(*self.points(x, y)[0]), CENTRE - np.sign(side[0]) / 2
        left, middle = point.x() + 0.45 * u * side[0] - align * width, point.y() - 0.8 * u * side[1]
        self.painter.text(QRectF(left, middle - u, width, 2 * u), text, align, ink, size)

    def axis(self, y: float, marks: Mapping[float, str], name: str = "") -> None:
        """A level line, with names under it."""
        muted = self.painter.theme.muted
        self.line(self.across, y, muted, 0.4)
        for x, text in marks.items():
            self.painter.discs(self.points(x, y), 0.1 * self.painter.unit, muted)
            self.note(x, y, text, muted, (0, -1))
        self.note(self.across[1], y, name, muted, (-0.01, -1), 0.8)


def bit_ink(theme: Theme, bit: int) -> QColor:
    """The colour of a 0 or a 1, strong enough for lines and text."""
    return mix(theme.one if bit else theme.zero, theme.ink, 0.25)
