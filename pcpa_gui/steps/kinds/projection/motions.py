"""The cells that are on their way from one place in the picture to another."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.arrays import FloatArray, IntArray
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Kind
from pcpa_gui.steps.easing import between, blend, ease, in_turn
from pcpa_gui.steps.kinds.projection.subspace_panels import bars
from pcpa_gui.steps.scaling import rescaled
from pcpa_gui.views.step import colouring
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.widgets.cell_painter import CellPainter
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.theme import as_llr

_WAVES = 8  # Any more could not be followed by eye in one step.


def draw(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    if frame.t < 1 and (transition := _TRANSITIONS.get(frame.step.kind)):
        transition(painter, layout, frame)


def _columns(layout: Layout) -> IntArray:
    """For each cell of a stack, its column."""
    return np.tile(np.arange(layout.stack.columns), layout.stack.rows)


def flight(frame: Frame, start: Grid, end: Grid, to_stack: bool) -> tuple[FloatArray, FloatArray]:
    """Where each cell of the stack is on its way from or to the word, and how far it has come.

    One coset moves at a time, or one wave of them, and its cells turn a corner. They move up and
    down over the word and across at the stack's own heights, which keeps them clear of one
    another. The far columns fill first and empty last, so that none is flown over.
    """
    members, (cosets, size) = frame.cosets.T.ravel(), frame.cosets.shape
    waves = min(cosets, _WAVES)
    wave = np.tile(np.arange(cosets) * waves // cosets, size)
    share = np.clip(frame.t * waves - (waves - 1 - wave if to_stack else wave), 0, 1)
    first = start.boxes(members if to_stack else None)
    last = end.boxes(None if to_stack else members)
    t = float(share[share < 1].max(initial=0))
    down, across = (ease(t, 0, 0.4), ease(t, 0.4)) if to_stack else (ease(t, 0.6), ease(t, 0, 0.6))
    boxes = first + (last - first) * (across, down, across, down)
    if cosets > waves:  # Several cosets are on their way, so they fly small.
        boxes = _shrunk(boxes, 1 - 0.6 * min(6 * t, 6 * (1 - t), 1))
    return np.where(share[:, None] == 1, last, boxes), share


def _fly(
    painter: CellPainter, frame: Frame, start: Grid, end: Grid, llr: FloatArray, to_stack: bool
) -> None:
    members, (boxes, share) = frame.cosets.T.ravel(), flight(frame, start, end, to_stack)
    values, errors = llr[members], frame.errors[members]
    colours = colouring.pixels(painter.theme, frame, values, frame.sent(members))
    landed, flying = share == 1, (share > 0) & (share < 1)

    def draw_landed(painter: CellPainter) -> None:
        painter.loose_cells(boxes[landed], values[landed], True, colours[landed])

    subject = (end.shape, to_stack, members[landed].tobytes(), values.tobytes(), colours.tobytes())
    with painter.faded(1 if to_stack else 0.45):
        painter.layer(subject, end.rect.adjusted(0, 0, 1, 1), draw_landed)
    painter.loose_cells(boxes[flying], values[flying], len(frame.cosets) <= _WAVES, colours[flying])
    if to_stack:
        painter.errors(boxes[landed & errors])
        painter.errors(boxes[flying & errors])


def _shrunk(boxes: FloatArray, factor: float) -> FloatArray:
    sizes = np.maximum(boxes[:, 2:] * factor, 2)
    return np.hstack([boxes[:, :2] + (boxes[:, 2:] - sizes) / 2, sizes])


def _away(t: float) -> float:
    """Rises as a transition begins, and falls as it ends."""
    return ease(t, 0, 0.1) * (1 - ease(t, 0.85))


def _gather(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    painter.dim(layout.word, _away(frame.t))
    _fly(painter, frame, layout.word, layout.stack, frame.shown_llr, to_stack=True)


def _merge(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    members, columns, row = frame.cosets.T.ravel(), _columns(layout), layout.rows[0]
    projected, merged = frame.shown_projection, ease(frame.t, 0.5, 0.85)
    boxes = between(layout.stack.boxes(), row.boxes(columns), ease(frame.t, 0, 0.7))
    painter.dim(layout.stack, _away(frame.t))
    values, truth = frame.shown_llr[members], frame.sent(members)
    if merged > 0.5 and truth is not None:
        truth = np.bitwise_xor.reduce(truth.reshape(-1, row.columns))[columns]
    colours = colouring.pixels(
        painter.theme, frame, blend(values, projected[columns], merged), truth
    )
    painter.loose_cells(boxes, values, frame.t < 0.1, colours)
    if merged == 1:
        painter.numbers(row.boxes(), projected)
    erring, cancelling = frame.errors[members], frame.cancelling[columns]
    painter.errors(boxes[erring & ~cancelling])
    with painter.faded(1 - ease(frame.t, 0.62, 0.85)):
        painter.errors(boxes[erring & cancelling])


def _butterfly(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    """Each entry goes down two wires, at half size, and the two that meet become their sum."""
    stage = frame.step.part
    above, below, values = layout.rows[stage], layout.rows[stage + 1], frame.shown_butterfly[stage]
    entries, travelled = np.arange(len(values)), ease(frame.t, 0, 0.8)
    partners, stride = entries ^ 1 << stage, 1 << stage
    narrow = 0.3 * np.sin(np.pi * travelled) * above.cell_width
    own = np.where(entries & stride, -values, values)
    for sources, carried in (
        (entries, blend(values, own, travelled)),
        (partners, values[partners]),
    ):
        boxes = between(above.boxes(sources), below.boxes(), travelled)
        with painter.faded(0.85 * ease(frame.t, 0, 0.1)):
            painter.loose_cells(boxes + narrow * np.array([1, 0, -2, 0]), carried, numbers=False)
    if frame.t > 0.75:
        with painter.faded(ease(frame.t, 0.75)):
            painter.cells(below, frame.shown_butterfly[stage + 1])


def _decode(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    """The codeword unfolds from the peak."""
    decoded = frame.data.decoded[frame.subspace]
    source = bars(layout.spectrum, frame)[frame.peak]
    source[1], source[3] = (
        source[1] + source[3] - layout.decoded.cell_height,
        layout.decoded.cell_height,
    )
    boxes = between(source, layout.decoded.boxes(), ease(frame.t, 0, 0.85))
    with painter.faded(ease(frame.t, 0, 0.15)):
        painter.loose_cells(boxes, as_llr(decoded), numbers=False)
    if frame.t > 0.85:
        with painter.faded(ease(frame.t, 0.85)):
            colouring.bits(painter, frame, layout.decoded, decoded, frame.truth(-1))


def _vote(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    """Each decoded bit opens out into one vote for each position of its coset."""
    columns, members = _columns(layout), frame.cosets.T.ravel()
    share = in_turn(frame.t, layout.votes.columns)[columns]
    boxes = between(layout.decoded.boxes(columns), layout.votes.boxes(), share)
    votes, moving = frame.shown_votes[members], share > 0
    colours = colouring.pixels(painter.theme, frame, votes, frame.sent(members))
    painter.loose_cells(boxes[moving], votes[moving], False, colours[moving])
    painter.numbers(boxes[share > 0.9], votes[share > 0.9])


def _return(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    painter.dim(layout.votes, _away(frame.t))
    _fly(painter, frame, layout.votes, layout.sum, frame.shown_votes, to_stack=False)


def _sweep(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    """The votes travel as one row, in the order of their positions, to the vote matrix."""
    t, start, end = frame.sweep_position[1], layout.votes.rect, layout.matrix.row(frame.subspace)
    share, height = ease(t, 0.15, 0.95), max(end.height(), 0.5 * painter.unit)
    centre = start.center() + (end.center() - start.center()) * share
    rect = QRectF(centre.x() - end.width() / 2, centre.y() - height / 2, end.width(), height)
    row = Grid(
        round(rect.x()), round(rect.y()), layout.matrix.cell_width, height, 1, layout.matrix.columns
    )
    with painter.faded(ease(t, 0.05, 0.2)):
        colouring.cells(painter, frame, row, frame.shown_votes, frame.sent(), numbers=False)
        painter.outline(row.rect, painter.theme.accent, 0.6)


def _update(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    """The sums rise onto the word, shrinking by ω."""
    if 0 < frame.t < 0.7:
        share = ease(frame.t, 0, 0.7)
        rising = replace(layout.sum, y=round(layout.sum.y + (layout.word.y - layout.sum.y) * share))
        painter.dim(layout.word, ease(frame.t, 0, 0.2))
        painter.dim(layout.sum, _away(frame.t / 0.7))
        values = blend(rescaled(frame.total, frame.data.votes), rescaled(frame.data.llr_out), share)
        colouring.cells(painter, frame, rising, values, frame.sent())
        painter.outline(rising.rect, painter.theme.accent, 0.6)


_TRANSITIONS: dict[Kind, Callable[[CellPainter, Layout, Frame], None]] = {
    "gather": _gather,
    "merge": _merge,
    "butterfly": _butterfly,
    "decode": _decode,
    "vote": _vote,
    "return": _return,
    "sweep": _sweep,
    "update": _update,
}
