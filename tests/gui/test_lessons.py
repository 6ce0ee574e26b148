"""Preparing a lesson, and clicking through it."""

import json
from dataclasses import replace

import pytest
from PySide6.QtCore import QModelIndex, QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QInputDialog, QLineEdit

from pcpa.simulation.counting.counts import StopRule
from pcpa.simulation.curve import Curve
from pcpa.storage.workspace import Lesson, Moment, read_workspace, write_workspace
from pcpa_gui.models import resources
from pcpa_gui.shell import application
from pcpa_gui.shell.lessons import caption
from pcpa_gui.shell.lessons.borrow_dialog import BorrowDialog
from pcpa_gui.shell.lessons.moment_dialog import MomentDialog
from tests.gui.user import LEFT, User
from tests.release.v1_1.test_commands import DATA

DOWN, UP = Qt.Key.Key_PageDown, Qt.Key.Key_PageUp
FIRST, SECOND, *_ = resources.LESSONS.values()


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


def on_show(user):
    """The slide's title, the moment and the press, and the step. Or else that the user explores."""
    QApplication.processEvents()
    lessons = user.window.lessons
    if not lessons.slide.isVisible():
        return "exploring" if lessons.bar.isVisible() else "own work"
    place = lessons.player.index + 1, lessons.player.progress[0] + 1
    return lessons.slide.canvas.words[0], place, user.place_on_show()[:3]


def slide_texts(user):
    return [text for text, _ in user.window.lessons.slide.canvas.recording().texts()]


def buttons(user):
    found = user.window.findChildren(QAbstractButton)
    return {each.text().replace("&", "") for each in found if each.isVisible()}


def released(name):
    return read_workspace(DATA / f"{name}.pcpa").lesson.moments


def open_lesson(user, tmp_path, *moments):
    document = replace(resources.opening_document(), lesson=Lesson("Ours", moments))
    write_workspace(tmp_path / "lesson.pcpa", document)
    user.window.documents.open(tmp_path / "lesson.pcpa")
    user.settle()
    user.activate()


@pytest.fixture
def two_moments(user, tmp_path):
    """Three steps of a word of RM(2,4), and then curves of RM(3,5)."""
    word = released("reed-muller-codes")[0].state
    later = released("why-these-subspaces")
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
    counted = list(user.simulation.curves.values())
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
        user.clicker(DOWN)
        assert not user.simulation.running
        seen.append(on_show(user))
        if seen[-1][0] == "Error rates":
            assert [c.points for c in user.simulation.curves.values()] == [counted[0].points]
    assert seen == [
        ("Received", (1, 1), ["step", None, "received"]),
        ("Received", (1, 2), ["step", None, "cosets"]),
        ("Received", (1, 3), ["step", None, "gather"]),
        ("Where do two setups part on one word?", (2, 1), ["step", "compare", "both"]),
        ("A pair of subspaces", (3, 1), ["subspaces"]),
        ("Error rates", (4, 1), ["simulate"]),
        ("Decide", (5, 1), ["step", None, "decide"]),
    ]
    user.clicker(DOWN)
    assert "The end" in slide_texts(user)
    for earlier in seen[::-1]:
        user.clicker(UP)
        assert on_show(user) == earlier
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
    assert {"<b>x_1</b>", "**Mine**"} <= set(slide_texts(user))

    user.press("End")
    assert on_show(user) == "exploring"
    user.push("Update")
    user.settle()
    click_moment(user, 0)
    user.push("Delete")
    assert titles(user) == ["1. A pair of subspaces", "2. <b>x_1</b>"]
    assert on_show(user) == ("A pair of subspaces", (1, 1), ["subspaces"])
    click_moment(user, 1)
    assert on_show(user)[2] == ["step", None, "decide"]

    user.press(*["Ctrl+Z"] * 5)
    assert titles(user) == added
    user.press(*["Ctrl+Z"] * 3)
    assert not user.window.side.tabBar().isVisible()
    assert user.window.setup.isVisible()


def test_moments_are_duplicated_borrowed_or_text_alone(user):
    strip = user.window.lessons.strip
    user.push("Add This Moment")
    user.settle()
    user.press("End")
    user.push("Update")
    assert titles(user) == ["1. Decide"]
    user.push("Duplicate")
    user.menu("Add Text Alone")
    dialog = user.dialog(MomentDialog)
    user.type(dialog.title, "Costs", enter=False)
    dialog.caption.setPlainText(r"$2^{m-r}$ cost $5, $\nope$ r_ij")
    assert "nope" in dialog.hint.plain
    user.push("OK", dialog)
    assert slide_texts(user) == ["Costs", r" cost $5, $\nope$ r_ij"]

    user.menu("Add from Another Lesson")
    dialog = user.dialog(BorrowDialog)
    user.choose(dialog.source, "A file")
    user.name_file(DATA / "how-pcpa-decodes.pcpa")
    user.settle()
    dialog.list.setCurrentRow(3)
    user.push("Add", dialog)
    user.settle()
    assert titles(user) == ["1. Decide", "2. Decide", "3. Costs", "4. Errors can hide"]
    assert on_show(user) == ("Errors can hide", (4, 1), ["step", None, "merge"])

    strip.rename.trigger()
    user.type(user.dialog(QInputDialog).findChild(QLineEdit), "A long title " * 5)
    assert user.workspace.lesson.title == ("A long title " * 5).strip()
    assert strip.title.height() >= strip.title.heightForWidth(strip.title.width())


def test_each_step_has_its_own_narration(user, two_moments):
    click_moment(user, 0, twice=True)
    dialog = user.dialog(MomentDialog)
    dialog.caption.setPlainText("First")
    user.choose(dialog.press, "3 of 3")
    dialog.caption.setPlainText("Third")
    user.push("OK", dialog)
    user.activate()
    for narration in ("First", "First", "Third"):
        assert {"First", "Third"} & set(slide_texts(user)) == {narration}
        user.clicker(DOWN)


@pytest.mark.parametrize("text", ["$", "$$", "$ $", r"$\frac{1}$", "$" + "{" * 400 + "$", "$x^$"])
def test_bad_mathematics_stays_text(desktop, text):
    (line,) = caption.fitted(text, 1e5, 100, 20).lines
    assert [piece for piece, _ in line.pieces] == [text]


def test_a_long_caption_shrinks_and_breaks_to_fit(desktop):
    fitted = caption.fitted("x" * 300 + r" $\frac{a}{b}$ word" * 40, 500, 200, 26)
    assert (fitted.width <= 501, fitted.height <= 201, fitted.pixels > 9) == (True, True, True)


def test_a_word_in_a_narrow_place_shrinks_but_a_link_breaks(desktop):
    (line,) = caption.fitted("Nothing", 60, 200, 26).lines
    assert line.width <= 60
    assert caption.fitted("See example.org/" + "x" * 30, 300, 200, 26).pixels == 26


def test_a_slide_stands_alone_until_one_explores_or_edits(user, two_moments):
    user.clicker(DOWN)
    assert buttons(user) == {"Leave", "Explore", "Edit Lesson", "Present", "Previous", "Next"}
    user.push("Edit Lesson")
    assert {"Update", "Delete"} <= buttons(user)
    user.push("Edit Lesson")
    user.push("Explore")
    assert "Why?" in buttons(user)
    user.push("Return to the Lesson")
    user.press("F5")
    assert buttons(user) == set()
    assert user.window.lessons.slide.canvas.size() == user.window.size()


def test_a_slide_can_be_touched(user, two_moments):
    user.clicker(DOWN)
    user.clicker(DOWN)
    canvas = user.window.lessons.slide.canvas
    before = canvas.recording().panels
    assert len(before) > 1
    name, rect = list(before.items())[-1]
    assert any(map(canvas.describe, (rect.center(), (rect.center() + rect.bottomRight()) / 2)))
    QTest.mouseDClick(canvas, LEFT, pos=rect.center().toPoint())
    assert list(canvas.recording().panels) == [name]
    user.press("W")
    assert len(canvas.recording().panels) > len(before)
    assert on_show(user)[1] == (1, 2)


def test_after_exploring_the_next_press_returns_to_the_same_step(user, two_moments):
    for _ in range(2):
        user.clicker(DOWN)
    before = on_show(user)
    for explore, key in (("N", "PgDown"), ("End", "PgUp"), ("Ctrl+3", "PgDown")):
        user.press(explore)
        assert on_show(user) == "exploring"
        user.press(key)
        assert on_show(user) == before
    user.press("Right", "Down")  # Some clickers send arrows.
    assert on_show(user)[1] == (2, 1)


def test_the_clicker_starts_curves_lets_them_grow_and_moves_on(user, tmp_path):
    state = resources.opening_document()
    curve = Curve("PCPA", state.experiment()).extended((8.0,), StopRule(10**6, 10**12))
    live = replace(state, curves=(curve,), place=replace(state.place, view="simulate"))
    open_lesson(user, tmp_path, Moment("Live", "", live, runs=True), Moment("Word", "", state))

    def words():
        return sum(c.points[0].total.words for c in user.simulation.curves.values())

    user.clicker(DOWN)
    assert not user.simulation.running
    user.clicker(DOWN)
    user.until(words)
    assert (on_show(user)[:2], user.simulation.running) == (("Live", (1, 2)), True)
    user.push("Explore")
    grown = words()
    user.until(lambda: words() > grown)
    grown = words()
    user.clicker(DOWN)
    assert (on_show(user)[0], user.simulation.running, words() >= grown) == ("Live", True, True)
    user.clicker(DOWN)
    assert (on_show(user)[0], user.simulation.running) == ("Word", False)
    user.clicker(UP)
    assert words() >= grown
    user.push("Leave")
    assert not user.workspace.modified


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
    user.clicker(DOWN)
    assert on_show(user)[1:] == ((1, 1), ["step", None, "decide"])


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("play", ["merge", "5"], "no name of a step"),
        ("title", "x" * 121, "120 characters"),
        ("frequency", [2, 0], "words of a frequency matrix"),
        ("question", {"kind": "choice", "options": ["a", "b"], "answer": 2}, "right option"),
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


def test_type_size_is_a_setting(user, two_moments):
    user.clicker(DOWN)
    canvas, before = user.window.lessons.slide.canvas, user.window.fontInfo().pixelSize()
    unit = canvas.unit
    user.menu("Largest")
    larger = user.window.fontInfo().pixelSize(), canvas.unit
    user.menu("Normal")
    assert (larger[0] > 1.2 * before, larger[1] > 1.2 * unit) == (True, True)
    assert user.window.fontInfo().pixelSize() == before


@pytest.mark.parametrize(
    "pushed", [(), ("No, Thanks",), ("Add This Moment",), ("Start the Course", "Leave")]
)
def test_space_plays_after_a_lessons_buttons(desktop, qtbot, pushed):
    user = User(qtbot, application.launch(None))
    for button in pushed:
        user.push(button)
        user.settle()
        user.watch()
    user.press("Space")
    assert user.playback.playing


def test_a_new_lesson_starts_empty_and_can_be_undone(user, two_moments):
    user.clicker(DOWN)
    user.menu("Start a New Lesson")
    assert (titles(user), on_show(user)) == ([], "own work")
    user.press("Ctrl+Z")
    assert titles(user) == ["1. Word", "2. Curves"]


def test_a_preset_chosen_in_subspaces_stays_there(user):
    user.view("Subspaces")
    user.preset("Small")
    assert (user.place_on_show(), user.workspace.setup.code.m) == (["subspaces"], 4)


def test_the_first_launch_offers_a_course_whose_lessons_lead_on(desktop, qtbot):
    QSettings().setValue("tour_offered", True)  # As release 1.0.0 left it.
    user = User(qtbot, application.launch(None))
    player, own = user.window.lessons.player, user.workspace.setup.scene
    user.push("Start the Course")
    user.settle()
    assert (user.workspace.lesson.title, on_show(user)[1]) == (FIRST, (1, 1))
    player.go(len(player.moments) - 1)
    while not player.finished:
        user.clicker(DOWN)
    assert SECOND in user.window.lessons.slide.canvas.words[0]
    user.push("Next Lesson")
    user.settle()
    assert (user.workspace.lesson.title, on_show(user)[1]) == (SECOND, (1, 1))
    user.push("Leave")
    assert user.workspace.setup.scene is own
    assert (user.window.documents.path, user.workspace.modified) == (None, False)
    assert not application.launch(None).lessons.offer_bar.isVisible()


def test_a_built_in_lesson_never_replaces_the_one_in_the_users_file(user, two_moments):
    user.window.lessons.built_in[0].trigger()
    user.settle()
    assert (user.workspace.lesson.title, user.window.documents.path) == (FIRST, None)
