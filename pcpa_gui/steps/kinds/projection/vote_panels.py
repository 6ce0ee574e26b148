"""All the subspaces together: their strip, their weights, and their votes and the sum of those."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.arrays import BoolArray, FloatArray
from pcpa_gui.models.formatting import count, number
from pcpa_gui.steps.actions import BitClick
from pcpa_gui.steps.close_up import Term
from pcpa_gui.steps.common.page import KindPage
from pcpa_gui.steps.kinds.projection import subspace_strip
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame as Frame
from pcpa_gui.steps.page import Page, Panel, heading, label
from pcpa_gui.steps.scaling import rescaled, unit_text
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter
from pcpa_gui.widgets.theme import mix

_MOST_BALLOTS = 15  # More votes than this are shown as two sums.


def strip(page: Page, frame: Frame) -> Panel:
    annotated, k = frame.annotated, frame.step.iteration

    def draw(painter: Painter, rect: QRectF) -> None:
        u, theme, name = painter.unit, painter.theme, f"{annotated.noun.title()}s"
        if page.focused:
            heading(painter, rect, f"**{name}**", _score(frame))
            room = rect.adjusted(0, 1.6 * u, 0, -0.3 * u)
        else:
            rect = QRectF(rect.x(), rect.y(), rect.width(), 1.7 * u)
            painter.text(rect, name, ink=theme.muted)
            painter.text(rect, _score(frame), RIGHT, theme.muted)
            room = rect.adjusted(6 * u, 0, -8.6 * u, 0)
        room.setWidth(min(room.width(), 6 * u * annotated.size))
        grid = page.grids["strip"] = Grid.filling(room, 1, annotated.size)
        subspace_strip.draw(painter, grid, annotated, k, frame.judged)
        painter.target(
            "strip", grid, lambda j: _describe(frame, j), subspace_strip.play, frame.data.chosen
        )
        if frame.step.looped and frame.step.kind != "choose":
            chosen = grid.cell(frame.subspace)
            grow = max(0.0, 2.5 - chosen.width() / 2)
            painter.outline(chosen.adjusted(-grow, -1, grow, 1), theme.accent)

    return Panel("strip", (30, 3.8) if page.focused else (56, 1.3), draw)


def _score(frame: Frame) -> str:
    chosen, right = frame.data.chosen, frame.annotated.right(frame.step.iteration)
    judged = frame.judged & chosen
    done, working = int(judged.sum()), int(chosen.sum())
    where = "" if len(frame.voters) == len(chosen) else " in this layer"
    if right is None or not done:
        if done:
            return f"{done:,} of {working:,} done"
        return f"{working:,}{where or ' in use'}"
    if frame.step.kind == "decide" and frame.diagnosis.failed:
        return ""  # All may be right while errors hide from them. The verdict tells the cause.
    return f"{int(right[judged].sum()):,} of {done:,} right{where}"


def _describe(frame: Frame, j: int, z: int | None = None) -> str:
    text = subspace_strip.describe(frame.annotated, frame.step.iteration, j)
    if z is not None and frame.counted[j]:
        text += f"\nIts vote for **bit {z}** is {number(frame.data.votes[j, z])}"
    return text + "\nClick to play it in detail"


def weights(page: Page, frame: Frame) -> Panel:
    values = frame.data.weights

    def draw(painter: Painter, rect: QRectF) -> None:
        theme = painter.theme
        grid = Grid.filling(page.row_room(painter, rect, "weights", above=1.2), 1, len(values))
        painter.headings(grid, subspace_strip.name, 0.9)
        if not frame.progress("weigh"):
            page.waiting(painter, "weights", grid)
            return
        shades = [mix(theme.base, theme.muted, x).rgb() for x in np.linspace(0.05, 0.45, 17)]
        shares = (16 * np.abs(values) / (np.abs(values).max() or 1)).astype(int)
        page.cells(
            painter, "weights", grid, values, like=np.ones(1), click=subspace_strip.play,
            pixels=np.array(shades, np.uint32)[shares], tip=lambda j: _describe(frame, j),
        )  # fmt: skip

    return Panel("weights", page.row_size(len(values), 1.2, 1.2), draw)


def total(page: KindPage, frame: Frame) -> Panel:
    like, counted = frame.data.unweighted_votes, int((frame.counted & frame.data.chosen).sum())

    def tip(z: int) -> str:
        text = page.describe_bit(frame.data.llr_in, z)
        return f"{text}\nIts votes so far add up to {number(frame.total[z])}"

    def draw(painter: Painter, rect: QRectF) -> None:
        source, begun = f"from {count(counted, frame.annotated.noun)}", frame.counted.any()
        if frame.sweeping:
            source = f"from {counted:,}, adding B_{frame.subspace + 1}"
        title = "**Sum of votes**" + unit_text(like) * bool(begun)
        grid = page.word_grid(painter, rect, title, source * bool(begun))
        if begun:
            page.cells(
                painter, "sum", grid, frame.total, frame.sent(), like=like, errors=False, tip=tip,
                click=BitClick, sources=page.cells_with,
            )  # fmt: skip
            return
        page.waiting(painter, "sum", grid)
        if not frame.progress("return"):
            hint = "Each bit's votes\nwill add up here"
            painter.text(grid.rect, hint, CENTRE, painter.theme.muted, 0.95, wrap=True)

    return Panel("sum", page.word_size_of("sum"), draw)


def matrix(page: Page, frame: Frame) -> Panel:
    size, n, votes = frame.annotated.size, frame.annotated.code.n, frame.data.votes

    def draw(painter: Painter, rect: QRectF) -> None:
        theme, u = painter.theme, painter.unit
        rect = rect.adjusted(2 * u, 0, 0, 0)
        heading(painter, rect, "**Votes**", f"{frame.annotated.noun} ↓   position →")
        room = rect.adjusted(0, 1.6 * u, 0, -0.2 * u)
        grid = page.grids["vote-matrix"] = Grid(
            round(room.x()), round(room.y()), room.width() / n, room.height() / size, size, n
        )

        def draw_cells(_: Painter) -> None:
            """With more subspaces than rows of pixels, evenly spaced ones stand for all."""
            rows = np.linspace(0, size - 1, min(size, int(room.height()) + 1)).round().astype(int)
            counted = (frame.counted & frame.data.chosen)[rows]
            pixels = np.full((len(rows), n), theme.placeholder.rgb(), np.uint32)
            shown = rescaled(votes[rows[counted]], frame.data.unweighted_votes)
            pixels[counted] = page.pixels(theme, shown, frame.sent())
            fewer = replace(grid, rows=len(rows), cell_height=room.height() / len(rows))
            painter.image(fewer, pixels)
            if len(rows) == size and grid.cell_width > 20:
                painter.numbers(grid.boxes(np.flatnonzero(counted.repeat(n))), shown)

        subject = (frame.annotated.serial, frame.step.iteration, frame.counted.tobytes())
        painter.layer((subject, frame.view.colouring), grid.rect, draw_cells, opaque=True)
        painter.target(
            "vote-matrix",
            grid,
            lambda i: _describe(frame, *divmod(i, n)),
            lambda i: subspace_strip.play(i // n),
            votes,
            sources=lambda i: [("strip", i // n), ("word", i % n), ("sum", i % n)],
        )
        for j, y in {0: room.top(), size - 1: room.bottom() - u}.items():
            label(painter, QRectF(room.x(), y, 0, u), subspace_strip.name(j), 2)
        if frame.step.kind in ("return", "sweep"):
            marked = grid.column(frame.example) if frame.all_counted else grid.row(frame.subspace)
            painter.outline(marked, theme.accent, 0.6)

    height = 1.8 + min(0.8 * size, 8 if page.focused else 4.6)
    return Panel("vote-matrix", (page.word_size()[0] if page.focused else 22, height), draw)


def ballots(
    votes: FloatArray,
    chosen: BoolArray,
    counted: BoolArray,
    z: int,
    name: str = "vote-matrix",
    signs: tuple[str, str] = ("for 0", "for 1"),
) -> list[Term]:
    """One position's votes, as the terms of a close-up. Those not yet `counted` stay hidden."""
    own, n = votes[:, z], votes.shape[1]
    if chosen.sum() <= _MOST_BALLOTS:
        return [
            Term(subspace_strip.name(j), own[j], (name, j * n + z), hidden=not counted[j])
            for j in np.flatnonzero(chosen).tolist()
        ]
    sides = enumerate((own[counted & (own > 0)], own[counted & (own < 0)]))
    return [Term(f"{len(some):,} {signs[i]}", some.sum(), (f"{name}-side", i)) for i, some in sides]
