"""Keeping unsaved work where the next launch can find it."""

import os
import uuid
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QStandardPaths, QTimer

from pcpa.storage.atomic import remove_drafts
from pcpa.storage.workspace import write_workspace
from pcpa_gui.models.tasks import Task
from pcpa_gui.models.workspace import Workspace

INTERVAL_MS = 4000


def data_folder() -> Path:
    return Path(
        QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    )


def _lock_of(path: Path) -> QLockFile:
    """Held while the file's window lives. Qt breaks a lock whose process has gone."""
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


@dataclass(frozen=True)
class Draft:
    """An autosave file, and the lock that keeps other launches from offering it."""

    path: Path
    lock: QLockFile

    @property
    def origin(self) -> Path | None:
        """The file that the window had open."""
        with suppress(OSError):
            if name := self.path.with_suffix(".origin").read_bytes():
                return Path(os.fsdecode(name))
        return None

    def discard(self) -> None:
        for path in (self.path, self.path.with_suffix(".origin")):
            with suppress(OSError):
                path.unlink()
        remove_drafts(self.path)
        self.lock.unlock()


def orphans() -> list[Draft]:
    """The drafts whose windows are gone, now locked by this process."""
    found = (Draft(path, _lock_of(path)) for path in sorted(data_folder().glob("autosave/*.pcpa")))
    return [orphan for orphan in found if orphan.lock.tryLock(0)]


class Autosave(QObject):
    """One file for each window, which exists only while there is unsaved work."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        path = data_folder() / "autosave" / f"{uuid.uuid4().hex}.pcpa"
        self._own = Draft(path, _lock_of(path))
        self._written: object = None
        self.origin: Path | None = None
        self.task = Task(self)
        self.task.failed.connect(self._warn)
        self._timer = QTimer(self, interval=INTERVAL_MS)
        self._timer.timeout.connect(self.save)
        self._timer.start()

    def adopt(self, draft: Draft) -> None:
        """Go on with a restored file, so that there is no moment without one."""
        self._own.discard()
        self._own = draft

    def save(self) -> None:
        if self.task.busy:
            return
        if not self._workspace.modified:
            self._own.discard()
            self._written = None
        elif (work := self._workspace.work()) != self._written:
            with suppress(OSError):  # The write then fails, and says why.
                self._own.path.parent.mkdir(parents=True, exist_ok=True)
                self._own.path.with_suffix(".origin").write_bytes(os.fsencode(self.origin or ""))
            if not self._own.lock.isLocked():
                self._own.lock.tryLock(0)
            path, document = self._own.path, self._workspace.document()
            self.task.start(
                lambda _: write_workspace(path, document), lambda _: setattr(self, "_written", work)
            )

    def close(self) -> None:
        """Call after the task has been joined."""
        self._timer.stop()
        self._own.discard()

    def _warn(self, problem: str) -> None:
        self._workspace.status_message.emit(
            f"Autosave failed, so save your work yourself. {problem}"
        )
