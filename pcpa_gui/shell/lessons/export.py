"""Exporting a lesson in each of its formats, from the window and from the command line."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from pcpa.arrays import check_int
from pcpa.cancel import Cancel
from pcpa.channels.base import DEFAULT_SEED, MAX_SEED
from pcpa.storage import atomic
from pcpa.storage.workspace import Lesson, Moment, Snapshot
from pcpa_gui.models.documents.opening import read_document
from pcpa_gui.models.lessons import homework
from pcpa_gui.models.lessons.prepared import Prepared, prepare_all
from pcpa_gui.models.lessons.presses import lesson_presses
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.shell import type_size
from pcpa_gui.shell.lessons import handout, worksheet
from pcpa_gui.shell.lessons.handout import PAPERS, SIZES, Paper
from pcpa_gui.shell.lessons.web.page import page_parts
from pcpa_gui.widgets import controls, dialogs
from pcpa_gui.widgets.exporter import Parts, StagedExport
from pcpa_gui.widgets.painting.recording import Recording
from pcpa_gui.widgets.step_range import RangeDialog
from pcpa_gui.widgets.vector_files import Pdf

Report = Callable[[int, int], object]
"""Hears how many of how many pages are done."""


def steps_of_word(state: Snapshot, play: tuple[str, str]) -> Lesson:
    """A lesson with no words of its own, which plays these steps."""
    state = replace(state, place=replace(state.place, view="step"))
    return Lesson("", (Moment(f"A word of {state.word_code}", "", state, play, formula=True),))


def read_lesson(source: Path, word: bool = False, focus: str = "") -> Lesson:
    """A workspace's lesson, or else all its word's steps."""
    document = read_document(source)
    if document.lesson.moments and not word:
        return document.lesson
    return _all_steps(document, focus)


def _all_steps(state: Snapshot, focus: str) -> Lesson:
    """With the state's own focus, unless given another."""
    place = replace(state.place, opened=None, focus=focus or state.place.focus, zoom=1.0)
    return steps_of_word(replace(state, place=place), ("", ""))


def write_handout(source: Path, target: Path, paper: Paper, word: bool) -> int:
    """Returns the number of pages."""
    _check_name(target, ".pdf")
    pages: list[int] = []
    lesson = read_lesson(source, word)
    _run(_handout_parts(lesson, [], paper, 1.0, target, lambda done, _: pages.append(done)))
    return pages[-1]


def write_worksheets(source: Path, target: Path, copies: int, seed: int) -> None:
    _check_name(target, ".pdf")
    check_int(copies, "the number of copies", 1, homework.MAX_COPIES)
    check_int(seed, "the seed", 0, MAX_SEED)
    _run(_worksheet_parts(read_lesson(source), [], copies, seed, target, lambda *_: None))


def write_web_page(source: Path, target: Path, word: bool, report: Report) -> None:
    _check_name(target, ".html", ".htm")
    _run(page_parts(read_lesson(source, word, "auto"), [], target, report))


def key_of(sheets: Path) -> Path:
    return sheets.with_stem(f"{sheets.stem}-key")


def export_lesson(
    parent: QWidget, workspace: Workspace, lesson: Lesson, paper: Paper, ready: list[Prepared]
) -> None:
    parts = partial(_handout_parts, lesson, ready, paper, type_size.remembered())
    _export(parent, workspace, "slides" if paper == "slides" else "handout", parts)


def export_web_page(parent: QWidget, workspace: Workspace, ready: list[Prepared]) -> None:
    """With no lesson, the page holds all the steps of the word on show."""
    lesson = (
        workspace.lesson if workspace.lesson.moments else _all_steps(workspace.snapshot(), "auto")
    )
    _export(parent, workspace, "lesson", partial(page_parts, lesson, ready), {"Web page": "html"})


class WorksheetDialog(QDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, ready: list[Prepared]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export Worksheets")
        self.copies = controls.spin("Copies", 1, homework.MAX_COPIES, lambda: None)
        self.seed = controls.spin("Seed", 0, 999_999, lambda: None)
        self.copies.setValue(30)
        self.seed.setValue(DEFAULT_SEED)
        note = "Each copy gets other numbers, and the same seed gives the same copies. The key is "
        note += "written beside them, with “-key” in its name."
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = controls.form({"Copies": self.copies, "Seed": self.seed})
        self.setLayout(
            controls.column(form, controls.Label(note, "muted", wrap=True), buttons, margin=10)
        )

        def choose_file() -> None:
            numbers = self.copies.value(), self.seed.value()
            parts = partial(_worksheet_parts, workspace.lesson, ready, *numbers)
            _export(parent, workspace, "worksheets", parts)

        self.accepted.connect(choose_file)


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


def _export(
    parent: QWidget,
    workspace: Workspace,
    name: str,
    parts: Callable[[Path, Report], Parts],
    kinds: dict[str, str] | None = None,
) -> None:
    def start(path: Path) -> None:
        StagedExport(parent, workspace, path).run(lambda progress: parts(path, progress.show_done))

    dialogs.choose_target(parent, "Export", name, kinds or {"PDF": "pdf"}, start)


def _run(parts: Parts) -> None:
    """With no window, every part runs on this thread."""
    for part in filter(None, parts):
        part(Cancel())  # type: ignore[arg-type]


def _check_name(target: Path, *endings: str) -> None:
    if target.suffix.lower() not in endings:
        raise ValueError(f"{target}: the file's name must end in {endings[0]}")


def _handout_parts(
    lesson: Lesson,
    ready: Sequence[Prepared],
    paper: Paper,
    scale: float,
    path: Path,
    report: Report,
) -> Parts:
    prepared: list[Prepared] = []
    yield lambda job: prepared.extend(prepare_all(lesson, ready, job))
    presses, title = list(lesson_presses(lesson, prepared)), lesson.title
    pdf = Pdf(SIZES[paper], title or lesson.moments[0].title)
    if paper == "slides":
        pages = handout.slides(title, presses, SIZES[paper], scale)
    else:
        pages = handout.handout(title, presses)
    for page in handout.write_pages(pdf, pages):
        report(page, handout.page_count(paper, title, len(presses)))
        yield None
    data = pdf.data
    yield lambda _: atomic.write_bytes(path, data)


def _worksheet_parts(
    lesson: Lesson, ready: Sequence[Prepared], copies: int, seed: int, path: Path, report: Report
) -> Parts:
    sheets: list[homework.Sheet] = []
    yield lambda job: sheets.extend(homework.sheets(lesson, ready, copies, seed, job))
    files: list[bytes] = []

    def pages(of_copy: worksheet.Pages) -> Iterator[Recording]:
        for copy, sheet in enumerate(sheets, 1):
            report(len(files) * copies + copy, 2 * copies + 1)
            yield from of_copy(lesson.title, copy, sheet)

    for of_copy in (worksheet.sheet_pages, worksheet.key_pages):
        pdf = Pdf(SIZES["a4"], lesson.title)
        yield from (None for _ in handout.write_pages(pdf, pages(of_copy)))
        files.append(pdf.data)
    yield lambda _: atomic.write_bytes(path, files[0])
    yield lambda _: atomic.write_bytes(key_of(path), files[1])
