"""Why a word failed: what became of the bits concerned, and who voted against them."""

from functools import partial
from typing import ClassVar

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.arrays import IntArray
from pcpa_gui.models.formatting import bit_list, number, percent
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.steps import actions
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.projection import subspace_strip, vote_table
from pcpa_gui.steps.kinds.projection.faults import (
    VoteDiagnosis,
    error_pairs,
    fault_weights,
    vote_faults,
)
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame
from pcpa_gui.steps.page import (
    UNKNOWN_CODEWORD,
    Arrangement,
    Caption,
    Panel,
    StepType,
    TopicPage,
    beside,
    grown,
    heading,
    label,
)
from pcpa_gui.steps.scaling import rescaled, scale_exponent, unit_text
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter

_MOST_BITS, _MOST_LEVELS, _MOST_ARCS = 6, 13, 8  # As many as stay readable.
_GUTTER = 4.6  # In type sizes, left of the table of LLRs.


def _history(frame: Frame) -> Caption:
    return frame.diagnosis.explanation, frame.diagnosis.evidence


def _blame(frame: ProjectionFrame) -> Caption:
    diagnosis = frame.diagnosis
    faults = vote_faults(frame.annotated, diagnosis.iteration, diagnosis.bits)
    weights = fault_weights(*faults).sum(axis=0)
    sound, misled, shielded = (percent(share) for share in weights / (weights.sum() or 1))
    end = "A bit ends up on the side that its votes add up to."
    if frame.annotated.trace.kind == "soft":
        end = "A bit's LLR moves to the side that its votes add up to."
    return (
        "A vote goes wrong in one of two ways: it is **misled** by a wrongly decoded "
        "projection, or it relies on an error in the same coset, so that errors **shield** one "
        f"another. {end}",
        f"By weight, the votes on {bit_list(diagnosis.bits, 4)}:   {sound} right,   "
        f"{misled} misled,   {shielded} shielded",
    )


class Cause(TopicPage):
    name, rank = "cause", 60
    question, button = "Why did this word fail?", "Why did it fail?"
    STEPS: ClassVar = {
        "history": StepType(
            "The bits", 1.2, _history, ["word", "history", "cause"], ["word"], changing=["history"]
        ),
        "blame": StepType("Their votes", 1.2, _blame, ["blame"], changing=["blame"]),
    }

    @classmethod
    def title(cls, frame: Frame) -> str:
        return cls.question if frame.diagnosis.failed else "Why did this word not fail?"

    @classmethod
    def obstacle(cls, origin: Frame) -> str:
        return "" if origin.annotated.known else UNKNOWN_CODEWORD

    @classmethod
    def steps(cls, origin: Frame) -> list[Step]:
        if not isinstance(diagnosis := origin.diagnosis, VoteDiagnosis):
            return cls.listed(0, "history")
        return cls.listed(diagnosis.iteration, "history", ("blame", len(diagnosis.bits) > 0))

    @classmethod
    def ask(cls, workspace: Workspace) -> None:
        """If this word does not fail, find one that does."""
        if animation := workspace.playback.animation:
            actions.open_topic(cls.name, "decide")(workspace)
            if animation.annotated.known and not animation.diagnosis.failed:
                workspace.status_message.emit(
                    "That word was repaired, so here is the next one that fails. Undo goes back."
                )
                workspace.words.find("failure")

    @property
    def bits(self) -> IntArray:
        """The worst of the bits concerned."""
        diagnosis = self.frame.diagnosis
        worst = np.argsort(diagnosis.toward[0, diagnosis.bits], kind="stable")
        return np.sort(diagnosis.bits[worst[: 4 if self.focused else _MOST_BITS]])

    @property
    def levels(self) -> IntArray:
        """The received LLRs' level, and the last ones."""
        levels, most = (
            np.arange(len(self.frame.diagnosis.history)),
            8 if self.focused else _MOST_LEVELS,
        )
        return np.concatenate([levels[:1], levels[1:][1 - most :]])

    def panels(self) -> list[Panel]:
        found = [
            Panel("word", self.word_size(2.4, below=3), self._word),
            Panel("cause", (20, 2.4 if self.focused else 6), self._cause),
        ]
        if rows := len(self.bits):
            width = _GUTTER + 3.4 * len(self.levels) if self.focused else 34
            found.append(Panel("history", (max(width, 20), 6 + 1.8 * rows), self._history))
            if isinstance(frame := self.frame, ProjectionFrame):
                found.append(Panel("blame", (34, 5.6 + 2.2 * rows), partial(self._blame, frame)))
        return found

    def whole(self) -> Arrangement:
        return [("word", "cause"), ("history", "blame")]

    def _cause(self, painter: Painter, rect: QRectF) -> None:
        diagnosis = self.frame.diagnosis
        ink = painter.theme.wrong if diagnosis.failed else painter.theme.right
        painter.text(rect, f"**{diagnosis.title}**", CENTRE, ink, 1.4, wrap=True)

    def _word(self, painter: Painter, rect: QRectF) -> None:
        frame, theme, u, diagnosis = self.frame, painter.theme, painter.unit, self.frame.diagnosis
        level = frame.step.iteration if frame.step.kind == "blame" else 0
        toward, name = (
            diagnosis.toward[level],
            f"After iteration {level}" if level else "As received",
        )
        grid = self.word_grid(
            painter, rect.adjusted(0, 0, 0, -3 * u), f"**{name}**{unit_text(toward)}"
        )
        tip = partial(self.describe_bit, diagnosis.history[level])
        self.turned_cells(painter, "word", grid, toward, tip, actions.choose_bit)
        painter.outlines(grown(grid.boxes(diagnosis.bits)), theme.accent, 1.3)
        key = "LLRs turned so that + is right. Purple frames the bits concerned."
        if isinstance(frame, ProjectionFrame) and frame.step.kind == "blame":
            pairs, counts = error_pairs(frame.annotated, level)
            counts = counts * np.isin(pairs, self.bits).any(axis=1)
            shown = np.argsort(-counts, kind="stable")[: min(np.count_nonzero(counts), _MOST_ARCS)]
            with painter.faded(0.7):
                for first, second in pairs[shown]:
                    painter.arc(grid.cell(first), grid.cell(second), theme.wrong, u / 7)
            key += " Arcs join errors that share a coset." * bool(counts.any())
        if not self.guided:
            below = rect.adjusted(0, rect.height() - 3.1 * u, 0, 0)
            painter.text(below, key, CENTRE, theme.muted, 0.9, wrap=True)

    def _history(self, painter: Painter, rect: QRectF) -> None:
        diagnosis, theme, u = self.frame.diagnosis, painter.theme, painter.unit
        bits, levels = self.bits, self.levels
        toward = np.stack([rescaled(diagnosis.toward[level]) for level in levels], axis=1)
        remarks = [f"{len(bits)} of {len(diagnosis.bits)} bits"] * (len(bits) < len(diagnosis.bits))
        remarks += ["rescaled"] * any(map(scale_exponent, diagnosis.history[levels]))
        room = rect.adjusted(_GUTTER * u, 2.8 * u, 0, -3.2 * u)
        room.setWidth(min(room.width(), 6 * u * len(levels)))
        grid = Grid.filling(room, len(bits), len(levels))
        counts = grid.moved(grid.rect.bottom() + 0.2 * u, 1.4 * u)

        def tip(index: int) -> str:
            z, level = bits[index // len(levels)], levels[index % len(levels)]
            when = f"after iteration {level}" if level else "as received"
            return f"**Bit {z}** {when}:  L = {number(diagnosis.history[level, z])}"

        with painter.faded(ease(self.frame.progress("history"))):
            heading(painter, rect, "**Their LLRs after each iteration**", ", ".join(remarks))
            painter.headings(grid, lambda i: str(levels[i] or "in"), 0.85)
            self.turned_cells(painter, "history", grid, toward[bits], tip, like=np.ones(1))
            for row, z in enumerate(bits.tolist()):
                label(painter, grid.row(row), f"bit {z}", _GUTTER, theme.accent)
            label(painter, counts.rect, "all errors", _GUTTER)
            painter.labels(counts.boxes(), map(str, (toward < 0).sum(axis=0)), u)
            if past := int(np.count_nonzero(levels > self.frame.annotated.iterations)):
                x, y = grid.rect.right() - past * grid.cell_width, counts.rect.bottom()
                painter.lines([x, grid.y - 1.2 * u, x, y + 1.3 * u], theme.ink, u / 8, dashed=True)
                mark = QRectF(x, y, 0, 1.3 * u)
                painter.text(beside(mark, -8 * u), "it stops here", RIGHT, theme.muted, 0.9)
                painter.text(beside(mark, 8 * u), "had it gone on", ink=theme.muted, size=0.9)

    def _blame(self, frame: ProjectionFrame, painter: Painter, rect: QRectF) -> None:
        if not frame.progress("blame"):
            return
        annotated, k, u = frame.annotated, frame.step.iteration, painter.unit
        room = rect.adjusted(vote_table.GUTTER * u, 3.6 * u, -vote_table.TOTALS * u, -1.8 * u)
        room.setWidth(min(room.width(), 6 * u * annotated.size))
        grid = Grid.filling(room, len(self.bits), annotated.size)
        strip, (right, working) = grid.moved(grid.y - 1.8 * u, 1.6 * u), frame.diagnosis.scores[k]
        with painter.faded(ease(frame.t)):
            title = f"**Their votes in iteration {k + 1}**{unit_text(frame.data.votes)}"
            heading(painter, rect, title, f"{right:,} of {working:,} projections right")
            subspace_strip.draw(painter, strip, annotated, k, True)
            painter.target("strip", strip, partial(subspace_strip.describe, annotated, k))
            painter.text(
                beside(strip.rect, vote_table.TOTALS * u), "sum", RIGHT, painter.theme.muted
            )
            vote_table.draw(self, painter, "blame", grid, annotated, k, self.bits)
