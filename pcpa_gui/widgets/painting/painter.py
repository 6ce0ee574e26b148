"""The painter that panels draw through: cells, marks and text, in one visual language."""

import html
import math
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPainterPath

from pcpa.arrays import BitArray, FloatArray, IntArray
from pcpa_gui.models.formatting import number, short
from pcpa_gui.widgets import rich_text, text_layout
from pcpa_gui.widgets.grid import Grid, position_margin, stride_for
from pcpa_gui.widgets.painting.marks import (
    Cell,
    Fills,
    Frames,
    Group,
    Image,
    Labels,
    Mark,
    Paths,
    Shape,
    Target,
    Text,
    Transform,
)
from pcpa_gui.widgets.painting.recording import DECIMAL, Recording
from pcpa_gui.widgets.theme import Pixels, Theme, as_llr, current

LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0
DIMMED = 0.4
"""The opacity of context."""

_NUMBER_WIDTHS = {2: 3.3, 1: 2.56, 0: 2.2}  # Of a number with so many decimals, in type sizes.
_TICK = np.array([[(-1, 0.1), (-0.3, 0.8)], [(-0.3, 0.8), (1, -0.8)]])
_CROSS = np.array([[(-0.8, -0.8), (0.8, 0.8)], [(-0.8, 0.8), (0.8, -0.8)]])
_MOST_LAYERS = 400
_layers: OrderedDict[Hashable, Group] = OrderedDict()


class Painter:
    """Records a picture as marks. `unit` is the size of ordinary type, in pixels.

    `sharp` allows smaller type, as paper and dense screens do. `interactive` is set only in the
    window, where buttons and invitations to click are of use.
    """

    def __init__(
        self,
        unit: float,
        theme: Theme | None = None,
        sharp: bool = False,
        interactive: bool = False,
    ) -> None:
        self.unit, self.theme, self.interactive = unit, theme or current(), interactive
        self.sharp, self.smallest_type = sharp, 7 if sharp else 9
        self.on_canvas = interactive
        """Whether clicks reach the program, as on a slide too, but not in an exported file."""
        self.largest_title = math.inf
        """In pixels. A slide keeps its panels' titles below its own."""
        self._marks: list[Mark] = []
        self._digits = True

    def recording(self) -> Recording:
        return Recording(self._marks, self.theme)

    def add(self, *marks: Mark) -> None:
        self._marks += marks

    def target(
        self,
        name: str,
        place: Grid | FloatArray | QRectF,
        tip: Callable[[int], str] | None = None,
        click: Callable[[int], Any] | None = None,
        values: ArrayLike | None = None,
        ids: ArrayLike | None = None,
        sources: Callable[[int], Iterable[Cell]] | None = None,
    ) -> None:
        """Give cells an identity, so that they can be pointed at, clicked and asked about.

        The functions get a cell's id, which is its index unless `ids` are given. `sources` names
        the cells that its value came from.
        """
        place = _box(place) if isinstance(place, QRectF) else place
        numbers, names = (None if x is None else np.ravel(x) for x in (values, ids))
        self.add(Target(name, place, tip, click, numbers, names, sources))

    # Groups

    @contextmanager
    def apart(self, group: Group) -> Iterator[None]:
        """Record into a group, and not into the picture."""
        outer, self._marks = self._marks, group.marks
        yield
        self._marks = outer

    def grouped(self, group: Group) -> AbstractContextManager[None]:
        self.add(group)
        return self.apart(group)

    def clipped(self, rect: QRectF) -> AbstractContextManager[None]:
        return self.grouped(Group(rect=rect, clipped=True))

    def faded(self, opacity: float) -> AbstractContextManager[None]:
        return self.grouped(Group(opacity=min(max(opacity, 0), 1)))

    def moved(self, source: QRectF, target: QRectF) -> AbstractContextManager[None]:
        """What is drawn in `source` appears in `target`."""
        return self.grouped(Group(transform=Transform.between(source, target)))

    @contextmanager
    def dimmed(self, share: float = 1.0) -> Iterator[None]:
        """Context, which keeps its colours and loses its digits."""
        before, self._digits = self._digits, self._digits and share < 0.5
        with self.faded(1 - (1 - DIMMED) * share):
            yield
        self._digits = before

    @contextmanager
    def sized(self, unit: float) -> Iterator[None]:
        before, self.unit = self.unit, unit
        yield
        self.unit = before

    def layer(
        self,
        subject: Hashable,
        rect: QRectF,
        draw: Callable[["Painter"], None],
        opaque: bool = False,
    ) -> None:
        """Draw within `rect`, through a cache, something that depends on `subject` alone."""
        style = (self.unit, self.theme, self.smallest_type, self.interactive, self._digits)
        key = (subject, rect.getRect(), style, self.largest_title)
        if key in _layers:
            _layers.move_to_end(key)
            self.add(_layers[key])
            return
        group = Group(rect=rect, layer=key, opaque=opaque)
        with self.grouped(group):
            draw(self)
        _layers[key] = group
        if len(_layers) > _MOST_LAYERS:
            _layers.popitem(last=False)

    # Text

    def text(
        self,
        rect: QRectF,
        text: str,
        align: float = LEFT,
        ink: QColor | None = None,
        size: float = 1.0,
        wrap: bool = False,
        upright: bool = True,
        literal: bool = False,
    ) -> float:
        """Typeset text, centred in height and shrunk if it would not fit. Returns its width.

        A user's text is `literal`. Text that is not `upright` reads upwards.
        """
        if not upright:
            centre, rect = rect.center(), rect.transposed()
            rect.moveCenter(centre)
        if not text:
            return 0
        markup = rich_text.literal(text) if literal else rich_text.typeset(text)
        if wrap and align == CENTRE:
            markup = f"<center>{markup}</center>"
        room = (round(rect.width()), round(rect.height()))
        pixels, width, height = text_layout.fitting(markup, round(size * self.unit), room, wrap)
        left, top = rect.x() + align * (rect.width() - width), rect.center().y() - height / 2
        if self._digits or not DECIMAL.search(text):
            place = QRectF(round(left), round(top), width, height)
            self.add(Text(place, markup, pixels, self._ink(ink), wrap, upright))
        return width

    def plain(
        self, start: QPointF, text: str, pixels: int, ink: QColor | None = None, bold: bool = False
    ) -> None:
        """One line, exactly as it is given, from a point on its baseline."""
        weight = "bold" if bold else "normal"
        markup = f"<span style='white-space:pre;font-weight:{weight}'>{html.escape(text)}</span>"
        size = text_layout.document_of(markup, pixels, 0, wrap=False).size()
        top = start.y() - QFontMetricsF(text_layout.font_of(pixels)).ascent()
        place = QRectF(QPointF(round(start.x()), round(top)), size)
        self.add(Text(place, markup, pixels, self._ink(ink)))

    def title(self, rect: QRectF, text: str, remark: str, ink: QColor | None = None) -> None:
        """A text on the left, and a remark, muted unless given an ink, in the room that is left."""
        with self.sized(min(self.unit, self.largest_title)):
            room = rect.adjusted(self.text(rect, text) + 0.5 * self.unit, 0, 0, 0)
            self.text(room, remark, RIGHT, self.theme.muted if ink is None else ink)

    def labels(
        self, boxes: FloatArray, texts: Iterable[str], pixels: float, ink: QColor | None = None
    ) -> None:
        """Many short plain texts, each centred in its box; none if the type would be too small."""
        if self._digits and int(pixels) >= self.smallest_type and len(boxes):
            centres = boxes[:, :2] + boxes[:, 2:] / 2
            self.add(Labels(centres, list(texts), int(pixels), self._ink(ink)))

    def type_size(self, width: float, height: float, characters: float = 1.0) -> float:
        """The type that suits a cell, for a text so many type sizes wide. It grows with cells."""
        return min(max(self.unit, 0.58 * height), 0.78 * height, (width - 2) / characters)

    def numbers(self, boxes: FloatArray, values: FloatArray, decimals: int | None = None) -> None:
        """With two decimals where that costs little type size, or else with one. Integers whole."""
        if not len(boxes):
            return
        width, height = boxes[:, 2:].min(axis=0).tolist()
        if values.dtype.kind == "i":
            whole = list(map(number, values.ravel().tolist()))
            room = 0.3 + 0.66 * max(2, *map(len, whole))
            self.labels(boxes, whole, self.type_size(width, height, room))
            return
        if decimals is None:
            least = max(self.smallest_type + 1, 0.85 * min(self.unit, 0.78 * height))
            decimals = 2 if self.type_size(width, height, _NUMBER_WIDTHS[2]) >= least else 1
        texts = (short(value, decimals) for value in values.ravel().tolist())
        self.labels(boxes, texts, self.type_size(width, height, _NUMBER_WIDTHS[decimals]))

    def positions(self, grid: Grid, across: bool = True, binary: bool = False) -> None:
        """Number a word's rows, and its columns, as densely as there is room for.

        In binary, a row is named by its positions' high bits, and a column by their low bits.
        """
        high, low = grid.rows.bit_length() - 1, grid.columns.bit_length() - 1
        size = max(0.76 * self.unit, self.smallest_type)
        width = position_margin(grid.rows, binary) * self.unit
        rows = np.arange(0, grid.rows, stride_for(grid.cell_height, 1.1 * size))
        boxes = grid.boxes(rows * grid.columns)
        boxes[:, 0], boxes[:, 2] = grid.x - width, width
        names = (f"{row:0{high}b}" if binary else str(row * grid.columns) for row in rows)
        self.labels(boxes, names, size, self.theme.muted)
        if across:
            self.headings(grid, (f"{{:0{low}b}}" if binary else "+{}").format)

    def headings(self, grid: Grid, name: Callable[[int], str], scale: float = 0.76) -> None:
        """Name as many of the columns as there is room for."""
        size = max(scale * self.unit, self.smallest_type)
        needed = (0.6 + 0.64 * len(name(grid.columns - 1))) * size
        columns = np.arange(0, grid.columns, stride_for(grid.cell_width, needed))
        boxes = grid.boxes(columns)
        boxes[:, 1], boxes[:, 3] = grid.y - 1.15 * self.unit, self.unit
        self.labels(boxes, map(name, columns.tolist()), size, self.theme.muted)

    def _ink(self, ink: QColor | None) -> int:
        return (self.theme.ink if ink is None else ink).rgba()

    # Cells

    def image(self, grid: Grid, pixels: Pixels, row_gaps: bool = True) -> None:
        """One colour a cell, with gaps between the cells where there is room."""
        self.veil(grid, pixels)
        rect = grid.rect
        if grid.cell_width >= 6:
            gaps = np.tile([rect.x(), rect.y(), 1, rect.height()], (grid.columns + 1, 1))
            gaps[:, 0] += grid.cell_width * np.arange(len(gaps))
            self.fills(gaps.round(), self.theme.base)
        if row_gaps and grid.cell_height >= 6:
            gaps = np.tile([rect.x(), rect.y(), rect.width(), 1], (grid.rows + 1, 1))
            gaps[:, 1] += grid.cell_height * np.arange(len(gaps))
            self.fills(gaps.round(), self.theme.base)

    def veil(self, grid: Grid, pixels: Pixels) -> None:
        """One colour a cell, which may be translucent, and no gaps."""
        self.add(Image(grid.rect, np.array(pixels.reshape(grid.rows, -1), np.uint32, order="C")))

    def cells(
        self,
        grid: Grid,
        llr: FloatArray,
        numbers: bool = True,
        pixels: Pixels | None = None,
        lit: IntArray | None = None,
        decimals: int | None = None,
    ) -> None:
        """LLRs, in the colours of their scale unless given others. All but `lit` are dimmed."""

        def draw(_: Painter) -> None:
            shown = self._lit_image(grid, self.theme.pixels(llr) if pixels is None else pixels, lit)
            if numbers:
                self.numbers(grid.boxes(shown), llr.ravel()[shown], decimals)

        subject = (grid, _bytes(llr, pixels, lit), numbers, decimals)
        self.layer(subject, grid.rect, draw, opaque=True)

    def bits(
        self, grid: Grid, bits: BitArray, pixels: Pixels | None = None, lit: IntArray | None = None
    ) -> None:
        def draw(_: Painter) -> None:
            colours = self.theme.pixels(as_llr(bits)) if pixels is None else pixels
            shown = self._lit_image(grid, colours, lit)
            size = self.type_size(grid.cell_width, grid.cell_height, 0.7)
            self.labels(grid.boxes(shown), map(str, bits.ravel()[shown].tolist()), size)

        self.layer((grid, _bytes(bits, pixels, lit)), grid.rect, draw, opaque=True)

    def _lit_image(self, grid: Grid, pixels: Pixels, lit: IntArray | None) -> IntArray:
        """Returns the cells that keep their digits."""
        self.image(grid, pixels)
        if lit is None:
            return np.arange(pixels.size)
        shade = self.theme.base.rgb() & 0xFFFFFF | round(255 * (1 - DIMMED)) << 24
        veil, shown = np.full(pixels.size, shade, np.uint32), np.ravel(lit).astype(int)
        veil[shown] = 0
        self.veil(grid, veil)
        return shown

    def placeholder(self, grid: Grid) -> None:
        """A place that the animation has yet to fill."""
        pixels = np.full(grid.rows, self.theme.placeholder.rgb(), np.uint32)
        self.layer(grid, grid.rect, lambda _: self.image(grid, pixels), opaque=True)

    def loose_cells(
        self,
        boxes: FloatArray,
        llr: FloatArray,
        numbers: bool = True,
        pixels: Pixels | None = None,
        decimals: int | None = None,
    ) -> None:
        """Cells anywhere, as while they travel."""
        colours, whole = (self.theme.pixels(llr) if pixels is None else pixels), boxes.round()
        if whole[:, 2:].min(initial=6) >= 6:  # Each lies on a slightly larger one, for its edge.
            whole = np.vstack([whole + np.array([0, 0, 1, 1]), whole + np.array([1, 1, -1, -1])])
            colours = np.append(np.full(len(boxes), self.theme.base.rgba(), np.uint32), colours)
        whole[:, 2:] = np.maximum(whole[:, 2:], 1)
        self.fills(whole, colours)
        if numbers:
            self.numbers(boxes, llr, decimals)

    def dim(self, grid: Grid, share: float) -> None:
        """Push a grid into the background, while its cells travel."""
        with self.faded(0.72 * share):
            self.fill(grid.rect.adjusted(0, -3, 3, 1), self.theme.base)

    # Marks on cells

    def outlines(
        self, boxes: FloatArray, colour: QColor, weight: float = 1.0, dashed: bool = False
    ) -> None:
        if len(boxes):
            width = max(1, round(min(weight * min(self.unit, 24) / 7, boxes[:, 2:].min() / 3)))
            self.add(Frames(boxes.round(), colour.rgba(), width, "--" if dashed else "-"))

    def outline(
        self, rect: QRectF, colour: QColor, weight: float = 1.0, dashed: bool = False
    ) -> None:
        self.outlines(_box(rect), colour, weight, dashed)

    def errors(self, boxes: FloatArray) -> None:
        """The mark of an error: a red frame, with a badge on its corner, clear of the digits."""
        if not len(boxes):
            return
        side, wrong = boxes[:, 2:].min(), self.theme.wrong
        with self.grouped(Group(judges=boxes)):
            if side < 3:  # A frame would cover the neighbours too.
                self.fills(np.maximum(boxes, [-np.inf, -np.inf, 1, 1]), wrong)
                return
            self.outlines(boxes + (side >= 6) * np.array([1, 1, -1, -1]), wrong, 0.8)
            radius = max(min(0.24 * side, 0.36 * self.unit), 1.5)
            corners = boxes[:, :2] + boxes[:, 2:] * (1, 0) + np.array([-0.3, 0.2]) * radius
            self.discs(corners, radius, wrong)
            if radius > 2.5:
                crosses = corners[:, None, None] + 0.46 * radius * _CROSS
                self.lines(crosses, self.theme.base, max(1, radius / 4))

    def cancelled(self, boxes: FloatArray) -> None:
        """The mark of errors that cancel, and so hide: the error's frame, dashed."""
        with self.grouped(Group(judges=boxes)):
            self.outlines(boxes + np.array([1.5, 1.5, -2, -2]), self.theme.wrong, dashed=True)

    def tick(self, centre: QPointF, right: bool, radius: float) -> None:
        """A ✓ or a ✗."""
        strokes, colour = (_TICK, self.theme.right) if right else (_CROSS, self.theme.wrong)
        self.lines(radius * strokes + (centre.x(), centre.y()), colour, max(1.2, radius / 2.4))

    # Shapes

    def fills(self, boxes: FloatArray, colours: QColor | Pixels, radius: float = 0) -> None:
        if isinstance(colours, QColor):
            colours = np.full(len(boxes), colours.rgba(), np.uint32)
        if len(boxes):
            self.add(Fills(np.array(boxes, float), colours.ravel(), float(radius)))

    def fill(self, rect: QRectF, colour: QColor, radius: float = 0) -> None:
        self.fills(_box(rect.normalized()), colour, radius)

    def pill(self, rect: QRectF, colour: QColor) -> None:
        self.fill(rect, colour, 0.45 * self.unit)

    def discs(self, centres: FloatArray, radius: float, colours: QColor | Pixels) -> None:
        corners = np.reshape(centres, (-1, 2)) - radius
        self.fills(np.hstack([corners, np.full_like(corners, 2 * radius)]), colours, radius)

    def lines(
        self, ends: ArrayLike, colour: QColor, width: float = 1, dashed: bool = False
    ) -> None:
        """One for each row of x1, y1, x2, y2."""
        self.path(np.reshape(ends, (-1, 2, 2)), colour, width, dashed)

    def path(
        self,
        points: ArrayLike,
        colour: QColor,
        width: float = 1,
        dashed: bool | str = False,
        fill: QColor | None = None,
    ) -> None:
        """A line through rows of x and y, or a stack of such lines. With a `fill`, a polygon.

        `dashed` may name one of the `marks.DASHES`.
        """
        dashes = dashed if isinstance(dashed, str) else "--" if dashed else "-"
        paths = np.array(points, float, ndmin=3)
        if paths.size:
            self.add(Paths(paths, colour.rgba(), width, dashes, 0 if fill is None else fill.rgba()))

    def shape(self, outline: QPainterPath, colour: QColor) -> None:
        self.add(Shape(outline, colour.rgba()))

    def arrow(self, start: QPointF, end: QPointF, colour: QColor) -> None:
        barbs = [QLineF(end, start), QLineF(end, start)]
        for barb, turn in zip(barbs, (28, -28), strict=True):
            barb.setLength(0.55 * self.unit)
            barb.setAngle(barb.angle() + turn)
        ends = [(x.x1(), x.y1(), x.x2(), x.y2()) for x in (QLineF(start, end), *barbs)]
        self.lines(ends, colour, self.unit / 9)

    def arc(self, first: QRectF, second: QRectF, colour: QColor, width: float) -> None:
        """A bowed line between the edges of two cells, which leaves their numbers clear."""
        along = second.center() - first.center()
        bow = (first.center() + second.center()) / 2 + QPointF(along.y(), -abs(along.x())) / 4
        controls = (_edge_towards(first, bow), bow, _edge_towards(second, bow))
        t = np.linspace(0, 1, 17)
        bezier = np.column_stack([(1 - t) ** 2, 2 * t * (1 - t), t**2])
        self.path(bezier @ [(point.x(), point.y()) for point in controls], colour, width)


def _box(rect: QRectF) -> FloatArray:
    return np.array([rect.getRect()])


def _bytes(*arrays: np.ndarray[Any, Any] | None) -> tuple[bytes | None, ...]:
    return tuple(None if array is None else np.asarray(array).tobytes() for array in arrays)


def _edge_towards(cell: QRectF, point: QPointF) -> QPointF:
    way = point - cell.center()
    reach = max(abs(way.x()) / cell.width(), abs(way.y()) / cell.height(), 0.5)
    return cell.center() + way / (2 * reach)
