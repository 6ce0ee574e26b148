"""A moment's picture, whichever view it is of."""

from PySide6.QtCore import QRectF

from pcpa_gui.models.formatting import sentence
from pcpa_gui.models.lessons.prepared import Prepared
from pcpa_gui.views.simulate import picture as simulate_picture
from pcpa_gui.views.step import picture as step_picture
from pcpa_gui.views.subspaces import picture as subspaces_picture
from pcpa_gui.widgets.painting.painter import CENTRE, Painter


def draw(painter: Painter, rect: QRectF, prepared: Prepared, position: float) -> None:
    state = prepared.state
    if frame := prepared.frame(position):
        step_picture.draw(painter, rect, frame, chrome=False)
    elif found := prepared.correlations:
        subspaces_picture.draw(painter, rect, state.place, found, prepared.measurement)
    elif prepared.problem:
        text = f"**This word cannot be shown.**\n{sentence(prepared.problem)}"
        painter.text(rect, text, CENTRE, painter.theme.muted, 0.8, wrap=True)
    else:
        simulate_picture.draw(painter, rect, state)
