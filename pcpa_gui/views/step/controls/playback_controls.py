"""The buttons that play and step, and the timeline."""

from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QSizePolicy

from pcpa_gui.models.step.playback import SPEEDS, Playback
from pcpa_gui.widgets import controls, theme
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.painting.canvas import Canvas
from pcpa_gui.widgets.painting.painter import CENTRE, Painter

_SHORT = {"Send": "S", "Received": "In", "Project": "Proj.", "Aggregate": "Aggr.", "Decide": "Out"}


class TimelineSlider(Canvas):
    def __init__(self, playback: Playback) -> None:
        super().__init__("Timeline", playback.moved, playback.trace_changed)
        self._playback = playback
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def sizeHint(self) -> QSize:
        return QSize(200, round(3 * self.unit))

    def x_of(self, position: float) -> float:
        start, end = self._playback.start, self._playback.end
        share = (position - start) / max(end - start, 1)
        return self.unit + share * (self.width() - 2 * self.unit)

    def draw(self, painter: Painter) -> None:
        colours, u, timeline = painter.theme, painter.unit, self._playback.timeline
        if timeline is None:
            painter.fill(QRectF(self.rect()), colours.window)
            return
        painter.layer(timeline, QRectF(self.rect()), self._draw_marks, opaque=True)
        played = self._track(timeline.start, self._playback.position)
        with painter.faded(0.25):
            painter.fill(played, colours.accent)
        handle = QRectF(played.right() - 0.2 * u, played.top(), 0.4 * u, played.height())
        painter.pill(handle.adjusted(0, -0.2 * u, 0, 0.2 * u), colours.accent)

    def _track(self, start: float, end: float) -> QRectF:
        top, bottom = 1.35 * self.unit, 2.8 * self.unit
        return QRectF(QPointF(self.x_of(start), top), QPointF(self.x_of(end), bottom))

    def _draw_marks(self, painter: Painter) -> None:
        colours, u, timeline = painter.theme, painter.unit, self._playback.timeline
        assert timeline is not None
        painter.fill(QRectF(self.rect()), colours.window)
        for start, end in pairwise([timeline.start, *timeline.stage_ends()]):
            rect, stage = self._track(start, end).adjusted(0, 0, -1, 0), timeline.at(end)[0].stage
            painter.fill(rect, theme.mix(colours.window, colours.line, 0.6))
            names = (stage, _SHORT.get(stage, ""), "")
            name = next(text for text in names if not text or rect.width() > 0.5 * u * len(text))
            painter.text(rect, name, CENTRE, size=0.82)
        steps = reversed(list(enumerate(timeline.steps, timeline.start)))
        starts = sorted({step.iteration: self.x_of(i) for i, step in steps if step.looped}.values())
        span = starts[1] - starts[0] if len(starts) > 1 else self.width()
        for k in range(0, len(starts), 1 if span > 2 * u else 10):
            painter.fill(QRectF(starts[k] - 1, 0.2 * u, 1, 1.2 * u), colours.muted)
            text = f"Iteration {k + 1}" if span > 6 * u else str(k + 1)
            label = QRectF(starts[k] + 3, 0.1 * u, 8 * u, 1.2 * u)
            painter.text(label, text, ink=colours.muted, size=0.82)

    def click(self, point: QPointF) -> None:
        share = (point.x() - self.unit) / (self.width() - 2 * self.unit)
        start, end = self._playback.start, self._playback.end
        self._playback.seek(start + share * (end - start))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self.click(event.position())


class PlaybackControls(ModelWidget):
    feeds_menus = True

    def __init__(self, playback: Playback) -> None:
        super().__init__(playback.pace_changed)
        self._playback, act = playback, controls.action
        self.play = act(self, "&Play", playback.toggle, ["Space"], "play")
        buttons = [
            act(
                self,
                "To the &Start",
                lambda: playback.seek(playback.start + 1),
                ["Home"],
                "skip-backward",
            ),
            act(self, "Step &Back", playback.back, ["Left"], "step-backward"),
            self.play,
            act(self, "Step &Forward", playback.forward, ["Right"], "step-forward"),
            act(
                self,
                "To the &End",
                lambda: playback.seek(playback.end),
                ["End"],
                "skip-forward",
            ),
        ]
        self.commands = [
            *buttons,
            act(self, "P&revious Stage", lambda: playback.skip(-1), ["Shift+Left"]),
            act(self, "&Next Stage", lambda: playback.skip(1), ["Shift+Right"]),
            act(self, "F&aster", lambda: playback.set_speed(playback.speed * 2), ["+", "="]),
            act(self, "Sl&ower", lambda: playback.set_speed(playback.speed / 2), ["-"]),
        ]
        self.slider = TimelineSlider(playback)
        self.speed = controls.combo(
            "Speed",
            {speed: f"Speed {speed:g}×" for speed in SPEEDS},
            lambda: playback.set_speed(self.speed.currentData()),
        )
        self.buttons = [controls.button(each, text=each is self.play) for each in buttons]
        for button in self.buttons:
            button.setIconSize(QSize(24, 24))
        self.setLayout(controls.row(*self.buttons, self.slider, self.speed))

    def refresh(self) -> None:
        playing = self._playback.playing
        self.play.setText("&Pause" if playing else "&Play")
        theme.set_icon(self.play, "pause" if playing else "play")
        self.buttons[2].setFixedWidth(self.fontMetrics().horizontalAdvance("Pause") + 46)
        controls.select(self.speed, self._playback.speed)
