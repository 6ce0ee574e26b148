"""The picture as it was sent, as it arrives with no code, and as the decoder returns it."""

from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.arrays import BitArray
from pcpa.cancel import Cancel
from pcpa_gui.models.formatting import count, percent
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.steps import actions
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.page import Arrangement, Caption, Panel, StepType, TopicPage, grown, heading
from pcpa_gui.steps.topics.why_code import drawing
from pcpa_gui.steps.topics.why_code.drawing import HEIGHT, PIXEL_BITS, WIDTH
from pcpa_gui.steps.topics.why_code.sending import LEVELS_DB, Copy, Sending
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.marks import SLIDER
from pcpa_gui.widgets.painting.painter import CENTRE, LEFT, RIGHT, Painter
from pcpa_gui.widgets.theme import mix

_MOST_MARKS = 12  # More marks of damaged blocks would hide the picture.


def _level(frame: Frame) -> int:
    return int(np.abs(np.subtract(LEVELS_DB, frame.view.picture_ebn0_db)).argmin())


def _caption(frame: Frame) -> Caption:
    code, sending = frame.annotated.code, frame.measured
    if sending is None:
        return "Sending a picture with and without the code…", ""
    copy = (sending.coded if frame.step.kind == "coded" else sending.uncoded)[_level(frame)]
    damaged, blocks = len(copy.damaged), len(sending.messages)
    rate = f"WER = {damaged:,} damaged / {blocks:,} blocks = {percent(damaged / blocks)}"
    if frame.step.kind == "uncoded":
        return (
            f"A pixel is {PIXEL_BITS} bits, and the picture is sent in blocks of {code.k}. With "
            "**no code**, every bit that noise flips spoils a pixel. Click the slider to change "
            "Eb/N0, the energy of a message bit against the noise.",
            rate,
        )
    return (
        f"Now each block is sent as a **codeword** of {code.n} bits, which share the **same "
        "energy**. More of them arrive wrong, but the decoder corrects most, unless the noise is "
        "too strong. Click a block to step through its word.",
        rate,
    )


class WhyCode(TopicPage):
    name, rank, measures = "why-code", 0, True
    question = "Why code at all?"
    STEPS: ClassVar = {
        "uncoded": StepType("With no code", 1.6, _caption, ["sent", "uncoded", SLIDER]),
        "coded": StepType("With the code", 2.0, _caption, ["uncoded", "coded", SLIDER]),
    }

    @classmethod
    def obstacle(cls, origin: Frame) -> str:
        if origin.annotated.experiment.obstacle:
            return "That runs the decoder on many words, so it must be loaded first."
        return ""

    @classmethod
    def steps(cls, origin: Frame) -> list[Step]:
        return cls.listed(0, *cls.STEPS)

    @classmethod
    def measure(cls, annotated: Any, cancel: Cancel) -> Sending:
        sending = Sending(annotated.experiment)
        sending.run(cancel)
        return sending

    def subtitle(self) -> str:
        experiment = self.frame.annotated.experiment
        return f"{experiment.code} · {experiment.decoder_name} · {experiment.channel.name}"

    def whole(self) -> Arrangement:
        return self.focus()

    def panels(self) -> list[Panel]:
        if (sending := self.frame.measured) is None:
            return []
        level, scale = _level(self.frame), 1 if self.focused else 1.6
        size = 12 * scale, 1.5 + 9 * scale
        return [
            Panel("sent", size, self._sent),
            Panel("uncoded", size, partial(self._received, "uncoded", sending.uncoded[level])),
            Panel("coded", size, partial(self._received, "coded", sending.coded[level])),
            Panel(SLIDER, (22 * scale, 2), self._slider),
        ]

    def _grid(self, painter: Painter, rect: QRectF, title: str, remark: str = "") -> Grid:
        """Draw the title, and return the pixels, which are square."""
        u = painter.unit
        side = max(min(rect.width() / WIDTH, (rect.height() - 1.5 * u) / HEIGHT), 0.1)
        corner = rect.center().x() - side * WIDTH / 2, rect.center().y() - side * HEIGHT / 2
        grid = Grid(corner[0], corner[1] + 0.75 * u, side, side, HEIGHT, WIDTH)
        heading(
            painter, grid.rect.translated(0, -1.5 * u), f"**{title}**", remark, painter.theme.ink
        )
        return grid

    def _show(self, painter: Painter, grid: Grid, pixels: BitArray) -> None:
        painter.veil(grid, drawing.PALETTE[pixels])

    def _sent(self, painter: Painter, rect: QRectF) -> None:
        grid = self._grid(painter, rect, "Sent", f"{HEIGHT * WIDTH * PIXEL_BITS:,} bits")
        self._show(painter, grid, drawing.draw())

    def _received(self, name: str, copy: Copy, painter: Painter, rect: QRectF) -> None:
        sending, damaged, t = self.frame.measured, copy.damaged, self.frame.progress(name)
        title = "No code" if name == "uncoded" else str(sending.code)
        remark = f"WER {percent(len(damaged) / len(copy.errors))}" if len(damaged) else "intact"
        grid = self._grid(painter, rect, title, remark * (t == 1))
        painter.fill(grid.rect, painter.theme.placeholder)
        with painter.clipped(grid.rect.adjusted(0, 0, 0, (ease(t) - 1) * grid.rect.height())):
            self._show(painter, grid, copy.pixels)
        if t < 1:
            return

        def tip(block: int) -> str:
            wrong = count(int(copy.wrong_bits[block]), "wrong bit")
            invitation = "\nClick to step through its coded word" * painter.interactive
            return f"**Block {block}**: {wrong} of {sending.code.k}{invitation}"

        block_of, click = sending.block_of, self._open
        if painter.interactive:
            painter.target(
                f"{name}-pixels", grid, lambda i: tip(block_of(i)), lambda i: click(block_of(i))
            )
        boxes = sending.patches[damaged] * grid.cell_width + (grid.x, grid.y, 0, 0)
        if len(damaged) <= _MOST_MARKS:
            painter.errors(boxes := grown(boxes, 0.15 * painter.unit))
        painter.target(name, boxes, tip, click, copy.wrong_bits[damaged], damaged)

    def _open(self, block: int) -> actions.Action:
        frame = self.frame

        def act(workspace: Workspace) -> None:
            if (scene := workspace.setup.scene) == frame.scene:
                word = frame.measured.word(LEVELS_DB[_level(frame)], block)
                workspace.playback.close()
                workspace.playback.go_to("received")
                workspace.setup.commit(f"open block {block}", replace(scene, word=word))

        return act

    def _slider(self, painter: Painter, rect: QRectF) -> None:
        theme, u, level = painter.theme, painter.unit, _level(self.frame)
        row = QRectF(rect.x(), rect.center().y() - u, rect.width(), 2 * u)
        setting = f"Eb/N0 = **{LEVELS_DB[level]} dB**"
        painter.text(row, setting, LEFT if painter.on_canvas else CENTRE, size=1.05)
        if not painter.on_canvas:  # Nobody could move the slider.
            return
        stops = Grid.filling(row.adjusted(8.6 * u, 0, 0, -0.9 * u), 1, len(LEVELS_DB))
        centres = stops.boxes()[:, :2] + (stops.cell_width / 2, 0.55 * u)
        painter.lines(centres[[0, -1]], mix(theme.base, theme.accent, 0.3), 0.22 * u)
        painter.discs(centres, 0.16 * u, mix(theme.base, theme.accent, 0.55))
        painter.discs(centres[level], 0.45 * u, theme.accent)
        below = stops.rect.translated(0, u)
        for text, align in (("more noise", LEFT), ("less noise", RIGHT)):
            painter.text(below, text, align, theme.muted, 0.7)
        painter.target(
            SLIDER,
            stops,
            lambda i: f"Eb/N0 = {LEVELS_DB[i]} dB",
            lambda i: actions.select(picture_ebn0_db=float(LEVELS_DB[i])),
            LEVELS_DB,
        )
