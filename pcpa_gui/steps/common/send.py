"""Send: the message becomes a codeword, and the channel turns that into LLRs."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPen

from pcpa.code import monomials
from pcpa_gui.models.formatting import count, number
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.common.channel_output import channel_output
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.page import Page
from pcpa_gui.steps.polynomials import message_of, monomial_name
from pcpa_gui.steps.scaling import rescaled, unit_text
from pcpa_gui.views.step import colouring
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.views.step.targets import Target
from pcpa_gui.widgets.cell_painter import CENTRE, RIGHT, CellPainter
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.theme import as_llr, mix


class EncodePage(Page):
    """The generator matrix, with one switch for each row."""

    def __init__(self, layout: Layout, frame: Frame) -> None:
        super().__init__(layout, frame)
        u, area, code, sent = self.u, self.area, self.annotated.code, self.annotated.word.sent
        assert sent is not None
        self.masks, self.message = monomials(code.m)[: code.k], message_of(code, sent)
        left, top = area.x() + 13.2 * u, area.y() + 1.4 * u
        height = min(area.bottom() - 2.4 * u - top, 2.2 * u * code.k)
        self.matrix = Grid.filling(QRectF(left, top, area.right() - left, height), code.k, code.n)
        row = self.matrix.cell_height
        self.switches = Grid(round(left - 3.2 * u), self.matrix.y, round(2.4 * u), row, code.k, 1)
        self.names = Grid(self.switches.x - 5.4 * u, self.matrix.y, 5.4 * u, row, code.k, 1)
        self.codeword = self.matrix.moved(self.matrix.rect.bottom() + 0.6 * u, round(1.8 * u))

    def draw(self, painter: CellPainter) -> None:
        theme, u, code, matrix = painter.theme, self.u, self.annotated.code, self.matrix
        on = np.flatnonzero(self.message)
        added = on[: int(np.ceil(self.frame.t * len(on)))]
        reached = matrix.row(int(added[-1])).bottom() if len(added) else matrix.y
        subject = ("generator", code, self.message.tobytes(), matrix.shape)
        painter.layer((subject, "off"), matrix.rect, partial(self._rows, lit=False), opaque=True)
        with painter.clipped(matrix.rect.adjusted(0, 0, 0, reached - matrix.rect.bottom())):
            painter.layer((subject, "on"), matrix.rect, partial(self._rows, lit=True), opaque=True)
        left = QRectF(self.area.topLeft(), matrix.rect.bottomLeft()).adjusted(0, 0, 0, 0.5 * u)
        painter.layer((subject, "switches"), left, self._switches)
        painter.headings(matrix, self.frame.name)

        rows = self.masks[added, None] & np.arange(code.n) == self.masks[added, None]
        painter.bits(self.codeword, np.bitwise_xor.reduce(rows.astype(np.uint8), axis=0))
        done = len(added) == len(on)
        name = "XOR: the **codeword**" if done else f"XOR of {count(len(added), 'row')}"
        self.label(painter, self.codeword.rect, name, 13, theme.ink)
        if self.frame.t < 1 and len(added):
            painter.outline(matrix.row(int(added[-1])), theme.accent, 0.9)
        else:
            z = self.frame.example
            painter.outline(matrix.column(z).united(self.codeword.cell(z)), theme.accent, 0.9)

    def _rows(self, painter: CellPainter, lit: bool) -> None:
        theme, ones = painter.theme, self.annotated.code.generator_matrix
        off = [theme.placeholder.rgb(), mix(theme.placeholder, theme.line, 0.6).rgb()]
        colours = np.concatenate([np.array(off, np.uint32), theme.pixels(np.array([0.6, -6]))])
        painter.image(self.matrix, colours[ones + 2 * self.message[:, None] if lit else ones])
        if lit:
            size = painter.type_size(self.matrix.cell_width, 1.1 * self.matrix.cell_height, 0.7)
            cells = np.flatnonzero(ones & self.message[:, None])
            painter.labels(self.matrix.boxes(cells), ["1"] * len(cells), min(size, 0.9 * self.u))

    def _switches(self, painter: CellPainter) -> None:
        theme, u, switches = painter.theme, self.u, self.switches
        title = QRectF(switches.rect.center().x() - 2.4 * u, switches.y - 1.4 * u, 4.2 * u, 1.3 * u)
        painter.text(title, "**message**", CENTRE, size=0.9)
        painter.bits(switches, self.message)
        size = min(u, 0.92 * switches.cell_height)
        for bit in (0, 1):
            rows = self.message == bit
            names = map(monomial_name, self.masks[rows].tolist())
            painter.labels(self.names.boxes()[rows], names, size, theme.ink if bit else theme.muted)
        degrees = np.bitwise_count(self.masks)
        for degree in range(self.annotated.code.r + 1):
            rows = np.flatnonzero(degrees == degree)
            span = self.names.cell(rows[0]).united(self.names.cell(rows[-1]))
            painter.qpainter.fillRect(
                QRectF(span.x(), span.y() + 1, 1, span.height() - 2), theme.muted
            )
            if span.height() > 0.85 * u:
                room = QRectF(self.area.x(), span.y(), 4.2 * u, span.height())
                painter.text(room, f"degree {degree}", RIGHT, theme.muted, 0.85)

    def targets(self) -> list[Target]:
        code = self.annotated.code

        def switch(i: int) -> str:
            name = monomial_name(int(self.masks[i]))
            return f"**Message bit {i}** switches {name}. Click to make it {1 - self.message[i]}."

        def entry(index: int) -> str:
            i, z = divmod(index, code.n)
            name, value = monomial_name(int(self.masks[i])), code.generator_matrix[i, z]
            return f"At position {z} = {z:0{code.m}b}, **{name}** is {value}\n{switch(i)}"

        return [
            Target(self.switches, switch, lambda i: ("message", i)),
            Target(self.names, switch, lambda i: ("message", i)),
            Target(self.matrix, entry, lambda index: ("message", index // code.n)),
            self.word_target(self.codeword, self.annotated.word.llr),
        ]


class ChannelPage(Page):
    """Each bit as a dot at ±1, which the noise then moves."""

    def __init__(self, layout: Layout, frame: Frame) -> None:
        super().__init__(layout, frame)
        u, area, code = self.u, self.area, self.annotated.code
        row = QRectF(area.x() + 5.8 * u, area.y() + 1.6 * u, area.width() - 5.8 * u, 1.9 * u)
        self.codeword = Grid.filling(row, 1, code.n)
        self.llrs = self.codeword.moved(area.bottom() - 2.2 * u, self.codeword.cell_height)
        top = self.codeword.rect.bottom() + 0.8 * u
        self.plot = self.codeword.moved(top, self.llrs.y - 0.8 * u - top)
        self.output = channel_output(code, self.annotated.word, frame.example)

    def draw(self, painter: CellPainter) -> None:
        frame, theme, u, word = self.frame, painter.theme, self.u, self.annotated.word
        assert word.sent is not None
        plot, signs, values = self.plot.rect, self.annotated.sent_signs, self.output.values
        painter.headings(self.codeword, frame.name)
        painter.bits(self.codeword, word.sent)
        self.label(painter, self.codeword.rect, "codeword", 5.8)

        reach = float(np.clip(np.abs(values).max(), 2, 4)) * 1.06
        scale, middle = plot.height() / 2 / reach, plot.center().y()
        for half, llr in ((plot.top(), 1), (middle, -1)):
            tint = mix(theme.base, theme.colour(6 * llr), 0.1)
            painter.qpainter.fillRect(QRectF(plot.x(), half, plot.width(), plot.height() / 2), tint)
        for level, text in ((1, "+1"), (0, "0"), (-1, "−1")):
            line = QRectF(plot.x(), round(middle - level * scale), plot.width(), 1)
            painter.qpainter.fillRect(line, theme.line if level else theme.ink)
            self.label(painter, line.adjusted(0, -u, 0, u), text, 5.8)
        noisy = ease(frame.progress("noise"), 0, 0.65)
        name = QRectF(plot.x(), plot.y(), 1, 1.6 * u)
        self.label(painter, name, self.output.label if noisy else "sent x", 5.8)

        xs = plot.x() + (np.arange(len(signs)) + 0.5) * self.plot.cell_width
        starts = middle - signs * scale
        ends = middle - (signs + (np.clip(values, -reach, reach) - signs) * noisy) * scale
        ends += (self.codeword.rect.center().y() - ends) * (1 - ease(frame.progress("modulate")))
        if noisy:
            thickness = min(max(self.plot.cell_width / 8, 0.6), u / 7)
            painter.lines(np.stack([xs, starts, xs, ends], axis=1), theme.muted, thickness)
        size = min(max(0.75 * self.plot.cell_width, 3), 0.9 * u)
        for bit in (0, 1):
            colour = theme.colour(2 * as_llr(np.array(bit, np.uint8)).item())
            with painter.smooth(None):
                painter.qpainter.setPen(QPen(colour, size, c=Qt.PenCapStyle.RoundCap))
                dots = np.stack([xs, ends], axis=1)[word.sent == bit]
                painter.qpainter.drawPoints([QPointF(x, y) for x, y in dots.tolist()])

        self.label(painter, self.llrs.rect, "LLR" + unit_text(word.llr), 5.8)
        painter.placeholder(self.llrs)
        with painter.faded(ease(frame.progress("noise"), 0.7)):
            colouring.cells(painter, frame, self.llrs, rescaled(word.llr), word.sent)
            errors, side = np.flatnonzero(word.llr * signs < 0), 1.6 * size
            sides = np.full(len(errors), side)
            corners = (xs[errors] - side / 2, ends[errors] - side / 2)
            painter.errors(np.stack([*corners, sides, sides], axis=1))
            painter.errors(self.llrs.boxes(errors))
        if frame.t == 1:
            column = self.codeword.cell(frame.example).united(self.llrs.cell(frame.example))
            painter.outline(column, theme.accent, 0.6)

    def targets(self) -> list[Target]:
        signs, llr = self.annotated.sent_signs, self.annotated.word.llr

        def dot(z: int) -> str:
            text = f"**Bit {z}** is sent as {number(signs[z], 0)}\n"
            return text + channel_output(self.annotated.code, self.annotated.word, z).formula

        rows = [self.word_target(grid, llr) for grid in (self.codeword, self.llrs)]
        return [*rows, Target(self.plot, dot, lambda z: ("choose", z))]
