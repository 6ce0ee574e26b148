"""The left of the picture: the word, the sum of the votes, the vote matrix and the legend."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF

from pcpa_gui.models.formatting import coset_name, count
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.scaling import rescaled, unit_text
from pcpa_gui.views.step import colouring
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.widgets.cell_painter import CENTRE, RIGHT, CellPainter
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.theme import FULL_LLR

_MOST_FRAMED_FLIPS = 32  # More frames would hide the word, and the errors that are left.


def draw_word(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    annotated, grid, kind = frame.annotated, layout.word, frame.step.kind
    level = min(frame.step.iteration + (frame.progress("update") >= 0.7), annotated.iterations)
    llr, errors = annotated.llr(level), annotated.errors(level)
    shown = ease(frame.t) if kind == "received" else 1.0

    title = f"**LLRs after iteration {level}**" if level else "**Received LLRs**"
    tally = count(int(errors.sum()), "error") if annotated.known and shown > 0.5 else ""
    ink = painter.theme.wrong if errors.any() else painter.theme.right
    painter.title(layout.word_title, title + unit_text(llr), tally, ink)
    painter.positions(grid, binary=frame.view.binary)
    colouring.cells(painter, frame, grid, rescaled(llr), frame.sent(), numbers=kind != "cosets")
    if kind == "cosets":
        _light_cosets(painter, grid, frame)
    if level > frame.step.iteration and kind == "update":
        swell = 0.7 * painter.unit * (1 - ease(frame.t, 0.7)) + 1
        flipped = grid.boxes(np.flatnonzero(annotated.flipped(frame.step.iteration)))
        if len(flipped) <= _MOST_FRAMED_FLIPS:
            painter.outlines(flipped + swell * np.array([-1, -1, 2, 2]), painter.theme.accent, 1.6)
    with painter.faded(shown):
        colouring.errors(painter, frame, grid, np.flatnonzero(errors))


def _light_cosets(painter: CellPainter, grid: Grid, frame: Frame) -> None:
    """One coset after another comes out from under a veil, and shows its number."""
    cosets = frame.cosets
    lit = min(int(frame.t * len(cosets)) + 1, len(cosets))
    veil = np.zeros(cosets.size, np.uint32)
    veil[cosets[lit:]] = (
        painter.theme.base.rgb() & 0xFFFFFF | round(190 * ease(frame.t, 0, 0.06)) << 24
    )
    painter.veil(grid, veil)
    size = painter.type_size(
        grid.cell_width, grid.cell_height, 0.66 * len(str(len(cosets) - 1)) + 0.6
    )
    names = (coset_name(t) for t in range(lit) for _ in cosets[t])
    painter.labels(grid.boxes(cosets[:lit]), names, size)
    if frame.t < 1:
        painter.outlines(grid.boxes(cosets[lit - 1]), painter.theme.accent, 1.3)


def draw_sum(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    grid, counted = layout.sum, int(frame.counted.sum())
    source = f"from {count(counted, frame.annotated.noun)}" if counted else ""
    if frame.sweeping:
        source = f"from {counted:,}, adding B_{frame.subspace + 1}"
    painter.title(
        layout.sum_title,
        "**Sum of votes**" + (unit_text(frame.data.votes) if counted else ""),
        source,
    )
    painter.positions(grid, across=False, binary=frame.view.binary)
    if counted:
        colouring.cells(painter, frame, grid, rescaled(frame.total, frame.data.votes), frame.sent())
        return
    painter.placeholder(grid)
    if not frame.progress("return"):
        hint = "Each bit's votes\nwill add up here"
        painter.text(grid.rect, hint, CENTRE, painter.theme.muted, 0.95, wrap=True)


def draw_matrix(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    grid, size, theme = layout.matrix, frame.annotated.size, painter.theme
    painter.title(layout.matrix_title, "**Votes**", f"{frame.annotated.noun} ↓   position →")

    def draw(painter: CellPainter) -> None:
        """With more subspaces than rows of pixels, evenly spaced ones stand for all."""
        shown = np.linspace(0, size - 1, min(size, int(grid.rect.height()) + 1)).round().astype(int)
        counted = frame.counted[shown]
        pixels = np.full((len(shown), grid.columns), theme.placeholder.rgb(), np.uint32)
        votes = rescaled(frame.data.votes[shown[counted]], frame.data.votes)
        pixels[counted] = colouring.pixels(theme, frame, votes, frame.sent())
        height = grid.rect.height() / len(shown)
        painter.image(replace(grid, rows=len(shown), cell_height=height), pixels)

    subject = (frame.annotated.serial, frame.step.iteration, frame.counted.tobytes())
    painter.layer((subject, frame.view.colouring), grid.rect, draw, opaque=True)
    u, edge = painter.unit, grid.rect
    for j, y in {0: edge.top(), size - 1: edge.bottom() - u}.items():
        label = QRectF(edge.left() - 2.5 * u, y, 2.3 * u, u)
        painter.text(label, f"B_{j + 1}", RIGHT, theme.muted, 0.8)
    if frame.progress("return") and frame.in_iteration and not frame.progress("update"):
        painter.outline(grid.row(frame.subspace), theme.accent, 0.6)


def draw_no_steps(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    """In place of the votes, for a decoder that has no trace."""
    room = layout.sum_title.united(layout.matrix.rect).adjusted(0, painter.unit, 0, 0)
    painter.qpainter.fillRect(room, painter.theme.placeholder)
    settings = frame.annotated.experiment.settings
    if settings.source:
        text = "Your own decoder runs apart from the window. Its **decision** on this word is "
        text += "shown, and **none of its steps**."
    elif frame.annotated.attempts:
        text = "This decoder takes no votes. **Attempts** lists its passes and their codewords."
    else:
        text = "This decoder shows its **decision**, and none of its steps."
    room.adjust(painter.unit, 0, -painter.unit, 0)
    painter.text(room, text, CENTRE, painter.theme.muted, wrap=True)


def draw_legend(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    u, area, muted = painter.unit, layout.legend, painter.theme.muted
    key_width = 4.6 * u if frame.annotated.known else 0
    bar = QRectF(area.x(), area.y() + 0.15 * u, area.width() - key_width, 1.05 * u)
    roots = np.linspace(-1, 1, 129)
    scale = Grid(bar.x(), bar.y(), bar.width() / 129, bar.height(), 1, 129)
    zeros = np.zeros(129, np.uint8)
    colouring.cells(painter, frame, scale, roots * abs(roots) * FULL_LLR, zeros, numbers=False)
    ends = ("wrong", "right") if colouring.by_agreement(frame) else ("1", "0")
    inner = bar.adjusted(0.3 * u, 0, -0.3 * u, 0)
    painter.text(inner, f"surely {ends[0]}", size=0.8)
    painter.text(inner, f"surely {ends[1]}", RIGHT, size=0.8)
    for share, text in zip(np.linspace(0, 1, 5), ("−16", "−4", "0", "4", "16"), strict=True):
        align = CENTRE if 0 < share < 1 else share
        label = QRectF(bar.x() + share * bar.width() - 3 * u * align, bar.bottom() + 1, 3 * u, u)
        painter.text(label, text, align, muted, 0.8)
    if key_width:
        side = 1.05 * u
        painter.errors(np.array([[bar.right() + 0.7 * u, bar.center().y() - side / 2, side, side]]))
        painter.text(
            QRectF(bar.right() + 2.1 * u, bar.y(), 2.6 * u, bar.height()),
            "error",
            ink=muted,
            size=0.85,
        )
