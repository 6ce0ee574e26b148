"""The right of the picture: one subspace's work, from its cosets down to its votes."""

from functools import partial
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF

from pcpa.arrays import FloatArray
from pcpa_gui.models.formatting import basis_text, coset_name, number
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.easing import ease, in_turn
from pcpa_gui.steps.kinds.rpa import page as descent_panel
from pcpa_gui.steps.scaling import unit_text
from pcpa_gui.views.step import colouring
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.widgets.cell_painter import CENTRE, RIGHT, CellPainter
from pcpa_gui.widgets.grid import Grid

MAX_WIRED = 32
"""A longer butterfly is drawn without its wires."""


def draw(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    j, m = frame.subspace, frame.annotated.code.m
    basis = basis_text(frame.annotated.trace.collection.array[j], m)
    painter.title(layout.subspace_title, f"**{frame.annotated.noun.title()} B_{j + 1}**", basis)
    _labels(painter, layout, frame)
    _stack(painter, layout, frame)
    _projection(painter, layout.rows[0], frame)
    if frame.annotated.depth:
        descent_panel.draw(painter, layout, frame)
    else:
        _butterfly(painter, layout, frame)
    draw_spectrum(
        painter, layout.spectrum, frame, frame.progress("leaf" if frame.annotated.depth else "peak")
    )
    _decoded(painter, layout, frame)
    if frame.progress("vote") == 1:
        members = frame.cosets.T
        colouring.cells(
            painter, frame, layout.votes, frame.shown_votes[members], frame.sent(members)
        )
    else:
        painter.placeholder(layout.votes)


def _labels(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    data, u = frame.data, painter.unit
    projection_unit = unit_text(data.projected[frame.subspace])
    labels = [
        (layout.stack.rect, "cosets", unit_text(data.llr_in), ("cosets", "gather")),
        (layout.rows[0].rect, "projection", projection_unit, ("merge",)),
        (layout.spectrum.rect, "spectrum", "", ("peak", "leaf")),
        (layout.decoded.rect, "decoded", "", ("decode", "signs")),
        (layout.votes.rect, "votes", unit_text(data.votes), ("vote", "return")),
    ]
    if not frame.annotated.depth:
        butterfly = layout.rows[1].rect.united(layout.rows[-1].rect)
        labels.append((butterfly, "FHT", projection_unit, ("butterfly",)))
    for rect, text, unit, kinds in labels:
        ink = painter.theme.accent if frame.step.kind in kinds else painter.theme.muted
        gutter = layout.gutter(rect)
        if unit:  # On a line of its own, below.
            gutter.translate(0, -0.5 * u)
            painter.text(gutter.translated(0, 1.05 * u), unit, RIGHT, ink, 0.85)
        painter.text(gutter, text, RIGHT, ink, 0.95)
    painter.headings(layout.stack, coset_name, 0.9)


def _stack(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    grid, members = layout.stack, frame.cosets.T
    if frame.progress("gather") < 1:
        painter.placeholder(grid)
        lit = min(int(frame.progress("cosets") * grid.columns) + 1, grid.columns)
        with painter.faded(0.12):
            painter.qpainter.fillRect(
                grid.column(0).united(grid.column(lit - 1)), painter.theme.accent
            )
        cells = np.arange(members.size).reshape(members.shape)[:, :lit]
        digits = len(frame.name(members.size - 1))
        size = painter.type_size(grid.cell_width, grid.cell_height, 0.66 * digits)
        painter.labels(grid.boxes(cells), map(frame.name, members[:, :lit].ravel().tolist()), size)
        if frame.step.kind == "cosets" and frame.t < 1:
            painter.outline(grid.column(lit - 1), painter.theme.accent, 1.3)
        return
    colouring.cells(painter, frame, grid, frame.shown_llr[members], frame.sent(members))
    colouring.errors(painter, frame, grid, np.flatnonzero(frame.errors[members]))


def _projection(painter: CellPainter, grid: Grid, frame: Frame) -> None:
    if frame.progress("merge") < 1:
        painter.placeholder(grid)
        return
    annotated, j = frame.annotated, frame.subspace
    colouring.cells(painter, frame, grid, frame.shown_projection, annotated.truth(j))
    wrong = annotated.projection_errors(frame.step.iteration, j)
    colouring.errors(painter, frame, grid, np.flatnonzero(wrong))


def _butterfly(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    rows = layout.rows
    done = [frame.progress("butterfly", k) for k in range(len(rows) - 1)]
    if rows[0].columns <= MAX_WIRED:
        for stage, (above, below) in enumerate(pairwise(rows), 1):
            gap = QRectF(above.rect.bottomLeft(), below.rect.topRight())
            with painter.faded((0.85 if done[stage - 1] else 0.25) * min(1, 16 / above.columns)):
                painter.layer(
                    ("wires", stage, above.shape), gap, partial(_wires, above, below, stage)
                )
    for grid, values, share in zip(rows[1:], frame.shown_butterfly[1:], done, strict=True):
        if share == 1:
            painter.cells(grid, values)
        else:
            painter.placeholder(grid)


def wire(above: Grid, below: Grid, source: int, entry: int) -> QLineF:
    start, end = above.cell(source), below.cell(entry)
    return QLineF(start.center().x(), start.bottom(), end.center().x(), end.top())


def _wires(above: Grid, below: Grid, stage: int, painter: CellPainter) -> None:
    entries, stride = range(above.columns), 1 << stage - 1
    with painter.smooth(painter.theme.muted):
        painter.qpainter.drawLines([wire(above, below, i ^ stride, i) for i in entries])
        painter.qpainter.drawLines([wire(above, below, i, i) for i in entries])


def bars(grid: Grid, frame: Frame, grown: float = 1.0) -> FloatArray:
    """The boxes of the spectrum's bars."""
    sizes = np.abs(frame.butterfly[-1])
    room = 0.74 * grid.cell_height  # The rest is for the peak's label.
    heights = sizes / (sizes.max() or 1) * room * in_turn(grown, len(sizes), 0.7)
    boxes, inset = grid.boxes(), 0.18 * grid.cell_width if grid.cell_width > 8 else 0
    boxes[:, 0] += inset
    boxes[:, 1] += grid.cell_height - heights
    boxes[:, 2], boxes[:, 3] = grid.cell_width - 2 * inset, heights
    return boxes


def draw_spectrum(painter: CellPainter, grid: Grid, frame: Frame, share: float) -> None:
    theme, rect = painter.theme, grid.rect
    if not share:
        painter.qpainter.fillRect(rect, theme.placeholder)
        return
    boxes = bars(grid, frame, min(share / 0.65, 1))
    painter.qpainter.fillRect(QRectF(rect.x(), rect.bottom(), rect.width(), 1), theme.line)
    painter.loose_cells(boxes, np.sign(frame.butterfly[-1]) * 9, numbers=False)
    if share <= 0.65:
        return
    with painter.faded(ease(share, 0.65)):
        level, peak = boxes[frame.runner_up, 1], QRectF(*boxes[frame.peak])
        with painter.smooth(theme.muted, dashed=True):
            painter.qpainter.drawLine(QLineF(rect.left(), level, rect.right(), level))
        grow = max(0.0, 2 - peak.width() / 2)
        painter.outline(peak.adjusted(-grow, 0, grow, 0), theme.accent)
        label = QRectF(rect.x(), peak.top() - 1.25 * painter.unit, rect.width(), 1.2 * painter.unit)
        text = f"**peak** at entry {frame.peak}, margin {number(frame.margin)}"
        label.setWidth(max(rect.width(), 15 * painter.unit))
        painter.text(label, text, frame.peak / (grid.columns - 1), theme.accent, 0.88)


def _decoded(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    grid, j = layout.decoded, frame.subspace
    if frame.progress("signs" if frame.annotated.depth else "decode") < 1:
        painter.placeholder(grid)
        return
    decoded, truth = frame.data.decoded[j], frame.annotated.truth(j)
    colouring.bits(painter, frame, grid, decoded, truth)
    if truth is not None:
        wrong = np.flatnonzero(decoded != truth)
        colouring.errors(painter, frame, grid, wrong)
        centre = QPointF(layout.subspace_area.x() + 0.2 * painter.unit, grid.rect.center().y())
        painter.tick(centre, not len(wrong), 0.4 * painter.unit)


def draw_cancelling(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    """Point out the columns in which errors cancelled."""
    shown = ease(frame.t, 0.75) if frame.step.kind == "merge" else 0
    columns, row, u = np.flatnonzero(frame.cancelling), layout.rows[0], painter.unit
    if not shown or not len(columns):
        return
    with painter.faded(shown):
        if row.cell_width >= 6:
            painter.cancelled(row.boxes(columns))
        example = frame.coset_of(frame.example)[0]
        tagged = columns if row.cell_width > 3.6 * u else columns[columns == example]
        for column in tagged.tolist():
            cell = row.cell(column)
            tag = QRectF(cell.center().x() - 1.9 * u, cell.bottom() + 3, 3.8 * u, 1.3 * u)
            tag.moveRight(min(tag.right(), layout.subspace_area.right()))
            painter.pill(tag, painter.theme.wrong)
            painter.text(tag, "**cancel**", CENTRE, painter.theme.base, 0.85)
