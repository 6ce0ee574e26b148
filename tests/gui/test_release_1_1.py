"""Workspaces and lessons of release 1.1.0 open whole, on the same steps. Never change this."""

import json

import pytest
from PySide6.QtCore import Qt

from pcpa_gui.launcher import main
from tests.release.v1_1.test_commands import DATA, assert_same_rows

LESSONS = ("reed-muller-codes", "how-pcpa-decodes", "why-these-subspaces", "every-step")


def open_workspace(user, name):
    user.menu("Open")
    user.name_file(DATA / f"{name}.pcpa")
    user.settle()
    user.activate()


def presses(user):
    """For each press of the clicker, the moment's title, the view and the step on show."""
    player, seen = user.window.lessons.player, []
    while not player.at_end:
        user.clicker(Qt.Key.Key_PageDown)
        seen.append([player.moment.title, *user.place_on_show()])
    return seen


@pytest.mark.parametrize("name", LESSONS)
def test_each_press_of_a_stored_lesson_shows_the_same_step(user, name):
    open_workspace(user, name)
    assert presses(user) == json.loads((DATA / "presses.json").read_text(encoding="utf-8"))[name]


def test_a_workspace_with_splitting_and_a_users_decoder_opens_whole(user, tmp_path):
    open_workspace(user, "mixed")
    assert user.place_on_show() == ["step", None, "butterfly", 1, 2]
    user.menu("The Results as CSV")
    user.name_file(tmp_path / "out.csv")
    user.settle()
    exported = (tmp_path / "out.csv").read_text(encoding="utf-8")
    assert_same_rows(exported, DATA / "mixed.pcpa.csv", free={"format"})


def test_the_launcher_keeps_its_flags(capsys):

    with pytest.raises(SystemExit):
        main(["--help"])
    assert {"--version", "--pdf", "--paper", "--word"} <= set(capsys.readouterr().out.split())
