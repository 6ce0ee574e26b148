"""The candidates for a projection, the verdicts that they give, and the LLRs over the layers."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa.arrays import IntArray
from pcpa.decoders.trace import Candidates
from pcpa_gui.models.formatting import coset_name, listing, number, percent
from pcpa_gui.steps import actions
from pcpa_gui.steps.common.page import KindPage
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.projection import vote_panels
from pcpa_gui.steps.kinds.soft import captions
from pcpa_gui.steps.kinds.soft.frame import SoftFrame as Frame
from pcpa_gui.steps.page import Page, Panel, heading, label
from pcpa_gui.steps.scaling import rescaled, unit_text
from pcpa_gui.steps.sketch import Sketch, bit_ink
from pcpa_gui.widgets.grid import Grid, stride_for
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter
from pcpa_gui.widgets.theme import as_llr, mix

_SHOWN = 4  # Candidates.
_SCORE, _BAR = 3.2, 5.0  # The widths of two columns, in type sizes.
_MOST_LINES = 128  # Of right bits. More would only fill the chart.


def strip(page: Page, frame: Frame) -> Panel:
    """The subspaces, with a line under the layer that is at work."""
    panel = vote_panels.strip(page, frame)

    def draw(painter: Painter, rect: QRectF) -> None:
        panel.draw(painter, rect)
        if frame.step.looped and frame.step.kind not in ("choose", "growth"):
            first, last = (page.grids["strip"].cell(frame.layer.subspaces[i]) for i in (0, -1))
            line = QRectF(first.bottomLeft(), last.bottomRight() + QPointF(0, painter.unit / 5))
            painter.fill(line.translated(0, 2), painter.theme.accent)

    return Panel(panel.name, panel.size, draw)


def candidates(page: Page, frame: Frame) -> Panel:
    """The likeliest few. While a verdict is made, the likeliest for each value of its coset."""
    cosets, judging = len(frame.cosets), frame.step.kind == "verdict"
    left_out = frame.coset_of(frame.example) if judging else None
    found = frame.annotated.trace.candidates(frame.step.iteration, frame.subspace, left_out)
    shown = found.ranking[:_SHOWN]
    if left_out is not None:
        says = found.bits(found.ranking, left_out)
        shown = np.concatenate([found.ranking[says == bit][: _SHOWN // 2] for bit in (0, 1)])
    title = f"The likeliest of {2 * cosets} candidates"
    title = title if left_out is None else f"The likeliest that say 0 and 1, without T_{left_out}"

    def tip(index: int) -> str:
        each = shown[index // cosets]
        text = f"**Candidate** {listing(found.bits(each, np.arange(cosets)), '', 33)}\n"
        text += f"score {number(found.scores[each])}, likelihood {percent(found.likelihoods[each])}"
        return text if left_out is None else f"{text}, without T_{left_out}"

    def draw(painter: Painter, rect: QRectF) -> None:
        u = painter.unit
        if page.focused:
            room = _draw_projection(page, painter, rect, frame, title, left_out)
        else:
            room = page.row_room(painter, rect, "")
            side = QRectF(rect.x(), room.y() - 0.3 * u, 1.2 * u, room.height() + 0.6 * u)
            painter.text(side, "likelihood", CENTRE, painter.theme.muted, 0.9, upright=False)
        grid = Grid.filling(room, len(shown), cosets)
        if not frame.progress("likelihoods"):
            page.waiting(painter, "candidates", grid)
            return
        bits = found.bits(shown[:, None], np.arange(cosets))
        if page.focused and cosets > 16:  # Their digits would be too small to read.
            painter.cells(grid, as_llr(bits), numbers=False)
            painter.target("candidates", grid, tip, values=bits)
        else:
            page.cells(painter, "candidates", grid, bits, like=np.ones(1), tip=tip)
        if left_out is not None:
            painter.fill(QRectF(grid.x, grid.rect.center().y(), grid.rect.width(), u / 5),
                         painter.theme.base)  # fmt: skip
            painter.outline(grid.column(left_out), painter.theme.accent, 1.2)
        _draw_likelihoods(page, painter, frame, grid, found, shown)

    if page.focused:
        width = max(2.3 * min(cosets, 8), 14) + _SCORE + _BAR
        return Panel("candidates", (width, 4.8 + 1.48 * _SHOWN), draw)
    return Panel("candidates", page.row_size(cosets, 1.15 * _SHOWN), draw)


def _draw_projection(
    page: Page, painter: Painter, rect: QRectF, frame: Frame, title: str, left_out: int | None
) -> QRectF:
    """Draw the headings and the projection, and return the room under it."""
    u, values = painter.unit, frame.data.projected[frame.subspace]
    heading(painter, rect, f"**{title}**{unit_text(values)}")
    room = rect.adjusted(0, 2.8 * u, -(_SCORE + _BAR) * u, -0.2 * u)
    grid = Grid.filling(QRectF(room.x(), room.y(), room.width(), 1.6 * u), 1, len(values))
    painter.headings(grid, coset_name, 0.9)
    page.cells(
        painter, "projection", grid, values, frame.annotated.truth(frame.subspace),
        errors=left_out is None, tip=lambda t: f"**Projection** of T_{t}: {number(values[t])}",
    )  # fmt: skip
    if left_out is not None:
        cell = grid.cell(left_out)
        painter.dim(Grid.single(cell.adjusted(0, 3, -3, 0)), ease(frame.t, 0, 0.3))
        painter.lines([cell.left(), cell.bottom(), cell.right(), cell.top()], painter.theme.ink, 2)
    place = QRectF(grid.rect.right(), grid.y, (_SCORE - 0.4) * u, grid.cell_height)
    painter.text(place, "score", RIGHT, painter.theme.muted, 0.95)
    place = QRectF(place.right() + 0.4 * u, grid.y, _BAR * u, grid.cell_height)
    painter.text(place, "likelihood", CENTRE, painter.theme.muted, 0.95)
    return room.adjusted(0, 1.85 * u, 0, 0)


def _draw_likelihoods(
    page: Page, painter: Painter, frame: Frame, grid: Grid, found: Candidates, shown: IntArray
) -> None:
    """A bar for each row: on its left, or in focus after its score on its right."""
    theme, u, grown = painter.theme, painter.unit, ease(frame.progress("likelihoods"))
    width = _BAR if page.focused else 4.1
    x = grid.rect.right() + _SCORE * u if page.focused else grid.x - (width + 0.2) * u
    bars = Grid(round(x), grid.y, width * u, grid.cell_height, len(shown), 1)
    chances, size = found.likelihoods[shown], 1.2 if page.focused else 0.9
    boxes = bars.boxes() + np.array([0, 1, 0, -2])
    painter.fills(boxes, theme.placeholder)
    boxes[:, 2] *= grown * chances
    painter.fills(boxes, mix(theme.base, theme.accent, 0.4))
    scores = rescaled(found.scores[shown], frame.data.projected[frame.subspace])
    for row, (chance, score) in enumerate(zip(chances, scores, strict=True)):
        painter.text(bars.row(row), percent(chance), CENTRE, size=size)
        if page.focused:
            place = bars.row(row).adjusted(-(_SCORE - 0.2) * u, 0, -(_BAR + 0.4) * u, 0)
            painter.text(place, number(score, 1), RIGHT, size=size)
    painter.target("likelihoods", bars, values=chances, ids=shown)


def balance(frame: Frame) -> Panel:
    """What speaks for a 0 and for a 1 in the example's coset, and the verdict that follows."""
    trace, coset = frame.annotated.trace, frame.coset_of(frame.example)
    found = trace.candidates(frame.step.iteration, frame.subspace, coset)
    verdict, exact = frame.data.verdicts[frame.subspace, coset], trace.rule == "exact"

    def draw(painter: Painter, rect: QRectF) -> None:
        theme, u = painter.theme, painter.unit
        grid = Grid.filling(rect.adjusted(0, 0, 0, -0.2 * u), 1, 3)
        sides = [
            (f"all that say {bit}", percent(value)) if exact else (f"best for {bit}", number(value))
            for bit, value in enumerate(found.sides(coset, trace.rule))
        ]
        for i, (name, text) in enumerate([*sides, (f"verdict on T_{coset}", number(verdict))]):
            place = grid.cell(i).adjusted(0.8 * u, 0, -0.8 * u, 0)
            below = place.adjusted(0, 1.3 * u, 0, 0)
            with painter.faded(ease(frame.t, 0.3 + 0.15 * i, 0.7 + 0.15 * i)):
                painter.text(place.adjusted(0, 0, 0, -below.height()), name, CENTRE, size=0.95)
                if i < 2:
                    painter.text(below, f"**{text}**", CENTRE, bit_ink(theme, i), 1.4)
                    continue
                painter.fill(below, theme.colour(verdict * trace.unit))
                painter.text(below, text, CENTRE, size=1.4)
                tip = QPointF(below.x() - 0.3 * u, below.center().y())
                painter.arrow(tip - QPointF(1.1 * u, 0), tip, theme.muted)
                painter.target("decoded", below, values=[verdict], ids=[coset])

    return Panel("balance", (24, 3.0), draw)


def verdicts(page: Page, frame: Frame) -> Panel:
    values, truth = frame.data.verdicts[frame.subspace], frame.annotated.truth(frame.subspace)

    def tip(t: int) -> str:
        text = f"**Verdict on T_{t}**, from the other cosets\n{captions.verdict_formula(frame, t)}"
        return text if truth is None else f"{text}\nThe bits sent XOR to {truth[t]}"

    def draw(painter: Painter, rect: QRectF) -> None:
        room = page.row_room(painter, rect, "verdicts", unit_text(values))
        grid = Grid.filling(room, 1, len(values))
        if frame.decoding < 1:
            page.waiting(painter, "decoded", grid)
            return
        page.cells(
            painter, "decoded", grid, values, truth, tip=tip,
            click=lambda t: actions.play("verdict", "verdict", bit=int(frame.cosets[t, 0])),
            sources=lambda t: [("projection", s) for s in range(len(values)) if s != t],
        )  # fmt: skip

    return Panel("decoded", page.row_size(len(values), 1.35), draw)


def growth(page: KindPage, frame: Frame) -> Panel:
    """Each bit's LLR over the layers so far, turned so that up is right."""
    annotated, z, done = frame.annotated, frame.example, frame.updates_before + 1
    llrs = np.stack(annotated.updates[: done + 1])
    toward = llrs * annotated.sent_signs
    ever = (toward < 0).any(axis=0) & annotated.known
    # A few huge LLRs must not flatten all the others.
    limit = 2.0 * float(np.quantile(np.minimum(np.abs(toward), 1e300), 0.9)) or 1.0
    heights = np.clip(toward, -limit, limit)
    span = max(float(np.ptp(heights)), 0.1 * limit)
    up = min(float(heights.min()), -0.2 * span), max(float(heights.max()), 0.2 * span)

    def draw(painter: Painter, rect: QRectF) -> None:
        theme, u, layers = painter.theme, painter.unit, np.arange(done + 1)
        heading(
            painter, rect, "**Each bit's LLR**" + ", turned so that + is right" * annotated.known
        )
        area = rect.adjusted(4.4 * u, 2.2 * u, -4.4 * u, -1.9 * u)
        sketch = Sketch(painter, area, (0, done), up)
        if annotated.known:
            sketch.shade(np.array([0, done]), up[0], 0, mix(theme.base, theme.wrong, 0.08))
        sketch.axis(0, {})
        names = Grid(area.x() - area.width() / done / 2, area.bottom() + 0.4 * u,
                     area.width() / done, 1.3 * u, 1, done + 1)  # fmt: skip
        named = layers[:: stride_for(names.cell_width, 2.2 * u)]
        painter.labels(names.boxes(named), map(str, named.tolist()), 1.1 * u, theme.muted)
        label(painter, QRectF(area.x() - 0.6 * u, names.y, 1, 1.3 * u), "layers", 3.8)
        lines = np.stack([sketch.points(layers, column) for column in heights.T])
        hidden = (1 - ease(frame.t, 0, 0.85)) * area.width()
        with painter.clipped(area.adjusted(-u, -u, u * (not hidden) - hidden, u)):
            with painter.faded(0.4):
                painter.path(lines[~ever][:_MOST_LINES], theme.muted)
            painter.path(lines[ever], theme.wrong, max(u / 14, 1))
            painter.path(lines[z], theme.accent, u / 6)
            painter.discs(lines[z], 0.22 * u, theme.accent)
        sketch.note(0, heights[0, z], number(toward[0, z]), theme.accent, (-1, 0), 1.1)
        if not hidden:
            sketch.note(done, heights[-1, z], number(toward[-1, z]), theme.accent, (1, 0), 1.1)
            sketch.note(done, heights[-1, z], f"bit {z}", theme.accent, (1, 1.5))

        def tip(index: int) -> str:
            bit, level = divmod(index, done + 1)
            when = f"after {annotated.update_name(level)}" if level else "as received"
            return f"**Bit {bit}** {when}:  L = {number(llrs[level, bit])}"

        corners = lines.reshape(-1, 2) - (0.6 * u, 0.15 * u)
        boxes = np.hstack([corners, np.broadcast_to((1.2 * u, 0.3 * u), corners.shape)])
        painter.target("growth", boxes, tip, lambda i: actions.choose_bit(i // (done + 1)), llrs.T)

    return Panel("growth", (24, 12) if page.focused else (33, 22), draw)
