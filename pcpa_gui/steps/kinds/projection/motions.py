"""The cells that are on their way from one panel to another."""

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.arrays import BoolArray, FloatArray, IntArray
from pcpa_gui.steps.easing import between, blend, ease, in_turn
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame as Frame
from pcpa_gui.steps.kinds.projection.subspace_panels import bars, name_positions, stage_name
from pcpa_gui.steps.page import Page
from pcpa_gui.steps.scaling import rescaled
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import Painter
from pcpa_gui.widgets.theme import as_llr

_WAVES = 8  # Any more could not be followed by eye in one step.


def _columns(frame: Frame) -> IntArray:
    """For each cell of a stack, its column."""
    return np.tile(np.arange(len(frame.cosets)), frame.cosets.shape[1])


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


def _fly(page: Page, painter: Painter, frame: Frame, start: str, end: str, llr: FloatArray) -> None:
    members, to_stack, goal = frame.cosets.T.ravel(), end == "stack", page.grids[end]
    painter.dim(page.grids[start], _away(frame.t) * (not page.focused))
    boxes, share = flight(frame, page.grids[start], goal, to_stack)
    values, errors = llr[members], frame.errors[members]
    colours = page.pixels(painter.theme, values, frame.sent(members))
    landed, flying, decimals = share == 1, (share > 0) & (share < 1), page.decimals(painter, goal)

    def draw(chosen: BoolArray, legible: bool) -> None:
        by_position = to_stack and page.guided
        numbers = legible and not by_position
        painter.loose_cells(boxes[chosen], values[chosen], numbers, colours[chosen], decimals)
        if legible and by_position:
            name_positions(painter, frame, boxes[chosen], members[chosen])

    subject = (
        to_stack,
        page.guided,
        members[landed].tobytes(),
        values.tobytes(),
        colours.tobytes(),
    )
    with painter.sized(page.digit_unit(painter, goal)):
        painter.layer(subject, goal.rect.adjusted(0, 0, 1, 1), lambda _: draw(landed, True))
        draw(flying, len(frame.cosets) <= _WAVES)
    if to_stack:
        painter.errors(boxes[landed & errors])
        painter.errors(boxes[flying & errors])


def _shrunk(boxes: FloatArray, factor: float) -> FloatArray:
    sizes = np.maximum(boxes[:, 2:] * factor, 2)
    return np.hstack([boxes[:, :2] + (boxes[:, 2:] - sizes) / 2, sizes])


def _away(t: float) -> float:
    """Rises as a transition begins, and falls as it ends."""
    return ease(t, 0, 0.1) * (1 - ease(t, 0.85))


def gather(page: Page, painter: Painter, frame: Frame) -> None:
    _fly(page, painter, frame, "word", "stack", rescaled(frame.data.llr_in))


def merge(page: Page, painter: Painter, frame: Frame) -> None:
    members, columns, merged = frame.cosets.T.ravel(), _columns(frame), ease(frame.t, 0.5, 0.85)
    stack, row = page.grids["stack"], page.grids["projection"]
    boxes = between(stack.boxes(), row.boxes(columns), ease(frame.t, 0, 0.7))
    painter.dim(stack, _away(frame.t))
    values, truth = rescaled(frame.data.llr_in)[members], frame.sent(members)
    if merged > 0.5 and truth is not None:
        truth = np.bitwise_xor.reduce(truth.reshape(-1, row.columns))[columns]
    values = blend(values, rescaled(frame.data.projected[frame.subspace])[columns], merged)
    painter.loose_cells(boxes, values, False, page.pixels(painter.theme, values, truth))
    erring, cancelling = frame.errors[members], frame.cancelling[columns]
    painter.errors(boxes[erring & ~cancelling])
    with painter.faded(1 - ease(frame.t, 0.62, 0.85)):
        painter.errors(boxes[erring & cancelling])


def butterfly(page: Page, painter: Painter, frame: Frame) -> None:
    """Each entry goes down two wires, at half size, and the two that meet become their sum."""
    stage, shown = frame.step.part, rescaled(frame.butterfly, like=frame.butterfly[0])
    above, below = (page.grids[stage_name(each)] for each in (stage, stage + 1))
    entries, travelled = np.arange(above.columns), ease(frame.t, 0, 0.8)
    values, partners = shown[stage], entries ^ 1 << stage
    narrow = 0.3 * np.sin(np.pi * travelled) * above.cell_width
    own = blend(values, np.where(entries & 1 << stage, -values, values), travelled)
    for sources, carried in ((entries, own), (partners, values[partners])):
        boxes = between(above.boxes(sources), below.boxes(), travelled)
        with painter.faded(0.85 * ease(frame.t, 0, 0.1)):
            painter.loose_cells(boxes + narrow * np.array([1, 0, -2, 0]), carried, numbers=False)
    with painter.faded(ease(frame.t, 0.75)):
        page.cells(painter, stage_name(stage + 1), below, shown[stage + 1], like=np.ones(1))


def decode(page: Page, painter: Painter, frame: Frame) -> None:
    """The codeword unfolds from the peak, or if that is not on show, from the projection."""
    row, j = page.grids["decoded"], frame.subspace
    if "spectrum" not in page.grids:
        source = page.grids["projection"].boxes()
    else:
        source = bars(page.grids["spectrum"], frame)[frame.peak]
        source[1], source[3] = source[1] + source[3] - row.cell_height, row.cell_height
    llr = rescaled(frame.data.verdicts[j]) if frame.soft_verdicts else as_llr(frame.data.decoded[j])
    with painter.faded(ease(frame.t, 0, 0.15)):
        painter.loose_cells(between(source, row.boxes(), ease(frame.t, 0, 0.9)), llr, False)


def vote(page: Page, painter: Painter, frame: Frame) -> None:
    """Each decoded bit opens out into one vote for each position of its coset."""
    columns, members, grid = _columns(frame), frame.cosets.T.ravel(), page.grids["votes"]
    share = in_turn(frame.t, grid.columns)[columns]
    boxes = between(page.grids["decoded"].boxes(columns), grid.boxes(), share)
    votes, moving = _shown_votes(frame)[members], share > 0
    colours = page.pixels(painter.theme, votes, frame.sent(members))
    with painter.dimmed(page.focused):
        painter.loose_cells(boxes[moving], votes[moving], False, colours[moving])
        painter.numbers(boxes[share > 0.9], votes[share > 0.9])


def go_back(page: Page, painter: Painter, frame: Frame) -> None:
    _fly(page, painter, frame, "votes", "sum", _shown_votes(frame))


def sweep(page: Page, painter: Painter, frame: Frame) -> None:
    """The votes travel as one row, in the order of their positions, to the vote matrix."""
    if page.focused or len(frame.voters) == 1 or not frame.data.chosen[frame.subspace]:
        return
    t, end = frame.sweep_position[1], page.grids["vote-matrix"].row(frame.subspace)
    start, votes = page.grids["votes"].rect.center(), _shown_votes(frame)
    rect = QRectF(0, 0, end.width(), max(end.height(), 0.5 * painter.unit))
    rect.moveCenter(start + (end.center() - start) * ease(t, 0.15, 0.95))
    with painter.faded(ease(t, 0.05, 0.2)):
        painter.veil(Grid.single(rect), page.pixels(painter.theme, votes, frame.sent()))
        painter.outline(rect, painter.theme.accent, 0.6)


def update(page: Page, painter: Painter, frame: Frame) -> None:
    """The sums move onto the word, and turn into its new LLRs."""
    if 0 < frame.t < 0.7:
        start, end, share = page.grids["sum"], page.grids["word"], ease(frame.t, 0, 0.7)
        x, y, width, height = between(start.boxes()[:1], end.boxes()[:1], share)[0]
        moving = Grid(round(x), round(y), width, height, end.rows, end.columns)
        painter.dim(end, ease(frame.t, 0, 0.2))
        total = rescaled(frame.total, frame.data.unweighted_votes)
        values = blend(total, rescaled(frame.data.llr_out), share)
        painter.image(moving, page.pixels(painter.theme, values, frame.sent()))
        painter.outline(moving.rect, painter.theme.accent, 0.6)


def _shown_votes(frame: Frame) -> FloatArray:
    return rescaled(frame.votes, frame.data.unweighted_votes)
