"""Asking for a file name, and writing the file off the GUI thread."""

from collections.abc import Callable, Generator, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QProgressDialog, QWidget

from pcpa_gui.models.tasks import Task, TaskContext
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.widgets import dialogs

Part = Callable[[TaskContext], object]
Parts = Generator[Part | None, None, None]


def export(
    view: QWidget,
    workspace: Workspace,
    name: str,
    kinds: Mapping[str, str],
    write: Callable[[Path], object],
) -> None:
    """`write` runs on another thread, so it must hold a snapshot and touch no widget."""
    dialogs.choose_target(view, "Export", name, kinds, partial(write_out, view, workspace, write))


def write_out(
    view: QWidget, workspace: Workspace, write: Callable[[Path], object], path: Path
) -> None:
    task = Task(view)
    task.failed.connect(workspace.failed)
    task.start(lambda _: write(path), lambda _: workspace.status_message.emit(f"Saved {path}"))
    task.busy_changed.connect(task.deleteLater)
    workspace.status_message.emit(f"Writing {path.name}…")


class Stages(QObject):
    """Runs work that paints, which only the GUI thread may, a little at a time.

    The work is a generator that yields between pictures: None, or a part for another thread.
    """

    finished = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.task = Task(self)

    def run(self, parts: Parts) -> None:
        """Whatever ran before is dropped."""
        try:
            part = next(parts)
        except StopIteration:
            self.task.cancel()
            self.finished.emit()
        except ValueError as error:
            self.task.cancel()
            self.task.failed.emit(str(error))
        else:
            self.task.start(part or (lambda _: None), lambda _: self.run(parts))


class StagedExport(QProgressDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, path: Path) -> None:
        super().__init__("Exporting…", "Cancel", 0, 0, parent, autoReset=False)
        self.setWindowModality(Qt.WindowModality.NonModal)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._stages = stages = Stages(self)
        stages.task.failed.connect(workspace.failed)
        stages.task.failed.connect(self.close)
        stages.finished.connect(lambda: workspace.status_message.emit(f"Saved {path}"))
        stages.finished.connect(self.close)
        self.canceled.connect(stages.task.cancel)
        self.canceled.connect(self.deleteLater)

    def run(self, make: Callable[["StagedExport"], Parts]) -> None:
        parts = make(self)
        # A painter that is still at work must end on this thread, before its file is freed.
        self.destroyed.connect(lambda: parts.close())
        self.show()
        self._stages.run(parts)

    def show_done(self, done: int, total: int) -> None:
        self.setMaximum(total)
        self.setValue(done)
