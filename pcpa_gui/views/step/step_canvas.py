"""The widget that shows the picture, and zooms and pans it."""

import math
from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent

from pcpa.storage.scene import Scene
from pcpa.storage.view_state import MAX_ZOOM, ViewState
from pcpa_gui.models.formatting import sentence
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.views.step import picture
from pcpa_gui.widgets.painting.canvas import ZoomableCanvas
from pcpa_gui.widgets.painting.painter import CENTRE, Painter


class StepCanvas(ZoomableCanvas):
    def __init__(self, workspace: Workspace) -> None:
        self._playback, self._selection = workspace.playback, workspace.selection
        super().__init__("Decoder animation", self._playback.moved, self._playback.trace_changed)
        self.presenting, self._setup = False, workspace.setup
        self._focus = self._selection.state.focus
        self._before_click: tuple[str, ViewState, Scene] | None = None
        """The panel that was last clicked, and what was on show before that click."""
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(500, 330)
        self._playback.moved.connect(self._announce)
        self._selection.changed.connect(self._follow_focus)

    @property
    def unit(self) -> float:
        """Type grows with the room, but outside a presentation some room goes to detail."""
        largest = min(self.width() / picture.WIDTH_UNITS, self.height() / picture.HEIGHT_UNITS)
        if self.presenting or self._playback.opened:
            return largest
        return min(largest, math.sqrt(largest * super().unit) * 1.04)

    def draw(self, painter: Painter) -> None:
        rect, problem = QRectF(self.rect()), self._playback.problem
        if frame := self._playback.frame():
            picture.draw(painter, rect, frame)
            return
        text = f"**This word cannot be shown.**\n{sentence(problem)}" if problem else "Decoding…"
        painter.text(
            rect.adjusted(40, 0, -40, 0), text, CENTRE, painter.theme.muted, 1.15, wrap=True
        )

    def zoom_by(self, factor: float, around: QPointF | None = None) -> None:
        """Zoom so that what is at this point, or else in the middle, stays there."""
        viewport, before = self._viewport, self._selection.state.zoom
        point = viewport.center() if around is None else around
        fixed, zoom = point - viewport.topLeft(), min(max(round(before * factor, 3), 1.0), MAX_ZOOM)
        hit = self.recording().hit(point)
        self._scroll_to(zoom, (self._scrolled + fixed) * (zoom / before) - fixed)
        if (
            hit
            and hit.rect.top() >= viewport.top()
            and len(boxes := self.recording().boxes([hit.cell]))
        ):
            # Margins and whole pixels make cells grow by a slightly different factor.
            offset = (point - hit.rect.topLeft()) * (boxes[-1, 2] / hit.rect.width())
            self._scroll_to(zoom, self._scrolled + QPointF(*boxes[-1, :2]) + offset - point)

    @property
    def _viewport(self) -> QRectF:
        return picture.viewport(QRectF(self.rect()), self.unit)

    @property
    def _scrolled(self) -> QPointF:
        view, size = self._selection.state, self._viewport.size()
        return QPointF(view.pan[0] * size.width(), view.pan[1] * size.height()) * (view.zoom - 1)

    def _scroll_to(self, zoom: float, corner: QPointF) -> None:
        size = self._viewport.size()
        across, down = (
            min(max(offset / (side * (zoom - 1)), 0.0), 1.0) if zoom > 1 else 0.0
            for offset, side in ((corner.x(), size.width()), (corner.y(), size.height()))
        )
        self._selection.move(zoom=zoom, pan=(across, down))

    def pan_by(self, offset: QPointF) -> bool:
        if (zoom := self._selection.state.zoom) > 1:
            self._scroll_to(zoom, self._scrolled - offset)
        return zoom > 1

    def click(self, point: QPointF) -> None:
        panel = self.recording().panel_at(point)
        self._before_click = panel, self._playback.place(), self._setup.scene
        super().click(point)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Focus a panel, and undo the first click's move. If that edited the word, click again."""
        clicked, self._before_click = self._before_click, None
        panel, place, scene = clicked or (
            self.recording().panel_at(event.position()), self._playback.place(), self._setup.scene
        )  # fmt: skip
        if not panel or scene is not self._setup.scene:
            self.mousePressEvent(event)
        elif event.button() == Qt.MouseButton.LeftButton:
            self._selection.reset(replace(place, zoom=1.0))
            self._playback.go_to(place.step, place.progress)
            self._selection.focus_on(panel)

    def _follow_focus(self) -> None:
        if self._focus != self._selection.state.focus:
            self._focus = self._selection.state.focus
            self.glide()

    def _announce(self) -> None:
        """Give screen readers the caption of each completed step."""
        if (frame := self._playback.frame()) and frame.t == 1:
            self.setAccessibleDescription(" ".join(frame.caption).replace("**", ""))
