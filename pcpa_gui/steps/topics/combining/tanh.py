"""The tanh rule as areas: in a square of two bits' chances, all but one rectangle cancels."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.arrays import BitArray, FloatArray
from pcpa_gui.models.formatting import factor, number, percent
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.page import Caption, Panel, StepType, TopicPage
from pcpa_gui.steps.sketch import Sketch, bit_ink
from pcpa_gui.steps.topics.example_bits import Pair, pair_of
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter
from pcpa_gui.widgets.theme import as_llr

_XOR = np.array([0, 1, 1, 0], np.uint8)  # Of the square's four parts, along its rows.


def _chances(lead: float) -> FloatArray:
    """Of 0 and of 1."""
    return np.array([(1 + lead) / 2, (1 - lead) / 2])


def _product(pair: Pair) -> str:
    first, second = pair.leads
    bracketed = f"({factor(second)})" if second < 0 else factor(second)
    return f"{factor(first)} · {bracketed} = {factor(first * second)}"


def _caption(frame: Frame) -> Caption:
    pair = pair_of(frame)
    (z, other), (first, second) = pair.positions, map(_chances, pair.leads)
    alike = " + ".join(f"{number(p)} · {number(q)}" for p, q in zip(first, second, strict=True))
    return {
        "chances": (
            f"What is known of the XOR of bits {z} and {other}? First turn each LLR into the "
            "**chances** of 0 and of 1, and lay them along two sides of a square.",
            f"P(bit {z} is 0) = 1 / (1 + e^{{−L}}) = {percent(first[0])},  as L = "
            f"{number(pair.llr[0])}",
        ),
        "square": (
            "The two bits' noise is independent, so each case's chance is an **area**. The XOR is "
            "0 where the bits are alike, and 1 where they differ.",
            f"P(XOR is 0) = {alike} = {percent((first * second).sum())}",
        ),
        "lead": (
            "A bit's **lead** is its chance of 0 less its chance of 1. Equal strips of opposite "
            "colours cancel and leave one rectangle, so the XOR's lead is the **product** of both.",
            f"lead of the XOR = {_product(pair)}",
        ),
        "curve": (
            "A lead is **tanh(L/2)**. So go from each LLR to its lead, multiply, and go back: the "
            "**tanh rule**. Each further bit is one more factor, and can only make it less sure.",
            f"(e^L − 1) / (e^L + 1) = tanh(L/2)      L(XOR) = 2 atanh({_product(pair)}) = "
            f"{number(pair.combined('exact'))}",
        ),
    }[frame.step.kind]


class Tanh(TopicPage):
    name, rank = "tanh", 33
    question, button = "Where does the tanh rule come from?", "Why tanh?"
    STEPS: ClassVar = {
        "chances": StepType("Two bits", 1.2, _caption, ["square", "chances"]),
        "square": StepType("Four cases", 1.5, _caption, ["square", "chances"]),
        "lead": StepType("Leads multiply", 3.0, _caption, ["square", "chances"]),
        "curve": StepType("The rule", 3.0, _caption, ["curve"]),
    }

    @classmethod
    def steps(cls, origin: Frame) -> list[Step]:
        return cls.listed(0, *cls.STEPS)

    def subtitle(self) -> str:
        return "bits {} and {}, as received".format(*pair_of(self.frame).positions)

    def panels(self) -> list[Panel]:
        return [
            Panel("square", (12.3, 12.3), self._square),
            Panel("chances", (9.2, 12.3), self._numbers),
            Panel("curve", (22, 12.5), self._curve),
        ]

    def _square(self, painter: Painter, rect: QRectF) -> None:
        frame, theme, u, pair = self.frame, painter.theme, painter.unit, pair_of(self.frame)
        side, (first, second) = min(rect.width(), rect.height()) - 3 * u, map(_chances, pair.leads)
        x, y = rect.center().x() - side / 2 + 1.4 * u, rect.center().y() - side / 2 + 1.4 * u
        columns = [(x, side * first[0]), (x + side * first[0], side * first[1])]
        rows = [(y, side * second[0]), (y + side * second[0], side * second[1])]
        painter.text(QRectF(x, y - 2.9 * u, side, 1.4 * u), f"bit {pair.positions[0]}", CENTRE)
        beside = QRectF(x - 2.9 * u, y, 1.4 * u, side)
        painter.text(beside, f"bit {pair.positions[1]}", CENTRE, upright=False)
        bars = [(left, y - 1.45 * u, width, 1.25 * u) for left, width in columns]
        bars += [(x - 1.45 * u, top, 1.25 * u, height) for top, height in rows]
        with painter.faded(ease(frame.progress("chances"))):
            self._parts(painter, np.array(bars), np.array([0, 1, 0, 1], np.uint8), "0101")
        parts = np.array([(left, top, w, h) for top, h in rows for left, w in columns])
        areas = np.outer(second, first).ravel()
        painter.fill(QRectF(x, y, side, side), theme.placeholder)
        if not (shown := ease(frame.progress("square"))):
            return
        with painter.faded(shown):
            cancelling = frame.progress("lead") > 0
            self._parts(painter, parts, _XOR, [""] * 4 if cancelling else list(map(percent, areas)))

        def tip(i: int) -> str:
            return f"{i % 2} ⊕ {i // 2} = **{_XOR[i]}**, with a chance of {percent(areas[i])}"

        painter.target("square", parts, tip, values=areas)
        across, down = side * first.min(), side * second.min()
        strips = (
            [(x, y, across, side), (x + side - across, y, across, side)],
            [(x + across, top, side - 2 * across, down) for top in (y, y + side - down)],
        )
        for name, start, boxes in zip("AB", (0, 0.4), strips, strict=True):
            with painter.faded(share := ease(frame.progress("lead"), start, start + 0.35)):
                with painter.faded(0.68):
                    painter.fills(np.array(boxes), theme.base)
                if share and min(boxes[0][2:]) > 3:
                    painter.outlines(np.array(boxes), theme.muted, 0.3, dashed=True)
                    painter.labels(np.array(boxes), name * 2, min(u, 0.85 * min(boxes[0][2:])))
        with painter.faded(ease(frame.progress("lead"), 0.8)):
            left = QRectF(x + across, y + down, side - 2 * across, side - 2 * down)
            painter.outline(left, theme.accent, 1.2)
            if min(left.width(), 2.5 * left.height()) > 2.4 * u:
                painter.text(left, number(abs(pair.leads.prod())), CENTRE)

    @staticmethod
    def _parts(painter: Painter, boxes: FloatArray, bits: BitArray, texts: Sequence[str]) -> None:
        """Each has its text if there is room."""
        painter.loose_cells(boxes, as_llr(bits), numbers=False)
        for box, text in zip(boxes, texts, strict=True):
            size = min(painter.unit, 0.85 * box[3], box[2] / (0.66 * len(text) + 0.1))
            if text and size > 0.5 * painter.unit:
                painter.labels(box[None], [text], size)

    def _numbers(self, painter: Painter, rect: QRectF) -> None:
        """For each bit and for their XOR, the two chances, and later the lead."""
        frame, theme, u, pair = self.frame, painter.theme, painter.unit, pair_of(self.frame)
        names = *(f"bit {z}" for z in pair.positions), "XOR"
        leads, height = (*pair.leads, pair.leads.prod()), min(rect.height() / 3, 4.4 * u)
        for row, (name, lead) in enumerate(zip(names, leads, strict=True)):
            top = rect.center().y() + (row - 1.5) * height + 0.4 * u
            line = QRectF(rect.x(), top, rect.width(), 1.5 * u)
            with painter.faded(ease(frame.progress("square" if row == 2 else "chances"), 0.4)):
                painter.text(line, f"**{name}**")
                if frame.progress("lead") > 0.8:
                    painter.text(line, f"lead {number(lead)}", RIGHT, theme.accent)
                elif row < 2:
                    painter.text(line, f"LLR {number(pair.llr[row], 1)}", RIGHT, theme.muted)
                bar, chances = line.adjusted(0, 1.5 * u, 0, 1.7 * u), _chances(lead)
                halves = Grid.single(bar).boxes().repeat(2, axis=0)
                halves[:, 2] *= chances
                halves[1, 0] += halves[0, 2]
                painter.loose_cells(halves, as_llr(_XOR[:2]), numbers=False)
                for bit, chance in enumerate(chances):
                    painter.text(bar.adjusted(0.2 * u, 0, -0.2 * u, 0), percent(chance), bit)
                painter.target(
                    "chance", halves, lambda i: f"The chance that it is {i % 2}",
                    values=chances, ids=[2 * row, 2 * row + 1],
                )  # fmt: skip

    def _curve(self, painter: Painter, rect: QRectF) -> None:
        theme, u, pair, t = painter.theme, painter.unit, pair_of(self.frame), self.frame.progress
        reach, result = float(np.clip(1.3 * abs(pair.llr).max(), 4, 12)), pair.combined("exact")
        sketch = Sketch(painter, rect.adjusted(0, 0.8 * u, 0, -2.4 * u), (-reach, reach), (-1, 1))
        xs = np.linspace(-reach, reach, 121)
        sketch.axis(0, {}, "LLR")
        sketch.line(0, [-1, 1], theme.muted, 0.4)
        sketch.line(xs, np.tanh(xs / 2), theme.ink)
        sketch.note(-reach, 1, "lead = tanh(LLR / 2)", None, (0.01, 0), 0.85)
        llrs, leads = np.append(pair.llr, result), np.append(pair.leads, pair.leads.prod())
        xs = llrs.clip(-reach, reach)
        for i, (x, llr, lead) in enumerate(zip(xs, llrs, leads, strict=True)):
            ink, sign = theme.accent if i == 2 else bit_ink(theme, llr < 0), -1 if llr < 0 else 1
            with painter.faded(ease(t("curve"), 0.3 * i, 0.3 * i + 0.3)):
                sketch.line([x, x, 0], [0, lead, lead], ink, 0.6, dashed=True)
                sketch.dot(x, lead, ink)
                if i == 2 and (leads[:2] * lead < 0).all():  # It has a quarter to itself.
                    sketch.note(0, lead, number(lead), ink, (-sign, 0.5 * sign))
                if i < 2 and abs(lead - leads[1 - i]) > 0.25 * i:  # Or the two would overprint.
                    sketch.note(0, lead, number(lead), ink, (-sign, 0))
                    sketch.note(x, 0, number(llr, 1), ink, (sign * 0.01, -sign))
        corners = sketch.points(xs, leads) - u / 2
        painter.target(
            "lead", np.hstack([corners, np.full_like(corners, u)]),
            lambda i: f"An LLR of {number(llrs[i])} is a lead of {factor(leads[i])}", values=leads,
        )  # fmt: skip
        with painter.faded(ease(t("curve"), 0.6)):
            text = f"{_product(pair)},  an LLR of **{number(result, 1)}**"
            line = rect.adjusted(0, rect.height() - 1.7 * u, 0, 0)
            painter.text(line, text, CENTRE, theme.accent, 1.1)
