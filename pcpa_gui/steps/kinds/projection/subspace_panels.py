"""One subspace's work, from its cosets down to its votes. Each function makes one panel."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa.arrays import FloatArray, IntArray
from pcpa_gui.models.formatting import basis_text, braces, coset_name, listing, number
from pcpa_gui.steps import actions
from pcpa_gui.steps.common.page import KindPage
from pcpa_gui.steps.easing import ease, in_turn
from pcpa_gui.steps.kinds.projection import captions
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame as Frame
from pcpa_gui.steps.page import Page, Panel, heading
from pcpa_gui.steps.scaling import rescaled, unit_text
from pcpa_gui.widgets.grid import Grid, stride_for
from pcpa_gui.widgets.painting.marks import Cell
from pcpa_gui.widgets.painting.painter import Painter

_MOST_WIRED = 32  # A longer butterfly is drawn without its wires.
_BASELINE = 0.8  # The share of the spectrum's height at which its bars stand.
_HEADINGS = 1.2  # In type sizes.


def title(frame: Frame) -> Panel:
    j, annotated = frame.subspace, frame.annotated
    text = f"**{annotated.noun.title()} B_{j + 1}**{'' if frame.data.chosen[j] else ', left out'}"
    basis = basis_text(annotated.trace.collection.array[j], annotated.code.m)
    return Panel("subspace", (33, 1.4), partial(heading, title=text, remark=basis))


def stack(page: KindPage, frame: Frame) -> Panel:
    """Each coset's LLRs in one column."""
    members, llr = frame.cosets.T, frame.data.llr_in

    def draw(painter: Painter, rect: QRectF) -> None:
        name = f"cosets of B_{frame.subspace + 1}" if page.focused else "cosets"
        by_position = page.guided and frame.step.kind == "gather"
        unit = ", by position" if by_position else unit_text(llr)
        if page.guided and frame.step.kind == "merge" and not unit:
            unit = _example_positions(frame)
        room = page.row_room(painter, rect, name, unit, _HEADINGS)
        _link(painter, rect, room, "cosets", "What is a coset?")
        grid = Grid.filling(room, *members.shape)
        painter.headings(grid, coset_name, 0.9)
        tip, related, click = partial(page.describe_bit, llr), page.cells_with, actions.BitClick
        values, sent, gathered = llr[members], frame.sent(members), frame.progress("gather") == 1
        if gathered and by_position:
            painter.image(grid, page.pixels(painter.theme, rescaled(values), sent))
            name_positions(painter, frame, grid.boxes(), members.ravel())
            painter.errors(grid.boxes(np.flatnonzero(frame.errors[members])))
            painter.target("stack", grid, tip, click, values, members, related)
            return
        if gathered:
            page.cells(
                painter, "stack", grid, values, sent, ids=members, tip=tip, click=click,
                sources=related,
            )  # fmt: skip
            return
        page.waiting(painter, "stack", grid)
        lit = min(int(frame.progress("cosets") * grid.columns) + 1, grid.columns)
        boxes = grid.boxes(np.arange(members.size).reshape(members.shape)[:, :lit])
        with painter.faded(0.12):
            painter.fill(grid.column(0).united(grid.column(lit - 1)), painter.theme.accent)
        digits = len(frame.name(members.size - 1))
        size = painter.type_size(grid.cell_width, grid.cell_height, 0.66 * digits)
        painter.labels(boxes, map(frame.name, members[:, :lit].ravel().tolist()), size)
        painter.target("stack", boxes, tip, click, ids=members[:, :lit], sources=related)

    return Panel(
        "stack", page.row_size(len(frame.cosets), _rows(page, "stack", members), _HEADINGS), draw
    )


def name_positions(painter: Painter, frame: Frame, boxes: FloatArray, positions: IntArray) -> None:
    if len(boxes):
        (width, height), digits = boxes[:, 2:].min(axis=0), len(frame.name(frame.cosets.size - 1))
        size = min(0.7 * height, width / (0.3 + 0.66 * digits))
        painter.labels(boxes, map(frame.name, positions.tolist()), size)


def _example_positions(frame: Frame) -> str:
    """Which bits stand in the column that is combined, from the top."""
    column = frame.coset_of(frame.example)
    positions = listing(map(frame.name, frame.cosets[column].tolist()), most=4)
    return f": {coset_name(column)} holds bits {positions}"


def projection(page: Page, frame: Frame) -> Panel:
    values = frame.data.projected[frame.subspace]
    above = _HEADINGS * (page.guided and frame.step.kind == "decode")  # No stack names its cosets.

    def tip(t: int) -> str:
        formula = captions.coset_formula(frame, t)
        return f"{_coset(frame, t)}\n{formula}\nClick to see why it is first order"

    def draw(painter: Painter, rect: QRectF) -> None:
        room = page.row_room(painter, rect, "projection", unit_text(values), above)
        _link(painter, rect, room, "fold", "Why first order?")
        grid = Grid.filling(room, 1, len(values))
        if above:
            painter.headings(grid, coset_name, 0.9)
        if frame.progress("merge") < 1:
            page.waiting(painter, "projection", grid)
            return
        page.cells(
            painter, "projection", grid, values, frame.annotated.truth(frame.subspace), tip=tip,
            click=lambda _: actions.open_topic("fold"), sources=partial(_members, frame),
        )  # fmt: skip
        if frame.step.kind == "merge" and grid.cell_width >= 6 and not frame.method("combine"):
            painter.cancelled(grid.boxes(np.flatnonzero(frame.cancelling)))

    return Panel("projection", page.row_size(len(values), 1.35, above), draw)


def butterfly(page: Page, frame: Frame) -> Panel:
    """In focus, the stages so far while they play, and then only the last."""
    stages, step = list(range(1, len(frame.butterfly))), frame.step
    if page.guided:
        stages = stages[: step.part + 1] if step.kind == "butterfly" else stages[-1:]
    wired, columns = not page.guided or step.kind == "butterfly", frame.butterfly.shape[1]

    def draw(painter: Painter, rect: QRectF) -> None:
        if page.guided and wired:
            room = rect.adjusted(0, -0.3 * painter.unit, 0, -0.3 * painter.unit)
        else:
            name = "FHT" if wired else "the FHT's result"
            room = page.row_room(painter, rect, name, unit_text(frame.butterfly[0]))
            room.setTop(room.top() - 0.45 * painter.unit * (not page.focused))
        rows = Grid.filling(room, len(stages), columns)
        for row, stage in enumerate(stages):
            place, share = rows.row(row), frame.progress("butterfly", stage - 1)
            gap = 0.44 * place.height() * wired
            grid = rows.moved(place.y() + gap, round(place.height() - gap))
            with painter.dimmed(page.guided and wired and stage < step.part):
                if wired:
                    _wires(painter, frame, grid, place.y(), stage)
                if share < 1:
                    page.waiting(painter, f"fht-{stage}", grid)
                else:
                    _stage(page, painter, frame, grid, stage)

    if page.guided and wired:
        return Panel("butterfly", (page.row_size(columns, 0)[0], 3.3 * len(stages)), draw)
    height = min(2.2 * len(stages), 8) if wired else 1.35
    return Panel("butterfly", page.row_size(columns, height), draw)


def stage_name(stage: int) -> str:
    return f"fht-{stage}" if stage else "projection"


def _stage(page: Page, painter: Painter, frame: Frame, grid: Grid, stage: int) -> None:
    def tip(i: int) -> str:
        return f"**Entry {i}** of FHT stage {stage}\n{captions.butterfly_formula(frame, stage, i)}"

    def sources(i: int) -> list[Cell]:
        return [(stage_name(stage - 1), entry) for entry in (i, i ^ 1 << stage - 1)]

    values, like = frame.butterfly[stage], frame.butterfly[0]
    page.cells(painter, stage_name(stage), grid, values, like=like, tip=tip, sources=sources)


def _wires(painter: Painter, frame: Frame, grid: Grid, top: float, stage: int) -> None:
    """Into a stage from the row above. They meet in a + or a −, and a subtracted one is dashed."""
    stride, theme = 1 << stage - 1, painter.theme

    def ends(sources: IntArray, entries: IntArray) -> FloatArray:
        start, end = (grid.x + (each + 0.5) * grid.cell_width for each in (sources, entries))
        return np.stack([start, np.full(len(start), top), end, np.full(len(end), grid.y)], axis=1)

    def draw(_: Painter) -> None:
        entries = np.arange(grid.columns)
        sums, differences = entries[entries & stride == 0], entries[entries & stride > 0]
        painter.lines(np.vstack([ends(sums, sums), ends(entries ^ stride, entries)]), theme.muted)
        painter.lines(ends(differences, differences), theme.muted, dashed=True)

    if grid.columns <= _MOST_WIRED:
        begun = frame.progress("butterfly", stage - 1)
        with painter.faded((0.85 if begun else 0.25) * min(1, 16 / grid.columns)):
            painter.layer(
                ("wires", stage), QRectF(grid.x, top, grid.rect.width(), grid.y - top), draw
            )
    if (frame.step.kind, frame.step.part, frame.t) == ("butterfly", stage - 1, 1):
        low, high = frame.example_pair
        wires = ends(np.array([low, low, high, high]), np.array([low, high, low, high]))
        painter.lines(wires[:3], theme.accent, painter.unit / 8)
        painter.lines(wires[3], theme.accent, painter.unit / 8, dashed=True)
    radius = min(0.27 * (grid.y - top), 0.3 * grid.cell_width)
    if radius >= 3 and frame.progress("butterfly", stage - 1):
        entries = np.arange(grid.columns)
        centres = ends(entries, entries)[:, 2:] - (0, radius)
        painter.discs(centres, radius, theme.base)
        bar, pluses = 0.65 * radius * np.array([[-1, 0], [1, 0]]), centres[entries & stride == 0]
        strokes = np.vstack([centres[:, None] + bar, pluses[:, None] + bar[:, ::-1]])
        painter.lines(strokes, theme.ink, max(radius / 5, 1))


def spectrum(page: Page, frame: Frame, share: float) -> Panel:
    def draw(painter: Painter, rect: QRectF) -> None:
        room = page.row_room(painter, rect, "spectrum", ": each pattern's score" * page.focused)
        _link(painter, rect, room, "spectrum", "Why the peak?")
        room.setWidth(room.width() * frame.butterfly.shape[1] / len(frame.cosets))
        grid = Grid.filling(room, 1, frame.butterfly.shape[1])
        if share:
            draw_spectrum(page, painter, frame, grid, share)
        else:
            page.waiting(painter, "spectrum", grid)

    return Panel("spectrum", page.row_size(len(frame.cosets), 4.6), draw)


def bars(grid: Grid, frame: Frame, grown: float = 1.0) -> FloatArray:
    """The boxes of the spectrum's bars."""
    sizes = np.abs(frame.butterfly[-1])
    room = 0.58 * grid.cell_height  # The rest is for the peak's label, and the bars' numbers.
    heights = sizes / (sizes.max() or 1) * room * in_turn(grown, len(sizes), 0.7)
    boxes, inset = grid.boxes(), 0.18 * grid.cell_width if grid.cell_width > 8 else 0
    boxes[:, 0] += inset
    boxes[:, 1] += _BASELINE * grid.cell_height - heights
    boxes[:, 2], boxes[:, 3] = grid.cell_width - 2 * inset, heights
    return boxes


def draw_spectrum(page: Page, painter: Painter, frame: Frame, grid: Grid, share: float) -> None:
    theme, u, rect, values = painter.theme, painter.unit, grid.rect, frame.butterfly[-1]
    page.grids["spectrum"], boxes = grid, bars(grid, frame, min(share / 0.65, 1))
    numbers = grid.moved(rect.y() + _BASELINE * rect.height(), (1 - _BASELINE) * rect.height())
    painter.fill(QRectF(rect.x(), numbers.y, rect.width(), 1), theme.line)
    size = max(min(u, 0.9 * numbers.cell_height), painter.smallest_type)
    stride = stride_for(grid.cell_width, (0.6 + 0.64 * len(str(grid.columns))) * size)
    named = np.arange(0, grid.columns, stride)
    painter.labels(numbers.boxes(named), map(str, named.tolist()), size, theme.muted)
    painter.loose_cells(boxes, np.sign(values) * 9, numbers=False)
    painter.target(
        "spectrum",
        grid,
        lambda i: f"**Entry {i}** = {number(values[i])}\nClick to try its codeword",
        lambda i: actions.play("lay", "add", "spectrum", candidate=i),
        values,
    )
    with painter.faded(ease(share, 0.65)):
        level, peak = boxes[frame.runner_up, 1], QRectF(*boxes[frame.peak])
        painter.lines([rect.left(), level, rect.right(), level], theme.muted, dashed=True)
        grow = max(0.0, 2 - peak.width() / 2)
        painter.outline(peak.adjusted(-grow, 0, grow, 0), theme.accent)
        place = QRectF(rect.x(), peak.top() - 1.25 * u, max(rect.width(), 15 * u), 1.2 * u)
        text = f"**peak** at entry {frame.peak}, margin {number(frame.margin)}"
        painter.text(place, text, frame.peak / (grid.columns - 1), theme.accent, 0.92)


def decoded(page: Page, frame: Frame) -> Panel:
    j, soft, truth = frame.subspace, frame.soft_verdicts, frame.annotated.truth(frame.subspace)
    bits = frame.data.decoded[j]
    values = frame.data.verdicts[j] if soft else bits

    def tip(t: int) -> str:
        text = f"Its verdict is {number(values[t])}" if soft else f"Its bits XOR to {bits[t]}"
        text += ", as decoded" if truth is None else f"; those sent XOR to {truth[t]}"
        return f"{_coset(frame, t)}\n{text}"

    def draw(painter: Painter, rect: QRectF) -> None:
        name, unit = ("verdicts", unit_text(values)) if soft else ("decoded", "")
        if page.focused and not soft and not frame.method("decode_projections"):
            name, unit = "verdicts", ": the winning pattern"
        grid, u = Grid.filling(page.row_room(painter, rect, name, unit), 1, len(bits)), painter.unit
        if frame.decoding < 1:
            page.waiting(painter, "decoded", grid)
            return
        page.cells(
            painter, "decoded", grid, values, truth, tip=tip, sources=partial(_members, frame)
        )
        if truth is not None:
            centre = QPointF(rect.x() + 0.4 * u, grid.rect.center().y())
            if page.focused:
                centre = QPointF(grid.rect.right() - 0.6 * u, rect.y() + 0.75 * u)
            painter.tick(centre, bool((bits == truth).all()), 0.4 * u)

    return Panel("decoded", page.row_size(len(bits), 1.35), draw)


def votes(page: KindPage, frame: Frame) -> Panel:
    members, j = frame.cosets.T, frame.subspace

    def tip(z: int) -> str:
        text = (
            f"{page.describe_bit(frame.data.llr_in, z)}\nvote = {captions.vote_formula(frame, z)}"
        )
        weight = frame.data.weights[j]
        return text if weight == 1 else f"{text}, before its weight of {number(weight)}"

    def sources(z: int) -> list[Cell]:
        others = [(name, y) for name in ("stack", "word") for y in frame.others(z).tolist()]
        return [*others, ("decoded", frame.coset_of(z)), ("sum", z)]

    def draw(painter: Painter, rect: QRectF) -> None:
        name, like = f"votes of B_{j + 1}" if page.focused else "votes", frame.data.unweighted_votes
        grid = Grid.filling(page.row_room(painter, rect, name, unit_text(like)), *members.shape)
        if frame.progress("vote") < 1:
            page.waiting(painter, "votes", grid)
            return
        page.cells(
            painter, "votes", grid, frame.votes[members], frame.sent(members), like=like,
            errors=False, ids=members, tip=tip, click=actions.BitClick, sources=sources,
        )  # fmt: skip

    return Panel("votes", page.row_size(len(frame.cosets), _rows(page, "votes", members)), draw)


def _rows(page: Page, name: str, members: IntArray) -> float:
    """The height of a coset's column, in type sizes. Dimmed, it has no digits, and needs less."""
    return (0.8 if page.guided and name in page.context() else 1.35) * min(len(members), 4.6)


def _coset(frame: Frame, t: int) -> str:
    return f"**Coset T_{t}** = {braces(map(frame.name, frame.cosets[t]))}"


def _members(frame: Frame, t: int) -> list[Cell]:
    return [(name, z) for name in ("stack", "word") for z in frame.cosets[t].tolist()]


def _link(painter: Painter, rect: QRectF, room: QRectF, topic: str, tip: str) -> None:
    """A row's name, where it stands on the left, opens a topic."""
    if painter.interactive and room.x() > rect.x():
        place = QRectF(rect.x(), room.y(), room.x() - rect.x(), room.height())
        painter.target(f"why-{topic}", place, lambda _: tip, lambda _: actions.open_topic(topic))
