"""What is under the pointer, what to say of it, and which other cells belong with it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from pcpa_gui.models.formatting import basis_text, binary, braces, number
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.common import page as codeword_panel
from pcpa_gui.steps.kinds.projection import captions
from pcpa_gui.steps.kinds.projection import subspace_panels as subspace_panel
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.views.step.targets import Click
from pcpa_gui.widgets.cell_painter import CellPainter


@dataclass(frozen=True)
class Hit:
    part: Literal["word", "sum", "matrix", "stack", "vote", "row", "decoded", "bar"]
    position: int | None = None
    column: int | None = None
    """A coset, or an entry of the butterfly."""
    subspace: int | None = None
    stage: int = 0
    """Of the butterfly, where 0 is the projection."""


def find(layout: Layout, frame: Frame, point: QPointF) -> Hit | None:
    if frame.annotated.iterations:
        if (z := layout.sum.index_at(point)) is not None:
            return Hit("sum", z)
        if cell := layout.matrix.at(point):
            return Hit("matrix", cell[1], subspace=cell[0])
    for grid in (
        layout.word,
        *(() if frame.in_iteration else codeword_panel.grids(layout, frame.annotated.code.m)),
    ):
        if (z := grid.index_at(point)) is not None:
            return Hit("word", z)
    return _find_in_subspace_panel(layout, frame, point) if frame.in_iteration else None


def _find_in_subspace_panel(layout: Layout, frame: Frame, point: QPointF) -> Hit | None:
    if cell := layout.stack.at(point):
        return Hit("stack", int(frame.cosets.T[cell]))
    if cell := layout.votes.at(point):
        return Hit("vote", int(frame.cosets.T[cell]))
    if cell := layout.decoded.at(point):
        return Hit("decoded", column=cell[1])
    if cell := layout.spectrum.at(point):
        return Hit("bar", column=cell[1])
    for stage, grid in enumerate(layout.rows):
        if cell := grid.at(point):
            return Hit("row", column=cell[1], stage=stage)
    return None


def click(hit: Hit) -> Click | None:
    if hit.subspace is not None:
        return "subspace", hit.subspace
    if hit.position is not None:
        return "bit", hit.position
    if hit.part == "bar":
        return "candidate", hit.column
    return ("open", "fold") if hit.part == "row" and not hit.stage else None


def describe_subspace(frame: Frame, j: int, z: int | None = None) -> str:
    annotated = frame.annotated
    text = f"**B_{j + 1}**, {basis_text(annotated.trace.collection.array[j], annotated.code.m)}"
    if (right := annotated.right(frame.step.iteration)) is not None:
        text += f", decodes {'rightly' if right[j] else 'wrongly'}"
    if z is not None:
        text += f"\nIts vote for **bit {z}** is {number(frame.data.votes[j, z])}"
    return text + "\nClick to play it in detail"


def describe(frame: Frame, hit: Hit) -> str:
    annotated, z = frame.annotated, hit.position
    if hit.subspace is not None:
        return describe_subspace(frame, hit.subspace, z)
    if z is None:
        return _describe_column(frame, hit.column or 0, hit)
    level = frame.level if hit.part == "word" else frame.step.iteration
    text = (
        f"**Bit {z}** ({binary([z], annotated.code.m)[0]}):  L = {number(annotated.llr(level)[z])}"
    )
    if annotated.word.sent is not None:
        text += f", sent {annotated.word.sent[z]}"
        if annotated.errors(level)[z]:
            text += ": an error"
    if hit.part == "sum":
        text += f"\nIts votes so far add up to {number(frame.total[z])}"
    if frame.in_iteration:
        coset = frame.coset_of(z)[0]
        members = braces(map(frame.name, frame.cosets[coset]))
        text += f"\nIn coset T_{coset} = {members} of B_{frame.subspace + 1}"
    if hit.part == "vote":
        text += f"\nvote = {captions.vote_formula(frame, z)}"
    return text


def _describe_column(frame: Frame, column: int, hit: Hit) -> str:
    if hit.part == "bar":
        text = f"**Entry {column}** = {number(frame.butterfly[-1, column])}"
        return text + "\nClick to lay its codeword under the projection"
    if hit.stage:
        formula = captions.butterfly_formula(frame, hit.stage, column)
        return f"**Entry {column}** of FHT stage {hit.stage}\n{formula}"
    text = f"**Coset T_{column}** = {braces(frame.cosets[column])}\n"
    if hit.part == "row":
        return text + captions.coset_formula(frame, column) + "\nClick to see why it is first order"
    text += f"As decoded, its bits XOR to {frame.data.decoded[frame.subspace, column]}"
    truth = frame.annotated.truth(frame.subspace)
    return text + ("" if truth is None else f"; those sent XOR to {truth[column]}")


def highlight(painter: CellPainter, layout: Layout, frame: Frame, hit: Hit, colour: QColor) -> None:
    """Link a position, its coset, its projected cell and its vote across the panels."""
    z, column = hit.position, hit.column
    if hit.subspace is not None:
        painter.outline(layout.matrix.row(hit.subspace), colour, 0.6)
    if hit.part == "bar" and column is not None:
        painter.outline(layout.spectrum.cell(column), colour, 0.6)
        return
    if hit.stage and column is not None:
        trace_entry(painter, layout, hit.stage, column, colour)
        return
    if z is not None and frame.in_iteration:
        column, place = frame.coset_of(z)
        for grid in (layout.stack, layout.votes):
            painter.outline(grid.cell(place * grid.columns + column), colour, 1.3)
    if column is not None:
        painter.outlines(layout.word.boxes(frame.cosets[column]), colour, 0.8)
        for grid in (layout.stack, layout.rows[0], layout.decoded, layout.votes):
            painter.outline(grid.column(column), colour, 0.6)
    if z is not None:
        mark_position(painter, layout, frame, z, colour)


def mark_position(
    painter: CellPainter, layout: Layout, frame: Frame, z: int, colour: QColor
) -> None:
    grids = [layout.word]
    if not frame.in_iteration:
        grids += codeword_panel.grids(layout, frame.annotated.code.m)
    if frame.annotated.iterations:
        painter.outline(layout.matrix.column(z), colour, 0.6)
        if frame.progress("return"):
            grids.append(layout.sum)
    for grid in grids:
        painter.outline(grid.cell(z).adjusted(-1, -1, 1, 1), colour, 1.3)


def trace_entry(
    painter: CellPainter, layout: Layout, stage: int, entry: int, colour: QColor
) -> None:
    """An entry of the butterfly and its two inputs. The one that is subtracted is dashed."""
    above, below, stride = layout.rows[stage - 1], layout.rows[stage], 1 << stage - 1
    sources = (entry & ~stride, entry | stride)
    for source in sources:
        with painter.smooth(colour, painter.unit / 8, dashed=bool(source & entry & stride)):
            painter.qpainter.drawLine(subspace_panel.wire(above, below, source, entry))
    painter.outlines(above.boxes(np.array(sources)), colour, 0.8)
    painter.outline(below.cell(entry), colour, 1.1)
