"""What is set up once for the whole process, and what happens at launch."""

import gc
import logging
import sys
import threading
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, QSettings, Qt, QTimer, Signal
from PySide6.QtGui import QIcon, QPixmap, QPixmapCache
from PySide6.QtWidgets import QApplication

from pcpa_gui.models import resources
from pcpa_gui.models.documents import autosave
from pcpa_gui.models.formatting import count, listing
from pcpa_gui.shell import type_size
from pcpa_gui.shell.window import Window
from pcpa_gui.widgets import dialogs, fonts, theme

log = logging.getLogger("pcpa_gui")


def prepare(application: QApplication) -> None:
    application.setOrganizationName("pcpa")
    application.setApplicationName("pcpa-explorer")
    application.setApplicationDisplayName("PCPA Explorer")
    application.setStyle("Fusion")
    fonts.install()
    icon = QPixmap()
    icon.loadFromData(resources.read_bytes("icon.svg"))
    application.setWindowIcon(QIcon(icon))
    type_size.apply()
    theme.apply(theme.remembered())
    application.styleHints().colorSchemeChanged.connect(lambda _: theme.apply(theme.remembered()))
    # A worker in Python code then keeps the GUI thread waiting for 0.5 ms at a time, not 5.
    sys.setswitchinterval(0.0005)
    QPixmapCache.setCacheLimit(40_000)  # In KiB; the step-through's layers at 200 % scale fit.
    GarbageCollector(application)


class GarbageCollector(QObject):
    """Runs Python's garbage collector on the GUI thread alone, where Qt objects must be freed."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        self._ticks = 0
        timer = QTimer(self, interval=250)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        self._ticks += 1
        gc.collect(2 if self._ticks % 240 == 0 else 1 if self._ticks % 20 == 0 else 0)


class FaultReporter(QObject):
    """Logs an unexpected exception, autosaves, and tells the user, from any thread."""

    _raised = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.path = autosave.data_folder() / "errors.log"
        self._reported: set[str] = set()
        self._raised.connect(self._tell, Qt.ConnectionType.QueuedConnection)
        with suppress(OSError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(self.path, "a", 1 << 20, 1, "utf-8", delay=True)
            handler.setFormatter(logging.Formatter("%(asctime)s %(name)s: %(message)s"))
            for logger in (log, logging.getLogger("pcpa")):
                logger.addHandler(handler)
                logger.setLevel(logging.INFO)

    def install(self) -> None:
        sys.excepthook = self.report
        threading.excepthook = lambda e: self.report(e.exc_type, e.exc_value, e.exc_traceback)

    def report(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        if details not in self._reported:  # A fault in painting would recur with every frame.
            self._reported.add(details)
            log.error("Unexpected exception\n%s", details)
            self._raised.emit(f"{kind.__name__}: {error}")

    def _tell(self, summary: str) -> None:
        for window in windows():
            window.documents.autosave.save()
        if opened := windows():
            message = f"Something unexpected went wrong ({summary[:300]}).\n\nYour work is kept, "
            dialogs.show_error(
                opened[0], message + f"and can be saved. The details are in {self.path}."
            )


def windows() -> list[Window]:
    return [w for w in QApplication.topLevelWidgets() if isinstance(w, Window) and w.isVisible()]


_open: dict[object, Window] = {}  # Python would free a window that nothing refers to.


def new_window() -> Window:
    key = object()
    window = _open[key] = Window()
    window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    window.destroyed.connect(lambda: _open.pop(key))
    window.show()
    return window


def first_window() -> Window:
    """Show the window first, and only then turn to the kernels."""
    window = new_window()
    # numba's many objects live for good, and would make every full collection slow.
    window.workspace.compiling.busy_changed.connect(gc.freeze)
    QTimer.singleShot(100, window, window.workspace.warm_up)
    return window


def launch(path: Path | None) -> Window:
    window = first_window()
    if path:
        window.documents.open(path)
    if not QSettings().value("lessons_offered", False, bool):
        QSettings().setValue("lessons_offered", True)
        window.lessons.offer_bar.show()
    _offer_restoring(window, into_it=path is None)
    return window


def _offer_restoring(window: Window, into_it: bool) -> None:
    if not (orphans := autosave.orphans()):
        return

    def restore() -> None:
        for number, orphan in enumerate(orphans):
            (window if into_it and not number else new_window()).documents.restore(orphan)

    def discard() -> None:
        for orphan in orphans:
            orphan.discard()

    def postpone() -> None:
        for orphan in orphans:
            orphan.lock.unlock()

    names = listing(orphan.origin.name if orphan.origin else "untitled" for orphan in orphans)
    question = "PCPA Explorer was not closed properly, and has unsaved work from "
    question += f"{count(len(orphans), 'window')} ({names}). Restore it?"
    dialogs.ask(
        window, question, {"Restore": restore, "Discard": discard, "Ask Next Time": postpone}
    )
