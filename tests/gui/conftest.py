import gc
import threading

import pytest
from PySide6.QtCore import QEvent, QSettings
from PySide6.QtWidgets import QApplication

from pcpa_gui.models.documents import autosave
from pcpa_gui.shell import application
from pcpa_gui.widgets import theme
from tests.gui.user import User
from tests.support import wait_until


@pytest.fixture(scope="session")
def prepared(qapp):
    application.prepare(qapp)


@pytest.fixture
def desktop(prepared, qtbot, tmp_path, monkeypatch):
    """Settings and autosaves of its own, and afterwards no window or thread left over."""
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(
        QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "config")
    )
    monkeypatch.setattr(autosave, "data_folder", lambda: tmp_path / "data")
    gc.freeze()  # So the collection below need only look at this test's objects.
    monkeypatch.setattr(gc, "freeze", lambda: None)
    theme.apply("light")
    gc.disable()
    yield
    for window in application.windows():
        window.close_for_good()
    wait_until(lambda: not [t for t in threading.enumerate() if t.name.startswith("pcpa-")])
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.unfreeze()
    gc.enable()
    assert not [w for w in QApplication.topLevelWidgets() if w.inherits("QMainWindow")]


@pytest.fixture
def user(desktop, qtbot):
    return User(qtbot, application.new_window())
