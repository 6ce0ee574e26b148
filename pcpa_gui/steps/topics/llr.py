"""Two bell curves become two parabolas, whose difference is the straight line 2y/σ²."""

import math
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF

from pcpa.arrays import FloatArray
from pcpa.channels.base import noise_sigma
from pcpa_gui.models.formatting import number, term
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps import actions
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.page import Caption, Panel, StepType, TopicPage
from pcpa_gui.steps.sketch import Sketch, bit_ink
from pcpa_gui.steps.topics.example_bits import doubtful_bit
from pcpa_gui.widgets.painting.painter import CENTRE, Painter


class Bells:
    """The density of y under each bit, and the y of the position on show."""

    def __init__(self, frame: Frame) -> None:
        word, self.position = frame.annotated.word, doubtful_bit(frame)
        assert word.noise is not None
        self.variance = noise_sigma(frame.annotated.code, word.noise.ebn0_db) ** 2
        self.received = word.llr * self.variance / 2
        self.y, self.llr = float(self.received[self.position]), float(word.llr[self.position])

    def logs(self, y: ArrayLike) -> FloatArray:
        """ln p(y | 0) and ln p(y | 1), along the first axis."""
        squares: FloatArray = np.subtract.outer([1.0, -1.0], y) ** 2
        return -squares / (2 * self.variance) - math.log(2 * math.pi * self.variance) / 2

    def working(self, kind: str) -> str:
        logs = self.logs(self.y)
        zero, one = (number(x, 3) for x in np.exp(logs))
        odds = number(math.exp(min(abs(self.llr), 700)), 1)
        return {
            "bells": f"σ² = {number(self.variance)}",
            "heights": f"odds of 0 to 1:  {zero} : {one} ≈ "
            + (f"1 : {odds}" if self.llr < 0 else f"{odds} : 1"),
            "logarithm": f"LLR = {number(logs[0])} − {term(logs[1])} = **{number(self.llr)}**",
            "line": f"2y / σ² = 2 · {term(self.y)} / {number(self.variance)} ≈ "
            f"**{number(self.llr, 1)}**",
        }[kind]


def _caption(frame: Frame) -> Caption:
    bells = Bells(frame)
    return {
        "bells": (
            "A 0 is sent as +1 and a 1 as −1, and Gaussian noise of variance σ² is added. So what "
            "arrives, y, follows one of two **bell curves**.",
            "p(y | 0) ∝ e^{−(y − 1)² / 2σ²}      p(y | 1) ∝ e^{−(y + 1)² / 2σ²}",
        ),
        "heights": (
            f"Bit {bells.position} arrived as y = {number(bells.y)}. The two **heights** there say "
            "how well each bit explains that, and their ratio is the odds of 0 against 1.",
            f"p(y | 0) : p(y | 1),  the {bells.working('heights')}",
        ),
        "logarithm": (
            "Take logarithms. Each bell becomes a parabola, and the ratio becomes the **gap** "
            "between the two. That gap is the log-likelihood ratio, the LLR.",
            "L = ln p(y | 0) − ln p(y | 1) = ((y + 1)² − (y − 1)²) / 2σ²",
        ),
        "line": (
            "Both parabolas bend alike, so in their gap y² cancels and a **straight line** is "
            "left. The less noise, the steeper it is. Click a dot to see another bit.",
            "L = ((y + 1)² − (y − 1)²) / 2σ² = 4y / 2σ² = 2y / σ²",
        ),
    }[frame.step.kind]


class Llr(TopicPage):
    name, rank = "llr", 15
    question, button = "Where does an LLR's 2y/σ² come from?", "Why 2y/σ²?"
    STEPS: ClassVar = {
        "bells": StepType("Two bell curves", 1.5, _caption),
        "heights": StepType("Their ratio", 1.2, _caption),
        "logarithm": StepType("Its logarithm", 2.5, _caption),
        "line": StepType("A straight line", 2.5, _caption),
    }

    @classmethod
    def obstacle(cls, origin: Frame) -> str:
        noise = origin.annotated.word.noise
        if noise is None:
            return "That needs the noise level, which is unknown for LLRs that you gave or edited."
        if noise.channel.kind != "awgn":
            return f"2y/σ² holds for the AWGN channel, and this word crossed {noise.channel.name}."
        return ""

    @classmethod
    def steps(cls, origin: Frame) -> list[Step]:
        return cls.listed(0, *cls.STEPS)

    def subtitle(self) -> str:
        return f"{self.frame.annotated.code} · bit {doubtful_bit(self.frame)}"

    def panels(self) -> list[Panel]:
        return [Panel("bells", (22, 12.3) if self.focused else (36, 20), self._draw)]

    def _draw(self, painter: Painter, rect: QRectF) -> None:
        frame, theme, u, bells = self.frame, painter.theme, painter.unit, Bells(self.frame)
        logged, flat = (ease(frame.progress(kind), 0, 0.75) for kind in ("logarithm", "line"))
        reach = max(2.4, 1.25 * abs(bells.y))
        top, steepest = bells.logs(1.0)[0], 2 * reach / bells.variance
        depth = 1.25 * (1 + max(abs(bells.y), 0.5)) ** 2 / (2 * bells.variance)

        def heights(y: ArrayLike) -> FloatArray:
            """From 0 to 1, on the way from the densities to their logarithms, and to the gap."""
            logs = bells.logs(y)
            curves = np.exp(logs - top) * (1 - logged) + (1 + (logs - top) / depth) * logged
            blend: FloatArray = curves * (1 - flat) + (1 + (logs - logs[1]) / steepest) / 2 * flat
            return blend

        sketch = Sketch(painter, rect.adjusted(0, 1.6 * u, 0, -3.4 * u), (-reach, reach), (0, 1))
        ys, inks = np.linspace(-reach, reach, 161), [bit_ink(theme, bit) for bit in (0, 1)]
        sketch.axis(flat / 2, {-1: "", 0: "0", 1: "+1"}, "received y")
        sketch.note(-1, flat / 2, "−1", theme.muted, (0, 2 * flat - 1))  # Clear of the line.
        drawn = max(round(ease(frame.progress("bells")) * len(ys)), 2)
        for bit, curve in enumerate(heights(ys)):
            with painter.faded(1 - bit * ease(frame.progress("line"), 0.75)):  # Into the axis.
                sketch.line(ys[:drawn], curve[:drawn], inks[bit], 1.2)
            with painter.faded(ease(frame.progress("bells"), 0.5) - flat):
                sketch.note(1 - 2 * bit, 1, f"if {bit} was sent", inks[bit], size=0.9)
        with painter.faded(ease(frame.progress("line"), 0.75)):
            formula = f"LLR = 2y / σ² = {number(2 / bells.variance, 1)} · y"
            sketch.note(0.8 * reach, 0.9, formula, inks[0], (-1, 1), 0.9)
            self._dots(sketch, bells, heights(bells.received)[0])
        with painter.faded(ease(frame.progress("heights"))):
            self._reading(sketch, bells, heights(bells.y), logged, flat)
        with painter.faded(ease(frame.t, 0.75)):
            line = rect.adjusted(0, rect.height() - 1.7 * u, 0, 0)
            painter.text(line, bells.working(frame.step.kind), CENTRE, size=1.1)

    def _reading(
        self, sketch: Sketch, bells: Bells, ends: FloatArray, logged: float, flat: float
    ) -> None:
        """Where the position's y meets the two curves."""
        painter, y, logs = sketch.painter, bells.y, bells.logs(bells.y)
        theme, outwards = painter.theme, 1 if y > 0 else -1
        texts = [number(x) if logged > 0.5 else number(math.exp(x), 3) for x in logs]
        sketch.line(y, [flat / 2, ends.max()], theme.muted, 0.5, dashed=True)
        with painter.faded(logged):
            sketch.line(y, ends, theme.accent, 1.8)
        for bit in (0, 1):
            sketch.dot(y, ends[bit], bit_ink(theme, bit))
            with painter.faded(abs(1 - 2 * logged) - 5 * flat):
                side = outwards, 0.6 if ends[bit] < ends[1 - bit] else -0.6
                sketch.note(y, ends[bit], f"**{texts[bit]}**", bit_ink(theme, bit), side)
        boxes = np.hstack([sketch.points(y, ends) - painter.unit / 2, [[painter.unit] * 2] * 2])
        painter.target(
            "density",
            boxes,
            lambda bit: f"p(y | {bit}) = {number(math.exp(logs[bit]), 3)} at y = {number(y)}",
            values=np.exp(logs),
        )

    def _dots(self, sketch: Sketch, bells: Bells, heights: FloatArray) -> None:
        """The word's bits, on the line."""
        painter, llr = sketch.painter, self.frame.annotated.word.llr
        shown = np.flatnonzero(np.abs(bells.received) <= sketch.across[1])
        centres, radius = sketch.points(bells.received, heights)[shown], 0.16 * painter.unit
        painter.discs(centres, radius, painter.theme.muted)
        boxes = np.hstack([centres - 2 * radius, np.full_like(centres, 4 * radius)])
        painter.target(
            "dot",
            boxes,
            lambda z: f"**Bit {z}**:  y = {number(bells.received[z])},  L = {number(llr[z])}",
            actions.choose_bit,
            llr[shown],
            shown,
        )
