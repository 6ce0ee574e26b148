import errno
import os
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from pcpa.storage.atomic import _draft_prefix
from pcpa.storage.results import write_results
from pcpa.storage.workspace import read_workspace
from pcpa_gui.models.documents import autosave
from pcpa_gui.shell import application
from pcpa_gui.shell.documents import recent_files
from pcpa_gui.views.step.controls.word_dialog import WordDialog
from tests.gui.user import LEFT, Sight, User
from tests.support import DATA, simulate, small_curve, tallies

pytestmark = pytest.mark.filterwarnings("ignore:Function. .QDragEnterEvent:DeprecationWarning")


def drop(user, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    how = (Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(user.window, QDragEnterEvent(QPointF(9, 9).toPoint(), *how))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(9, 9), *how))
    user.settle()


def test_a_demonstration_opens_where_it_was_saved(user, qtbot, tmp_path):
    user.preset("Large")
    user.press("N", "Down", "+")
    user.go_to("vote", share=0.4)
    user.workspace.selection.move(bit=5)
    picture = user.window.step.canvas.grab().toImage()
    assert user.window.isWindowModified()
    user.press("Ctrl+S")
    user.name_file(tmp_path / "lecture")
    user.settle()
    assert not user.window.isWindowModified()
    assert recent_files() == [tmp_path / "lecture.pcpa"]

    again = User(qtbot, application.launch(tmp_path / "lecture.pcpa"))
    again.push("No, Thanks")
    again.settle()
    assert again.window.windowTitle().startswith("lecture.pcpa")
    assert again.window.step.canvas.grab().toImage() == picture
    assert again.playback.speed == 2


def test_the_first_format_opens_whole_and_resumes_to_an_unbroken_runs_counts(user, tmp_path):
    stored = read_workspace(DATA / "workspace-v1.pcpa")
    drop(user, DATA / "workspace-v1.pcpa")
    shown = user.workspace.document()
    assert replace(shown, word=stored.word) == stored
    user.push("More Errors")
    user.run_to_the_end()
    resumed = [curve for curve in user.simulation.curves.values() if curve.visible]
    fresh = [
        replace(c, points=tuple(type(p)(p.ebn0_db, p.stop) for p in c.points)) for c in resumed
    ]
    assert tallies(resumed) == tallies(simulate(*fresh))


def test_unsaved_work_is_asked_about_before_it_is_dropped(user, tmp_path):
    user.press("N")
    word = user.workspace.setup.scene.word
    for gesture in (
        lambda: user.menu("New"),
        lambda: drop(user, DATA / "workspace-v1.pcpa"),
        user.window.close,
    ):
        gesture()
        assert "unsaved changes" in user.answer("Cancel")
        assert user.workspace.setup.scene.word is word
    user.window.close()
    user.answer("Save")
    user.name_file(tmp_path / "kept.pcpa")
    user.until(lambda: not application.windows())
    assert read_workspace(tmp_path / "kept.pcpa").word.address == word.address


def test_a_failed_save_keeps_the_old_file_the_work_and_the_window(user, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "folder").mkdir()
    path = shutil.copy(DATA / "workspace-v1.pcpa", tmp_path / "folder" / "w.pcpa")
    drop(user, path)
    user.menu("More Errors")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        user.window.close()
        user.answer("Save")
        user.settle()
        assert "No space left" in user.answer()
    assert path.read_bytes() == (DATA / "workspace-v1.pcpa").read_bytes()
    shutil.rmtree(tmp_path / "folder")
    user.menu("Save")
    assert "does not exist" in user.answer()
    assert user.window.isVisible()
    assert user.window.isWindowModified()


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("new.pcpa", '{"format": "pcpa-workspace", "version": 99}', "newer release"),
        ("cut.pcpa", '{"format": "pcpa-workspace", "ver', "cut off"),
        ("notes.txt", "Dear all,\nhello", "notes.txt"),
        ("empty.csv", "Eb/N0,FER\n", "no error rates"),
    ],
)
def test_a_bad_file_gets_a_message_and_changes_nothing(user, tmp_path, name, content, reason):
    (tmp_path / name).write_text(content)
    drop(user, tmp_path / name)
    assert reason in user.answer()
    assert (tmp_path / name).read_text() == content
    assert not user.workspace.modified


def test_dropped_files_go_where_they_belong(user, tmp_path):
    (tmp_path / "theirs.csv").write_text("Eb/N0;BLER\n1,5;0,1\n2,5;0,01\n")
    drop(user, tmp_path / "theirs.csv", DATA / "collection-v1.json", DATA / "results-v1.csv")
    assert user.workspace.setup.history.undoText() == "open collection"
    assert user.simulation.plot_data().series[-1].line == ([1.5, 2.5], [0.1, 0.01])
    assert user.simulation.curves

    words = np.random.default_rng(1).normal(size=(3, user.workspace.setup.code.n))
    np.save(tmp_path / "words.npy", words)
    np.savetxt(tmp_path / "words.txt", words)
    for name, number in (("words.npy", 2), ("words.txt", 3)):
        drop(user, tmp_path / name)
        dialog = user.dialog(WordDialog)
        user.type(dialog.number, "4", enter=False)
        dialog.number.interpretText()
        user.settle()
        assert "holds 3 words" in dialog.problem.plain
        dialog.number.setValue(number)
        user.settle()
        user.push("OK", dialog)
        user.settle()
        assert Sight(user.window.step.canvas).shows("word", words[number - 1])


def test_a_results_file_is_followed_as_it_grows(user, tmp_path):
    path = tmp_path / "run.csv"
    write_results(path, simulate(small_curve(errors=5)))
    user.menu("Open")
    user.name_file(path)
    table = user.window.simulate.points.table
    user.until(lambda: table.rows.count == 2)
    write_results(path, simulate(small_curve(errors=9), small_curve("CPA", "cpa", errors=3)))
    user.until(lambda: table.rows.count == 4)
    assert [table.text(row)[3] for row in range(4)] == ["9", "9", "3", "3"]
    assert not user.simulation.running


_RUN_UNTIL_KILLED = """
import sys
from pathlib import Path
from pcpa.storage.workspace import Plan
from pcpa.simulation.counting.counts import StopRule
from pcpa_gui.models.documents import autosave
from pcpa_gui.shell.driver import Driver
autosave.data_folder = lambda: Path(sys.argv[1])
driver = Driver(1280, 720)
driver.workspace.simulation.run_on(1, "")
driver.workspace.simulation.set_plan(Plan("6", StopRule(10**9, 10**15), int(sys.argv[2])))
driver.workspace.start()
driver.window.documents.write(Path(sys.argv[1]).parent / f"{sys.argv[2]}.pcpa")
driver.wait(300)
"""


def test_the_work_of_two_killed_windows_is_offered_and_restored(desktop, qtbot, tmp_path):
    def saved():
        return [next(iter(read_workspace(p).curves)) for p in tmp_path.glob("data/autosave/*.pcpa")]

    command = [sys.executable, "-c", _RUN_UNTIL_KILLED, str(tmp_path / "data")]
    running = [subprocess.Popen([*command, seed]) for seed in "78"]
    try:
        qtbot.waitUntil(
            lambda: sum(c.points[0].counts.words > 0 for c in saved()) == 2, timeout=120_000
        )
        assert not autosave.orphans()
    finally:
        for process in running:
            process.kill()
            process.wait()
    left = {curve.experiment.seed: curve for curve in saved()}
    for path in tmp_path.glob("data/autosave/*.pcpa"):  # As if each kill came within a save.
        path.with_name(f"{_draft_prefix(path)}0.tmp").touch()

    window = application.launch(None)
    user = User.__new__(User)
    user.qtbot, user.window = qtbot, window
    assert "unsaved work from 2 windows" in user.answer("Restore")
    user.until(lambda: sum(bool(w.workspace.simulation.curves) for w in application.windows()) == 2)
    restored = [c for w in application.windows() for c in w.workspace.simulation.curves.values()]
    assert {curve.experiment.seed: curve for curve in restored} == left
    assert all(each.isWindowModified() for each in application.windows())
    assert {each.documents.path.name for each in application.windows()} == {"7.pcpa", "8.pcpa"}
    for each in application.windows():
        each.close_for_good()
    assert not list(tmp_path.glob("data/autosave/*"))
