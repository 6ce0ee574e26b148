"""Draws a recording with Qt: on the screen, in an image, or in a PDF or SVG file."""

from collections.abc import Callable, Hashable
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPixmap, QPixmapCache

from pcpa_gui.widgets import text_layout
from pcpa_gui.widgets.painting.marks import (
    DASHES,
    IDENTITY,
    Fills,
    Frames,
    Group,
    Image,
    Labels,
    Mark,
    Paths,
    Shape,
    Text,
)
from pcpa_gui.widgets.painting.recording import Recording

_LARGEST_LAYER = 3_000_000  # In pixels. A larger one, as when zoomed in, would flush the cache.
_MOST_VECTOR_CELLS = 40_000  # More cells would be mere dots, and make a PDF or SVG huge.
_SMOOTH = QPainter.RenderHint.Antialiasing


def paint(recording: Recording, qpainter: QPainter, vector: bool = False) -> None:
    """With `vector`, nothing goes through a pixmap: cells are rectangles, and text stays text."""
    qpainter.save()
    _Renderer(qpainter, vector, recording.theme.base).draw(recording.marks)
    qpainter.restore()


def to_image(recording: Recording, width: int, height: int, ratio: float = 1.0) -> QImage:
    image = QImage(round(width * ratio), round(height * ratio), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    image.fill(recording.theme.base)
    with QPainter(image) as qpainter:
        paint(recording, qpainter)
    return image


class _Renderer:
    def __init__(self, qpainter: QPainter, vector: bool, background: QColor) -> None:
        self.qpainter, self.vector, self.background = qpainter, vector, background

    def draw(self, marks: list[Mark]) -> None:
        for mark in marks:
            match mark:
                case Group():
                    self._group(mark)
                case Text():
                    self._text(mark)
                case Labels():
                    self._labels(mark)
                case Fills():
                    self._fills(mark)
                case Image():
                    self._image(mark)
                case Frames():
                    self._frames(mark)
                case Paths():
                    self._paths(mark)
                case Shape():
                    self.qpainter.setRenderHint(_SMOOTH)
                    self.qpainter.fillPath(mark.outline, QColor.fromRgba(mark.colour))

    def _group(self, group: Group) -> None:
        qpainter = self.qpainter
        if group.opacity <= 0:
            return
        qpainter.save()
        qpainter.setOpacity(qpainter.opacity() * group.opacity)
        if group.transform != IDENTITY:
            qpainter.translate(group.transform.x, group.transform.y)
            qpainter.scale(group.transform.scale_x, group.transform.scale_y)
        if group.clipped and group.rect is not None:
            qpainter.setClipRect(group.rect, Qt.ClipOperation.IntersectClip)
        if group.layer is None or group.rect is None:
            self.draw(group.marks)
        else:
            self._cached(group.layer, group.rect, lambda r: r.draw(group.marks), group.opaque)
        qpainter.restore()

    def _cached(
        self, key: Hashable, rect: QRectF, draw: Callable[["_Renderer"], None], opaque: bool = False
    ) -> None:
        box, ratio = rect.toAlignedRect(), self.qpainter.device().devicePixelRatioF()
        if self.vector or box.width() * box.height() > _LARGEST_LAYER:
            draw(self)
            return
        name, pixmap = str(hash((key, box.width(), box.height(), ratio))), QPixmap()
        if not QPixmapCache.find(name, pixmap):
            pixmap = QPixmap((box.size() * ratio).expandedTo(QSize(1, 1)))
            pixmap.setDevicePixelRatio(ratio)
            pixmap.fill(self.background if opaque else Qt.GlobalColor.transparent)
            with QPainter(pixmap) as qpainter:
                qpainter.translate(-box.topLeft())
                draw(_Renderer(qpainter, False, self.background))
            QPixmapCache.insert(name, pixmap)
        self.qpainter.drawPixmap(box.topLeft(), pixmap)

    def _text(self, text: Text) -> None:
        rect, ink = text.rect, QColor.fromRgba(text.colour)
        document = text_layout.document_of(text.markup, text.size, rect.width(), text.wrap)

        def draw(renderer: _Renderer) -> None:
            text_layout.draw_document(renderer.qpainter, document, rect.topLeft(), ink)

        if text.upright:
            key = (text.markup, text.size, text.colour, text.wrap)
            self._cached(key, rect.adjusted(-2, 0, 2, 0), draw)
            return
        self.qpainter.save()
        self.qpainter.translate(rect.center())
        self.qpainter.rotate(-90)
        self.qpainter.translate(-rect.center())
        draw(self)
        self.qpainter.restore()

    def _labels(self, labels: Labels) -> None:
        qpainter = self.qpainter
        qpainter.setFont(text_layout.font_of(labels.size))
        qpainter.setPen(QColor.fromRgba(labels.colour))
        draw, ascent = qpainter.drawStaticText, qpainter.fontMetrics().ascent()
        for (x, y), text in zip(labels.centres.tolist(), labels.texts, strict=True):
            static, half_width, middle = text_layout.static_text(text, labels.size)
            if self.vector:
                qpainter.drawText(QPointF(x - half_width, y - middle + ascent), text)
            else:
                draw(round(x - half_width), round(y - middle), static)

    def _fills(self, fills: Fills) -> None:
        qpainter, radius = self.qpainter, fills.radius
        pairs = zip(fills.boxes.tolist(), map(QColor.fromRgba, fills.colours.tolist()), strict=True)
        qpainter.setRenderHint(_SMOOTH, bool(radius))
        qpainter.setPen(Qt.PenStyle.NoPen)
        for box, colour in pairs:
            if radius:
                qpainter.setBrush(colour)
                qpainter.drawRoundedRect(QRectF(*box), radius, radius)
            else:
                qpainter.fillRect(QRectF(*box), colour)

    def _image(self, image: Image) -> None:
        rect, pixels = image.rect, image.pixels
        rows, columns = pixels.shape
        self.qpainter.setRenderHint(_SMOOTH, False)
        if not self.vector or pixels.size > _MOST_VECTOR_CELLS:
            opaque = pixels.min() >= 0xFF000000
            form = QImage.Format.Format_RGB32 if opaque else QImage.Format.Format_ARGB32
            self.qpainter.drawImage(rect, QImage(pixels.data, columns, rows, form))
            return
        width, height = rect.width() / columns, rect.height() / rows
        for row, line in enumerate(pixels):
            edges = [0, *(np.flatnonzero(line[1:] != line[:-1]) + 1).tolist(), columns]
            for first, end in pairwise(edges):  # A run of one colour is one rectangle.
                run = QRectF(first * width, row * height, (end - first) * width, height)
                colour = QColor.fromRgba(int(line[first]))
                self.qpainter.fillRect(run.translated(rect.topLeft()), colour)

    def _frames(self, frames: Frames) -> None:
        self._use_pen(frames, smooth=frames.dashes != "-")
        self.qpainter.drawRects([QRectF(*box) for box in frames.boxes.tolist()])

    def _paths(self, paths: Paths) -> None:
        self._use_pen(paths, smooth=True)
        if paths.points.shape[1] == 2:
            lines = paths.points.reshape(-1, 4).tolist()
            self.qpainter.drawLines([QLineF(*line) for line in lines])
            return
        self.qpainter.setBrush(QColor.fromRgba(paths.fill))
        draw = self.qpainter.drawPolygon if paths.fill else self.qpainter.drawPolyline
        for path in paths.points.tolist():
            draw([QPointF(x, y) for x, y in path])

    def _use_pen(self, mark: Frames | Paths, smooth: bool) -> None:
        join = Qt.PenJoinStyle.RoundJoin if isinstance(mark, Paths) else Qt.PenJoinStyle.MiterJoin
        pen = QPen(QColor.fromRgba(mark.colour), mark.width, j=join)
        if pattern := DASHES[mark.dashes]:
            pen.setDashPattern(pattern)
        self.qpainter.setPen(pen if mark.width else Qt.PenStyle.NoPen)
        self.qpainter.setBrush(Qt.BrushStyle.NoBrush)
        self.qpainter.setRenderHint(_SMOOTH, smooth)
