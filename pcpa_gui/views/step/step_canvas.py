"""The widget that shows the picture and takes the clicks on it."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QWheelEvent

from pcpa.storage.view_state import MAX_ZOOM
from pcpa_gui.models.formatting import sentence
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.steps.page import Page
from pcpa_gui.views.step import picture
from pcpa_gui.views.step.layout import HEIGHT_UNITS, WIDTH_UNITS, Layout, layout_for
from pcpa_gui.views.step.targets import Target, target_at
from pcpa_gui.widgets.canvas import Canvas
from pcpa_gui.widgets.cell_painter import CENTRE, CellPainter

_WHEEL_DOUBLING = 360  # Three notches of the wheel, in Qt's eighths of a degree.
_DRAG_PIXELS = 5  # A press that moves further than this pans, and is no click.


class StepCanvas(Canvas):
    commanded = Signal(str, object)
    """A click asks for this `targets.Command`, with this argument."""

    def __init__(self, workspace: Workspace) -> None:
        self._playback, self._selection = workspace.playback, workspace.selection
        super().__init__("Decoder animation", self._playback.moved, self._playback.trace_changed)
        self.presenting = False
        self._pressed: QPointF | None = None
        self._dragged = False
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(500, 330)
        self._playback.moved.connect(self._announce)
        self._playback.moved.connect(self.update_tooltip)

    @property
    def unit(self) -> float:
        """Type grows with the room, but outside a presentation some room goes to detail."""
        largest = min(self.width() / WIDTH_UNITS, self.height() / HEIGHT_UNITS)
        if self.presenting or self._playback.opened:
            return largest
        return min(largest, math.sqrt(largest * super().unit) * 1.04)

    def layout_of(self, frame: Frame) -> Layout:
        return layout_for(self.width(), self.height(), self.unit, frame)

    def page(self) -> Page | None:
        frame = self._playback.frame()
        return picture.page_type(frame)(self.layout_of(frame), frame) if frame else None

    def draw(self, painter: CellPainter) -> None:
        page, problem = self.page(), self._playback.problem
        if page is None:
            text = (
                f"**This word cannot be shown.**\n{sentence(problem)}" if problem else "Decoding…"
            )
            area = QRectF(self.rect()).adjusted(40, 0, -40, 0)
            painter.text(area, text, CENTRE, painter.theme.muted, 1.15, wrap=True)
            return
        picture.draw(painter, page.layout, page.frame, controls=True)
        if self.pointer is None:
            return
        inside = page.layout.viewport.contains(self.pointer)
        with painter.clipped(page.layout.viewport if inside else QRectF(self.rect())):
            if found := _target_at(page, self.pointer):
                painter.outline(found[0].grid.cell(found[1]), painter.theme.ink, 0.6)
            elif inside:
                page.highlight(painter, self.pointer)

    def describe(self, point: QPointF) -> str:
        if (page := self.page()) is None:
            return ""
        if found := _target_at(page, point):
            return found[0].tip(found[1])
        return page.describe(point) if page.layout.viewport.contains(point) else ""

    def click(self, point: QPointF) -> None:
        if (page := self.page()) is None:
            return
        if found := _target_at(page, point):
            asked = found[0].click(found[1]) if found[0].click else None
        else:
            asked = page.click(point) if page.layout.viewport.contains(point) else None
        if asked:
            self.commanded.emit(*asked)

    def zoom_by(self, factor: float, around: QPointF | None = None) -> None:
        """Zoom so that what is at this point, or else in the middle, stays there."""
        if (page := self.page()) is None:
            return
        viewport, before = page.layout.viewport, self._selection.state.zoom
        point = viewport.center() if around is None else around
        fixed, zoom = point - viewport.topLeft(), min(max(round(before * factor, 3), 1.0), MAX_ZOOM)
        corner = (self._scrolled(viewport) + fixed) * (zoom / before) - fixed
        self._scroll_to(viewport, zoom, corner)
        zoomed = self.page() or page
        for old, new in zip(page.anchors(), zoomed.anchors(), strict=True):
            if old.rect.contains(point):  # Labels keep their size, so cells grow by another factor.
                x = new.x + (point.x() - old.x) * new.cell_width / old.cell_width
                y = new.y + (point.y() - old.y) * new.cell_height / old.cell_height
                self._scroll_to(viewport, zoom, self._scrolled(viewport) + QPointF(x, y) - point)
                break

    def _scrolled(self, viewport: QRectF) -> QPointF:
        view = self._selection.state
        return QPointF(view.pan[0] * viewport.width(), view.pan[1] * viewport.height()) * (
            view.zoom - 1
        )

    def _scroll_to(self, viewport: QRectF, zoom: float, corner: QPointF) -> None:
        across, down = (
            min(max(offset / (side * (zoom - 1)), 0.0), 1.0) if zoom > 1 else 0.0
            for offset, side in ((corner.x(), viewport.width()), (corner.y(), viewport.height()))
        )
        self._selection.move(zoom=zoom, pan=(across, down))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom_by(2 ** (event.angleDelta().y() / _WHEEL_DOUBLING), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._dragged = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        zoom, page = self._selection.state.zoom, self.page()
        if self._pressed is not None and page and zoom > 1:
            moved = event.position() - self._pressed
            if self._dragged or moved.manhattanLength() > _DRAG_PIXELS:
                self._pressed, self._dragged = event.position(), True
                viewport = page.layout.viewport
                self._scroll_to(viewport, zoom, self._scrolled(viewport) - moved)
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        if pressed is not None and not self._dragged:
            self.click(pressed)

    def _announce(self) -> None:
        """Give screen readers the caption of each completed step."""
        if (frame := self._playback.frame()) and frame.t == 1:
            self.setAccessibleDescription(" ".join(picture.caption(frame)).replace("**", ""))


def _target_at(page: Page, point: QPointF) -> tuple[Target, int] | None:
    inside = page.layout.viewport.contains(point)
    return target_at(
        page.targets() if inside else picture.controls_of(page.layout, page.frame), point
    )


def render_frame(frame: Frame, width: int, height: int, ratio: float = 1.0) -> QImage:
    """The picture for a file."""
    unit = min(width / WIDTH_UNITS, height / HEIGHT_UNITS)
    image = QImage(round(width * ratio), round(height * ratio), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    with QPainter(image) as qpainter:
        painter = CellPainter(qpainter, unit)
        qpainter.fillRect(0, 0, width, height, painter.theme.base)
        picture.draw(painter, layout_for(width, height, unit, frame), frame)
    return image
