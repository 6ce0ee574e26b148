"""Why iterate: fewer errors make cleaner projections, and those make fewer errors."""

from functools import partial
from typing import ClassVar

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from pcpa.arrays import FloatArray
from pcpa_gui.models.formatting import count, number, percent
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps import actions
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame as Frame
from pcpa_gui.steps.kinds.projection.topic import ProjectionTopic
from pcpa_gui.steps.page import Caption, Panel, StepType, heading, label
from pcpa_gui.steps.scaling import scale_exponent, unit_text
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import CENTRE, Painter
from pcpa_gui.widgets.theme import mix

_GUTTER = 7.6  # In type sizes, for the names of the rows.
_ROWS = ("errors", "cosets spoilt", "decoded right", "mean |LLR|")


def _mean_size(llr: FloatArray) -> float:
    return float(np.minimum(np.abs(llr), 1e300).mean())


def _caption(frame: Frame) -> Caption:
    diagnosis, annotated = frame.diagnosis, frame.annotated
    if frame.step.kind == "shrink":
        level = next(k for k, llr in enumerate(diagnosis.history) if k and scale_exponent(llr))
        others = annotated.trace.cosets.shape[2] - 1
        before, after = (_mean_size(llr) for llr in diagnosis.history[level - 1 : level + 1])
        why = "Each is averaged with votes that oppose it"
        if others > 1:
            why = f"A vote is weaker than the weakest of the {others} LLRs that it relies on"
        return (
            f"{why}, and the channel's LLR is not added back. So LLRs **shrink**, the faster "
            "the smaller they are. Only their signs decide, so they are shown rescaled.",
            f"Iteration {level} takes their mean size from {number(before)} to {number(after)}",
        )
    k = frame.step.part
    before, after = (int((row < 0).sum()) for row in diagnosis.toward[k : k + 2])
    right, size = diagnosis.scores[k]
    if k == 0:
        text = f"In iteration 1 the word's {count(before, 'error')} spoil cosets, so "
        text += f"{right:,} of {size:,} projections decode rightly, and votes rely on wrong "
        text += f"bits. That leaves **{count(after, 'error')}**."
        if len(diagnosis.history) == 2 and not after:
            text += " One was enough here: try **Other word → Find One That Needs Several**."
    else:
        gone_on = " had the decoder gone on" if k >= annotated.iterations else ""
        cleaner = diagnosis.projected_errors[k] < diagnosis.projected_errors[k - 1]
        text = f"Iteration {k + 1} starts from the last one's result{gone_on}. "
        text += "Its projections are **cleaner**" if cleaner else "Its projections are no cleaner"
        earlier, worked = diagnosis.scores[k - 1]
        if worked == size:
            text += f", and {right:,} decode rightly where {earlier:,} did. "
        else:  # A layered decoder stopped early, or a user's left others out.
            text += f", and {right:,} of the {size:,} that work decode rightly. "
        if after < before:
            text += "So it mends bits that the last one could not."
        else:
            text += "Iterating helps only while the errors get fewer or weaker."
    return text, (
        f"{count(before, 'error')}  →  {percent(diagnosis.projected_errors[k])} of cosets "
        f"spoilt  →  {right:,} of {size:,} right  →  {count(after, 'error')}"
    )


class Iterate(ProjectionTopic):
    name, rank, needs_codeword = "iterate", 48, True
    question = button = "Why iterate?"
    STEPS: ClassVar = {
        "round": StepType("Iterations", 1.2, _caption),
        "shrink": StepType("Why LLRs shrink", 0.8, _caption),
    }

    @classmethod
    def steps(cls, origin: Frame) -> list[Step]:
        """Why a user's LLRs shrink is not ours to say."""
        history, own = origin.diagnosis.history, origin.annotated.trace.overridden
        shrinks = any(map(scale_exponent, history[1:])) and not own
        return cls.listed(0, ("round", len(history) - 1), ("shrink", shrinks))

    @property
    def levels(self) -> range:
        """In focus, the two that the step is about."""
        step, history = self.frame.step, self.frame.diagnosis.history
        most, reached = 2 if self.guided else 4, step.part + 1
        if step.kind == "shrink":
            reached = next(k for k, llr in enumerate(history) if k and scale_exponent(llr))
        first = max(reached + 1 - most, 0)
        return range(first, min(first + most, len(history)))

    def panels(self) -> list[Panel]:
        return [Panel("rounds", (_GUTTER + 15 * len(self.levels), 19), self._draw)]

    def digits_in(self, name: str) -> bool:
        return not self.guided

    def _draw(self, painter: Painter, rect: QRectF) -> None:
        u, levels = painter.unit, self.levels
        columns = Grid.filling(
            rect.adjusted(_GUTTER * u, 1.7 * u, 2 * u, -10.4 * u), 1, len(levels)
        )
        label(painter, columns.rect, "LLR, + if right", _GUTTER)
        for row, name in enumerate(_ROWS):
            label(painter, _row(columns.rect, row, u), name, _GUTTER)
        for column, level in enumerate(levels):
            room = columns.cell(column).adjusted(0, 0, -2 * u, 0)
            self._column(painter, level, room, last=level == levels[-1])

    def _column(self, painter: Painter, level: int, room: QRectF, last: bool) -> None:
        frame, theme, u, diagnosis = self.frame, painter.theme, painter.unit, self.frame.diagnosis
        toward, grid = diagnosis.toward[level], Grid.for_word(room, frame.annotated.code.m)
        name = f"**{f'After {level}' if level else 'Received'}**{unit_text(toward)}"
        past = "past T_max" if level > frame.annotated.iterations else ""
        heading(painter, room.translated(0, -1.7 * u), name, past)
        self.waiting(painter, f"level-{level}", grid)
        with painter.faded(ease(frame.progress("round", level - 1) if level else 1, 0.6)):
            tip = partial(self.describe_bit, diagnosis.history[level])
            self.turned_cells(painter, f"level-{level}", grid, toward, tip, actions.choose_bit)
            errors, most = (toward < 0).sum(), max((diagnosis.toward < 0).sum(axis=1).max(), 1)
            _bar(painter, _row(room, 0, u), errors / most, str(errors), theme.wrong)
            ink = theme.accent if frame.step.kind == "shrink" else theme.muted
            painter.text(_row(room, 3, u), number(_mean_size(toward)), CENTRE, ink, 1.3)
        if level == len(diagnosis.scores):
            return
        with painter.faded(ease(frame.progress("round", level), 0, 0.5)):
            spoilt, (right, size) = diagnosis.projected_errors[level], diagnosis.scores[level]
            _bar(painter, _row(room, 1, u), spoilt, percent(spoilt), theme.wrong)
            _bar(
                painter,
                _row(room, 2, u),
                right / (size or 1),
                f"{right:,} of {size:,}",
                theme.right,
            )
            for row in (0, 1):
                start = QPointF(room.center().x(), _row(room, row, u).bottom() + 1)
                painter.arrow(start, start + QPointF(0, 0.8 * u - 2), theme.muted)
            if not last:
                start = QPointF(room.right() + 3, _row(room, 2, u).center().y())
                end = QPointF(room.right() + 2 * u - 3, _row(room, 0, u).center().y())
                painter.arrow(start, end, theme.accent)


def _row(word: QRectF, row: int, unit: float) -> QRectF:
    return QRectF(word.x(), word.bottom() + (0.6 + 2.6 * row) * unit, word.width(), 1.8 * unit)


def _bar(painter: Painter, rect: QRectF, share: float, text: str, colour: QColor) -> None:
    painter.fill(rect, painter.theme.placeholder)
    filled = rect.adjusted(0, 0, (share - 1) * rect.width(), 0)
    painter.fill(filled, mix(painter.theme.base, colour, 0.35))
    painter.text(rect, f"**{text}**", CENTRE, size=1.3)
