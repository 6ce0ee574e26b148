"""Clicking through the lesson."""

import math
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from pcpa.storage.workspace import Document, Moment, Snapshot
from pcpa_gui.models.lessons import visit
from pcpa_gui.models.lessons.prepared import stops
from pcpa_gui.models.lessons.preparer import Preparer
from pcpa_gui.models.workspace import Workspace


class Player(QObject):
    changed = Signal()
    """The moment or its step is another, or the user has begun or ceased to explore."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, self._playback = workspace, workspace.playback
        self.preparer = Preparer(workspace)
        self.index: int | None = None
        """Of the moment on show, or of the one to which the next press returns."""
        self.exploring = False
        self._position = 0.0
        """The stop that is on show, or that the animation is heading for."""
        self._state: Snapshot | None = None
        self._shown: object = None
        """What the workspace looked like once that state had been put on show."""
        self._unprepared = self._showing = False
        self.preparer.progressed.connect(self._complete)
        workspace.lesson_changed.connect(self._follow_lesson)
        workspace.loaded.connect(self._follow_document)
        for signal in (
            workspace.setup.changed,
            workspace.selection.changed,
            workspace.simulation.changed,
            self._playback.moved,
            self._playback.pace_changed,
        ):
            signal.connect(self._watch)

    @property
    def moments(self) -> tuple[Moment, ...]:
        return self._workspace.lesson.moments

    @property
    def moment(self) -> Moment | None:
        return None if self.index is None else self.moments[self.index]

    @property
    def active(self) -> bool:
        """Whether the user's own work is set aside."""
        return self._workspace.set_aside.scene is not None

    @property
    def progress(self) -> tuple[int, int]:
        """Which of the moment's stops is on show, from 0, and how many it has."""
        if self.index is None:
            return 0, 1
        known = self._stops(self.index)
        return min(max(round(self._position - known[0]), 0), len(known) - 1), len(known)

    @property
    def at_start(self) -> bool:
        return not self.exploring and (self.index, self.progress[0]) == (0, 0)

    @property
    def at_end(self) -> bool:
        stop, count = self.progress
        return not self.exploring and (self.index, stop) == (len(self.moments) - 1, count - 1)

    def forward(self) -> None:
        stop, count = self.progress
        if self.index is None or self.exploring:
            self._resume()
        elif stop + 1 < count:
            self._play(self._position, self._position + 1)
        elif self.index + 1 < len(self.moments):
            self.go(self.index + 1)

    def back(self) -> None:
        if self.index is None or self.exploring:
            self._resume()
        elif self.progress[0] > 0:
            self._play(self._position, self._position - 1)
        elif self.index > 0:
            self._show(self.index - 1, self._stops(self.index - 1)[-1])

    def go(self, index: int) -> None:
        """Show a moment, and play its first step if it has any."""
        self._show(index, first := self._stops(index)[0])
        if self.moments[index].play and self._playback.timeline:
            self._play(math.nextafter(first - 1, first), first)

    def leave(self) -> None:
        self.index, self.exploring = None, False
        visit.leave(self._workspace)
        self.changed.emit()

    def settle_on(self, index: int) -> None:
        """Take what is on show for this moment, which has just been captured from it."""
        if self.active:
            self._workspace.set_aside.visited = self.moments[index].state.scene
            known = self._stops(index)
            self._show(index, min(max(self._playback.position, known[0]), known[-1]))

    def _resume(self) -> None:
        if self.index is not None:
            self._show(self.index, self._stops(self.index)[self.progress[0]])
        elif self.moments:
            self.go(0)

    def _stops(self, index: int) -> list[float]:
        return stops(self.moments[index], self.preparer.of(self.moments[index]))

    def _show(self, index: int, position: float) -> None:
        moment = self.moments[index]
        prepared = self.preparer.of(moment)
        self._showing = True
        try:
            visit.show(self._workspace, moment.state, prepared, position)
        finally:
            self._showing = False
        self.index, self._position, self._state = index, position, moment.state
        self._shown, self._unprepared, self.exploring = self._look(), prepared is None, False
        self.changed.emit()

    def _play(self, start: float, target: float) -> None:
        self._position, self._showing = target, True
        if self._playback.timeline:
            self._playback.play(start, target)
        self._showing = False
        self.changed.emit()

    def _look(self) -> Snapshot:
        """What is on show, but for the position on the timeline and the speed."""
        shown = self._workspace.snapshot()
        shown = replace(shown, place=replace(shown.place, step="", progress=1, speed=1))
        if shown.place.view != "simulate":  # The user's own curves may be growing, unseen.
            return replace(shown, curves=(), overlays=())
        return shown

    def _watch(self) -> None:
        """Stepping by hand within the moment's own stretch is not exploring."""
        if self._showing or (moment := self.moment) is None:
            return
        before, playback = (self.exploring, self._position), self._playback
        self.exploring = moment.state is not self._state or self._look() != self._shown
        stepping = moment.state.place.view == "step" and not self._unprepared
        if not self.exploring and playback.timeline and stepping:
            assert self.index is not None
            heading = playback.heading
            if heading in self._stops(self.index):
                self._position = heading
            else:
                self.exploring = heading != min(max(self._position, playback.start), playback.end)
        if (self.exploring, self._position) != before:
            self.changed.emit()

    def _complete(self) -> None:
        """A moment that was shown before it was prepared gets what it lacked."""
        moment = self.moment
        if moment and self._unprepared and not self.exploring and self.preparer.of(moment):
            self._resume()

    def _follow_lesson(self) -> None:
        if self.index is not None:
            same = (i for i, moment in enumerate(self.moments) if moment.state is self._state)
            nearest = min(self.index, len(self.moments) - 1) if self.moments else None
            self.index = next(same, nearest) if self.active else None
            self._watch()
        self.changed.emit()

    def _follow_document(self, document: Document) -> None:
        self.index, self.exploring = None, False
        if document.explored:
            visit.show_explored(self._workspace, document.explored)
        self.changed.emit()
