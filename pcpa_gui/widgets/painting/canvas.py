"""The widget that shows a recorded picture, with its tips, clicks and glides."""

from PySide6.QtCore import QEvent, QPointF, Qt, QVariantAnimation, Signal, SignalInstance
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from pcpa_gui.widgets import rich_text
from pcpa_gui.widgets.painting import render
from pcpa_gui.widgets.painting.marks import SLIDER, Mark
from pcpa_gui.widgets.painting.painter import Painter
from pcpa_gui.widgets.painting.panels import glide
from pcpa_gui.widgets.painting.recording import Hit, Recording

_GLIDE_MS = 450
_WHEEL_DOUBLING = 360  # Three notches of the wheel, in Qt's eighths of a degree.
_DRAG_PIXELS = 5  # A press that moves further than this pans, and is no click.


class Canvas(QWidget):
    """Subclasses `draw`. It is drawn again on each of the signals."""

    clicked = Signal(object)
    """What the clicked cell's target asks for."""
    panel_double_clicked = Signal(str)
    glide_ended = Signal()

    def __init__(self, name: str, *signals: SignalInstance) -> None:
        super().__init__()
        self.pointer: QPointF | None = None
        self.linked: Canvas | None = None
        """Another canvas, whose cells' sources are outlined in this one too."""
        self._tip: str | None = None
        self._on_screen: Recording | None = None
        self._glide_start: list[Mark] = []
        self._glide = QVariantAnimation(self)
        self._glide.setStartValue(0.0)
        self._glide.setEndValue(1.0)
        self._glide.setDuration(_GLIDE_MS)
        self._glide.valueChanged.connect(self.redraw)
        self._glide.finished.connect(self.glide_ended)
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        for signal in signals:
            signal.connect(self.redraw)

    @property
    def unit(self) -> float:
        return self.fontInfo().pixelSize()

    def draw(self, painter: Painter) -> None:
        raise NotImplementedError

    def recording(self) -> Recording:
        """The picture as it is now, or as it will be when a glide has ended."""
        painter = self._painter()
        self.draw(painter)
        return painter.recording()

    def _shown(self) -> Recording:
        return self._on_screen or self.recording()

    @property
    def hovered(self) -> Hit | None:
        """The cell under the pointer, in the picture that was last shown."""
        return None if self.pointer is None else self._shown().hit(self.pointer)

    def describe(self, point: QPointF) -> str:
        hit = self.recording().hit(point)
        return hit.tip if hit else ""

    def click(self, point: QPointF) -> None:
        if (hit := self.recording().hit(point)) and (asked := hit.click) is not None:
            self.clicked.emit(asked)

    def drag_slider(self, event: QMouseEvent) -> bool:
        """Returns whether a slider is being dragged. The pointer stays on it until it is let go."""
        held = self.hovered if event.buttons() & Qt.MouseButton.LeftButton else None
        if held is None or held.target.name != SLIDER:
            return False
        point = QPointF(event.position().x(), held.rect.center().y())
        if (hit := self._shown().hit(point)) and hit.target.name == SLIDER:
            self.pointer = point
            self.clicked.emit(hit.click)
        return True

    def glide(self, start: Recording | None = None) -> None:
        """Let the panels travel, by default from where they are on screen, to their next places."""
        if (start := start or self._on_screen) and self.isVisible():
            self._glide_start = start.marks
            self._glide.stop()
            self._glide.start()

    def redraw(self) -> None:
        self.update()

    def _painter(self) -> Painter:
        return Painter(self.unit, sharp=self.devicePixelRatioF() >= 1.5, interactive=True)

    def paintEvent(self, event: QPaintEvent) -> None:
        self._on_screen = recording = self.recording()
        painter, hit = self._painter(), self.hovered
        if self._glide.state() == QVariantAnimation.State.Running:
            painter.add(*glide(self._glide_start, recording.marks, self._glide.currentValue()))
        else:
            painter.add(*recording.marks)
            if pointed := hit or (self.linked and self.linked.hovered):
                painter.outlines(recording.boxes(pointed.sources), painter.theme.ink, 0.6)
            if hit:
                painter.outline(hit.rect, painter.theme.ink, 1.0 if hit.sources else 0.6)
        with QPainter(self) as qpainter:
            qpainter.fillRect(self.rect(), painter.theme.base)
            render.paint(painter.recording(), qpainter)
        self._show_tip(hit.tip if hit else "")  # The picture may move under a resting pointer.

    def _show_tip(self, tip: str) -> None:
        if self.pointer is not None and tip != self._tip:
            self._tip = tip
            show_tip(self, self.mapToGlobal(self.pointer), rich_text.typeset(tip))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self.drag_slider(event):
            self.pointer = event.position()
        self._tip = None
        self._show_tip(hit.tip if (hit := self.hovered) else "")
        self._pointer_moved()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.click(event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if name := self.recording().panel_at(event.position()):
            self.panel_double_clicked.emit(name)

    def leaveEvent(self, event: QEvent) -> None:
        self.pointer = None
        self._pointer_moved()

    def _pointer_moved(self) -> None:
        for canvas in filter(None, (self, self.linked)):
            canvas.update()


class ZoomableCanvas(Canvas):
    """The wheel zooms and dragging pans, so a press is a click only if it ends with no drag."""

    _pressed: QPointF | None = None
    _dragged = False

    def zoom_by(self, factor: float, around: QPointF) -> None:
        raise NotImplementedError

    def pan_by(self, offset: QPointF) -> bool:
        """Move the picture by so many pixels. Returns whether it is one that can be moved."""
        raise NotImplementedError

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom_by(2 ** (event.angleDelta().y() / _WHEEL_DOUBLING), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = self.pointer = event.position()
            self._dragged = False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.drag_slider(event):
            self._dragged = True
        elif self._pressed is not None:
            moved = event.position() - self._pressed
            if (self._dragged or moved.manhattanLength() > _DRAG_PIXELS) and self.pan_by(moved):
                self._pressed, self._dragged = event.position(), True
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        if pressed is not None and not self._dragged:
            self.click(pressed)


def show_tip(widget: QWidget, where: QPointF, markup: str) -> None:
    """Show a tip at once, in lines that are not wrapped. No markup hides it."""
    QToolTip.showText(where.toPoint(), markup and rich_text.unwrapped(markup), widget)
