"""The current word's trace, and the moving position on its timeline."""

import math
import time
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from pcpa.storage.view_state import ViewState
from pcpa_gui.models.selection import Selection
from pcpa_gui.models.setup import Setup
from pcpa_gui.models.step.animation import Animation
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace
from pcpa_gui.models.step.decoding import Decoding
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Timeline
from pcpa_gui.models.tasks import Task

SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0)
READING_SECONDS = 1.2  # Playing rests this long after each step.
_REWIND = 3  # Playing backwards is so many times as fast.


class Playback(QObject):
    """Traces the word again whenever the scene changes, and plays the trace's timeline."""

    trace_changed = Signal()
    """There is a new trace or a new timeline."""
    moved = Signal()
    """The frame on show has changed."""
    pace_changed = Signal()

    def __init__(
        self, parent: QObject, setup: Setup, selection: Selection, decoding: Decoding
    ) -> None:
        super().__init__(parent)
        self._setup, self._selection, self._decoding = setup, selection, decoding
        self.animation: Animation | None = None
        self.timeline: Timeline | None = None
        self.problem = ""
        """Why there is no trace."""
        self.position, self.speed = 1.0, 1.0
        self._target = self._rest = self._clock = 0.0
        self._attempt: int | None = None
        self._awaited: tuple[str, float] | None = None
        """While there is no trace, the step to show once there is one, and its progress."""
        self._keep_end = False
        self._timer = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self.tracing, self.measuring = Task(self), Task(self)
        self.measuring.failed.connect(self._show_problem)
        self.tracing.failed.connect(self._show_problem)
        setup.changed.connect(self.retrace)
        selection.changed.connect(self._follow_selection)

    @property
    def annotated(self) -> AnnotatedTrace | None:
        return self.animation.annotated if self.animation else None

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    @property
    def heading(self) -> float:
        """Where the position will come to rest."""
        return self._target if self.playing else self.position

    @property
    def opened(self) -> str | None:
        return self.timeline.topic if self.timeline else None

    @property
    def start(self) -> int:
        return self.timeline.start if self.timeline else 0

    @property
    def end(self) -> int:
        return self.timeline.end if self.timeline else 0

    def frame(self, position: float | None = None) -> Frame | None:
        if not self.animation:
            return None
        return self.animation.frame(
            self._selection.state, self.position if position is None else position
        )

    def retrace(self) -> None:
        scene, view = self._setup.scene, replace(self._selection.state, opened=None)
        self._attempt = view.attempt
        self.measuring.cancel()
        self.tracing.start(
            lambda job: Animation.build(scene, view, job, self._decoding), self._show
        )

    def retrace_if_lacking(self) -> None:
        """A decoder has been loaded, which may be the one that was missing."""
        if self.animation and self.animation.lacks_decoder:
            self.retrace()

    def place(self) -> ViewState:
        """Where the user is looking, with the step on show."""
        step, progress = self._awaited or ("", 1.0)
        if self.timeline:
            shown, progress = self.timeline.at(self.position)
            step = shown.name
        return replace(self._selection.state, step=step, progress=progress, speed=self.speed)

    def restore(self, place: ViewState) -> None:
        """Go to a step of the trace that is on its way."""
        self.pause()
        self.animation, self.timeline, self.problem = None, None, ""
        self._awaited, self._keep_end = (place.step, place.progress), False
        self.set_speed(place.speed)
        self.trace_changed.emit()

    def adopt(self, animation: Animation) -> None:
        """Show an animation of this scene that was built earlier."""
        self.tracing.cancel()
        self.measuring.cancel()
        self._keep_end = False
        self._show(animation)

    def open(self, topic: str, origin: str | None = None) -> None:
        """Play a topic's first step. Closing it leads to the step `origin`, or else to this one."""
        if origin is None:
            origin = self._selection.state.opened_from if self.opened else self.place().step
        self.pause()
        self._selection.move(opened=topic, opened_from=origin, zoom=1.0)
        self.position, self._keep_end, self._awaited = 1.0, False, None
        if self.opened:
            self.play(0, 1)

    def close(self) -> None:
        """Leave the topic that is open, if any."""
        if self._selection.state.opened:
            origin = self._selection.state.opened_from if self.opened else self.place().step
            self._selection.move(opened=None, candidate=None, zoom=1.0)
            self.go_to(origin)

    def go_to(self, step: str, progress: float = 1.0) -> None:
        if self.timeline:
            self.seek(self.timeline.position(step, progress))

    def seek(self, position: float) -> None:
        self.pause()
        if self.timeline:
            self._place(position)

    def pause(self) -> None:
        if self.playing:
            self._timer.stop()
            self.pace_changed.emit()

    def toggle(self) -> None:
        if self.playing:
            self.pause()
        else:
            self.play(self.start if self.position >= self.end else self.position, self.end)

    def play(self, start: float, target: float) -> None:
        if self.timeline:
            self._place(start)
            self._target, self._rest = min(max(target, self.start), self.end), 0.0
            self._clock = time.perf_counter()
            self._timer.start()
            self.pace_changed.emit()

    def forward(self) -> None:
        """Play one step. Pressed during a step, it finishes that one at once first."""
        if self.opened and self.position == self.end:
            self.close()
            return
        rushing = self.playing and self._target > self.position
        start = math.floor(self.position) + 1 if rushing else self.position
        self.play(start, math.floor(start) + 1)

    def back(self) -> None:
        rushing = self.playing and self._target < self.position
        start = math.ceil(self.position) - 1 if rushing else self.position
        self.play(start, max(math.ceil(start) - 1, min(start, self.start + 1)))

    def skip(self, direction: int) -> None:
        """Jump to the end of the next or the last stage."""
        ends = self.timeline.stage_ends() if self.timeline else []
        ahead = [end for end in ends[::direction] if (end - self.position) * direction > 0]
        self.seek(ahead[0] if ahead else self.position)

    def play_part(self, first: str, last: str) -> None:
        """Play this iteration from the start of one kind of step, or stage, to another's end."""
        if self.timeline and self.timeline.has(first):
            iteration = self.timeline.at(self.position)[0].iteration
            start = self.timeline.start_of(first, iteration)
            self.play(start + 1e-6, self.timeline.end_of(last, iteration))

    def set_speed(self, speed: float) -> None:
        self.speed = min(SPEEDS, key=lambda known: abs(math.log(known / speed)))
        self.pace_changed.emit()

    def advance(self, seconds: float) -> None:
        """Move towards the target as so much time would."""
        if not self.timeline or self.position == self._target:
            self.pause()
            return
        self._rest -= seconds * self.speed
        if self._rest > 0:
            return
        ahead = self._target > self.position
        boundary = math.floor(self.position) + 1 if ahead else math.ceil(self.position) - 1
        step = self.timeline.at(boundary if ahead else self.position)[0]
        distance = seconds * self.speed / step.seconds
        if ahead:
            self._place(min(self.position + distance, boundary, self._target))
        else:
            self._place(max(self.position - _REWIND * distance, boundary, self._target))
        if self.position == self._target:
            self.pause()
        elif self.position == boundary:
            self._rest = READING_SECONDS / (4 if self.timeline.at(boundary + 1)[0].part else 1)

    def _tick(self) -> None:
        then, self._clock = self._clock, time.perf_counter()
        self.advance(min(self._clock - then, 0.1))

    def _place(self, position: float) -> None:
        self.position = float(min(max(position, self.start), self.end))
        self._keep_end = self.position == self.end
        self.moved.emit()

    def _follow_selection(self) -> None:
        view = self._selection.state
        if view.attempt != self._attempt:
            self.retrace()
        if self.animation and self.timeline:
            timeline = self.animation.timeline(view)
            if timeline.steps != self.timeline.steps:
                self.pause()
                self.timeline = timeline
                self.trace_changed.emit()
            self._measure_if_needed()
        self.moved.emit()

    def _show(self, animation: Animation) -> None:
        """Someone who watches the verdict while editing the word stays with the verdict."""
        to_the_end, view, was_open = self._target == self.end, self._selection.state, self.opened
        self.animation, self.timeline, self.problem = animation, animation.timeline(view), ""
        if self._awaited:
            self.position, self._awaited = self.timeline.position(*self._awaited), None
        self._target = self.end if to_the_end else min(self._target, self.end)
        self.position = float(self.end if self._keep_end else min(self.position, self.end))
        if view.opened and not self.opened:  # The new word or decoder has no such topic.
            self._selection.move(opened=None)
            if was_open:
                self.go_to(view.opened_from)
        self.trace_changed.emit()
        self._place(self.position)
        self._measure_if_needed()

    def _measure_if_needed(self) -> None:
        animation, view = self.animation, self._selection.state
        if animation and animation.unmeasured(view) and not self.measuring.busy:
            self.measuring.start(partial(animation.with_measurement, view), self._show_measured)

    def _show_measured(self, animation: Animation) -> None:
        if self.annotated is animation.annotated:
            self.animation = animation
            self.moved.emit()
        self._measure_if_needed()

    def _show_problem(self, problem: str) -> None:
        self.pause()
        self._awaited = self.place().step, self.place().progress
        self.animation, self.timeline, self.problem = None, None, problem
        self.trace_changed.emit()
        self.moved.emit()
