"""Exporting a handout from the window, and from the command line."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pcpa.cancel import Cancel
from pcpa.storage import atomic
from pcpa.storage.workspace import Lesson, Moment, Snapshot
from pcpa_gui.models.documents.opening import read_document
from pcpa_gui.models.lessons.prepared import Prepared, prepare
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.shell.lessons.handout import PAPERS, Handout, Paper, sheets
from pcpa_gui.widgets import controls, dialogs
from pcpa_gui.widgets.exporter import Parts, StagedExport
from pcpa_gui.widgets.step_range import RangeDialog


def steps_of_word(state: Snapshot, play: tuple[str, str]) -> Lesson:
    """A lesson with no words of its own, which plays these steps."""
    state = replace(state, place=replace(state.place, view="step"))
    return Lesson(f"A word of {state.scene.word_code}", (Moment("", "", state, play),))


def write_handout(source: Path, target: Path, paper: Paper, word: bool) -> int:
    """Write a workspace's lesson, or else all its word's steps. Returns the number of pages."""
    if target.suffix.lower() != ".pdf":
        raise ValueError(f"{target}: a handout's name must end in .pdf")
    document = read_document(source)
    lesson = document.lesson
    if word or not lesson.moments:
        state = replace(document, place=replace(document.place, opened=None))
        lesson = steps_of_word(state, ("", ""))
    prepared = _prepare_all(lesson, [], Cancel())
    handout = Handout(lesson.title, sheets(lesson, prepared), paper)
    pages = max(handout.draw_pages())
    atomic.write_bytes(target, handout.pdf.data)
    return pages


def export_lesson(
    parent: QWidget, workspace: Workspace, lesson: Lesson, paper: Paper, ready: list[Prepared]
) -> None:
    def parts(path: Path, progress: StagedExport) -> Parts:
        prepared: list[Prepared] = []
        yield lambda job: prepared.extend(_prepare_all(lesson, ready, job))
        handout = Handout(lesson.title, sheets(lesson, prepared), paper)
        for page in handout.draw_pages():
            progress.show_done(page, handout.pages)
            yield None
        data = handout.pdf.data
        yield lambda _: atomic.write_bytes(path, data)

    def start(path: Path) -> None:
        StagedExport(parent, workspace, path).run(partial(parts, path))

    name = "slides" if paper == "slides" else "handout"
    dialogs.choose_target(parent, "Export", name, {"PDF": "pdf"}, start)


def export_word(parent: QWidget, workspace: Workspace) -> None:
    """Ask which steps of the word on show, and on which paper."""
    if (timeline := workspace.playback.timeline) is None:
        workspace.failed.emit("This word has no steps to export.")
        return
    state, paper = workspace.snapshot(), controls.combo("Paper", PAPERS, lambda: None)
    dialog = RangeDialog(parent, "Export the Word's Steps", timeline, {"Paper": paper})
    dialog.accepted.connect(
        lambda: export_lesson(
            parent, workspace, steps_of_word(state, dialog.steps.chosen), paper.currentData(), []
        )
    )
    dialogs.present(dialog)


def _prepare_all(lesson: Lesson, ready: list[Prepared], cancel: Cancel) -> list[Prepared]:
    found: list[Prepared] = []
    for number, moment in enumerate(lesson.moments, 1):
        known = next((each for each in ready if each.state is moment.state), None)
        found.append(known or prepare(moment, found, cancel))
        if problem := found[-1].problem:
            raise ValueError(f"the word of moment {number} cannot be shown: {problem}")
    return found
