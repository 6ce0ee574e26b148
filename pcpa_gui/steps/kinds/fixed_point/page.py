"""What fixed point adds to a projection decoder's steps: word lengths, rounding and saturation."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF

from pcpa.arrays import BitArray, FloatArray
from pcpa.decoders.fixed_point import format_omega
from pcpa.decoders.trace import Trace
from pcpa_gui.models.formatting import count, number
from pcpa_gui.steps.actions import BitClick
from pcpa_gui.steps.close_up import Term, close_up
from pcpa_gui.steps.kinds.fixed_point import captions, marks
from pcpa_gui.steps.kinds.fixed_point.annotated import FixedSoftTrace, FixedTrace
from pcpa_gui.steps.kinds.projection.page import ProjectionPage
from pcpa_gui.steps.kinds.soft.page import SoftPage
from pcpa_gui.steps.page import Caption, Panel, StepType
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import CENTRE, Painter
from pcpa_gui.widgets.theme import Pixels, Theme, mix

# Each stage's name in the picture, and the steps that work it out.
_STAGES = {
    "input": ("input", "received cosets gather"),
    "projected": ("projection", "merge"),
    "spectrum": ("spectrum", "butterfly peak likelihoods"),
    "verdict": ("verdict", "verdict decode"),
    "vote": ("vote", "vote"),
    "sum": ("sum", "return sweep"),
    "scaled": ("ω · sum", "update"),
    "llr": ("new LLR", "update growth"),
}


def _in_integers(steps: Mapping[str, StepType]) -> dict[str, StepType]:
    def update(frame: Any) -> Caption:
        return captions.update(frame, steps["update"].caption(frame)[0])

    return {
        **steps,
        "received": StepType("Received", 0.8, captions.received, ["word", "close-up"], changing=[]),
        "peak": replace(steps["peak"], caption=captions.peak),
        "update": replace(steps["update"], caption=update, narrowed=()),
    }


class FixedPage(ProjectionPage):
    annotated_type: ClassVar[Any] = FixedTrace
    STEPS: ClassVar[Mapping[str, StepType]] = _in_integers(ProjectionPage.STEPS)

    @classmethod
    def accepts(cls, trace: object) -> bool:
        return isinstance(trace, Trace) and bool(trace.word_length) and super().accepts(trace)

    @classmethod
    def caption(cls, frame: Any, interactive: bool = False) -> Caption:
        """A formula is followed by the word length of its result."""
        sentence, formula = super().caption(frame, interactive)
        lengths, kind = frame.annotated.word_lengths, frame.step.kind
        bits = [lengths[stage] for stage in lengths if kind in _STAGES[stage][1].split()]
        if bits and kind not in ("cosets", "likelihoods", "peak"):
            formula += f"      ({count(bits[-1], 'bit')})"
        return sentence, formula

    @property
    def annotated(self) -> FixedTrace:
        return captions.annotated_of(self.frame)

    def own_panels(self) -> tuple[list[Panel], list[Panel], list[Panel]]:
        above, left, right = super().own_panels()
        if self.frame.step.kind == "received":
            left = [Panel("unrounded", self.word_size_of("word"), self._unrounded)]
            left += [self._rounding()] if self.guided else []
        return [*above, Panel("word-lengths", (56, 2.1), self._word_lengths)], left, right

    def about(self) -> Mapping[str, ArrayLike]:
        if self.frame.step.kind == "received":
            return dict.fromkeys(("word", "unrounded"), (self.frame.example,))
        return super().about()

    def pixels(self, theme: Theme, llr: FloatArray, truth: BitArray | None) -> Pixels:
        """An integer has the colour of the LLR that it stands for."""
        sending = self.frame.step.stage == "Send"
        return super().pixels(theme, llr if sending else llr * self.annotated.unit, truth)

    def word_size_of(self, name: str) -> tuple[float, float]:
        width, height = super().word_size_of(name)
        return width, height + 1.7 * (name == "word")

    def draw_word(self, painter: Painter, rect: QRectF) -> None:
        u, kind = painter.unit, self.frame.step.kind
        super().draw_word(painter, rect.adjusted(0, 0, 0, -1.7 * u))
        if kind == "cosets" or (self.guided and "word" in self.context()):
            return
        update, grid = int(self.frame.reached), self.grids["word"]
        losses = self.annotated.losses(update)
        marks.draw(painter, grid, losses)
        adds = update and self.annotated.trace.kind == "soft"
        key = QRectF(grid.x, rect.bottom() - 1.7 * u, grid.rect.width(), 1.7 * u)
        marks.draw_key(painter, key, losses, "lost to rounding" if adds else "rounded to 0")

    def describe_bit(self, llr: FloatArray, z: int) -> str:
        text, annotated = super().describe_bit(llr, z), self.annotated
        update = next((i for i, each in enumerate(annotated.updates) if each is llr), None)
        if update is None:
            return text
        if not update:
            return f"{text}\n{captions.input_formula(annotated, z)}"
        losses = annotated.losses(update)
        if losses.saturated[z]:
            return f"{text}\nIt saturated, from {number(losses.unsaturated[z])}"
        return text + "\nω times its sum was rounded to 0" * bool(losses.zeroed[z])

    def stage_texts(self) -> dict[str, str]:
        texts = super().stage_texts()
        rounded = texts["update"].replace("ω · sum of z's votes", "round(ω · sum)")
        return texts | {"update": f"saturate({rounded})", "input": "the received LLRs, as integers"}

    def algorithm_key(self) -> str:
        trace = self.annotated.trace
        return (
            f"{super().algorithm_key()} With {trace.word_length} bits, the rule is min-sum, LLRs "
            f"saturate at ±{self.annotated.largest}, and ω is {format_omega(trace.weight)}."
        )

    def key_scale(self) -> tuple[float, list[str]]:
        largest = self.annotated.largest
        return largest, [number(-largest), "", "0", "", number(largest)]

    def _rounding(self) -> Panel:
        annotated, z = self.annotated, self.frame.example
        name = f"LLR · {annotated.largest}/{annotated.trace.clip:g}"
        scaled = Term(name, annotated.losses(0).unsaturated[z], ("unrounded", z))
        stored = Term("integer", annotated.levels[0][z], ("word", z))
        title = f"Bit {z} arrives as {number(annotated.trace.llr[z])}"
        return close_up(title, [scaled], stored, 1, unit=annotated.unit)

    def _unrounded(self, painter: Painter, rect: QRectF) -> None:
        annotated, rect = self.annotated, rect.adjusted(0, 0, 0, -1.7 * painter.unit)
        llr, sent = annotated.trace.llr, annotated.word.sent
        grid = self.word_grid(painter, rect, "**The channel's LLRs**", "before rounding")
        self.cells(
            painter, "unrounded", grid, llr, sent, like=np.ones(1), click=BitClick,
            pixels=super().pixels(painter.theme, llr, sent), sources=self.cells_with,
            tip=lambda z: f"**Bit {z}**:  {captions.input_formula(annotated, z)}",
        )  # fmt: skip

    def _word_lengths(self, painter: Painter, rect: QRectF) -> None:
        theme, u, lengths = painter.theme, painter.unit, self.annotated.word_lengths
        rect = rect.adjusted(0, rect.height() - 1.4 * u, 0, 0)
        omega, stages = format_omega(self.annotated.trace.weight), list(lengths)
        painter.text(rect, "Bits", ink=theme.muted)
        painter.text(rect, f"ω = {omega}", 1)
        room = rect.adjusted(6 * u, 0, -4.6 * u, 0)
        room.setWidth(min(room.width(), 8 * u * len(stages)))
        grid = Grid.filling(room, 1, len(stages))
        for i, stage in enumerate(stages):
            name, kinds = _STAGES[stage]
            if now := self.frame.step.kind in kinds.split():
                painter.pill(grid.cell(i).adjusted(1, 0, -1, 0), mix(theme.base, theme.accent, 0.2))
            ink = theme.ink if now else theme.muted
            painter.text(grid.cell(i), f"{name} **{lengths[stage]}**", CENTRE, ink, 0.9)
        painter.target(
            "word-lengths", grid, values=list(lengths.values()),
            tip=lambda i: f"Any value of this stage fits in {count(lengths[stages[i]], 'bit')}",
        )  # fmt: skip


class FixedSoftPage(FixedPage, SoftPage):
    annotated_type = FixedSoftTrace
    STEPS: ClassVar[Mapping[str, StepType]] = _in_integers(SoftPage.STEPS)
