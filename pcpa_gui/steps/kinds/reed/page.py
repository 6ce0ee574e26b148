"""For each degree: one monomial's checks, their vote, all the votes, and the terms taken off."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF

from pcpa.arrays import BitArray, FloatArray, IntArray
from pcpa.cancel import Cancel
from pcpa.decoders.textbook.reed import ReedTrace
from pcpa_gui.models.formatting import count, monomial_name
from pcpa_gui.models.step.diagnosis import Diagnosis
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps import actions
from pcpa_gui.steps.common.one_pass import OnePassPage
from pcpa_gui.steps.easing import between, ease, in_turn
from pcpa_gui.steps.kinds.reed import captions
from pcpa_gui.steps.kinds.reed.frame import VOTING, ReedDiagnosis, ReedFrame, score_text, term_name
from pcpa_gui.steps.page import Arrangement, Page, Panel, StepType, heading, label
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import CENTRE, Painter
from pcpa_gui.widgets.theme import Pixels, as_llr

_GUTTER = 3.6  # In type sizes.
_MOST_MARKS = 128  # More marks of errors would hide the colours.


def draw_signs(
    page: Page,
    painter: Painter,
    name: str,
    grid: Grid,
    signs: IntArray,
    truth: BitArray | None,
    pixels: Pixels | None = None,
    **target: Any,
) -> None:
    """Bits given as signs, so that an erasure can show as ?. `target` is for `Painter.target`."""
    painter.image(grid, painter.theme.pixels(_as_llr(signs)) if pixels is None else pixels)
    size = min(page.digit_unit(painter, grid), 0.78 * grid.cell_height, grid.cell_width)
    if size >= max(painter.smallest_type, 0.5 * painter.unit):
        painter.labels(grid.boxes(), captions.digits(signs), size)
    if truth is not None:
        wrong = np.flatnonzero(signs * (1 - 2.0 * truth) < 0)
        painter.errors(grid.boxes(wrong[: len(wrong) * (len(wrong) <= _MOST_MARKS)]))
    painter.target(name, grid, values=signs < 0, **target)
    page.grids[name] = grid


def _as_llr(signs: IntArray) -> FloatArray:
    return as_llr((signs < 0).astype(np.uint8)) * abs(signs)


def _gather(page: Page, painter: Painter, frame: ReedFrame) -> None:
    """The bits travel from the word to their checks' columns."""
    if {"bits", "checks"} <= page.grids.keys() and frame.t < 0.5:
        members = frame.checks.T.ravel()
        start, end = page.grids["bits"].boxes(members), page.grids["checks"].boxes()
        share = np.tile(in_turn(2 * frame.t, len(frame.checks)), frame.checks.shape[1])
        boxes, signs = between(start, end, share), frame.round.signs[members]
        painter.loose_cells(boxes[share > 0], _as_llr(signs[share > 0]), numbers=False)


class ReedPage(OnePassPage):
    frame: ReedFrame
    frame_type = ReedFrame

    STEPS: ClassVar = {
        **OnePassPage.STEPS,
        "checks": StepType("", 1.6, captions.checks, ["bits"], link="checks"),
        "ballot": StepType("", 2.6, captions.ballot, ["bits", "checks"], motion=_gather),
        "tally": StepType("", 1.8, captions.tally, ["tally"]),
        "peel": StepType("", 1.8, captions.peel, ["bits", "terms", "rest"]),
    }
    LINES = (
        (0, "y ← the received bits", "received"),
        (0, "**for** degree t = r, …, 1, 0:", ""),
        (1, "**for** each monomial:", ""),
        (2, "find its checks", "checks"),
        (2, "XOR each check", "ballot"),
        (2, "take the majority", "tally"),
        (1, "y ← y ⊕ the terms found", "peel"),
        (0, "**return** all terms' XOR", "decide"),
    )
    KEY = "A check with an erased bit does not vote. A tie gives 0."

    @classmethod
    def accepts(cls, trace: object) -> bool:
        return isinstance(trace, ReedTrace)

    @classmethod
    def own_steps(cls, annotated: Any) -> list[Step]:
        noun = "Degree" if annotated.code.r < 4 else "Deg"  # The header has room for no more.
        return [
            replace(step, part=part, stage=f"{noun} {each.degree}")
            for part, each in enumerate(annotated.trace.rounds)
            for step in cls.listed(0, *(VOTING if each.degree else ("ballot", "peel")))
        ]

    @classmethod
    def diagnose(cls, annotated: Any, cancel: Cancel) -> Diagnosis:
        return ReedDiagnosis(annotated, np.stack(annotated.levels))

    def subspaces(self) -> int:
        return len(self.frame.round.masks)

    def focus(self) -> Arrangement:
        """At degree 0 the checks are the bits themselves."""
        alone = self.frame.step.kind == "ballot" and not self.frame.round.degree
        return ["checks"] if alone else super().focus()

    def about(self) -> Mapping[str, ArrayLike]:
        frame = self.frame
        if frame.step.kind in ("checks", "ballot") and frame.round.degree:
            return {"votes": [frame.check]} if frame.step.kind == "ballot" else {}
        return super().about()

    def own_panels(self) -> tuple[list[Panel], list[Panel], list[Panel]]:
        frame, found = self.frame, self.frame.round
        if frame.step.kind not in VOTING:
            return [], [], []
        title = "What is left" if frame.number else "Received bits"
        right = [self._checks(), self._tally()]
        if frame.step.kind == "peel":
            terms = 1 - 2 * found.terms.astype(np.int64)
            right = [
                self._word("terms", "⊕ the terms found", terms, ease(frame.t, 0, 0.4)),
                self._word("rest", "= what is left", found.signs_out, ease(frame.t, 0.5)),
            ]
        return [], [self._word("bits", title, found.signs)], right

    def _word(self, name: str, title: str, signs: IntArray, shown: float = 1) -> Panel:
        frame = self.frame
        tinted = name == "bits" and frame.step.kind in ("checks", "ballot") and frame.round.degree
        owners = np.argsort(frame.checks.ravel()) // frame.checks.shape[1]

        def tip(z: int) -> str:
            text = f"**Position {z}** ({z:0{frame.annotated.code.m}b})"
            return f"{text}\n{captions.check_formula(frame, frame.chosen, owners[z])}"

        def sources(z: int) -> list[tuple[str, int]]:
            members = frame.checks[owners[z]].tolist()
            return [(grid, y) for grid in ("bits", "checks") for y in members] if tinted else []

        def draw(painter: Painter, rect: QRectF) -> None:
            theme, pixels = painter.theme, None
            if tinted:
                found = owners <= frame.progress("checks", frame.number) * len(frame.checks)
                pixels = np.where(found, theme.coset_tints[owners], theme.pixels(_as_llr(signs)))
            with painter.faded(shown):
                checking = tinted and frame.step.kind == "checks"
                remark = f"a colour for each check on {frame.monomial}" if checking else ""
                grid = self.word_grid(painter, rect, f"**{title}**", remark)
                truth = None if name == "terms" else frame.without_errors(signs)
                draw_signs(
                    self, painter, name, grid, signs, truth, pixels, tip=tip, sources=sources,
                    click=actions.BitClick,
                )  # fmt: skip

        width, height = self.word_size(2.5)
        if self.guided:
            width = 24 if frame.step.kind == "checks" else 2 + 0.7 * (width - 2)
            height += 2
        return Panel(name, (max(width, 10.5), height), draw)

    def _checks(self) -> Panel:
        """A column for each check, its XOR below it, and their majority."""
        frame, members = self.frame, self.frame.checks.T
        share, rows = frame.progress("ballot", frame.number), len(members) * (len(members) > 1)
        sent, signs = frame.sent_coefficients, frame.round.signs
        formula = partial(captions.check_formula, frame, frame.chosen)

        def draw(painter: Painter, rect: QRectF) -> None:
            u, theme = painter.unit, painter.theme
            heading(painter, rect, f"**The checks on {frame.monomial}**")
            room = rect.adjusted(_GUTTER * u, 2.2 * u, 0, -2.3 * u)
            if not rows:
                room.setHeight(min(room.height(), 3.5 * u))
            height = room.height() / (min(rows, 4) + 1)
            votes = Grid.filling(room.adjusted(0, room.height() - height, 0, 0), 1, len(members.T))
            if rows:
                stack = votes.moved(room.y(), (room.height() - height - 0.4 * u) / rows, rows)
                painter.image(
                    votes.moved(room.y() - 0.6 * u, 0.5 * u), theme.coset_tints[: votes.columns]
                )
                label(painter, stack.rect, "bits", _GUTTER)
                self.waiting(painter, "checks", stack)
                if share >= 0.5:
                    truth = frame.without_errors(signs)
                    draw_signs(
                        self, painter, "checks", stack, signs[members],
                        None if truth is None else truth[members], ids=members,
                        tip=lambda z: f"**Position {z}**", sources=lambda z: [("bits", z)],
                    )  # fmt: skip
            self.waiting(painter, "votes", votes)
            with painter.faded(ease(share, 0.5, 0.75)):
                label(painter, votes.rect, "XOR" if rows else "bits", _GUTTER)
                draw_signs(
                    self, painter, "votes", votes, frame.votes,
                    None if sent is None else sent[frame.chosen], tip=formula,
                    sources=lambda i: [(g, z) for g in ("bits", "checks") for z in members[:, i]],
                )  # fmt: skip
            margin = frame.round.margins[frame.chosen]
            outcome = f"**{int(margin < 0)} wins**" if margin else "**a tie**"
            place = QRectF(rect.x(), room.bottom() + 0.3 * u, rect.width(), 1.9 * u)
            with painter.faded(ease(share, 0.75)):
                text = f"{score_text(frame.votes)}:  {outcome}"
                painter.text(place, text, CENTRE, theme.accent, 1.2)

        width = max(_GUTTER + 1.7 * min(len(members.T), 12), 15) if self.focused else 30
        return Panel(
            "checks", (width, 4.9 + (1.9 if self.focused else 1.4) * (min(rows, 4) + 1)), draw
        )

    def _tally(self) -> Panel:
        """A column for each monomial: its votes, and below them its coefficient."""
        frame, found, sent = self.frame, self.frame.round, self.frame.sent_coefficients
        monomials, checks = found.checks.shape
        share = frame.progress("tally" if found.degree else "ballot", frame.number)

        def outcome(i: int) -> str:
            tie = "" if found.margins[i] else "\nA tie, so the decoder guesses 0"
            return f"**{term_name(found.masks[i])}**:  {score_text(found.checks[i])}{tie}"

        def tip(index: int) -> str:
            check, i = divmod(index, monomials)
            return f"{outcome(i)}\n{captions.check_formula(frame, i, check)}"

        def choose(index: int) -> Callable[..., object]:
            return actions.select(subspace=index % monomials)

        def draw(painter: Painter, rect: QRectF) -> None:
            u, ties = painter.unit, np.flatnonzero(found.margins == 0)
            remark = f"{count(len(ties), 'tie')} (dashed)" if len(ties) and share == 1 else ""
            heading(
                painter,
                rect,
                f"**The votes of degree {found.degree}**",
                remark,
                painter.theme.accent,
            )
            room = rect.adjusted((_GUTTER + 1.2) * u, 2.8 * u, 0, -0.3 * u)
            height = room.height() / (min(checks, 4) + 1.25)
            result = Grid.filling(room.adjusted(0, room.height() - height, 0, 0), 1, monomials)
            table = result.moved(room.y(), (room.height() - 1.25 * height) / checks, checks)
            painter.headings(table, lambda i: monomial_name(int(found.masks[i])), 1.0)
            label(painter, table.rect, "votes", _GUTTER + 1.2)
            label(painter, result.rect, "majority", _GUTTER + 1.2)
            for name, grid in (("tally", table), ("majority", result)):
                self.waiting(painter, name, grid)
            if not share:
                return
            shown = rect.adjusted(0, 0, (share - 1) * room.width() + u, 0)
            with painter.clipped(shown):
                draw_signs(
                    self, painter, "tally", table, found.checks.T, sent, tip=tip, click=choose
                )
                signs = np.sign(found.margins)
                draw_signs(
                    self, painter, "majority", result, signs, sent, tip=outcome, click=choose
                )
                painter.outlines(result.boxes(ties), painter.theme.accent, dashed=True)
            if not self.guided:
                painter.outline(table.column(frame.chosen), painter.theme.ink, 0.6)

        width = _GUTTER + 1.2 + 3.2 * min(monomials, 7) if self.focused else 30
        return Panel("tally", (max(width, 20), 3.1 + (1.9 if self.focused else 1.4) * 5.25), draw)
