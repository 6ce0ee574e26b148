"""Preparing a lesson, and clicking through it."""

import json
from dataclasses import replace

import pytest
from PySide6.QtCore import QModelIndex, QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pcpa.storage.workspace import Lesson, Moment, read_workspace, write_workspace
from pcpa_gui.models import resources
from pcpa_gui.shell import application
from pcpa_gui.shell.lessons.moment_dialog import MomentDialog
from tests.gui.user import LEFT, Sight, User


def titles(user):
    moments = user.window.lessons.strip.list
    return [moments.item(row).text() for row in range(moments.count())]


def click_moment(user, row, twice=False):
    moments = user.window.lessons.strip.list
    moments.scrollToItem(moments.item(row))
    where = moments.visualItemRect(moments.item(row)).center()
    user.click(moments.viewport(), where)
    if twice:
        QTest.mouseDClick(moments.viewport(), LEFT, pos=where)


def clicker(user, key):
    """Press, and with no wait for any background work, watch the animation to its end."""
    QTest.keyClick(QApplication.focusWidget() or user.window, key)
    user.watch()


def on_show(user):
    """The caption, the progress, and what the view in front draws."""
    window = user.window
    QApplication.processEvents()
    view, bar = window.tabs.currentWidget(), window.lessons.bar
    if view is window.step:
        drawn = Sight(view.canvas).texts
    elif view is window.subspaces:
        drawn = [view.summary.plain, view.pair.outcome.plain, view.pages.currentIndex()]
    else:
        drawn = [series.line for series in view.rates.data.series]
    return bar.caption.words[0], bar.progress.plain, drawn


def open_lesson(user, tmp_path, *moments):
    document = replace(resources.opening_document(), lesson=Lesson("Ours", moments))
    write_workspace(tmp_path / "lesson.pcpa", document)
    user.window.documents.open(tmp_path / "lesson.pcpa")
    user.settle()
    user.activate()


@pytest.fixture
def two_moments(user, tmp_path):
    """Three steps of a word of RM(2,4), and then curves of RM(3,5)."""
    word = resources.lesson_document("reed-muller-codes").lesson.moments[0].state
    later = resources.lesson_document("why-these-subspaces").lesson.moments
    curves = next(each.state for each in later if each.state.place.view == "simulate")
    open_lesson(
        user, tmp_path, Moment("Word", "", word, ("cosets", "merge")), Moment("Curves", "", curves)
    )
    return user.window.lessons.player


def test_five_moments_are_made_by_mouse_saved_reopened_and_clicked_through(user, qtbot, tmp_path):
    window = user.window
    user.push("Add This Moment")
    click_moment(user, 0, twice=True)
    dialog = user.dialog(MomentDialog)
    user.choose(dialog.steps.last, "Iteration 1, Project 2")
    user.push("OK", dialog)
    user.push("Leave")
    user.tab(window.side, "Setup")
    user.preset("overlap 9 against 31")
    user.push("Add This Moment")
    user.view("Subspaces")
    user.push("Cancel in both")
    user.push("Add This Moment")
    user.push("Add as a Curve")
    user.settle()
    user.push("Start")
    user.until(lambda: sum(bool(p.reason) for p in user.simulation.curves[0].points) >= 2)
    user.push("Stop")
    user.push("Add This Moment")
    counted = on_show(user)[2]
    user.preset("Small")
    user.click(window.step.playback_controls.buttons[-1])
    user.push("Add This Moment")
    user.menu("Save")
    user.name_file(tmp_path / "five.pcpa")
    user.settle()
    window.close()

    user = User(qtbot, application.new_window())
    user.menu("Open")
    user.name_file(tmp_path / "five.pcpa")
    user.settle()
    user.press("F5")
    user.watch()
    seen = [on_show(user)]
    for _ in range(6):
        clicker(user, Qt.Key.Key_PageDown)
        assert not user.playback.tracing.busy or not user.window.step.isVisible()
        assert not user.simulation.running
        seen.append(on_show(user))
    assert [each[:2] for each in seen] == [
        ("Received", "1 of 5, step 1 of 3"),
        ("Received", "1 of 5, step 2 of 3"),
        ("Received", "1 of 5, step 3 of 3"),
        ("Where do two setups part on one word?", "2 of 5"),
        ("A pair of subspaces", "3 of 5"),
        ("Error rates", "4 of 5"),
        ("Decide", "5 of 5: the end"),
    ]
    assert any("gather in one column" in text for text in seen[2][2])
    assert "Hidden from both" in seen[4][2][1]
    assert seen[5][2] == counted
    assert len(counted[0]) >= 2
    assert any("RM(2,4)" in text for text in seen[6][2])
    clicker(user, Qt.Key.Key_PageDown)
    for earlier in seen[::-1]:
        assert on_show(user) == earlier
        clicker(user, Qt.Key.Key_PageUp)
    assert on_show(user) == seen[0]
    assert not user.workspace.modified


def test_moments_are_reordered_updated_renamed_and_deleted_with_undo(user):
    strip = user.window.lessons.strip
    for view in ("Step through", "Subspaces", "Simulate"):
        user.view(view)
        user.push("Add This Moment")
    user.settle()
    added = ["1. Received", "2. A pair of subspaces", "3. Error rates"]
    assert titles(user) == added
    assert user.window.isWindowModified()

    def thumbnails():
        return [strip.list.item(row).icon().pixmap(99).toImage() for row in range(3)]

    user.until(lambda: all(thumbnails().count(each) == 1 for each in thumbnails()))
    user.push("Move Earlier")
    assert titles(user) == ["1. Received", "2. Error rates", "3. A pair of subspaces"]
    strip.list.model().moveRow(QModelIndex(), 0, QModelIndex(), 3)  # As a drop does.
    user.until(lambda: titles(user) == ["1. Error rates", "2. A pair of subspaces", "3. Received"])

    click_moment(user, 2, twice=True)
    dialog = user.dialog(MomentDialog)
    user.type(dialog.title, "<b>x_1</b>", enter=False)
    dialog.caption.setPlainText("a" * 1001)
    user.push("OK", dialog)
    assert "may have 1,000 characters, and this has 1,001" in dialog.problem.plain
    dialog.caption.setPlainText("**Mine**")
    user.push("OK", dialog)
    assert user.window.lessons.bar.caption.words == ("<b>x_1</b>", "**Mine**")

    user.click(user.window.step.playback_controls.buttons[-1])
    assert "Exploring" in on_show(user)[1]
    user.push("Update")
    user.settle()
    click_moment(user, 0)
    user.push("Delete")
    click_moment(user, 1)
    assert titles(user) == ["1. A pair of subspaces", "2. <b>x_1</b>"]
    assert "the codeword that was sent" in Sight(user.window.step.canvas)

    user.press(*["Ctrl+Z"] * 5)
    assert titles(user) == added
    user.press(*["Ctrl+Z"] * 3)
    assert not user.window.side.tabBar().isVisible()
    assert user.window.setup.isVisible()


def test_after_exploring_the_next_press_returns_to_the_same_step(user, two_moments):
    for _ in range(2):
        clicker(user, Qt.Key.Key_PageDown)
    before = on_show(user)
    for explore, key in (("N", "PgDown"), ("End", "PgUp"), ("Ctrl+3", "PgDown"), ("Down", "PgUp")):
        user.press(explore)
        assert "Exploring" in on_show(user)[1]
        user.press(key)
        assert on_show(user) == before
    user.press("Right")  # Some clickers send arrows, and this step is the lesson's own.
    user.watch()
    assert on_show(user)[1] == "1 of 2, step 3 of 3"


def test_the_users_own_work_is_kept_through_a_lesson_and_its_file(user, two_moments, tmp_path):
    user.press("N")
    user.press("Ctrl+K")
    own, curves = user.workspace.setup.scene.word, list(user.simulation.curves.values())
    click_moment(user, 1)
    assert len(user.simulation.curves) == 3
    click_moment(user, 0)
    user.press("N")
    explored = user.workspace.setup.scene.word
    user.press("Ctrl+S")
    saved = read_workspace(tmp_path / "lesson.pcpa")
    assert (saved.word.address, list(saved.curves)) == (own.address, curves)

    user.press("PgDown", "Ctrl+Z")
    assert user.workspace.setup.scene.word is explored
    user.push("Leave")
    assert user.workspace.setup.scene.word is own
    assert list(user.simulation.curves.values()) == curves
    assert not user.window.lessons.bar.isVisible()

    user.workspace.load(saved)
    assert user.workspace.setup.scene.word.address == explored.address
    assert not user.workspace.modified
    user.push("Leave")
    assert user.workspace.setup.scene.word.address == own.address


def test_a_run_waits_while_a_moments_curves_are_on_show(user, two_moments):
    user.tab(user.window.side, "Setup")
    user.preset("Fig. 5")
    user.until(lambda: any(curve.begun for curve in user.simulation.curves.values()))
    names = [curve.name for curve in user.simulation.curves.values()]
    two_moments.go(1)
    assert not user.simulation.running
    user.push("Leave")
    assert user.simulation.running
    assert [curve.name for curve in user.simulation.curves.values()] == names
    assert any(curve.begun for curve in user.simulation.curves.values())


def test_steps_that_the_word_lacks_are_left_out(user, tmp_path):
    state = resources.opening_document()
    open_lesson(user, tmp_path, Moment("Far", "", state, ("merge:70", "vote:900")))
    clicker(user, Qt.Key.Key_PageDown)
    assert on_show(user)[1] == "1 of 1: the end"
    assert "Correct" in Sight(user.window.step.canvas)


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("play", ["merge", "5"], "no name of a step"),
        ("title", "x" * 121, "120 characters"),
        ("frequency", [2, 0], "words of a frequency matrix"),
        ("state", None, "moments[0].state"),
    ],
)
def test_a_damaged_lesson_is_refused(user, two_moments, tmp_path, field, value, cause):
    stored = json.loads((path := tmp_path / "lesson.pcpa").read_text("utf-8"))
    stored["lesson"]["moments"][0][field] = value
    path.write_text(json.dumps(stored))
    user.window.documents.open(path)
    assert cause in user.answer()
    assert titles(user) == ["1. Word", "2. Curves"]


@pytest.mark.parametrize("size", [(1280, 720), (1024, 768)])
def test_a_presentation_fits_a_projector_with_large_type(user, size):
    window = user.window
    user.menu("3. Why these subspaces")
    user.press("F5")
    window.showNormal()
    window.resize(*size)
    for index in range(len(window.lessons.player.moments)):
        window.lessons.player.go(index)
        user.settle()
        view = window.tabs.currentWidget()
        assert window.size().toTuple() == size
        assert window.lessons.bar.caption.pixels >= 19
        assert (view.canvas.unit if view is window.step else view.fontInfo().pixelSize()) >= 14


@pytest.mark.parametrize(
    "buttons",
    [(), ("No, Thanks",), ("Add This Moment",), ("2. How PCPA decodes", "Next", "Leave")],
)
def test_space_plays_after_a_lessons_buttons(desktop, qtbot, buttons):
    user = User(qtbot, application.launch(None))
    for button in buttons:
        user.push(button)
        user.settle()
        user.watch()
    user.press("Space")
    assert user.playback.playing
    assert user.window.lessons.strip.title.text() == user.workspace.lesson.title


def test_a_new_lesson_starts_empty_and_can_be_undone(user):
    user.menu("2. How PCPA decodes")
    before = titles(user)
    user.menu("Start a New Lesson")
    assert (titles(user), user.window.lessons.bar.isVisible()) == ([], False)
    user.press("Ctrl+Z")
    assert titles(user) == before != []


def test_the_first_launch_offers_the_lessons_which_open_as_copies(desktop, qtbot):
    QSettings().setValue("tour_offered", True)  # As release 1.0.0 left it.
    user = User(qtbot, application.launch(None))
    user.push("2. How PCPA decodes")
    user.settle()
    assert on_show(user)[0] == "A harder word"
    assert not user.window.lessons.offer_bar.isVisible()
    assert user.window.documents.path is None
    assert not user.workspace.modified
    assert not application.launch(None).lessons.offer_bar.isVisible()
