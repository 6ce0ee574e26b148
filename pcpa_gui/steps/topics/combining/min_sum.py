"""Min-sum beside the tanh rule: on two bits, on a projection, and on the whole word."""

import math
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.arrays import FloatArray
from pcpa.cancel import Cancel
from pcpa.decoders import rules
from pcpa.decoders.trace import Trace
from pcpa_gui.models.formatting import coset_name, count, number
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame
from pcpa_gui.steps.page import Arrangement, Caption, Panel, StepType, TopicPage
from pcpa_gui.steps.scaling import unit_text
from pcpa_gui.steps.sketch import Sketch
from pcpa_gui.steps.topics.example_bits import pair_of
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import CENTRE, Painter
from pcpa_gui.widgets.theme import mix

_NAMES: dict[rules.Rule, str] = {"exact": "tanh rule", "min-sum": "min-sum"}


def _takes_either_rule(annotated: AnnotatedTrace) -> bool:
    trace, decoder = annotated.trace, annotated.decoder
    floating = isinstance(trace, Trace) and trace.word_length is None and not annotated.attempts
    return floating and decoder is not None and "rule" in annotated.experiment.settings.declared


def _projection(frame: Frame, rule: rules.Rule) -> FloatArray:
    assert isinstance(frame, ProjectionFrame)
    return rules.box_plus(rules.clipped(frame.annotated.word.llr, None), rule, frame.cosets)


def _caption(frame: Frame) -> Caption:
    pair, kind = pair_of(frame), frame.step.kind
    (z, other), exact, least = pair.positions, pair.combined("exact"), pair.combined("min-sum")
    if kind == "smooth":
        return (
            f"Hold bit {z} at its LLR, and let that of bit {other} vary. By the **tanh rule**, "
            "their XOR's LLR follows the weaker of the two, and levels off at its size.",
            f"2 atanh(tanh({number(pair.llr[0])} / 2) · tanh({number(pair.llr[1])} / 2)) = "
            f"{number(exact)}",
        )
    if kind == "corners":
        return (
            "**Min-sum** uses straight lines: multiply the signs, and take the least size. The "
            "sign stays. The size is too large, most of all where the two are equally sure.",
            f"min({number(abs(pair.llr[0]))}, {number(abs(pair.llr[1]))}) = {number(abs(least))}, "
            f"which is {number(abs(least - exact))} too large      for two bits, never more than "
            f"ln 2 = {number(math.log(2))}",
        )
    if kind == "projections":
        both = [_projection(frame, rule) for rule in _NAMES]
        first, second = (rules.first_order_word(rules.butterfly(x)[-1], x)[1] for x in both)
        winner = "the **same** pattern" if (first == second).all() else "**another** pattern"
        return (
            "One projection of the received word, by both rules. Every sign is the same, and "
            f"min-sum is surer of the doubtful cosets. Here {winner} wins.",
            f"the largest difference is {number(np.abs(both[0] - both[1]).max())}",
        )
    if frame.measured is None:
        return "Decoding this word by both rules…", ""
    apart = int((frame.measured["exact"].bits != frame.measured["min-sum"].bits).sum())
    outcome = f"**differ** in {count(apart, 'bit')}" if apart else "are **the same**"
    return (
        f"The whole decoder, by each rule. On this word the decisions {outcome}. Min-sum needs "
        "only comparisons, which suits hardware. Simulate both to see its loss over many words.",
        "",
    )


class MinSum(TopicPage):
    name, rank, measures = "min-sum", 36, True
    question, button = "What does min-sum change?", "Why min-sum?"
    STEPS: ClassVar = {
        "smooth": StepType("The tanh rule", 1.5, _caption, ["rules"]),
        "corners": StepType("Min-sum", 2.0, _caption, ["rules"]),
        "projections": StepType(
            "One projection", 1.2, _caption, [("exact-projection", "min-sum-projection")]
        ),
        "decisions": StepType("This word", 1.2, _caption, ["exact-word", "min-sum-word"]),
    }

    @classmethod
    def steps(cls, origin: Frame) -> list[Step]:
        projects = isinstance(origin, ProjectionFrame)
        decodes = _takes_either_rule(origin.annotated)
        return cls.listed(0, "smooth", "corners", ("projections", projects), ("decisions", decodes))

    @classmethod
    def measure(cls, annotated: Any, cancel: Cancel) -> dict[rules.Rule, Trace]:
        if not _takes_either_rule(annotated):
            return {}
        experiment, traces = annotated.experiment, {}
        for rule in _NAMES:
            other = replace(experiment, settings=experiment.settings.with_values(rule=rule))
            traces[rule] = other.decoder.trace(annotated.word.llr, cancel=cancel)
        return traces

    def subspaces(self) -> int:
        return self.frame.annotated.size if isinstance(self.frame, ProjectionFrame) else 1

    def whole(self) -> Arrangement:
        return self.focus()

    def panels(self) -> list[Panel]:
        frame, found = self.frame, [Panel("rules", (22, 12.5), self._rules)]
        for rule in _NAMES:
            if isinstance(frame, ProjectionFrame):
                size = self.row_size(len(frame.cosets), 1.7, 1.2)
                found.append(Panel(f"{rule}-projection", size, partial(self._row, rule)))
            if frame.measured:
                size = self.word_size(1.5, 2)
                found.append(Panel(f"{rule}-word", size, partial(self._decision, rule)))
        return found

    def _rules(self, painter: Painter, rect: QRectF) -> None:
        frame, theme, u, pair = self.frame, painter.theme, painter.unit, pair_of(self.frame)
        held, varied = pair.llr
        reach, level = 1.2 * max(abs(varied), 2 * abs(held), 2), abs(held) or 1
        area = rect.adjusted(0, 1.6 * u, 0, -3.4 * u)
        sketch = Sketch(painter, area, (-reach, reach), (-level, level))
        xs = np.sort(np.append(np.linspace(-reach, reach, 121), [-held, held]))
        smooth, cornered = (
            rules.box_plus(np.column_stack([xs, np.full_like(xs, held)]), rule) for rule in _NAMES
        )
        share, sign = ease(frame.progress("corners"), 0, 0.7), -1 if held < 0 else 1
        moving = smooth + (cornered - smooth) * share
        sketch.shade(xs, smooth, moving, mix(theme.base, theme.accent, 0.18))
        sketch.axis(0, {})
        sketch.note(reach, 0, f"LLR of bit {pair.positions[1]}", theme.muted, (-0.01, -sign), 0.8)
        sketch.line(0, [-level, level], theme.muted, 0.4)
        sketch.line([0, sign * reach], level, theme.muted, 0.4, dashed=True)
        sketch.note(0, level, "LLR of the XOR", theme.muted, (-sign, 0), 0.8)
        drawn = max(round(ease(frame.progress("smooth")) * len(xs)), 2)
        sketch.line(xs[:drawn], smooth[:drawn], theme.ink)
        results = [pair.combined(rule) for rule in _NAMES]
        line = QRectF(rect.x(), rect.bottom() - 1.7 * u, rect.width(), 1.7 * u)
        with painter.faded(ease(frame.progress("smooth"), 0.7)):
            sketch.line(varied, [0, results[0]], theme.muted, 0.5, dashed=True)
            sketch.dot(varied, results[0], theme.ink)
            sketch.note(varied, 0, number(varied, 1), None, (0, 1 if results[0] < 0 else -1))
            painter.text(line, f"tanh rule: **{number(results[0])}**", 0.08)
        with painter.faded(min(4 * share, 1)):
            sketch.line(xs, moving, theme.accent)
            sketch.dot(varied, results[0] + (results[1] - results[0]) * share, theme.accent)
            painter.text(line, f"min-sum: **{number(results[1])}**", 0.92, theme.accent)
        sketch.note(sign * reach, level, f"bit {pair.positions[0]}'s size: {number(abs(held))}",
                    theme.muted, (-0.01 * sign, 1))  # fmt: skip
        corners, names = sketch.points(varied, results) - u / 2, list(_NAMES.values())
        painter.target(
            "rule", np.hstack([corners, np.full_like(corners, u)]),
            lambda i: f"By {names[i]}: {number(results[i])}", values=results,
        )  # fmt: skip

    def _row(self, rule: rules.Rule, painter: Painter, rect: QRectF) -> None:
        values, like = _projection(self.frame, rule), _projection(self.frame, "min-sum")
        room = self.row_room(painter, rect, _NAMES[rule], unit_text(like), 1.2)
        grid = Grid.filling(room, 1, len(values))
        painter.headings(grid, coset_name, 0.9)
        self.cells(
            painter, f"{rule}-projection", grid, values, like=like,
            tip=lambda t: f"L(T_{t}) = {number(values[t])} by {_NAMES[rule]}",
        )  # fmt: skip

    def _decision(self, rule: rules.Rule, painter: Painter, rect: QRectF) -> None:
        annotated, trace, u = self.frame.annotated, self.frame.measured[rule], painter.unit
        errors = count(int(annotated.mistakes(trace.bits).sum()), "error") * annotated.known
        title = f"**{_NAMES[rule].capitalize()}**"
        grid = self.word_grid(
            painter, rect.adjusted(0, 0, 0, -2 * u), title, errors, numbered=not self.focused
        )
        tip = partial(self.describe_bit, trace.soft)
        self.cells(painter, f"{rule}-word", grid, trace.bits, annotated.word.sent, tip=tip)
        below = QRectF(grid.x, grid.rect.bottom(), grid.rect.width(), 2 * u)
        painter.text(below, count(len(trace.iterations), "iteration"), CENTRE, painter.theme.muted)
