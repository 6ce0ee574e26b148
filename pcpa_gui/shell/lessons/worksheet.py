"""Homework on A4: a sheet for each student, and its key."""

import math
from collections.abc import Callable, Iterator, Sequence

from PySide6.QtCore import QRectF

from pcpa_gui.models.lessons.homework import Sheet
from pcpa_gui.models.lessons.questions import pcpa_steps
from pcpa_gui.models.lessons.questions.exercise import Exercise, Row
from pcpa_gui.shell.lessons import caption
from pcpa_gui.shell.lessons.handout import A4_AREA, draw_a4_foot, paper_painter
from pcpa_gui.shell.lessons.question_picture import Response, Table
from pcpa_gui.widgets.painting.painter import Painter
from pcpa_gui.widgets.painting.recording import Recording

_TYPE, _SMALL_TYPE, _TABLE_TYPE, _GAP = 13, 11, 14, 6  # In 96ths of an inch.
_LETTERS = "abcdef"

Pages = Callable[[str, int, Sheet], Iterator[Recording]]


class _Pages:
    """Blocks, one below another. A block that does not fit begins a new page."""

    def __init__(self) -> None:
        self.painters: list[Painter] = []
        self._top = math.inf

    def add(
        self,
        text: str,
        rows: Sequence[Row] = (),
        after: str = "",
        pixels: int = _TYPE,
        bold: bool = False,
        revealed: bool = False,
        space: float = 2 * _GAP,
    ) -> None:
        """A text, a table, and another text."""
        width, table = A4_AREA.width(), Table(rows) if rows else None
        first = caption.fitted(text, width, A4_AREA.height(), pixels, bold)
        last = caption.fitted(after, width, A4_AREA.height(), pixels)
        em = min(_TABLE_TYPE, width / table.width) if table else 0
        table_height = table.height * em + 3 * _GAP if table else 0
        if self._top + first.height + table_height + last.height > A4_AREA.bottom():
            self.painters.append(paper_painter(_TYPE))
            self._top = A4_AREA.top()
        painter = self.painters[-1]
        first.draw(painter, self._take(first.height))
        if table:
            with painter.sized(em):
                table.draw(painter, self._take(table_height), Response(revealed=revealed))
        last.draw(painter, self._take(last.height))
        self._top += space

    def recordings(self, title: str, name: str) -> Iterator[Recording]:
        for number, painter in enumerate(self.painters, 1):
            draw_a4_foot(painter, title, f"{name}, page {number} of {len(self.painters)}")
            yield painter.recording()

    def _take(self, height: float) -> QRectF:
        self._top += height
        return QRectF(A4_AREA.x(), self._top - height, A4_AREA.width(), height)


def sheet_pages(title: str, copy: int, sheet: Sheet) -> Iterator[Recording]:
    pages = _Pages()
    pages.add(title or "Homework", pixels=19, bold=True, space=2)
    pages.add(f"Sheet {copy}          Name: {'_' * 40}", space=3 * _GAP)
    blank = f"Answer: {'_' * 28}"
    for number, exercise in enumerate(sheet.exercises, 1):
        pages.add(f"{number}. {exercise.prompt}", exercise.rows, _options(exercise) + blank)
    if sheet.tasks:
        pages.add("One iteration of PCPA", pixels=15, bold=True, space=_GAP)
        for text, rows in sheet.givens:
            pages.add(text, rows, space=_GAP)
        pages.add(pcpa_steps.METHOD, pixels=_SMALL_TYPE)
    for number, exercise in enumerate(sheet.tasks, len(sheet.exercises) + 1):
        pages.add(f"{number}. {exercise.task}\n\n{blank}", space=3 * _GAP)
    return pages.recordings(title, f"Sheet {copy}")


def key_pages(title: str, copy: int, sheet: Sheet) -> Iterator[Recording]:
    pages = _Pages()
    pages.add(f"Key to sheet {copy}", pixels=19, bold=True)
    for number, exercise in enumerate((*sheet.exercises, *sheet.tasks), 1):
        own = number <= len(sheet.exercises)
        asked, rows = (exercise.prompt, exercise.rows) if own else (exercise.task, ())
        answer = f"Answer: {exercise.result.rstrip('.')}.\n{exercise.working}"
        pages.add(f"{number}. {asked}", rows, answer, revealed=True)
    if sheet.working:
        pages.add("The whole working", pixels=15, bold=True, space=_GAP)
    for text, rows in (*sheet.givens, *sheet.working):
        pages.add(text, rows, revealed=True)
    return pages.recordings(title, f"Key to sheet {copy}")


def _options(exercise: Exercise) -> str:
    if exercise.rows:  # The options are bits or signs, and go without saying.
        return ""
    return "".join(f"({_LETTERS[i]}) {text}\n" for i, text in enumerate(exercise.options))
