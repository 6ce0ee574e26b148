"""A vote comes from the other bits, or else every subspace would repeat the bit's own LLR."""

from functools import partial
from typing import ClassVar

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa.arrays import FloatArray
from pcpa_gui.models.formatting import count, number, term
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame as Frame
from pcpa_gui.steps.kinds.projection.topic import ProjectionTopic
from pcpa_gui.steps.page import Arrangement, Caption, Panel, StepType, heading
from pcpa_gui.steps.sketch import Sketch, bit_ink
from pcpa_gui.widgets.painting.painter import CENTRE, Painter
from pcpa_gui.widgets.theme import mix


def _sums(frame: Frame) -> tuple[FloatArray, FloatArray]:
    """Of each bit's votes: as they are, and if each also held the bit's own LLR."""
    total = frame.data.votes.sum(axis=0)
    return total, total + np.count_nonzero(frame.data.chosen) * frame.data.llr_in


def _example(frame: Frame) -> int:
    """The chosen bit, or else one whose sign would differ, and if possible an error."""
    if frame.bit is not None:
        return frame.bit
    left_out, counted = _sums(frame)
    parted = (left_out < 0) != (counted < 0)
    return int(np.lexsort((-np.abs(frame.data.llr_in), parted, frame.errors))[-1])


def _caption(frame: Frame) -> Caption:
    z, (left_out, counted), data = _example(frame), _sums(frame), frame.data
    voters = int(np.count_nonzero(data.chosen))
    if frame.step.kind == "others":
        return (
            f"A vote solves its coset's XOR for bit {z}, from the **other** bits. Each subspace "
            "asks different ones, so each step of this sum brings some news. A cross marks one in "
            "which a wrong pattern won.",
            f"the sum of {count(voters, 'vote')} = {number(left_out[z])}",
        )
    if frame.step.kind == "echo":
        return (
            "Suppose that each vote also held the bit's **own** LLR. That is one noisy value, "
            f"and it would be counted {count(voters, 'time')}: an **echo**, which always says "
            "that the bit should stay as it is.",
            f"{number(left_out[z])} + {voters:,} · {term(data.llr_in[z])} = {number(counted[z])}",
        )
    flips = (int(((each < 0) != (data.llr_in < 0)).sum()) for each in (left_out, counted))
    return (
        "The signs of all the sums, both ways. The echo holds every bit where it is, right or "
        "wrong. Even without it, a bit has some say, since it helps to pick each projection's "
        "pattern.",
        "bits that flip:  {} without the echo, and {} with it".format(*flips),
    )


class OwnVote(ProjectionTopic):
    name, rank = "own-vote", 45
    question, button = "Why is a bit left out of its own vote?", "Why the others?"
    STEPS: ClassVar = {
        "others": StepType("The others' votes", 2.5, _caption, ["staircase"]),
        "echo": StepType("With its own LLR", 2.5, _caption, ["staircase"]),
        "words": StepType("The whole word", 1.2, _caption, ["left-out", "counted"]),
    }

    def subtitle(self) -> str:
        return f"{self.frame.annotated.code} · iteration {self.frame.step.iteration + 1}"

    def whole(self) -> Arrangement:
        return self.focus()

    def panels(self) -> list[Panel]:
        left_out, counted = _sums(self.frame)
        size = self.word_size(1.4, 1.5)
        return [
            Panel("staircase", (22, 12.5) if self.focused else (36, 20), self._staircase),
            Panel("left-out", size, partial(self._word, "left-out", "No echo", left_out)),
            Panel("counted", size, partial(self._word, "counted", "Echo", counted)),
        ]

    def _staircase(self, painter: Painter, rect: QRectF) -> None:
        """Each vote as a step from the sum before it, and after each the bit's own LLR."""
        frame, theme, u, z = self.frame, painter.theme, painter.unit, _example(self.frame)
        voters, own = np.flatnonzero(frame.data.chosen), frame.data.llr_in[z]
        votes, echo = frame.data.votes[voters, z], ease(frame.progress("echo"), 0.1, 0.9)
        heading(painter, rect, f"**The votes for bit {z}**", f"its own LLR: {number(own)}",
                theme.accent if echo else None)  # fmt: skip

        def sums(share: float) -> FloatArray:
            return np.cumsum([0, *np.column_stack([votes, np.full_like(votes, share * own)]).flat])

        levels, both = sums(echo), np.append(sums(0), sums(1))
        span = float(np.ptp(both)) or 1
        up = min(both.min(), -0.2 * span), max(both.max(), 0.2 * span)
        area = rect.adjusted(3.6 * u, 2.3 * u, -4.6 * u, -1.5 * u)
        sketch = Sketch(painter, area, (0, max(len(votes), 1)), up)
        for bit, end in ((0, up[1]), (1, up[0])):
            tint = mix(theme.base, theme.colour(6 - 12 * bit), 0.1)
            sketch.shade(np.array(sketch.across), 0, end, tint)
            sketch.note(0, end / 2, f"says {bit}", bit_ink(theme, bit), (-1, 0), 0.9)
        sketch.axis(0, {})
        edges = np.cumsum([0, *np.tile([1 - 0.4 * echo, 0.4 * echo], len(votes))])
        corners = sketch.points(edges, levels)
        boxes = np.hstack([np.minimum(corners[:-1], corners[1:]), abs(np.diff(corners, axis=0))])
        added = int(np.ceil(frame.progress("others") * len(votes)))
        painter.loose_cells(boxes[::2][:added], 6 * np.sign(votes[:added]), numbers=False)
        painter.fills(boxes[1::2][: len(votes) * bool(echo)], theme.accent)
        painter.target(
            "staircase", boxes[::2], lambda j: f"B_{j + 1} votes {number(frame.data.votes[j, z])}",
            values=votes, ids=voters,
        )  # fmt: skip
        if (right := frame.annotated.right(frame.step.iteration)) is not None and len(votes) <= 16:
            for j in np.flatnonzero(~right[voters[:added]]):
                x, y, width, height = boxes[2 * j]
                painter.tick(QPointF(x + width / 2, y + height / 2), False, 0.25 * u)
        total = levels[2 * added]
        text, ink = f"**{number(total)}**", bit_ink(theme, total < 0)
        sketch.line([added, len(votes)], total, ink, 0.5, dashed=True)
        sketch.note(len(votes), total, text, ink, (0.6, 0), 1.1)
        below = QRectF(area.x(), area.bottom(), area.width(), 1.5 * u)
        painter.text(
            below, f"the running sum of {count(len(votes), 'vote')}", CENTRE, theme.muted, 0.9
        )

    def _word(
        self, name: str, title: str, sums: FloatArray, painter: Painter, rect: QRectF
    ) -> None:
        annotated, bits = self.frame.annotated, (sums < 0).astype(np.uint8)
        errors = count(int(annotated.mistakes(bits).sum()), "error") * annotated.known
        grid = self.word_grid(painter, rect, f"**{title}**", errors, numbered=not self.focused)
        self.cells(
            painter, name, grid, bits, annotated.word.sent,
            tip=lambda z: f"**Bit {z}**: the sum is {number(sums[z])}",
        )  # fmt: skip
