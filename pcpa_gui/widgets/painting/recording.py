"""A recorded picture, and what can be asked of it: what is at a point, and how legible it is."""

import html
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetricsF

from pcpa.arrays import FloatArray
from pcpa_gui.widgets import text_layout
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.marks import (
    IDENTITY,
    ZOOMABLE,
    Cell,
    Group,
    Labels,
    Mark,
    Target,
    Text,
    Transform,
)
from pcpa_gui.widgets.theme import Theme

DECIMAL = re.compile(r"\d\.\d+")
_FAINTEST = 0.05  # What is fainter than this is not read, and cannot be pointed at.


class Shown(NamedTuple):
    """A mark, with the effect of the groups that it is in."""

    mark: Mark
    transform: Transform
    opacity: float
    clip: QRectF | None


class Legibility(NamedTuple):
    decimals: int
    """How many decimal numbers are shown."""
    digit_height: float
    """The median height of all digits in pixels, or 0 if there are none."""


@dataclass(frozen=True)
class Hit:
    """The cell under a point."""

    target: Target
    index: int
    rect: QRectF

    @property
    def cell(self) -> Cell:
        ids = self.target.ids
        return self.target.name, self.index if ids is None else int(ids[self.index])

    @property
    def tip(self) -> str:
        return self.target.tip(self.cell[1]) if self.target.tip else ""

    @property
    def click(self) -> Any:
        return self.target.click(self.cell[1]) if self.target.click else None

    @property
    def value(self) -> float | None:
        return None if self.target.values is None else float(self.target.values[self.index])

    @property
    def sources(self) -> list[Cell]:
        return list(self.target.sources(self.cell[1])) if self.target.sources else []


@dataclass(frozen=True, eq=False)
class Recording:
    marks: list[Mark]
    theme: Theme

    @cached_property
    def shown(self) -> list[Shown]:
        """Every visible mark and group, in the order of drawing."""
        return list(_walk(self.marks, IDENTITY, 1, None))

    @cached_property
    def panels(self) -> dict[str, QRectF]:
        return {
            mark.panel: transform.after(mark.transform).rect(mark.rect)
            for mark, transform, _, _ in self.shown
            if isinstance(mark, Group) and mark.panel and mark.rect is not None
        }

    def panel_at(self, point: QPointF) -> str:
        return next((name for name, rect in self.panels.items() if rect.contains(point)), "")

    def hit(self, point: QPointF) -> Hit | None:
        """Of targets that overlap, the one that was drawn last; of its cells, the nearest."""
        for mark, transform, _, clip in reversed(self.shown):
            if not isinstance(mark, Target) or mark.name == ZOOMABLE:
                continue
            if clip is not None and not clip.contains(point):
                continue
            x = (point.x() - transform.x) / transform.scale_x
            y = (point.y() - transform.y) / transform.scale_y
            if isinstance(mark.place, Grid):
                index = mark.place.index_at(QPointF(x, y))
            else:
                inside = np.flatnonzero(_contain(mark.place, np.array([[x, y]]))[0])
                distances = np.hypot(*(_centres(mark.place[inside]) - (x, y)).T)
                index = int(inside[distances.argmin()]) if len(inside) else None
            if index is not None:
                box = transform.boxes(mark.boxes(np.array([index])))[0]
                return Hit(mark, index, QRectF(*box.tolist()))
        return None

    def boxes(self, cells: Iterable[Cell]) -> FloatArray:
        """Where these cells are drawn, if they are."""
        ids = _by_name(cells)
        found = [
            transform.boxes(mark.boxes(mark.indices(ids[mark.name])))
            for mark, transform, _, _ in self.shown
            if isinstance(mark, Target) and mark.name in ids
        ]
        return np.concatenate([np.empty((0, 4)), *found])

    def texts(self) -> list[tuple[str, float]]:
        """Every text without its markup, and its type size in pixels."""
        found = []
        for mark, transform, _, _ in self.shown:
            if isinstance(mark, Labels):
                found += [(text, mark.size * transform.scale_y) for text in mark.texts]
            elif isinstance(mark, Text):
                plain = html.unescape(re.sub("<.*?>", "", mark.markup.replace("<br>", "\n")))
                found.append((plain, mark.size * transform.scale_y))
        return found

    def legibility(self) -> Legibility:
        texts = self.texts()
        sizes = [size for text, size in texts for character in text if character.isdecimal()]
        height = QFontMetricsF(text_layout.font_of(100)).capHeight() / 100
        decimals = sum(len(DECIMAL.findall(text)) for text, _ in texts)
        return Legibility(decimals, height * float(np.median(sizes)) if sizes else 0.0)


def _walk(
    marks: list[Mark], transform: Transform, opacity: float, clip: QRectF | None
) -> Iterator[Shown]:
    for mark in marks:
        if not isinstance(mark, Group):
            yield Shown(mark, transform, opacity, clip)
        elif opacity * mark.opacity >= _FAINTEST:
            yield Shown(mark, transform, opacity, clip)
            inner, bounds = transform.after(mark.transform), clip
            if mark.clipped and mark.rect is not None:
                bounds = inner.rect(mark.rect) if clip is None else inner.rect(mark.rect) & clip
            yield from _walk(mark.marks, inner, opacity * mark.opacity, bounds)


def _by_name(cells: Iterable[Cell]) -> dict[str, list[int]]:
    ids: dict[str, list[int]] = {}
    for name, number in cells:
        ids.setdefault(name, []).append(int(number))
    return ids


def _centres(boxes: FloatArray) -> FloatArray:
    return boxes[:, :2] + boxes[:, 2:] / 2


def _contain(boxes: FloatArray, points: FloatArray) -> NDArray[np.bool_]:
    """For each point, which boxes it is in."""
    offsets = points[:, None] - boxes[:, :2]
    return np.asarray(((offsets >= 0) & (offsets < boxes[:, 2:])).all(axis=2))
