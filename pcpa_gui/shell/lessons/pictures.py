"""A moment's picture, whichever view it is of, as a thumbnail or on any painter."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPainter

from pcpa_gui.models.formatting import sentence
from pcpa_gui.models.lessons.prepared import Prepared
from pcpa_gui.views.simulate import picture as simulate_picture
from pcpa_gui.views.step import picture as step_picture
from pcpa_gui.views.step.layout import HEIGHT_UNITS, WIDTH_UNITS, layout_for
from pcpa_gui.views.subspaces import picture as subspaces_picture
from pcpa_gui.widgets.cell_painter import CENTRE, CellPainter
from pcpa_gui.widgets.painting import render
from pcpa_gui.widgets.painting.painter import Painter

UNIT = 16
"""Pictures are drawn with type of so many pixels, and then scaled."""


def draw(painter: CellPainter, rect: QRectF, prepared: Prepared, position: float) -> None:
    scale = min(rect.width() / WIDTH_UNITS, rect.height() / HEIGHT_UNITS) / UNIT
    width, height = round(rect.width() / scale), round(rect.height() / scale)
    area, state = QRectF(0, 0, width, height), prepared.state
    painter = CellPainter(painter.qpainter, UNIT, painter.vector, painter.theme)
    with painter.clipped(rect):
        painter.qpainter.translate(rect.topLeft())
        painter.qpainter.scale(scale, scale)
        recorder = Painter(UNIT, painter.theme, sharp=painter.vector)
        if prepared.animation:
            frame = prepared.animation.frame(state.place, position)
            step_picture.draw(painter, layout_for(width, height, UNIT, frame), frame)
        elif prepared.correlations:
            found = prepared.correlations, prepared.measurement
            subspaces_picture.draw(recorder, area, state.place, *found)
        elif prepared.problem:
            text = f"**This word cannot be shown.**\n{sentence(prepared.problem)}"
            painter.text(area, text, CENTRE, painter.theme.muted, wrap=True)
        else:
            simulate_picture.draw(recorder, area, state)
        render.paint(recorder.recording(), painter.qpainter, painter.vector)


def thumbnail(prepared: Prepared, position: float, size: QSize) -> QImage:
    image = QImage(WIDTH_UNITS * UNIT, HEIGHT_UNITS * UNIT, QImage.Format.Format_RGB32)
    with QPainter(image) as qpainter:
        painter = CellPainter(qpainter, UNIT)
        qpainter.fillRect(image.rect(), painter.theme.base)
        draw(painter, QRectF(image.rect()), prepared, position)
        painter.outline(QRectF(image.rect()), painter.theme.line, 8)
    return image.scaled(
        size, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
    )
