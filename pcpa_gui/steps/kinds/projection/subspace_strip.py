"""A row of subspaces, each marked as having decoded rightly or wrongly."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF

from pcpa.arrays import BoolArray
from pcpa_gui.widgets.cell_painter import CENTRE, CellPainter
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.theme import Pixels

_WAITING, _DONE, _RIGHT, _WRONG = range(4)


def draw(painter: CellPainter, strip: Grid, judged: BoolArray, right: BoolArray | None) -> None:
    theme, roomy = painter.theme, strip.cell_width >= 0.9 * painter.unit
    strengths = (0.8, 0.2, 0.25) if roomy else (1, 0.35, 1)
    tints = theme.tints(*zip((theme.line, theme.right, theme.wrong), strengths, strict=True))
    outcomes = _DONE if right is None else np.where(right, _RIGHT, _WRONG)
    states = np.where(judged, outcomes, _WAITING)
    pixels = np.insert(tints, _WAITING, theme.placeholder.rgb())[states]
    if roomy:
        painter.image(strip, pixels)
        _label_cells(painter, strip, states.tolist())
    else:
        _draw_narrow(painter, strip, pixels, states == _WRONG)


def _label_cells(painter: CellPainter, strip: Grid, states: list[int]) -> None:
    u = painter.unit
    named = strip.cell_width >= 3.2 * u
    for j, state in enumerate(states):
        cell, marked = strip.cell(j), state in (_RIGHT, _WRONG)
        if named:
            painter.text(cell.adjusted(0, 0, -1.1 * u if marked else 0, 0), f"B_{j + 1}", CENTRE)
        if marked:
            x = cell.center().x() + (0.95 * u if named else 0)
            painter.tick(QPointF(x, cell.center().y()), state == _RIGHT, 0.3 * u)


def _draw_narrow(painter: CellPainter, strip: Grid, pixels: Pixels, wrong: BoolArray) -> None:
    """With no room for a ✗, the wrong ones stand out by their height."""
    painter.image(strip, np.where(wrong, pixels, np.uint32(painter.theme.base.rgb())))
    edge = round(strip.cell_height / 4)
    middle = replace(strip, y=strip.y + edge, cell_height=strip.cell_height - 2 * edge)
    painter.image(middle, pixels, row_gaps=False)
