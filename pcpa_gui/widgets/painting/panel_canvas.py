"""A canvas that shows one panel, which can be zoomed, and focused within its view."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QPoint, QPointF, QRectF, Qt, Signal, SignalInstance
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QWidget

from pcpa_gui.models.selection import Selection
from pcpa_gui.widgets.painting.canvas import Canvas, ZoomableCanvas
from pcpa_gui.widgets.painting.marks import ZOOMABLE, Group, Mark, Transform
from pcpa_gui.widgets.painting.painter import Painter
from pcpa_gui.widgets.painting.panels import Panel, draw_filling

WHOLE = QRectF(0, 0, 1, 1)


class Zoom(QObject):
    """The part of a plot or a matrix that is on show, in shares of its width and height."""

    changed = Signal()

    def __init__(self, parent: QObject, smallest: float = 1e-3) -> None:
        super().__init__(parent)
        self.part, self.smallest = WHOLE, smallest

    def show(self, part: QRectF = WHOLE) -> None:
        side = min(part.width(), 1)
        x, y = (min(max(start, 0), 1 - side) for start in (part.x(), part.y()))
        self.part = QRectF(x, y, side, side)
        self.changed.emit()

    def scale(self, factor: float, fixed: QPointF) -> None:
        """Magnify about a point, which is given in shares of what is on show."""
        side = min(max(self.part.width() / factor, self.smallest), 1)
        corner = self.part.topLeft() + fixed * (self.part.width() - side)
        self.show(QRectF(corner.x(), corner.y(), side, side))


class PanelCanvas(ZoomableCanvas):
    def __init__(
        self,
        name: str,
        panel: Callable[[], Panel | None],
        *signals: SignalInstance,
        zoom: Zoom | None = None,
    ) -> None:
        super().__init__(name, *signals, *([zoom.changed] if zoom else []))
        self.panel, self.zoom = panel, zoom
        self.grows = False
        """Whether its type may grow beyond the window's, as in focus and in a presentation."""
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setMinimumSize(200, 150)

    def draw(self, painter: Painter) -> None:
        if panel := self.panel():
            draw_filling(
                painter, panel, QRectF(self.rect()), self.unit * (2.4 if self.grows else 1)
            )

    def _zoomable(self) -> QRectF | None:
        boxes = self._shown().boxes([(ZOOMABLE, 0)])
        return QRectF(*boxes[0].tolist()) if len(boxes) else None

    def zoom_by(self, factor: float, around: QPointF) -> None:
        if self.zoom and (area := self._zoomable()):
            self.zoom.scale(factor, _shares(around - area.topLeft(), area))

    def pan_by(self, offset: QPointF) -> bool:
        if not (self.zoom and (area := self._zoomable())):
            return False
        part = self.zoom.part
        self.zoom.show(part.translated(_shares(offset, area) * -part.width()))
        return True

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.click(event.position())  # The second click undoes what the first has toggled.
        super().mouseDoubleClickEvent(event)


def _shares(offset: QPointF, area: QRectF) -> QPointF:
    return QPointF(offset.x() / area.width(), offset.y() / area.height())


class ViewFocus(QObject):
    """Lets a double click give one of a view's canvases all of its room."""

    def __init__(
        self,
        view: QWidget,
        selection: Selection,
        canvases: dict[str, PanelCanvas],
        hidden: Callable[[str], Iterable[QWidget]],
    ) -> None:
        """`hidden` gives the widgets that make way for a panel, or for none of them if given ""."""
        super().__init__(view)
        self._view, self._selection, self._canvases = view, selection, canvases
        self._hidden, self._away = hidden, list[QWidget]()
        self._focused = ""
        for canvas in canvases.values():
            canvas.panel_double_clicked.connect(selection.focus_on)
        selection.changed.connect(self._follow)

    def arrange(self) -> None:
        before, self._away = self._away, list(self._hidden(self._focused))
        for widget in (*before, *self._away):
            widget.setVisible(widget not in self._away)
        for name, canvas in self._canvases.items():
            canvas.grows = bool(self._away)
            canvas.update()
            if name == self._focused and canvas.isVisible():
                canvas.setFocus()  # Or a text field might inherit the keys.

    def _follow(self) -> None:
        focus = self._selection.state.focus
        if (focus := focus if focus in self._canvases else "") != self._focused:
            self._focused = focus
            with _gliding(self._view, list(self._canvases.values())):
                self.arrange()


class _Glide(Canvas):
    """Covers a view while the panels of its canvases travel to their new places."""

    def __init__(self, view: QWidget, canvases: list[PanelCanvas]) -> None:
        super().__init__("")
        self._view, self._canvases = view, canvases
        self.setParent(view)
        self.setGeometry(view.rect())
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.glide_ended.connect(self.deleteLater)

    def draw(self, painter: Painter) -> None:
        for canvas in filter(QWidget.isVisible, self._canvases):
            corner = canvas.mapTo(self._view, QPoint())
            painter.add(*_shifted(canvas.recording().marks, corner))


def _shifted(marks: list[Mark], corner: QPoint) -> Iterator[Mark]:
    for mark in marks:
        if isinstance(mark, Group) and mark.rect is not None:
            moved = Group(mark.marks, transform=Transform(1, 1, corner.x(), corner.y()))
            yield Group([moved], rect=mark.rect.translated(corner), panel=mark.panel)


@contextmanager
def _gliding(view: QWidget, canvases: list[PanelCanvas]) -> Iterator[None]:
    if not view.isVisible():
        yield
        return
    for earlier in view.findChildren(_Glide):
        earlier.hide()
    cover = _Glide(view, canvases)
    start = cover.recording()
    yield
    cover.show()
    cover.glide(start)
