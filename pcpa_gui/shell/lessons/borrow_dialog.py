"""Picking moments from another lesson."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QWidget

from pcpa.storage.workspace import Document, Moment
from pcpa_gui.models import resources
from pcpa_gui.models.documents.opening import read_document
from pcpa_gui.models.formatting import sentence
from pcpa_gui.models.tasks import Task
from pcpa_gui.widgets import controls, dialogs


class BorrowDialog(QDialog):
    def __init__(self, parent: QWidget, take: Callable[[Sequence[Moment]], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Add from Another Lesson")
        self._moments: Sequence[Moment] = ()
        self.source = controls.combo("Lesson", {**resources.LESSONS, "": "A file…"}, self._read)
        self.list = QListWidget()
        self.list.setAccessibleName("Its moments")
        self.list.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.note = controls.Label(tone="muted", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        add = buttons.addButton("Add", QDialogButtonBox.ButtonRole.AcceptRole)
        add.setEnabled(False)
        self.list.itemSelectionChanged.connect(lambda: add.setEnabled(bool(self._chosen())))
        self.list.doubleClicked.connect(self.accept)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: take(self._chosen()))
        self.setLayout(controls.column(self.source, self.list, self.note, buttons, margin=10))
        self.resize(36 * self.fontInfo().pixelSize(), 32 * self.fontInfo().pixelSize())
        self._task = Task(self)
        self._task.failed.connect(lambda problem: self.note.set_plain_text(sentence(problem)))
        self._read()

    def _chosen(self) -> list[Moment]:
        rows = sorted(index.row() for index in self.list.selectedIndexes())
        return [self._moments[row] for row in rows]

    def _read(self) -> None:
        def read_file(path: Path) -> None:
            self._task.start(lambda _: read_document(path), self._show)

        self.list.clear()
        if name := self.source.currentData():
            self._task.start(lambda _: resources.lesson_document(name), self._show)
        else:
            dialogs.choose_file(self, "Open a Lesson", "Workspaces (*.pcpa)", read_file)

    def _show(self, document: Document) -> None:
        self._moments = moments = document.lesson.moments
        self.list.addItems([f"{i}. {moment.title}" for i, moment in enumerate(moments, 1)])
        self.note.set_text("Pick several with Ctrl or Shift." if moments else "It has no lesson.")
