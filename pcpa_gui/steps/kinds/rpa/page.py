"""RPA's way down from a projection to an FHT, and back up: in place of the butterfly."""

from functools import partial

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.arrays import BitArray, FloatArray
from pcpa.decoders import rules
from pcpa_gui.models.formatting import count, number
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.easing import between, ease
from pcpa_gui.steps.kinds.projection.captions import box_plus_formula
from pcpa_gui.steps.scaling import rescaled, unit_text
from pcpa_gui.views.step import colouring
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.views.step.targets import Target
from pcpa_gui.widgets.cell_painter import RIGHT, CellPainter
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.theme import as_llr


def draw(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    descent, code, depth = frame.descent, frame.annotated.code, frame.annotated.depth
    for level, grid in enumerate(layout.down, 1):
        above = (layout.rows[0], *layout.down)[level - 1]
        values, share = descent.projections[level], frame.progress("descend", level - 1)
        note = f"RM({code.r - 1 - level},{code.m - 1 - level}), line 1 of {above.columns - 1}"
        _name(painter, layout, grid, "descend", note + unit_text(values), share)
        _row(painter, frame, grid, values, frame.truth(level + 1), share)
        if 0 < share < 1:  # Neighbours come together.
            entries = np.arange(above.columns)
            boxes = between(above.boxes(), grid.boxes(entries // 2), ease(share, 0, 0.8))
            shown = rescaled(descent.projections[level - 1])
            colours = colouring.pixels(painter.theme, frame, shown, frame.truth(level))
            painter.loose_cells(boxes, shown, False, colours)

    leaf, share = rules.first_order_word(frame.butterfly[-1])[1], frame.progress("leaf")
    _name(painter, layout, layout.up[0], "FHT's word", "", share)
    if share < 1:
        painter.placeholder(layout.up[0])
    else:
        colouring.bits(painter, frame, layout.up[0], leaf, frame.truth(-1))
        _mark_errors(painter, layout.up[0], as_llr(leaf), frame.truth(-1))

    for part, grid in enumerate(layout.up[1:]):
        level, share = depth - 1 - part, frame.progress("ascend", part)
        values = descent.results[level]
        note = f"after {count(descent.rounds[level], 'iteration')}{unit_text(values)}"
        label = "return" if level else f"return{unit_text(values)}"
        _name(painter, layout, grid, label, note if level and share else "", share)
        _row(painter, frame, grid, values, frame.truth(level + 1), share)
        if 0 < share < 1:  # Each decoded entry opens out into votes for its pair.
            entries = np.arange(grid.columns)
            boxes = between(layout.up[part].boxes(entries // 2), grid.boxes(), ease(share, 0, 0.8))
            shown = rescaled(values)
            colours = colouring.pixels(painter.theme, frame, shown, frame.truth(level + 1))
            painter.loose_cells(boxes, shown, False, colours)


def targets(layout: Layout, frame: Frame) -> list[Target]:
    if not frame.annotated.depth:
        return []
    descent = frame.descent

    def projected(level: int, entry: int) -> str:
        pair = descent.projections[level - 1][2 * entry : 2 * entry + 2]
        value = number(descent.projections[level][entry])
        return f"**Entry {entry}** merges two above it\n{box_plus_formula(pair, 'exact')} = {value}"

    def returned(level: int, entry: int) -> str:
        before, after = descent.projections[level][entry], descent.results[level][entry]
        return f"**Entry {entry}** went down as {number(before)}, and returns as {number(after)}"

    down = [Target(grid, partial(projected, level)) for level, grid in enumerate(layout.down, 1)]
    up = [Target(grid, partial(returned, level)) for level, grid in enumerate(layout.up[:0:-1])]
    return down + up


def _name(
    painter: CellPainter, layout: Layout, grid: Grid, label: str, note: str, share: float
) -> None:
    theme, rect = painter.theme, grid.rect
    painter.text(layout.gutter(rect), label, RIGHT, theme.muted, 0.95)
    left = rect.right() + 0.6 * painter.unit
    if note:
        room = QRectF(left, rect.y(), layout.subspace_area.right() - left, rect.height())
        painter.text(room, note, ink=theme.ink if share else theme.muted, size=0.9)


def _row(
    painter: CellPainter,
    frame: Frame,
    grid: Grid,
    values: FloatArray,
    truth: BitArray | None,
    share: float,
) -> None:
    if share < 1:
        painter.placeholder(grid)
    else:
        colouring.cells(painter, frame, grid, rescaled(values), truth)
        _mark_errors(painter, grid, values, truth)


def _mark_errors(painter: CellPainter, grid: Grid, llr: FloatArray, truth: BitArray | None) -> None:
    if truth is not None:
        painter.errors(grid.boxes(np.flatnonzero(llr * (1 - 2.0 * truth) < 0)))
