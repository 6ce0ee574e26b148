"""Recordings as the lines of JSON that `drawing.js` reads. What pictures share is stored once."""

import math
import zlib
from collections.abc import Callable, Hashable, Iterator
from functools import lru_cache
from hashlib import blake2b
from typing import Any

import msgspec
import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF, QTextCharFormat

from pcpa_gui.widgets import text_layout, theme
from pcpa_gui.widgets.painting import marks
from pcpa_gui.widgets.painting.marks import Mark
from pcpa_gui.widgets.painting.recording import Recording
from pcpa_gui.widgets.theme import Pixels, Theme

_CAP_HEIGHT = 0.73  # Of DejaVu Sans, in type sizes.
_SCRIPT = QTextCharFormat.VerticalAlignment
_SCRIPT_DROPS = {_SCRIPT.AlignSubScript: 1 / 6, _SCRIPT.AlignSuperScript: -1 / 2}  # As Qt's.
Run = tuple[float, float, str, str]
"""Where a piece of text starts on its baseline, the text, and its font as CSS names it."""


class DisplayList:
    def __init__(self) -> None:
        self.characters = set[str]()
        """All that its texts use."""
        self.size = 0
        """In bytes, compressed."""
        self._packer, self._packed = zlib.compressobj(), list[bytes]()
        self._lines: dict[bytes, int] = {}
        self._layers: dict[Hashable, int] = {}
        self._palette: dict[int, int] = {}
        """For each colour of the light theme, its place."""
        self._dark: dict[int, int] = {}

    def add(self, value: object) -> int:
        """Store any plain data, and return the number of its line."""
        line = msgspec.json.encode(value)
        key = blake2b(line, digest_size=16).digest()
        if key not in self._lines:
            self._lines[key] = len(self._lines)
            self._packed.append(self._packer.compress(line + b"\n"))
            self.size += len(self._packed[-1])
        return self._lines[key]

    def add_picture(self, record: Callable[[Theme], Recording]) -> tuple[int, Recording]:
        """It is recorded in the dark theme as well only if it brings colours that are new."""
        light, known = record(theme.named("light")), len(self._palette)
        line = self._add_mark(marks.Group(light.marks))
        if len(self._palette) > known:
            dark = record(theme.named("dark"))
            own, other = (np.concatenate(list(_colours(each.marks))) for each in (light, dark))
            distinct, places = np.unique(own, return_index=True)
            pairs = zip(distinct.tolist(), other[places].tolist(), strict=True)
            self._dark = dict(pairs) | self._dark
        return line, light

    def finish(self, lesson: dict[str, Any]) -> bytes:
        """All the lines, compressed. The last is `lesson`, with the palettes."""
        light, dark = list(self._palette), [self._dark.get(c, c) for c in self._palette]
        palettes = {"light": list(map(_css, light)), "dark": list(map(_css, dark))}
        last = msgspec.json.encode(lesson | {"palettes": palettes})
        return b"".join([*self._packed, self._packer.compress(last), self._packer.flush()])

    def _add_mark(self, mark: Mark) -> int:
        if not isinstance(mark, marks.Group):
            return self.add(self._shape(mark) | {"colours": self._places(_own_colours(mark))})
        if mark.layer in self._layers:
            return self._layers[mark.layer]
        inner = [self._add_mark(each) for each in mark.marks if not isinstance(each, marks.Target)]
        points = [round(x, 3) for x in map(float, (*mark.transform, mark.opacity))]
        group: dict[str, Any] = {"kind": "group", "points": points, "marks": inner}
        if mark.rect is not None and (mark.panel or mark.clipped):
            group |= {"rect": _box(mark.rect), "clipped": mark.clipped}
        line = self.add(group | {"panel": mark.panel} if mark.panel else group)
        if mark.layer is not None:
            self._layers[mark.layer] = line
        return line

    def _places(self, colours: Pixels) -> list[int]:
        palette = self._palette
        return [palette.setdefault(colour, len(palette)) for colour in colours.tolist()]

    def _shape(self, mark: Mark) -> dict[str, Any]:
        """All but its colours."""
        match mark:
            case marks.Fills():
                return {
                    "kind": "fills",
                    "points": rounded(mark.boxes),
                    "radius": float(mark.radius),
                }
            case marks.Image():
                columns = _sampled(mark).shape[1]
                return {"kind": "image", "points": _box(mark.rect), "columns": columns}
            case marks.Frames():
                return {"kind": "frames", "points": rounded(mark.boxes)} | _pen(mark)
            case marks.Paths():
                lengths = [mark.points.shape[1]] * len(mark.points)
                return {"kind": "paths", "points": rounded(mark.points), "lengths": lengths} | _pen(
                    mark
                )
            case marks.Shape():
                outlines = [
                    [(p.x(), p.y()) for p in each.toList()]
                    for each in mark.outline.toSubpathPolygons()
                ]
                points = rounded([point for outline in outlines for point in outline])
                return {"kind": "paths", "points": points, "lengths": list(map(len, outlines))}
            case marks.Labels():
                points = rounded(mark.centres + np.array([0, _CAP_HEIGHT * mark.size / 2]))
                return self._texts(points, mark.texts, [f"{mark.size}px"]) | {"centred": True}
            case marks.Text():
                runs = _runs(mark.markup, mark.size, mark.rect.width(), mark.wrap)
                points = rounded([(mark.rect.x() + x, mark.rect.y() + y) for x, y, *_ in runs])
                texts = self._texts(points, [run[2] for run in runs], [run[3] for run in runs])
                return texts if mark.upright else texts | {"turned": mark.rect.center().toTuple()}
        raise TypeError(f"a web page cannot show a {type(mark).__name__}")

    def _texts(self, points: list[float], texts: list[str], fonts: list[str]) -> dict[str, Any]:
        self.characters.update(*texts)
        return {"kind": "texts", "points": points, "texts": texts, "fonts": fonts}


def rounded(numbers: ArrayLike) -> list[float]:
    """In one row, to a quarter of a pixel."""
    found: list[float] = (np.rint(4 * np.ravel(numbers)) / 4).tolist()
    return found


def _box(rect: QRectF) -> list[float]:
    return rounded([rect.x(), rect.y(), rect.width(), rect.height()])


def _pen(mark: marks.Frames | marks.Paths) -> dict[str, Any]:
    width = round(float(mark.width), 2)
    return {"width": width, "dashes": [width * length for length in marks.DASHES[mark.dashes]]}


def _css(colour: int) -> str:
    return f"#{colour & 0xFFFFFF:06x}{colour >> 24:02x}"


def _sampled(image: marks.Image) -> Pixels:
    """With no more colours than its rectangle has pixels."""
    sides = image.rect.height(), image.rect.width()
    if image.pixels.size <= sides[0] * sides[1]:
        return image.pixels
    rows, columns = (
        np.linspace(0, count - 1, min(count, math.ceil(side) or 1)).round().astype(int)
        for count, side in zip(image.pixels.shape, sides, strict=True)
    )
    return image.pixels.take(rows, axis=0).take(columns, axis=1)


def _own_colours(mark: Mark) -> Pixels:
    match mark:
        case marks.Fills():
            return mark.colours
        case marks.Image():
            return _sampled(mark).ravel()
        case marks.Paths():
            return np.array([mark.colour, mark.fill], np.uint32)
        case marks.Shape():
            return np.array([mark.colour, mark.colour], np.uint32)
        case marks.Frames() | marks.Labels() | marks.Text():
            return np.array([mark.colour], np.uint32)
    return np.empty(0, np.uint32)


def _colours(shown: list[Mark]) -> Iterator[Pixels]:
    for mark in shown:
        yield from _colours(mark.marks) if isinstance(mark, marks.Group) else [_own_colours(mark)]


@lru_cache(maxsize=2048)
def _runs(markup: str, size: int, width: float, wrap: bool) -> list[Run]:
    """The pieces of a rich text that have one font each, as Qt has laid them out."""
    document, runs = text_layout.document_of(markup, size, width, wrap), []
    document.size()  # Lays it out.
    for block in map(document.findBlockByNumber, range(document.blockCount())):
        layout, letters = block.layout(), block.text().encode("utf-16-le")  # Qt counts in these.
        for line in map(layout.lineAt, range(layout.lineCount())):
            for span in block.textFormats():
                start = max(span.start, line.textStart())
                end = min(span.start + span.length, line.textStart() + line.textLength())
                text = letters[2 * start : 2 * end].decode("utf-16-le", "ignore").rstrip()
                if not text:
                    continue
                drop = _SCRIPT_DROPS.get(span.format.verticalAlignment(), 0)
                pixels = 2 * size // 3 if drop else size
                x: Any = line.cursorToX(start)
                y = (
                    line.y()
                    + line.ascent()
                    + drop * QFontMetricsF(text_layout.font_of(pixels)).height()
                )
                style = "italic " * span.format.fontItalic() + "bold " * span.format.font().bold()
                corner = layout.position()
                runs.append((corner.x() + x[0], corner.y() + y, text, f"{style}{pixels}px"))
    return runs
