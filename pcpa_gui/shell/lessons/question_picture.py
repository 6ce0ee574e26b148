"""A question's own picture: rows of cells, and below them its options."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from pcpa_gui.models.lessons.questions.exercise import Cell, Exercise, Row
from pcpa_gui.shell.lessons import caption
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter
from pcpa_gui.widgets.theme import mix

CHOICES = "choice"
"""The name of the cells that can be clicked. Their ids are what a click answers."""

# In type sizes.
_ROW, _HEADING, _HEADING_TYPE, _LABEL_TYPE = 1.5, 1.0, 0.66, 0.72
_CHARACTER, _WIDEST_CELL, _BAR_COLUMNS = 0.64, 4.6, 2
_SHORT_OPTION = 14  # Options of up to so many characters stand side by side.


@dataclass(frozen=True)
class Response:
    """What the student has done so far."""

    chosen: frozenset[int] = frozenset()
    typed: str = ""
    revealed: bool = False


class Table:
    """Rows whose cells line up. Its sizes are in type sizes."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = rows
        cells = [cell for row in rows for cell in row.cells]
        longest = max(
            1,
            *(len(cell.text) for cell in cells if not cell.hidden),  # Or the width would tell.
            *(_HEADING_TYPE * len(cell.heading) for cell in cells),
        )
        self.cell_width = _CHARACTER * longest + 0.35
        label = max(len(row.label) for row in rows)
        self.label_width = label and _LABEL_TYPE * 0.58 * label + 0.4
        self.columns = max(sum(map(_span, row.cells)) for row in rows)
        self.width = self.label_width + self.columns * self.cell_width
        self.height = sum(_ROW + _HEADING * _has_headings(row) for row in rows)

    def draw(self, painter: Painter, rect: QRectF, response: Response) -> dict[int, QRectF]:
        """Centred in `rect`, with cells as wide as fits. Returns each choice's area."""
        em = painter.unit
        width = min((rect.width() - self.label_width * em) / self.columns, _WIDEST_CELL * em)
        width = max(width, self.cell_width * em)
        left = rect.center().x() - (self.columns * width - self.label_width * em) / 2
        spare = min(max(rect.height() / em - self.height, 0) / len(self.rows), _ROW / 3)
        height, areas = (_ROW + spare) * em, dict[int, QRectF]()
        y = rect.center().y() - (self.height + spare * len(self.rows)) * em / 2
        for row in self.rows:
            x, y = left, y + _HEADING * em * _has_headings(row)
            label = QRectF(left - self.label_width * em, y, (self.label_width - 0.3) * em, height)
            if row.label:
                painter.text(label, row.label, RIGHT, painter.theme.muted, _LABEL_TYPE)
            for cell in row.cells:
                box = QRectF(x, y, width * _span(cell), height)
                _draw_cell(painter, box, cell, em, response)
                if cell.choice is not None:
                    areas[cell.choice] = areas.get(cell.choice, box).united(box)
                x += box.width()
            y += height
        return areas


def draw(painter: Painter, rect: QRectF, exercise: Exercise, response: Response) -> None:
    """`painter.unit` is the size of the narration's type."""
    u, options = painter.unit, exercise.options
    rect, areas = rect.adjusted(0.5 * u, 0, -0.5 * u, -0.3 * u), {}
    if exercise.rows:
        table, room = Table(exercise.rows), rect.adjusted(0, 0, 0, -3.6 * u * bool(options))
        em = min(room.width() / table.width, room.height() / table.height, 2.3 * u)
        with painter.sized(em):
            areas = table.draw(painter, room, response)
        rect.setTop(room.bottom())
    if options:
        areas = _draw_options(painter, rect, options)
    if not areas:
        return
    boxes = np.array([area.getRect() for area in areas.values()])
    if not response.revealed:
        painter.target(CHOICES, boxes, click=int, ids=list(areas))
    for choice in sorted(areas, key=lambda each: -areas[each].x()):  # No frame crosses a tick.
        _mark(painter, areas[choice].adjusted(1, 1, -1, -1), choice, exercise, response)


def _mark(
    painter: Painter, area: QRectF, choice: int, exercise: Exercise, response: Response
) -> None:
    theme, radius = painter.theme, 0.42 * painter.unit
    if response.revealed and isinstance(exercise.answer, frozenset) and choice in exercise.answer:
        painter.outline(area, theme.right, 1.3)
        painter.discs(np.array(area.topRight().toTuple()), radius + 2, theme.base)
        painter.tick(area.topRight(), True, 0.7 * radius)
    elif choice in response.chosen and response.revealed:
        painter.errors(np.array([area.getRect()]))
    elif choice in response.chosen:
        painter.outline(area, theme.accent, 1.3)


def options_height(options: Sequence[str]) -> float:
    """What they need under a picture, in type sizes."""
    return 3.2 if _side_by_side(options) else 2.2 * len(options) + 0.3


def _side_by_side(options: Sequence[str]) -> bool:
    return max(map(len, options)) <= _SHORT_OPTION and len(options) <= 4


def _draw_options(painter: Painter, rect: QRectF, options: Sequence[str]) -> dict[int, QRectF]:
    u, count, areas = painter.unit, len(options), {}
    across = _side_by_side(options)
    columns, rows = (count, 1) if across else (1, count)
    width = min(rect.width() / columns, (11 if across else 34) * u)
    height = min(rect.height() / rows, 3.2 * u)
    left, top = rect.center().x() - columns * width / 2, rect.center().y() - rows * height / 2
    colour = mix(painter.theme.base, painter.theme.accent, 0.1)
    for index, option in enumerate(options):
        row, column = divmod(index, columns)
        area = QRectF(left + column * width, top + row * height, width, height)
        areas[index] = area = area.adjusted(0.4 * u, 0.25 * u, -0.4 * u, -0.25 * u)
        painter.fill(area, colour, 0.15 * u)
        room = area.adjusted(0.7 * u, 0, -0.7 * u, 0)
        text = caption.fitted(option, room.width(), room.height(), (1.5 if across else 1.1) * u)
        room.setTop(room.center().y() - text.height / 2)
        text.draw(painter, room, align=CENTRE if across else 0)
    return areas


def _draw_cell(painter: Painter, box: QRectF, cell: Cell, em: float, response: Response) -> None:
    theme, inner = painter.theme, box.adjusted(1, 1, -1, -1)
    above = QRectF(box.x(), box.y() - 0.85 * em, box.width(), 0.8 * em)
    _write(painter, above, cell.heading, _HEADING_TYPE * em, theme.muted)
    if cell.hidden and not response.revealed:
        painter.fill(inner, mix(theme.base, theme.accent, 0.08))
        if cell.choice is None:
            painter.outline(inner, theme.accent, 0.6, dashed=True)
        size = min(em, inner.width() / (_CHARACTER * len(response.typed or "?")))
        _write(painter, box, response.typed or "?", size, theme.accent)
    elif cell.bar is not None and cell.llr is not None:
        bar = inner.adjusted(0.2 * em, 0, 0, 0)
        digits = bar.adjusted(bar.width() - 3.4 * em, 0, 0, 0)
        bar.setWidth((bar.width() - digits.width()) * cell.bar)
        painter.fill(bar, theme.colour(cell.llr))
        _write(painter, digits, cell.text, 0.85 * em, theme.ink)
    elif cell.text:
        plain = mix(theme.base, theme.accent, 0.3) if cell.marked else theme.placeholder
        painter.fill(inner, plain if cell.llr is None else theme.colour(cell.llr))
        size = min(em, inner.width() / (_CHARACTER * len(cell.text)))
        _write(painter, box, cell.text, size, theme.ink)
        if cell.hidden:
            painter.outline(inner, theme.accent, 1.3)


def _write(painter: Painter, box: QRectF, text: str, pixels: float, ink: QColor) -> None:
    if text:
        painter.labels(np.array([box.getRect()]), [text], pixels, ink)


def _span(cell: Cell) -> int:
    return 1 if cell.bar is None else _BAR_COLUMNS


def _has_headings(row: Row) -> bool:
    return any(cell.heading for cell in row.cells)
