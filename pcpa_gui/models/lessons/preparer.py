"""Preparing the lesson's moments in the background, whenever the lesson changes."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from pcpa.storage.workspace import Moment
from pcpa_gui.models.lessons.prepared import Prepared, prepare
from pcpa_gui.models.step.tracing import shows_steps
from pcpa_gui.models.tasks import Task
from pcpa_gui.models.workspace import Workspace


class Preparer(QObject):
    progressed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._made: list[Prepared] = []
        self.task = Task(self)
        self.task.failed.connect(workspace.failed)
        workspace.lesson_changed.connect(self._follow_lesson)
        workspace.decoders.changed.connect(self._follow_decoders)

    def of(self, moment: Moment) -> Prepared | None:
        return next((each for each in self._made if each.state is moment.state), None)

    @property
    def waiting(self) -> list[Moment]:
        return [moment for moment in self._workspace.lesson.moments if not self.of(moment)]

    def _follow_lesson(self) -> None:
        self._made = list(filter(None, map(self.of, self._workspace.lesson.moments)))
        self._start_next()

    def _follow_decoders(self) -> None:
        self._made = [x for x in self._made if not (x.animation and x.animation.lacks_decoder)]
        self._start_next()

    def _start_next(self) -> None:
        if waiting := self.waiting:
            moment = min(waiting, key=_measures)
            self.task.start(partial(prepare, moment, tuple(self._made)), self._take)
        else:
            self.task.cancel()

    def _take(self, prepared: Prepared) -> None:
        old, lesson = prepared.state, self._workspace.lesson
        recorded = prepared.animation.recorded if prepared.animation else ()
        if {each.key for each in recorded} <= {each.key for each in old.recorded}:
            self._made.append(prepared)
            self._start_next()
        else:  # The moment was made before the user's decoder had run on its word.
            state = replace(old, recorded=recorded)
            self._made.append(replace(prepared, state=state))
            moments = (replace(x, state=state) if x.state is old else x for x in lesson.moments)
            self._workspace.set_lesson(replace(lesson, moments=tuple(moments)))
        self.progressed.emit()
        if prepared.unasked:
            self._workspace.status_message.emit(f"A question is left out: {prepared.unasked}.")


def _measures(moment: Moment) -> bool:
    """Such a moment decodes many words, or may wait for the compiler, so the others go first."""
    state = moment.state
    return (
        bool(moment.frequency) or state.place.opened == "enough" or not shows_steps(state.settings)
    )
