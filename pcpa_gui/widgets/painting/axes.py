"""A plot: its legend, axes, lines and symbols."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from pcpa.arrays import FloatArray
from pcpa.plotting.plot_data import Symbol
from pcpa_gui.widgets import rich_text, text_layout
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter
from pcpa_gui.widgets.theme import mix

_LEGEND_SIZES = 0.9, 0.8, 0.7, 0.6  # The largest is taken that leaves the plot its room.
_MOST_LEGEND_HEIGHT = 0.3  # As a share of the plot's height.
_SAMPLE_WIDTH = 2.5  # Of a legend's line and the gap after it, in type sizes.


def _polygon(corners: int, turn: float = 0, radii: Sequence[float] = (1,)) -> FloatArray:
    """A closed outline, with a corner at the top unless it is turned by a share of a side."""
    angles = 2 * np.pi * (np.arange(corners + 1) + turn) / corners
    points = np.column_stack([np.sin(angles), -np.cos(angles)])
    return np.array([points * np.resize(radii, corners + 1)[:, None]])


_SHAPES = {
    "o": _polygon(20),
    "s": 1.25 * _polygon(4, 0.5),
    "^": 1.25 * _polygon(3),
    "v": 1.25 * _polygon(3, 0.5),
    "D": 1.25 * _polygon(4),
    "p": 1.1 * _polygon(5),
    "h": 1.1 * _polygon(6),
    "*": 1.35 * _polygon(10, radii=(1, 0.45)),
    "x": np.array([[(-1, -1), (1, 1)], [(-1, 1), (1, -1)]], float),
    "+": 1.3 * np.array([[(-1, 0), (1, 0)], [(0, -1), (0, 1)]]),
}


@dataclass(frozen=True)
class Scale:
    label: str
    low: float
    high: float
    logarithmic: bool = False
    named: tuple[tuple[float, str], ...] = ()
    """The places and names of its ticks, unless round numbers will do."""

    def shares(self, values: ArrayLike) -> FloatArray:
        """How far along the axis each value lies. On a logarithmic one, 0 lies far below it."""
        ends, places = np.array([self.low, self.high]), np.asarray(values, float)
        if self.logarithmic:
            ends, places = np.log10(ends), np.log10(np.maximum(places, 1e-305))
        found: FloatArray = np.clip((places - ends[0]) / (ends[1] - ends[0]), -1e3, 1e3)
        return found

    def part(self, start: float, end: float) -> "Scale":
        """Between these shares of it."""
        if self.logarithmic:
            low, high = (self.low ** (1 - x) * self.high**x for x in (start, end))
        else:
            low, high = (self.low * (1 - x) + self.high * x for x in (start, end))
        return replace(self, low=low, high=high)

    def ticks(self, most: float = 9) -> dict[float, str]:
        """Their places and names. Those that only get a faint line have no name.

        >>> list(Scale("", 2.4, 4.6).ticks().values())
        ['2.5', '3', '3.5', '4', '4.5']
        >>> list(filter(None, Scale("", 0.005, 1, logarithmic=True).ticks().values()))
        ['10^{−2}', '10^{−1}', '1']
        """
        most = max(most, 2)
        if self.named:
            ticks, last = {}, -1.0
            for place, name in self.named:
                has_room = (share := float(self.shares(place))) - last > 0.6 / most
                ticks[place], last = (name, share) if has_room else ("", last)
            return ticks
        if self.logarithmic and self.high > 5 * self.low:
            return self._decades(most)
        least = (self.high - self.low) / most
        decade = 10.0 ** math.floor(math.log10(least))
        step = next(k * decade for k in (1, 2, 5, 10, 20) if k * decade >= least)
        places = range(math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9) + 1)
        return {k * step: f"{k * step:g}".replace("-", "−") for k in places}

    def _decades(self, most: float) -> dict[float, str]:
        low, high = math.log10(self.low), math.log10(self.high)
        stride, ticks = math.ceil((high - low) / most), {}
        named = (1, 2, 5) if high - low < 1.5 else (1,)
        for power in range(math.floor(low), math.floor(high + 1e-9) + 1):
            for k in range(1, 10) if high - low < most / 1.5 else (1,):
                if power % stride or not low - 1e-9 <= power + math.log10(k) <= high + 1e-9:
                    continue
                name = f"{k}·" * (k > 1) + f"10^{{{power}}}".replace("-", "−")
                name = f"{k * 10**power:,}" if 0 <= power < 3 else name
                ticks[k * 10.0**power] = name if k in named else ""
        return ticks


class Look(NamedTuple):
    colour: QColor
    symbol: Symbol = Symbol("")
    dashes: str = "-"
    """As matplotlib names them. With none, there is no line."""
    weight: float = 1.0


class Axes:
    """Draws its frame at once, within `rect`, under the legend. Names there stay text."""

    def __init__(
        self,
        painter: Painter,
        rect: QRectF,
        scales: tuple[Scale, Scale],
        legend: Sequence[tuple[str, Look]] = (),
    ) -> None:
        self._painter, (self._x, self._y), u = painter, scales, painter.unit
        above = self._draw_legend(rect, legend)
        has_long_ticks = self._y.logarithmic and self._y.low <= 1e-10
        self._tick_width = (3.3 if has_long_ticks else 2.7) * u
        self.area = rect.adjusted(self._tick_width + 1.6 * u, above + 0.6 * u, -1.2 * u, -2.9 * u)
        self.area.setSize(self.area.size().expandedTo(QRectF(0, 0, 1, 1).size()))
        painter.layer((scales, self.area.getRect()), rect, self._draw_frame)

    def points(self, x: ArrayLike, y: ArrayLike) -> FloatArray:
        """Where these values are drawn."""
        across = self.area.left() + self._x.shares(x) * self.area.width()
        down = self.area.bottom() - self._y.shares(y) * self.area.height()
        return np.column_stack([across, down])

    def boxes(self, x: ArrayLike, y: ArrayLike) -> FloatArray:
        """Around these values, for pointing at them."""
        reach = max(0.6 * self._painter.unit, 10)
        corners = self.points(x, y) - reach
        return np.hstack([corners, np.full_like(corners, 2 * reach)])

    def line(self, x: ArrayLike, y: ArrayLike, look: Look) -> None:
        """With the look's symbol at each point."""
        with self._painter.clipped(self.area):
            self._stroke(self.points(x, y), look)
        self.symbols(x, y, look)

    def symbols(self, x: ArrayLike, y: ArrayLike, look: Look) -> None:
        inside = (abs(self._x.shares(x) - 0.5) < 0.501) & (abs(self._y.shares(y) - 0.5) < 0.501)
        stamp(self._painter, self.points(x, y)[inside], look)

    def bars(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: QColor) -> None:
        bottom, top, u = self.points(x, low), self.points(x, high), self._painter.unit
        cap = np.array([0.22 * u, 0])
        pairs = (bottom, top), (bottom - cap, bottom + cap), (top - cap, top + cap)
        with self._painter.clipped(self.area):
            self._painter.lines([np.hstack(pair) for pair in pairs], colour, max(1, u / 13))

    def band(self, corners: Sequence[tuple[float, float]], colour: QColor) -> None:
        with self._painter.clipped(self.area):
            self._painter.path(self.points(*np.transpose(corners)), colour, fill=colour)

    def _stroke(self, points: FloatArray, look: Look) -> None:
        if look.dashes and len(points) > 1:
            width = look.weight * self._painter.unit / 8
            self._painter.path(points, look.colour, width, look.dashes)

    def _draw_frame(self, painter: Painter) -> None:
        area, u, theme = self.area, painter.unit, painter.theme
        across = self._x.ticks(area.width() / (3.6 * u))
        up = self._y.ticks(area.height() / (1.7 * u))
        xs, ys = self.points(list(across), [1] * len(across)), self.points([1] * len(up), list(up))
        lines: list[tuple[float, ...]]
        lines = [(x, area.top(), 1, area.height()) for x in xs[:, 0].round()]
        lines += [(area.left(), y, area.width(), 1) for y in ys[:, 1].round()]
        named = np.array([bool(name) for name in (*across.values(), *up.values())], bool)
        for chosen, share in ((~named, 0.22), (named, 0.7)):
            painter.fills(np.reshape(lines, (-1, 4))[chosen], mix(theme.base, theme.line, share))
        for x, name in zip(xs[:, 0].tolist(), across.values(), strict=True):
            painter.text(QRectF(x - 2 * u, area.bottom(), 4 * u, 1.5 * u), name, CENTRE)
        left = area.x() - 0.3 * u - self._tick_width
        for y, name in zip(ys[:, 1].tolist(), up.values(), strict=True):
            painter.text(QRectF(left, y - u, self._tick_width, 2 * u), name, RIGHT)
        painter.outline(area, theme.muted, 0.3)
        below = QRectF(area.x(), area.bottom() + 1.45 * u, area.width(), 1.4 * u)
        painter.text(below, self._x.label, CENTRE)
        beside = QRectF(left - 1.3 * u, area.y(), 1.3 * u, area.height() + u)
        painter.text(beside, self._y.label, CENTRE, upright=False)

    def _draw_legend(self, rect: QRectF, legend: Sequence[tuple[str, Look]]) -> float:
        """Returns its height. Entries that find no room are counted in a last one."""
        painter, names = self._painter, [name[:60] for name, _ in legend]
        most = max(_MOST_LEGEND_HEIGHT * rect.height(), 1.5 * painter.unit)
        for size in _LEGEND_SIZES:
            unit = max(size * painter.unit, min(painter.unit, 12))
            if (boxes := _flow(names, unit, rect.width())) and boxes[-1].bottom() <= most:
                break
        shown = len(names)
        while shown > 1 and boxes[-1].bottom() > most:
            shown -= 1
            names = [*names[:shown], f"and {len(legend) - shown} more"]
            boxes = _flow(names, unit, rect.width())
        with painter.sized(unit):
            for number, (name, box) in enumerate(zip(names, boxes, strict=True)):
                box.translate(rect.topLeft())
                painter.text(box.adjusted(_SAMPLE_WIDTH * unit, 0, 1, 0), name, literal=True)
                if number < shown:
                    ends = np.array([(box.x() + x * unit, box.center().y()) for x in (0, 2.1)])
                    self._stroke(ends, legend[number][1])
                    stamp(painter, ends.mean(axis=0, keepdims=True), legend[number][1])
        return boxes[-1].bottom() - rect.y() if boxes else 0


def _flow(names: list[str], unit: float, width: float) -> list[QRectF]:
    """The places of a legend's entries, in rows that start at the origin."""
    boxes, x, y = [], 0.0, 0.0
    for name in names:
        size = text_layout.document_of(rich_text.literal(name), round(unit), 0, False).size()
        needed = min(size.width() + _SAMPLE_WIDTH * unit, width)
        if x + needed > width:
            x, y = 0, y + 1.35 * unit
        boxes.append(QRectF(x, y, needed, 1.35 * unit))
        x += needed + unit
    return boxes


def stamp(painter: Painter, centres: FloatArray, look: Look) -> None:
    """Draw the look's symbol at each of these points."""
    symbol, u = look.symbol, painter.unit
    if symbol.marker:
        shape = 0.3 * symbol.size * u * _SHAPES[symbol.marker]
        outlines = (centres[:, None, None] + shape).reshape(-1, *shape.shape[1:])
        fill = {"colour": look.colour, "background": painter.theme.base}.get(symbol.fill)
        painter.path(outlines, look.colour, max(1.2, u / 11), fill=fill)
