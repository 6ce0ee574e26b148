"""Frames, animations and handouts, as files."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QProgressDialog

from pcpa.storage.workspace import Lesson, Moment, read_workspace, write_workspace
from pcpa_gui import launcher
from pcpa_gui.models import resources
from pcpa_gui.shell.lessons.export import write_handout
from pcpa_gui.views.step.export import image_export
from pcpa_gui.views.step.export.gif_export import GifDialog
from pcpa_gui.views.step.export.image_export import render_frame
from pcpa_gui.widgets.step_range import RangeDialog
from tests.release.v1_1.test_commands import DATA

MARKUP = "<b>x_1</b> & **y** $z \\alpha"


def page_sizes(path):
    """In points. A file that is not all vectors, or has no fonts, fails here."""
    data = path.read_bytes()
    assert b"/Subtype /Image" not in data
    assert b"/ToUnicode" in data
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", data)
    return [(round(float(width)), round(float(height))) for width, height in boxes]


def text_of(path):
    if not shutil.which("pdftotext"):
        pytest.skip("reading a PDF's text needs pdftotext")
    found = subprocess.run(["pdftotext", "-raw", path, "-"], capture_output=True, check=True)
    return " ".join(found.stdout.decode().split())


def export(user, entry, path):
    user.menu(entry)
    user.name_file(path)
    user.settle()


def test_a_frame_is_exported_as_png_svg_and_pdf(user, tmp_path):
    user.go_to("merge")
    for name in ("frame.png", "frame.svg", "frame"):
        export(user, "This Frame", tmp_path / name)
    assert Image.open(tmp_path / "frame.png").size == tuple(2 * side for side in image_export.SIZE)
    svg = ElementTree.parse(tmp_path / "frame.svg").getroot()
    assert not svg.findall(".//{*}image")
    assert {"cancel", "−0.53"} <= {text.text for text in svg.findall(".//{*}text")}
    assert page_sizes(tmp_path / "frame.pdf") == [(696, 450)]

    export(user, "This Frame", tmp_path / "frame.jpg")
    assert "must end in .pdf, .svg or .png" in user.answer()
    assert not (tmp_path / "frame.jpg").exists()
    assert "so this subspace cannot see them" in text_of(tmp_path / "frame.pdf")


def test_the_gif_has_the_range_and_the_size_chosen_and_is_as_large_as_estimated(user, tmp_path):
    user.press("+", "+")
    user.menu("The Animation as GIF")
    dialog = user.dialog(GifDialog)
    user.choose(dialog.scale, "Small")
    user.choose(dialog.steps.last, "Iteration 1, Project 3")
    user.choose(dialog.steps.first, "Iteration 1, Project 1")
    seconds, megabytes = re.match(r"(\d+) s .*about ([\d.]+) MB", dialog.estimate.plain).groups()
    user.push("Export…", dialog)
    user.name_file(tmp_path / "film.gif")
    user.until((tmp_path / "film.gif").exists)
    assert 2 / 3 < (tmp_path / "film.gif").stat().st_size / 1e6 / float(megabytes) < 3 / 2
    with Image.open(tmp_path / "film.gif") as gif:
        assert gif.size == (696, 450)
        milliseconds = 0
        for number in range(gif.n_frames):
            gif.seek(number)
            milliseconds += gif.info["duration"]
        last = np.asarray(gif.convert("RGB"), int)
    assert abs(milliseconds / 1000 - int(seconds)) <= 0.6
    user.go_to("merge")
    expected = image_export.as_pillow(render_frame(user.playback.frame(), 696, 450))
    assert abs(last - np.asarray(expected)).mean() < 1


@pytest.mark.parametrize("entry", ["The Animation as GIF", "The Word's Steps as PDF"])
def test_an_export_can_be_cancelled(user, tmp_path, entry):
    (action,) = [each for each in user.window.step.exports if each.iconText().startswith(entry)]
    action.trigger()
    user.push("Export…", user.dialog(RangeDialog))
    user.name_file(tmp_path / "out")
    progress = user.dialog(QProgressDialog)
    user.until(lambda: progress.value() > 0)
    QTest.keyClick(progress, Qt.Key.Key_Escape)
    user.settle()
    assert not list(tmp_path.glob("out*"))
    assert not user.dialogs()


def test_a_stretch_of_the_words_steps_is_exported(user, tmp_path):
    user.menu("The Word's Steps as PDF")
    dialog = user.dialog(RangeDialog)
    user.choose(dialog.steps.last, "Iteration 1, Project 1")
    user.choose(dialog.steps.first, "Iteration 2, Aggregate 3")  # The last step gives way.
    user.choose(dialog.steps.last, "Decide")
    user.push("Export…", dialog)
    user.name_file(tmp_path / "steps.pdf")
    user.settle()
    assert page_sizes(tmp_path / "steps.pdf") == [(960, 540)] * 3
    text = text_of(tmp_path / "steps.pdf")
    assert "the codeword that was sent" in text
    assert "Click" not in text


@pytest.fixture
def lesson_file(tmp_path):
    """Three views, and four steps in all."""
    document = read_workspace(DATA / "why-these-subspaces.pcpa")
    states = {moment.state.place.view: moment.state for moment in document.lesson.moments}
    word = replace(resources.opening_document(), lesson=Lesson())
    moments = (
        Moment(MARKUP, f"Caption {MARKUP}", word, play=("cosets", "gather")),
        Moment("Overlaps", "Long " * 200, states["subspaces"]),
        Moment("Curves", "", states["simulate"]),
    )
    write_workspace(path := tmp_path / "in.pcpa", replace(word, lesson=Lesson("<i>Ours", moments)))
    return path


def test_a_lesson_is_exported_from_the_window_with_its_words_as_text(user, lesson_file, tmp_path):
    user.window.documents.open(lesson_file)
    user.settle()
    export(user, "The Lesson as a Handout", tmp_path / "handout")
    assert page_sizes(tmp_path / "handout.pdf") == [(595, 842)] * 2
    text = text_of(tmp_path / "handout.pdf")
    assert f"1. {MARKUP} Caption {MARKUP}" in text
    assert text.count("Long") == 200
    assert "<i>Ours" in text


def test_the_command_line_needs_no_display(lesson_file, tmp_path):
    settings = {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"}
    environment = {key: value for key, value in os.environ.items() if key not in settings}
    command = [sys.executable, "-m", "pcpa_gui", lesson_file, "--pdf", tmp_path / "out.pdf"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=200)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("Wrote 5 pages")
    assert page_sizes(tmp_path / "out.pdf") == [(960, 540)] * 5  # With the title page.


def test_a_workspace_with_no_lesson_gives_its_words_steps(desktop, tmp_path):
    document = replace(read_workspace(DATA / "reed-muller-codes.pcpa"), lesson=Lesson())
    write_workspace(tmp_path / "in.pcpa", document)
    assert write_handout(tmp_path / "in.pcpa", tmp_path / "out.pdf", "a4", word=False) == 9
    text = text_of(tmp_path / "out.pdf")
    assert text.index("monomial") < text.index("projection") < text.index("Correct")


@pytest.mark.parametrize(
    ("source", "target", "cause"),
    [
        ("absent.pcpa", "out.pdf", "no such file"),
        ("in.pcpa", "in.pcpa", "must end in .pdf"),
        ("in.pcpa", "absent/out.pdf", "does not exist"),
    ],
)
def test_a_handout_that_cannot_be_made_names_the_cause(desktop, lesson_file, source, target, cause):
    before, folder = lesson_file.read_bytes(), lesson_file.parent
    with pytest.raises(ValueError, match=cause):
        write_handout(folder / source, folder / target, "slides", word=False)
    assert lesson_file.read_bytes() == before


@pytest.mark.parametrize(
    "line", ["--pdf out.pdf", "in.pcpa --paper a4", "in.pcpa --word", "in.pcpa --copies 3"]
)
def test_incomplete_options_are_refused(line, capsys):
    with pytest.raises(SystemExit):
        launcher.main(line.split())
    assert " need" in capsys.readouterr().err.splitlines()[-1]
