"""Clicking through the lesson."""

import math
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from pcpa.simulation.curve import Curve
from pcpa.storage.workspace import Document, Moment, Snapshot
from pcpa_gui.models.lessons import visit
from pcpa_gui.models.lessons.preparer import Preparer
from pcpa_gui.models.lessons.presses import Press, presses_of
from pcpa_gui.models.lessons.quiz import Quiz
from pcpa_gui.models.workspace import Workspace


class Player(QObject):
    """Puts each press on show in the workspace, and notices when the user strays from it."""

    changed = Signal()
    """The press on show has changed, or the user has begun or ceased to explore."""
    turning = Signal()
    """Another moment is about to be shown."""
    passed_end = Signal()
    """The clicker was pressed on the closing slide."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, self._playback = workspace, workspace.playback
        self.preparer, self.quiz = Preparer(workspace), Quiz(self)
        self.index: int | None = None
        """Of the moment on show, or of the one to which the next press returns."""
        self._number = 0
        """Which of that moment's presses. −1 is the last, before their number is known."""
        self.exploring = False
        """Whether the views are on show in place of the slide."""
        self.finished = False
        """Whether the closing slide is on show, which follows the last press."""
        self._state: Snapshot | None = None
        self._shown: object = None
        """What the workspace looked like once that state had been put on show."""
        self._grown: dict[int, tuple[Snapshot, tuple[Curve, ...]]] = {}
        """The counts that moments' curves have reached while on show, by the id of the state."""
        self._unprepared = self._showing = False
        self._waiting = 0
        """Presses that came while the moment was being prepared."""
        self.preparer.progressed.connect(self._complete)
        self.quiz.changed.connect(self.changed)
        self.quiz.renewed.connect(self._ask_again)
        self.quiz.task.failed.connect(workspace.failed)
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
    def press(self) -> Press | None:
        if self.index is None:
            return None
        return self.quiz.applied_to(self._presses(self.index)[self.progress[0]])

    @property
    def active(self) -> bool:
        """Whether the user's own work is set aside."""
        return self._workspace.set_aside.scene is not None

    @property
    def on_slide(self) -> bool:
        return self.index is not None and not self.exploring

    @property
    def progress(self) -> tuple[int, int]:
        """Which of the moment's presses is on show, from 0, and how many it has."""
        count = 1 if self.index is None else len(self._presses(self.index))
        return min(self._number, count - 1) % count, count

    @property
    def at_end(self) -> bool:
        number, count = self.progress
        return self.on_slide and (self.index, number) == (len(self.moments) - 1, count - 1)

    def forward(self) -> None:
        number, count = self.progress
        if self.index is None or self.exploring:
            self.resume()
        elif self.finished:
            self.passed_end.emit()
        elif self._unprepared and (self.moments[self.index].play or count > 1):
            self._waiting += 1  # Its presses are not known yet, and none may be passed unseen.
        elif number + 1 < count:
            self._advance(number + 1)
        elif self.index + 1 < len(self.moments):
            self.go(self.index + 1)
        else:
            if self.moments[self.index].runs:
                self._workspace.simulation.pause()
            self.finished = True
            self.changed.emit()

    def back(self) -> None:
        press, number = self.press, self.progress[0]
        if self.index is None or press is None or self.exploring or self.finished:
            self.resume()
        elif press.kind == "show" and press.step > 0 and self._playback.timeline:
            self._play(number - 1, press.position)
        elif number > 0:
            self._show(self.index, number - 1)
        elif self.index > 0:
            self._show(self.index - 1, -1)

    def go(self, index: int) -> None:
        """Show a moment, and play its first step if it has any."""
        self._show(index, 0)
        self._advance(0)

    def resume(self) -> None:
        """Return to the slide. Its curves run on, if they were started while exploring."""
        if self.index is not None:
            running = self._workspace.simulation.running and self._shows_own_curves()
            self._show(self.index, self._number)
            if running:
                self._workspace.simulation.start()
        elif self.moments:
            self.go(0)

    def explore(self) -> None:
        self.exploring, self.finished = True, False
        self.changed.emit()

    def choose(self, choice: int) -> None:
        """Take a click on a cell or an option of the question that is being asked."""
        if (press := self.press) and press.kind == "ask" and press.exercise:
            self.quiz.toggle(choice)
            if not press.exercise.several:
                self.forward()

    def leave(self) -> None:
        self.index, self.exploring, self.finished = None, False, False
        visit.leave(self._workspace)
        self.changed.emit()

    def settle_on(self, index: int) -> None:
        """Make this the current moment, as it has just been captured from what is on show."""
        if self.active:
            self._workspace.set_aside.visited = self.moments[index].state.scene
            self.index, self._number, self._state = index, -1, self.moments[index].state
            self.changed.emit()

    def _presses(self, index: int) -> list[Press]:
        return presses_of(self.moments[index], self.preparer.of(self.moments[index]))

    def _show(self, index: int, number: int) -> None:
        moment, presses = self.moments[index], self._presses(index)
        press, state = presses[min(number, len(presses) - 1)], moment.state
        if state is not self._state:
            self.turning.emit()
        if state is not self._state or press.kind == "ask":
            self.quiz.reset()
        if id(state) in self._grown:
            state = replace(state, curves=self._grown[id(state)][1])
        self._showing = True
        try:
            visit.show(self._workspace, state, press.prepared, press.position)
            self._workspace.set_aside.demonstrating = moment.runs
            if press.kind == "run":
                self._workspace.simulation.start()
        finally:
            self._showing = False
        self.index, self._number, self._state = index, number, moment.state
        self._shown, self._unprepared = self._look(), press.prepared is None
        self.exploring, self.finished, self._waiting = False, False, 0
        self.changed.emit()

    def _advance(self, number: int) -> None:
        """Go on to a press of the moment on show, and set off whatever moves in it."""
        assert self.index is not None
        press = self._presses(self.index)[number]
        if press.kind == "show" and press.moment.play and self._playback.timeline:
            self._play(number, math.nextafter(press.position - 1, press.position))
        elif press.kind == "answer" or number == self.progress[0]:
            self._number = number
            self.changed.emit()
        else:
            self._show(self.index, number)

    def _play(self, number: int, start: float) -> None:
        assert self.index is not None
        self._number, self._showing = number, True
        self._playback.play(start, self._presses(self.index)[number].position)
        self._showing = False
        self.changed.emit()

    def _ask_again(self) -> None:
        self._number = 0
        self.changed.emit()

    def _look(self) -> object:
        """What is on show, but for what may change on a slide: motion, focus, slider and counts."""
        shown = self._workspace.snapshot()
        place = replace(shown.place, step="", progress=1, speed=1, focus="", picture_ebn0_db=0)
        # In another view than Simulate, the user's own curves may be growing, unseen.
        unplotted = replace(shown, place=place, curves=(), overlays=())
        plotted = _lines(shown), shown.overlays
        return unplotted, place.view == "simulate" and plotted

    def _shows_own_curves(self) -> bool:
        """Whether the curves on show are the moment's, whatever counts they have by now."""
        state, lent = self._state, self._workspace.set_aside.curves
        return bool(state and lent and _lines(self._workspace.snapshot()) == _lines(state))

    def _watch(self) -> None:
        """Stepping by hand within the moment's own stretch is not exploring."""
        if self._state and not self._showing and self._shows_own_curves():
            self._grown[id(self._state)] = self._state, self._workspace.snapshot().curves
        if self._showing or not self.on_slide or (press := self.press) is None:
            return
        assert self.index is not None
        view, playback = press.moment.state.place.view, self._playback
        if press.moment.state is not self._state:
            return  # The lesson has been edited, and `_follow_lesson` is about to hear of it.
        if self._look() != self._shown:
            self.explore()
        elif view == "step" and playback.timeline and not self._unprepared:
            heading = playback.heading
            shown = {p.position: i for i, p in enumerate(self._presses(self.index))}
            if heading == min(max(press.position, playback.start), playback.end):
                return
            if heading in shown and not press.in_question:
                self._number = shown[heading]
                self.changed.emit()
            else:
                self.explore()

    def _complete(self) -> None:
        """A moment that was shown before it was prepared gets what it lacked."""
        moment = self.moment
        if moment and self._unprepared and self.on_slide and self.preparer.of(moment):
            waiting = self._waiting
            self.resume()
            for _ in range(0 if moment.question else waiting):
                self.forward()

    def _follow_lesson(self) -> None:
        if self.index is None or not self.active:
            self.index = None
        elif not self.moments:
            self.leave()
        else:
            same = [i for i, moment in enumerate(self.moments) if moment.state is self._state]
            self.index = same[0] if same else min(self.index, len(self.moments) - 1)
            if not same:
                self._show(self.index, 0)
        self.changed.emit()

    def _follow_document(self, document: Document) -> None:
        self.index, self.exploring, self.finished = None, False, False
        self._grown.clear()
        if document.explored:
            visit.show_explored(self._workspace, document.explored)
        self.changed.emit()


def _lines(state: Snapshot) -> list[object]:
    return [(curve.experiment, curve.name, curve.visible) for curve in state.curves]
