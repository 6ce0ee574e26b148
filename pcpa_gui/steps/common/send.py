"""Send: the message becomes a codeword, and the channel turns that into LLRs."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa.code import monomials
from pcpa_gui.models.formatting import count, monomial_name, number
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.steps.actions import Action, choose_bit
from pcpa_gui.steps.common.channel_output import channel_output
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.page import Page, Panel, label
from pcpa_gui.steps.polynomials import message_of
from pcpa_gui.steps.scaling import unit_text
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter
from pcpa_gui.widgets.theme import as_llr, mix

_GUTTER = 5.4  # In type sizes, for the names of the channel's rows.


def encoder(page: Page) -> Panel:
    """The generator matrix, with one switch for each row."""
    code = page.frame.annotated.code
    size = 11.5 + max(1.1 * min(code.n, 32), 16.5), 3.6 + min(code.k, 26)
    return Panel("encoder", size, partial(_draw_encoder, page))


def channel(page: Page) -> Panel:
    """Each bit as a dot at ±1, which the noise then moves."""
    width = _GUTTER + 1.7 * min(page.frame.annotated.code.n, 24)
    return Panel("channel", (width, 0.45 * width), partial(_draw_channel, page))


def _draw_encoder(page: Page, painter: Painter, rect: QRectF) -> None:
    frame, theme, u, annotated = page.frame, painter.theme, painter.unit, page.frame.annotated
    code, word, ones = annotated.code, annotated.word, annotated.code.generator_matrix
    assert word.sent is not None
    masks, message = monomials(code.m)[: code.k], message_of(code, word.sent)
    matrix = Grid.filling(rect.adjusted(11.5 * u, 1.4 * u, 0, -2.4 * u), code.k, code.n)
    switches = Grid(
        round(matrix.x - 2.8 * u), matrix.y, round(2 * u), matrix.cell_height, code.k, 1
    )
    names = replace(switches, x=switches.x - 4.4 * u, cell_width=4.4 * u)
    on = np.flatnonzero(message)
    added = on[: int(np.ceil(frame.t * len(on)))]

    def draw_rows(_: Painter, lit: bool) -> None:
        off = [theme.placeholder.rgb(), mix(theme.placeholder, theme.line, 0.6).rgb()]
        colours = np.concatenate([np.array(off, np.uint32), theme.pixels(np.array([0.6, -6]))])
        painter.image(matrix, colours[ones + 2 * message[:, None] if lit else ones])
        size = painter.type_size(matrix.cell_width, 1.2 * matrix.cell_height, 0.7)
        if code.n <= 8:  # So short a code has room for every digit.
            for is_on, ink in enumerate((theme.muted, theme.ink)):
                cells = np.flatnonzero(np.repeat(message * lit == is_on, code.n))
                painter.labels(matrix.boxes(cells), map(str, ones.ravel()[cells]), size, ink)
        elif lit:
            cells = np.flatnonzero(ones & message[:, None])
            painter.labels(matrix.boxes(cells), ["1"] * len(cells), size)

    def switch(i: int) -> Action:
        def act(workspace: Workspace) -> None:
            if (scene := workspace.setup.scene).word is word:
                switched = replace(scene, word=word.plus(ones[i]))
                workspace.setup.commit("switch message bit", switched)

        return act

    def tip(i: int) -> str:
        name = monomial_name(int(masks[i]))
        return f"**Message bit {i}** switches {name}.\nClick to make it {1 - message[i]}"

    def entry_tip(index: int) -> str:
        i, z = divmod(index, code.n)
        name = monomial_name(int(masks[i]))
        return f"At position {z} = {z:0{code.m}b}, **{name}** is {ones[i, z]}\n{tip(i)}"

    subject, reached = (code, message.tobytes()), matrix.row(added[-1]) if len(added) else None
    done = frame.t == 1
    painter.layer((subject, done), matrix.rect, partial(draw_rows, lit=done), opaque=True)
    if reached and not done:
        with painter.clipped(matrix.row(0).united(reached)):
            painter.layer((subject, True), matrix.rect, partial(draw_rows, lit=True), opaque=True)
    painter.target("generator", matrix, entry_tip, lambda index: switch(index // code.n), ones)
    painter.headings(matrix, frame.name)
    title = QRectF(switches.rect.center().x() - 3.4 * u, rect.y(), 4.6 * u, 1.3 * u)
    painter.text(title, "**message**", RIGHT, size=0.9)
    page.cells(painter, "message", switches, message, tip=tip, click=switch)
    for bit, ink in enumerate((theme.muted, theme.ink)):
        texts = map(monomial_name, masks[message == bit].tolist())
        painter.labels(names.boxes()[message == bit], texts, min(u, 0.92 * names.cell_height), ink)
    for degree in range(code.r + 1) if code.r > 1 else ():
        rows = np.flatnonzero(np.bitwise_count(masks) == degree)
        span = names.cell(rows[0]).united(names.cell(rows[-1]))
        painter.fill(QRectF(span.x(), span.y() + 1, 1, span.height() - 2), theme.muted)
        if span.height() > 0.85 * u:
            label(painter, span, f"degree {degree}", 4.3)

    codeword = matrix.moved(matrix.rect.bottom() + 0.5 * u, round(1.9 * u))
    total, describe = (
        np.bitwise_xor.reduce(ones[added], axis=0),
        partial(page.describe_bit, word.llr),
    )
    page.cells(painter, "sent", codeword, total, tip=describe, click=choose_bit)
    name = f"XOR of {count(len(added), 'row')}" if len(added) < len(on) else "XOR: the **codeword**"
    label(painter, codeword.rect, name, 11.5, theme.ink)
    column = matrix.column(frame.example).united(codeword.cell(frame.example))
    painter.outline(reached if frame.t < 1 and reached else column, theme.accent, 0.9)


def _draw_channel(page: Page, painter: Painter, rect: QRectF) -> None:
    frame, theme, u, annotated = page.frame, painter.theme, painter.unit, page.frame.annotated
    code, word, signs = annotated.code, annotated.word, annotated.sent_signs
    assert word.sent is not None
    output, tip = channel_output(code, word, frame.example), partial(page.describe_bit, word.llr)
    row, headings = (1.5 * u, 0.95) if code.n <= 8 else (2.1 * u, 0.76)
    room = QRectF(rect.x() + _GUTTER * u, rect.y() + 1.3 * u, rect.width() - _GUTTER * u, row)
    codeword = Grid.filling(room, 1, code.n)
    llrs = codeword.moved(rect.bottom() - row, codeword.cell_height)
    top = codeword.rect.bottom() + 0.6 * u
    columns = codeword.moved(top, llrs.y - 0.6 * u - top)
    painter.headings(codeword, frame.name, headings)
    page.cells(painter, "sent", codeword, word.sent, tip=tip, click=choose_bit)
    label(painter, codeword.rect, "codeword", _GUTTER)

    plot, reach = columns.rect, float(np.clip(np.abs(output.values).max(), 2, 4)) * 1.06
    scale, middle = plot.height() / 2 / reach, plot.center().y()
    for half, llr in ((plot.top(), 6), (middle, -6)):
        tint = mix(theme.base, theme.colour(llr), 0.1)
        painter.fill(QRectF(plot.x(), half, plot.width(), plot.height() / 2), tint)
    for level, text in ((1, "+1"), (0, "0"), (-1, "−1")):
        line = QRectF(plot.x(), round(middle - level * scale), plot.width(), 1)
        painter.fill(line, theme.line if level else theme.ink)
        label(painter, line.adjusted(0, -u, 0, u), text, _GUTTER)
    noisy = ease(frame.progress("noise"), 0, 0.65)
    name = output.label if noisy else "sent x"
    label(painter, QRectF(plot.x(), plot.y() - 0.6 * u, 1, 1.4 * u), name, _GUTTER)

    xs, starts = plot.x() + (np.arange(code.n) + 0.5) * columns.cell_width, middle - signs * scale
    ends = middle - (signs + (np.clip(output.values, -reach, reach) - signs) * noisy) * scale
    ends += (codeword.rect.center().y() - ends) * (1 - ease(frame.progress("modulate")))
    if noisy:
        thickness = min(max(columns.cell_width / 8, 0.6), u / 7)
        painter.lines(np.stack([xs, starts, xs, ends], axis=1), theme.muted, thickness)
    radius, dots = min(max(0.37 * columns.cell_width, 1.5), 0.45 * u), np.stack([xs, ends], axis=1)
    painter.discs(dots, radius, theme.pixels(2 * as_llr(word.sent)))

    def dot_tip(z: int) -> str:
        formula = channel_output(code, word, z).formula
        return f"**Bit {z}** is sent as {number(signs[z], 0)}\n{formula}"

    painter.target("dot", columns, dot_tip, choose_bit, output.values if noisy else signs)
    if frame.t == 1:
        last = llrs if noisy else columns
        painter.outline(
            codeword.cell(frame.example).united(last.cell(frame.example)), theme.accent, 0.6
        )
    page.waiting(painter, "word", llrs)
    with painter.faded(ease(frame.progress("noise"), 0.7)):
        label(painter, llrs.rect, "LLR" + unit_text(word.llr), _GUTTER)
        page.cells(painter, "word", llrs, word.llr, word.sent, tip=tip, click=choose_bit)
        corners = dots[word.llr * signs < 0] - 1.6 * radius
        painter.errors(np.hstack([corners, np.full_like(corners, 3.2 * radius)]))
        if not page.digits_in("word"):  # The example's stands for them all.
            z, place = frame.example, QRectF(0, 0, 6.6 * u, 1.5 * u)
            place.moveCenter(QPointF(xs[z], llrs.y - 1.0 * u))
            place.moveLeft(min(max(place.x(), plot.x()), plot.right() - place.width()))
            painter.pill(place, theme.base)
            painter.text(place, f"LLR {number(word.llr[z])}", CENTRE, theme.accent, 1.25)
