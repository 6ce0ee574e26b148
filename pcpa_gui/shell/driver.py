"""Running the real window from a script, as the benchmark and the manual's pictures do."""

import os
import sys
import tempfile
from collections.abc import Callable

from PySide6.QtCore import QEventLoop, QSettings, QTimer, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from pcpa_gui.display import has_display
from pcpa_gui.models.presets import presets
from pcpa_gui.models.tasks import Task
from pcpa_gui.shell import application


class Driver:
    """Starts the application, with settings of its own."""

    def __init__(self, width: int, height: int) -> None:
        if not has_display():
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
            qInstallMessageHandler(lambda *_: None)  # Offscreen, Qt warns of missing features.
        self._settings = tempfile.TemporaryDirectory()
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(
            QSettings.Format.IniFormat, QSettings.Scope.UserScope, self._settings.name
        )
        self.qt = QApplication(sys.argv[:1])
        application.prepare(self.qt)
        self.window = application.first_window()
        self.workspace = self.window.workspace
        self.window.showNormal()
        self.window.setGeometry(0, 0, width, height)

    def wait(self, seconds: float) -> None:
        loop = QEventLoop()
        QTimer.singleShot(round(1000 * seconds), loop.quit)
        loop.exec()

    def until(self, condition: Callable[[], object]) -> None:
        while not condition():
            self.wait(0.002)

    def settle(self) -> None:
        """Wait for all background work but the simulation."""
        self.wait(0.15)
        tasks = list(self.window.findChildren(Task))
        self.until(lambda: not any(task.busy for task in tasks))

    def apply(self, preset: str) -> None:
        """Apply the preset whose name holds these words."""
        self.workspace.apply(next(each for each in presets() if preset in each.name))
        self.until(lambda: not self.workspace.setup.building.busy)

    def close(self) -> None:
        self.window.close_for_good()
        self._settings.cleanup()
