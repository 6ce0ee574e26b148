"""A panel with only the few numbers that one result comes from, large, whatever the code."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa_gui.models.formatting import number
from pcpa_gui.steps.page import Panel, heading
from pcpa_gui.steps.scaling import rescaled, unit_text
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.marks import Cell
from pcpa_gui.widgets.painting.painter import CENTRE, Painter

_CELL, _ROW, _ARROW = 4.0, 4.0, 1.0  # In type sizes.


@dataclass(frozen=True)
class Term:
    label: str
    value: float
    cell: Cell
    """The cell of the whole picture that it enlarges."""
    wrong: bool = False
    is_bit: bool = False
    hidden: bool = False
    """Its place is kept free."""


def close_up(
    title: str,
    terms: Sequence[Term],
    result: Term,
    shown: float,
    name: str = "close-up",
    widest: int = 5,
    turned: bool = False,
    unit: float = 1.0,
) -> Panel:
    """The terms, at most `widest` in a row, and an arrow to the result, which is so far `shown`.

    `turned` LLRs are positive where they are right. A value of 1 has the colour of `unit`.
    """
    rows = math.ceil(len(terms) / widest) or 1
    columns = math.ceil(len(terms) / rows) or 1
    llrs = np.array([term.value for term in (*terms, result) if not term.is_bit])

    def draw_term(painter: Painter, term: Term, place: QRectF) -> None:
        u = painter.unit
        above = QRectF(place.x() + 0.2 * u, place.y(), place.width() - 0.4 * u, 1.3 * u)
        painter.text(above, term.label, CENTRE, size=0.9)
        gap = 0.08 * u * (widest > 3)
        grid = Grid.filling(place.adjusted(gap, 1.3 * u, -gap, -0.2 * u), 1, 1)
        with painter.sized(max(u, 0.7 * grid.cell_height)):
            if term.is_bit:
                painter.bits(grid, np.array([term.value], np.uint8))
            else:
                llr = rescaled(np.array([term.value]), llrs)
                scale = painter.theme.agreement_pixels if turned else painter.theme.pixels
                colours = scale(llr * unit)
                painter.cells(grid, llr, pixels=colours, decimals=2 if widest > 3 else 1)
        painter.errors(grid.boxes()[: int(term.wrong)])
        tip = f"**{term.label}**: {number(term.value, 0 if term.is_bit else 2)}"
        painter.target(term.cell[0], grid, lambda _: tip, values=[term.value], ids=[term.cell[1]])

    def draw(painter: Painter, rect: QRectF) -> None:
        u = painter.unit
        spare = max(rect.height() - (1.7 + 1.2 * _ROW * rows) * u, 0) / 2
        rect = rect.adjusted(0, spare, 0, -spare)
        heading(painter, rect, f"**{title}**{unit_text(llrs)}")
        room = rect.adjusted(0, 1.7 * u, 0, 0)
        width, height = (room.width() - _ARROW * u) / (columns + 1), room.height() / rows
        grid = Grid(room.x(), room.y(), width, height, rows, columns)
        for index, term in enumerate(terms):
            if not term.hidden:
                draw_term(painter, term, grid.cell(index))
        place = grid.cell(0)
        place.moveCenter(QPointF(room.right() - width / 2, grid.rect.center().y()))
        tip = QPointF(place.x() - 0.12 * u, place.center().y() + 0.55 * u)
        with painter.faded(shown):
            painter.arrow(tip - QPointF((_ARROW - 0.24) * u, 0), tip, painter.theme.muted)
            draw_term(painter, result, place)

    return Panel(name, (_CELL * (columns + 1) + _ARROW, 1.7 + _ROW * rows), draw)
