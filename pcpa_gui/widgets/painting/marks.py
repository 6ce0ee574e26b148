"""The display list: all that a picture can be made of. Colours are ARGB integers."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainterPath

from pcpa.arrays import FloatArray, IntArray
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.theme import Pixels

DASHES = {"-": (), "--": (4, 2), ":": (0.5, 3), "-.": (4, 2, 0.5, 2)}
"""By matplotlib's names: the lengths of dashes and gaps, in line widths."""

ZOOMABLE = "zoomable"
"""The name of a target that is no cell, but the area in which a panel can be zoomed."""

SLIDER = "slider"
"""The name of a target whose cells are a slider's stops. A drag along it clicks each in turn."""

Cell = tuple[str, int]
"""A cell's identity: the name of its target, and its id there, such as ("word", 5)."""


@dataclass(slots=True)
class Fills:
    boxes: FloatArray
    """Rows of x, y, width and height."""
    colours: Pixels
    """One for each box."""
    radius: float = 0


@dataclass(slots=True)
class Image:
    """A rectangle that is divided evenly among rows and columns of colours."""

    rect: QRectF
    pixels: Pixels


@dataclass(slots=True)
class Frames:
    boxes: FloatArray
    colour: int
    width: float
    dashes: str = "-"


@dataclass(slots=True)
class Paths:
    points: FloatArray
    """Of shape (paths, points in each, 2)."""
    colour: int
    width: float
    dashes: str = "-"
    fill: int = 0


@dataclass(slots=True)
class Shape:
    """A filled outline, such as a formula's glyphs."""

    outline: QPainterPath
    colour: int


@dataclass(slots=True)
class Labels:
    """Short plain texts, each centred on its point."""

    centres: FloatArray
    texts: list[str]
    size: int
    colour: int


@dataclass(slots=True)
class Text:
    """Rich text. Unless upright, it is turned left about the centre of its rectangle."""

    rect: QRectF
    markup: str
    size: int
    colour: int
    wrap: bool = False
    upright: bool = True


@dataclass(slots=True)
class Target:
    """Cells that can be pointed at. The functions get a cell's id."""

    name: str
    place: Grid | FloatArray
    tip: Callable[[int], str] | None = None
    click: Callable[[int], Any] | None = None
    values: FloatArray | None = None
    ids: IntArray | None = None
    sources: Callable[[int], Iterable[Cell]] | None = None

    def boxes(self, indices: IntArray | None = None) -> FloatArray:
        if isinstance(self.place, Grid):
            return self.place.boxes(indices)
        return self.place if indices is None else self.place[indices]

    def __len__(self) -> int:
        place = self.place
        return place.rows * place.columns if isinstance(place, Grid) else len(place)

    def indices(self, ids: list[int]) -> IntArray:
        """Where the cells with these ids are among the boxes."""
        if self.ids is None:
            return np.array([i for i in ids if 0 <= i < len(self)], int)
        return np.flatnonzero(np.isin(self.ids, ids))


class Transform(NamedTuple):
    """Scales, then shifts."""

    scale_x: float = 1
    scale_y: float = 1
    x: float = 0
    y: float = 0

    @classmethod
    def between(cls, source: QRectF, target: QRectF) -> Self:
        across = max(target.width(), 1e-3) / max(source.width(), 1e-3)
        down = max(target.height(), 1e-3) / max(source.height(), 1e-3)
        return cls(across, down, target.x() - across * source.x(), target.y() - down * source.y())

    def after(self, inner: "Transform") -> "Transform":
        a, b, x, y = self
        return Transform(a * inner.scale_x, b * inner.scale_y, x + a * inner.x, y + b * inner.y)

    def boxes(self, boxes: FloatArray) -> FloatArray:
        moved: FloatArray = boxes * np.tile(self[:2], 2) + np.array([self.x, self.y, 0, 0])
        return moved

    def rect(self, rect: QRectF) -> QRectF:
        a, b, x, y = self
        return QRectF(x + a * rect.x(), y + b * rect.y(), a * rect.width(), b * rect.height())


IDENTITY = Transform()


@dataclass(slots=True)
class Group:
    """Marks that are clipped, faded or moved together."""

    marks: list["Mark"] = field(default_factory=list)
    opacity: float = 1
    transform: Transform = IDENTITY
    rect: QRectF | None = None
    """Its bounds before the transform. Panels, layers and clipped groups have them."""
    clipped: bool = False
    panel: str = ""
    """The name of the panel that it is."""
    layer: Hashable = None
    """Groups with equal keys look the same, so a renderer may keep their pixels."""
    opaque: bool = False
    judges: FloatArray | None = None
    """The boxes of the cells that it marks as errors."""


Mark = Fills | Image | Frames | Paths | Shape | Labels | Text | Target | Group
