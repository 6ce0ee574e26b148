"""A window's file: opening, saving, recent files, and the question before work is dropped."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QWidget

from pcpa.importers.curves.reader import CurveFile
from pcpa.storage.json_file import MAX_BYTES
from pcpa.storage.workspace import Document, Lesson, write_workspace
from pcpa.subspaces.collection import Collection
from pcpa.text import encoding_note
from pcpa_gui.models import resources
from pcpa_gui.models.documents import opening
from pcpa_gui.models.documents.autosave import Autosave, Draft
from pcpa_gui.models.lessons import visit
from pcpa_gui.models.tasks import Task
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.views.simulate.import_dialog import ImportDialog
from pcpa_gui.widgets import dialogs

_RECENT = 8
_DATA = "*.csv *.tsv *.txt *.dat *.log *.srf *.tex *.tikz *.json *.mat *.npy *.npz *.xlsx *.ods"


def recent_files() -> list[Path]:
    names = QSettings().value("recent", [], list)
    return [Path(name) for name in names] if isinstance(names, list) else []


class Documents(QObject):
    renamed = Signal()
    words_found = Signal(object)
    """The path of a file of LLRs."""

    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        super().__init__(window)
        self._window, self._workspace = window, workspace
        self.path: Path | None = None
        self.autosave = Autosave(workspace)
        self._waiting: list[Callable[[], None]] = []
        self._built_in: Lesson | None = None
        """The built-in lesson that was last opened. While unchanged, it is no one's work."""
        self.task = Task(self)
        self.task.failed.connect(workspace.failed)
        self.task.busy_changed.connect(self._start_next)

    def new(self) -> None:
        self.when_safe(lambda: self._load(None, resources.opening_document()))

    def choose(self) -> None:
        filters = f"Workspaces, results, collections, curves, LLRs (*.pcpa {_DATA})"
        dialogs.choose_file(self._window, "Open", filters, self.open)

    def choose_curves(self) -> None:
        filters = f"Results, tables, logs, pgfplots (*.xls {_DATA})"
        dialogs.choose_file(
            self._window, "Import Curves", filters, partial(self.open, read=opening.read_curves)
        )

    def open(self, path: Path, read: Callable[[Path], opening.Contents] = opening.read_any) -> None:
        if path.suffix.lower() == ".py":
            self._workspace.decoders.load(path)
            return

        def work(_: object) -> tuple[opening.Contents, str]:
            contents = read(path)
            is_ours = isinstance(contents, Document | opening.Results)
            return contents, encoding_note(path, MAX_BYTES) if is_ours else ""

        def done(found: tuple[opening.Contents, str]) -> None:
            self._take(path.absolute(), found[0])
            if found[1]:
                self._workspace.status_message.emit(f"{found[1]}.")

        self._queue(lambda: self.task.start(work, done))

    def open_lesson(self, name: str, then: Callable[[], object]) -> None:
        """A built-in lesson joins the user's work, as a copy that may be changed and saved."""
        workspace = self._workspace

        def join(lesson: Lesson) -> None:
            modified, self._built_in = workspace.modified, lesson
            workspace.set_lesson(lesson)
            if not modified:
                workspace.mark_saved(workspace.work())
            then()

        def replace_own(lesson: Lesson) -> None:
            """The user's file keeps its own lesson: the window becomes untitled."""
            self._load(None, replace(workspace.document(), lesson=Lesson(), explored=None))
            join(lesson)

        def take(document: Document) -> None:
            if workspace.lesson.moments and workspace.lesson is not self._built_in:
                self.when_safe(partial(replace_own, document.lesson))
            else:
                visit.leave(workspace)
                join(document.lesson)

        def start() -> None:
            self.task.start(lambda _: resources.lesson_document(name), take)

        self._queue(start)

    def restore(self, orphan: Draft) -> None:
        def take(document: Document) -> None:
            self._load(orphan.origin, document)
            self._workspace.mark_saved(None)
            self.autosave.adopt(orphan)

        self._queue(lambda: self.task.start(lambda _: opening.read_document(orphan.path), take))

    def save(self, then: Callable[[], object] = lambda: None) -> None:
        if self.path:
            self.write(self.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], object] = lambda: None) -> None:
        title = "-".join(re.findall(r"\w+", self._workspace.lesson.title.lower()))[:60]
        name = self.path.stem if self.path else title or "workspace"
        dialogs.choose_target(
            self._window, "Save", name, {"Workspace": "pcpa"}, partial(self.write, then=then)
        )

    def write(self, path: Path, then: Callable[[], object] = lambda: None) -> None:
        self._workspace.simulation.poll()
        document, work = self._workspace.document(), self._workspace.work()

        def done(_: None) -> None:
            self._workspace.mark_saved(work)
            self._name(path)
            self._workspace.status_message.emit(f"Saved {path}")
            then()

        self._queue(lambda: self.task.start(lambda _: write_workspace(path, document), done))

    def when_safe(self, proceed: Callable[[], object]) -> None:
        """Go on at once, or after the user has saved or given up the unsaved work."""
        if not self._workspace.modified:
            proceed()
            return
        answers: dict[str, Callable[[], object]] = {
            "Save": lambda: self.save(proceed),
            "Don't Save": proceed,
            "Cancel": lambda: None,
        }
        dialogs.ask(self._window, "This workspace has unsaved changes. Save them?", answers)

    def _queue(self, start: Callable[[], None]) -> None:
        """File work is done in turn, as a second job would cancel the first."""
        self._waiting.append(start)
        self._start_next()

    def _start_next(self) -> None:
        if self._waiting and not self.task.busy:
            self._waiting.pop(0)()

    def _take(self, path: Path, contents: opening.Contents) -> None:
        workspace, simulation = self._workspace, self._workspace.simulation
        if isinstance(contents, Document):
            self.when_safe(partial(self._load, path, contents))
        elif isinstance(contents, Collection):
            workspace.setup.adopt("open collection", lambda _: contents)
            workspace.selection.move(view="subspaces")
        elif isinstance(contents, opening.Results):
            workspace.results_watcher.follow(path, contents.curves)
            workspace.selection.move(view="simulate")
            workspace.status_message.emit(
                f"Following {path.name}: the plot grows as the file does."
            )
            _remember(path)
        elif isinstance(contents, opening.Overlays):
            simulation.set_overlays("import curves", (*simulation.overlays, *contents.overlays))
            workspace.selection.move(view="simulate")
        elif isinstance(contents, CurveFile):
            dialogs.present(ImportDialog(self._window, workspace, contents))
        else:
            self.words_found.emit(path)

    def _load(self, path: Path | None, document: Document) -> None:
        self._workspace.load(document)
        self._name(path)

    def _name(self, path: Path | None) -> None:
        self.path = self.autosave.origin = path
        if path:
            _remember(path)
        self.renamed.emit()


def _remember(path: Path) -> None:
    paths = dict.fromkeys([path, *recent_files()])
    QSettings().setValue("recent", [str(each) for each in paths][:_RECENT])
