"""Preparing the lesson's moments in the background, whenever the lesson changes."""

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

    def of(self, moment: Moment) -> Prepared | None:
        return next((each for each in self._made if each.state is moment.state), None)

    @property
    def waiting(self) -> list[Moment]:
        return [moment for moment in self._workspace.lesson.moments if not self.of(moment)]

    def _follow_lesson(self) -> None:
        self._made = list(filter(None, map(self.of, self._workspace.lesson.moments)))
        self._start_next()

    def _start_next(self) -> None:
        if waiting := self.waiting:
            moment = min(waiting, key=_measures)
            self.task.start(partial(prepare, moment, tuple(self._made)), self._take)
        else:
            self.task.cancel()

    def _take(self, prepared: Prepared) -> None:
        self._made.append(prepared)
        self._start_next()
        self.progressed.emit()
        if prepared.unasked:
            self._workspace.status_message.emit(f"A question is left out: {prepared.unasked}.")


def _measures(moment: Moment) -> bool:
    """Such a moment decodes many words, or may wait for the compiler, so the others go first."""
    state = moment.state
    return (
        bool(moment.frequency) or state.place.opened == "enough" or not shows_steps(state.settings)
    )
