"""A moment's picture, whichever view it is of."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from pcpa_gui.models.formatting import sentence
from pcpa_gui.models.lessons.prepared import Prepared
from pcpa_gui.views.simulate import picture as simulate_picture
from pcpa_gui.views.step import picture as step_picture
from pcpa_gui.views.step.layout import HEIGHT_UNITS, WIDTH_UNITS, layout_for
from pcpa_gui.views.subspaces import picture as subspaces_picture
from pcpa_gui.widgets.cell_painter import CellPainter
from pcpa_gui.widgets.painting.marks import Drawn
from pcpa_gui.widgets.painting.painter import CENTRE, Painter


def draw(painter: Painter, rect: QRectF, prepared: Prepared, position: float) -> None:
    state = prepared.state
    if frame := prepared.frame(position):

        def step(old: CellPainter, area: QRectF) -> None:
            layout = layout_for(round(area.width()), round(area.height()), old.unit, frame)
            step_picture.draw(old, layout, frame)

        _old(painter, rect, step)

    elif found := prepared.correlations:
        subspaces_picture.draw(painter, rect, state.place, found, prepared.measurement)

    elif prepared.problem:
        text = f"**This word cannot be shown.**\n{sentence(prepared.problem)}"
        painter.text(rect, text, CENTRE, painter.theme.muted, 0.8, wrap=True)

    else:
        simulate_picture.draw(painter, rect, state)


def _old(painter: Painter, rect: QRectF, draw: Callable[[CellPainter, QRectF], None]) -> None:
    """For a picture that does not record yet."""
    scale = min(rect.width() / WIDTH_UNITS, rect.height() / HEIGHT_UNITS) / 16
    area = QRectF(0, 0, round(rect.width() / scale), round(rect.height() / scale))

    def paint(qpainter: QPainter, vector: bool) -> None:
        qpainter.setBrush(Qt.BrushStyle.NoBrush)
        draw(CellPainter(qpainter, 16, vector, painter.theme), area)

    with painter.clipped(rect), painter.moved(area, rect):
        painter.add(Drawn(paint))
