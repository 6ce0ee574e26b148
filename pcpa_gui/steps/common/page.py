"""What takes the subspace panel's place before the first iteration and after the last."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa.arrays import BitArray, BoolArray
from pcpa.code import ReedMuller, monomials
from pcpa.decoders.base import hard_decision
from pcpa_gui.models.formatting import count
from pcpa_gui.models.step import cause_texts
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.easing import between, ease
from pcpa_gui.steps.kinds.projection.captions import HEADLINES
from pcpa_gui.steps.polynomials import Polynomial, message_of, monomial_name
from pcpa_gui.views.step import colouring
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.views.step.targets import Target
from pcpa_gui.widgets.cell_painter import CENTRE, CellPainter
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.theme import as_llr


def grids(layout: Layout, m: int) -> tuple[Grid, Grid]:
    """For the codeword sent, and for the bits that the signs name."""
    u, area = layout.unit, layout.subspace_area
    height = (area.height() - 12.6 * u) / 2
    width = min(area.width() - 3 * u - layout.margin, 3.6 * height)
    left = area.center().x() - width / 2 + 0.5 * u
    sent, signs = (QRectF(left, area.y() + y, width, height) for y in (2.5 * u, 4.6 * u + height))
    return Grid.for_word(sent, m), Grid.for_word(signs, m)


def message_grid(layout: Layout, code: ReedMuller) -> Grid:
    lower = grids(layout, code.m)[1].rect
    return Grid(
        lower.x(), round(lower.bottom() + 2.1 * layout.unit), lower.width() / code.k,
        round(1.4 * layout.unit), 1, code.k,
    )  # fmt: skip


def targets(layout: Layout, frame: Frame) -> list[Target]:
    code, bits = frame.annotated.code, frame.annotated.decided
    if frame.step.kind != "decide" or not code.contains(bits):
        return []

    def tip(i: int) -> str:
        name = monomial_name(int(monomials(code.m)[i]))
        return f"**Message bit {i}**, the coefficient of {name}, is {message_of(code, bits)[i]}"

    return [Target(message_grid(layout, code), tip)]


def draw(painter: CellPainter, layout: Layout, frame: Frame) -> None:
    annotated, theme, u, area = frame.annotated, painter.theme, painter.unit, layout.subspace_area
    upper, lower = grids(layout, annotated.code.m)
    remark = "unseen by the decoder" if annotated.known else ""
    _title(painter, upper, "Codeword sent", remark, 2.5)
    painter.positions(upper, binary=frame.view.binary)
    if annotated.word.sent is None:
        painter.placeholder(upper)
        painter.text(upper.rect, "unknown", CENTRE, theme.muted)
    else:
        colouring.bits(painter, frame, upper, annotated.word.sent, annotated.word.sent)

    if frame.step.kind == "received":
        _title(painter, lower, "Signs of the received LLRs", "", 1.7)
        with painter.faded(ease(frame.t)):
            _word(painter, frame, lower, hard_decision(annotated.trace.llr), frame.errors)
            code = annotated.code
            text = f"{code} has 2^{code.k} codewords, any two at least {code.d} bits apart."
            if not painter.vector:
                text += "\nPress **Play**, or **→** for one step, to watch the decoder find one."
            footer = area.adjusted(0, lower.rect.bottom() + 0.6 * u - area.y(), 0, 0)
            painter.text(footer, text, CENTRE, theme.muted, wrap=True)
        return

    bits, arrived = annotated.decided, ease(frame.t, 0, 0.65)
    mistakes = annotated.mistakes(bits)
    mended = np.flatnonzero(annotated.errors(0) & ~mistakes)
    remark = count(int(mistakes.sum()), "error") if annotated.known else ""
    if len(mended):
        remark = f"{len(mended)} mended (framed), {remark}"
    _title(painter, lower, "Decision", remark, 1.7)
    if arrived < 1:
        boxes = between(layout.word.boxes(), lower.boxes(), arrived)
        with painter.faded(ease(frame.t, 0, 0.1)):
            colours = colouring.pixels(theme, frame, as_llr(bits), frame.sent())
            painter.loose_cells(boxes, as_llr(bits), False, colours)
        return
    _word(painter, frame, lower, bits, mistakes)
    painter.outlines(lower.boxes(mended) + np.array([1, 1, -1, -1]), theme.right, 1.3)
    with painter.faded(ease(frame.t, 0.65)):
        message = message_grid(layout, annotated.code)
        _message(painter, frame, message)
        _verdict(painter, frame, area.adjusted(0, message.rect.bottom() + 0.3 * u - area.y(), 0, 0))


def _message(painter: CellPainter, frame: Frame, grid: Grid) -> None:
    code, bits, sent = frame.annotated.code, frame.annotated.decided, frame.annotated.word.sent
    if not code.contains(bits):
        _title(painter, grid, "Message", "", 1.7)
        painter.qpainter.fillRect(grid.rect, painter.theme.placeholder)
        text = f"none: its polynomial has degree {Polynomial.of(bits).degree}, above {code.r}"
        painter.text(grid.rect, text, CENTRE, painter.theme.muted, 0.9)
        return
    message = message_of(code, bits)
    truth = None if sent is None else message_of(code, sent)
    wrong = np.flatnonzero(message != (message if truth is None else truth))
    remark = "" if truth is None else count(len(wrong), "error")
    _title(painter, grid, "Message, read back", remark, 1.7)
    colouring.bits(painter, frame, grid, message, truth)
    colouring.errors(painter, frame, grid, wrong)


def _verdict(painter: CellPainter, frame: Frame, room: QRectF) -> None:
    theme, u, verdict = (
        painter.theme,
        painter.unit,
        frame.annotated.verdict(frame.annotated.decided),
    )
    if frame.diagnosis.cause:
        below = QRectF(room.x(), room.center().y() + 0.4 * u, room.width(), 1.5 * u)
        painter.text(below, cause_texts.title(frame.diagnosis), CENTRE, size=1.15)
        room = room.translated(0, -0.8 * u)
    ink = {"correct": theme.right, "codeword": theme.ink}.get(verdict, theme.wrong)
    width = painter.text(room, f"**{HEADLINES[verdict]}**", CENTRE, ink, 1.7)
    if verdict != "codeword":
        centre = room.center() - QPointF(width / 2 + 1.2 * u, 0)
        painter.tick(centre, verdict == "correct", 0.65 * u)


def _title(painter: CellPainter, grid: Grid, text: str, remark: str, above: float) -> None:
    rect = QRectF(grid.x, grid.y - above * painter.unit, grid.rect.width(), 1.5 * painter.unit)
    painter.title(rect, f"**{text}**", remark)


def _word(
    painter: CellPainter, frame: Frame, grid: Grid, bits: BitArray, errors: BoolArray
) -> None:
    painter.positions(grid, across=False, binary=frame.view.binary)
    colouring.bits(painter, frame, grid, bits, frame.sent())
    colouring.errors(painter, frame, grid, np.flatnonzero(errors))
