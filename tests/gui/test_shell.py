import os
import subprocess
import sys
import threading
import time

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QTextBrowser,
)

from pcpa_gui.models.tasks import Task
from pcpa_gui.shell import application
from pcpa_gui.widgets import rich_text, theme
from pcpa_gui.widgets.painting.canvas import Canvas


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("Glossary", "Tmax"),
        ("Keys", "PgDown"),
        ("About PCPA Explorer", "Qin Huang and Bin Zhang"),
    ],
)
def test_help_pages(user, entry, words):
    user.menu(entry)
    assert words in user.dialogs()[0].findChild(QTextBrowser).toPlainText()


def test_theme_and_geometry_are_remembered(user):
    light = user.window.step.canvas.grab().toImage().pixelColor(2, 2)
    user.menu("Dark")
    assert (
        user.window.step.canvas.grab().toImage().pixelColor(2, 2).lightness()
        < 60
        < light.lightness()
    )
    assert theme.remembered() == "dark"
    user.window.resize(user.window.width(), 633)
    user.window.close()
    assert application.new_window().height() == 633
    assert not QApplication.windowIcon().isNull()


def test_every_control_has_a_name_and_the_keyboard_reaches_it(user):
    kinds = (QAbstractButton, QAbstractSpinBox, QComboBox, QLineEdit, QAbstractItemView, Canvas)
    for view in ("Subspaces", "Step through", "Simulate"):
        user.view(view)
        controls = {
            widget
            for kind in kinds
            for widget in user.window.centralWidget().findChildren(kind)
            if widget.isVisible() and widget.isEnabled()
            if not isinstance(widget.parent(), QAbstractSpinBox)
            and not isinstance(widget, QHeaderView)
        }
        assert all(w.accessibleName() or w.text() for w in controls)
        reached = set()
        for _ in range(80):
            user.qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
            reached.add(QApplication.focusWidget())
        assert not [w.accessibleName() for w in controls - reached if not isinstance(w, Canvas)]


def test_no_two_actions_share_a_key_and_none_takes_one_of_macos(user):
    keys = [key.toString() for action in user.window.actions() for key in action.shortcuts()]
    assert len(keys) == len(set(keys)) > 30
    assert not {"Ctrl+M", "Ctrl+H", "Ctrl+Space", "Ctrl+Tab", "Ctrl+`", "Ctrl+,"} & set(keys)


def test_an_unexpected_exception_is_logged_and_shown_with_the_work_kept(
    user, tmp_path, monkeypatch, qtbot
):
    reporter = application.FaultReporter(user.window)
    user.press("N")
    monkeypatch.setattr(sys, "excepthook", reporter.report)
    Task(user.window).start(lambda _: 1 / 0, print)
    message = user.answer()
    user.settle()
    assert "ZeroDivisionError" in message
    assert "Traceback" not in message
    assert "Traceback" in reporter.path.read_text()
    assert list(tmp_path.glob("data/autosave/*.pcpa"))


def test_a_task_drops_the_result_of_outdated_work(user):
    task, results, gate = Task(user.window), [], threading.Event()
    task.start(lambda _: gate.wait() and "old", results.append)
    task.start(lambda _: "new", results.append)
    user.settle()
    gate.set()
    task.join(time.monotonic() + 60)
    user.settle()
    assert results == ["new"]


def test_symbols_get_subscripts_and_names_stay_text():
    assert rich_text.typeset("r_ij < T_max") == "<i>r</i><sub>ij</sub> &lt; <i>T</i><sub>max</sub>"
    assert rich_text.literal("<i>a_b **c**") == "&lt;i&gt;a_b **c**"


def _python(code, **environment):
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    kept = {key: value for key, value in os.environ.items() if key not in names}
    return subprocess.run(
        [sys.executable, "-c", code],
        env=kept | environment,
        capture_output=True,
        text=True,
        timeout=120,
    )


_LAUNCH = "from pcpa_gui.launcher import main; main([])"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_the_launcher_says_what_is_missing():
    no_library = (
        "import builtins; plain = builtins.__import__\n"
        "def failing(name, *rest, **named):\n"
        "    if name.startswith('PySide6'): raise ImportError('libEGL.so.1: cannot open')\n"
        "    return plain(name, *rest, **named)\n"
        "builtins.__import__ = failing\n"
    )
    for result, advice in (
        (_python(_LAUNCH), "there is no display"),
        (_python(_LAUNCH, QT_QPA_PLATFORM="none-such"), "cannot start"),
        (_python(no_library + _LAUNCH, QT_QPA_PLATFORM="offscreen"), "sudo apt install libegl1"),
    ):
        assert (result.returncode, advice in result.stderr, "Traceback" in result.stderr) == (
            1,
            True,
            False,
        )


_CLOSE_DURING_A_RUN = """
import sys
from pathlib import Path
from PySide6.QtCore import QSettings, QTimer
from pcpa_gui import launcher
from pcpa_gui.models.documents import autosave
from pcpa_gui.shell import application
autosave.data_folder = lambda: Path({folder!r})
QSettings.setDefaultFormat(QSettings.Format.IniFormat)
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, {folder!r})
def launch(path, plain=application.launch):
    window = plain(path)
    print("numba" in sys.modules)
    window.workspace.start()
    QTimer.singleShot(1500, window.close_for_good)
application.launch = launch
launcher.main([])
"""


def test_the_window_needs_no_kernel_and_closes_cleanly_while_one_compiles(tmp_path):
    code = _CLOSE_DURING_A_RUN.format(folder=str(tmp_path))
    result = _python(code, QT_QPA_PLATFORM="offscreen", NUMBA_CACHE_DIR=str(tmp_path))
    assert (result.returncode, result.stdout) == (0, "False\n")
    assert not (tmp_path / "errors.log").exists()
