"""The page that every kind of trace derives from."""

from collections.abc import Mapping
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF

from pcpa.arrays import BitArray
from pcpa.code import monomials
from pcpa.decoders.base import hard_decision
from pcpa_gui.models.formatting import count, monomial_name
from pcpa_gui.models.step.annotated_trace import wrong_signs
from pcpa_gui.models.step.catalogue import Kind
from pcpa_gui.models.step.diagnosis import Diagnosis
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps.actions import Action, BitClick
from pcpa_gui.steps.common import captions, send
from pcpa_gui.steps.easing import between, ease
from pcpa_gui.steps.page import Arrangement, Page, Panel, StepType, grown, heading
from pcpa_gui.steps.polynomials import Polynomial, message_of
from pcpa_gui.steps.scaling import unit_text
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.marks import Cell
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter
from pcpa_gui.widgets.painting.panels import Size
from pcpa_gui.widgets.rich_text import literal
from pcpa_gui.widgets.theme import FULL_LLR, as_llr

_MOST_FRAMED_FLIPS = 32  # More frames would hide the word, and the errors that are left.
_ARRIVED = 0.65  # Of the last step, by when the decision has left the word.


def _decide(page: Page, painter: Painter, frame: Frame) -> None:
    bits = as_llr(frame.annotated.decided)
    if frame.t < _ARRIVED and not page.focused:
        start, end = (page.grids[name].boxes() for name in ("word", "decision"))
        colours = page.pixels(painter.theme, bits, frame.annotated.word.sent)
        with painter.faded(ease(frame.t, 0, 0.1)):
            painter.loose_cells(
                between(start, end, ease(frame.t, 0, _ARRIVED)), bits, False, colours
            )


class KindPage(Page, Kind):
    """Sends and receives the word, and shows the decision. A kind adds the steps between.

    It gives `accepts`, extends `STEPS`, and gives `own_steps` and `own_panels`.
    """

    STEPS: ClassVar[Mapping[str, StepType]] = {
        "encode": StepType("Send", 4.0, captions.encode),
        "modulate": StepType("Send", 1.2, captions.modulate),
        "noise": StepType("Send", 2.4, captions.noise),
        "received": StepType("Received", 0.8, captions.received, ["word"], changing=["signs"]),
        "decide": StepType(
            "Decide",
            1.5,
            captions.decide,
            [("decision", "verdict")],
            motion=_decide,
            changing=["decision", "message", "verdict"],
        ),
    }
    STAGE_TOPICS: ClassVar[Mapping[str, str]] = {}
    """The topics that a click on a stage's name opens."""

    @classmethod
    def steps(cls, annotated: Any) -> list[Step]:
        sending = ("encode", "modulate", "noise") if annotated.known else ()
        last = cls.listed(max(annotated.iterations - 1, 0), "decide")
        return [*cls.listed(0, *sending, "received"), *cls.own_steps(annotated), *last]

    @classmethod
    def own_steps(cls, annotated: Any) -> list[Step]:
        return []

    def own_panels(self) -> tuple[list[Panel], list[Panel], list[Panel]]:
        """Those above all others, those under the word, and those on the right.

        The last are shown only in the kind's own steps.
        """
        return [], [], []

    def algorithm(self) -> str:
        """The HTML of the tab “Algorithm”."""
        return literal(self.frame.annotated.experiment.settings.summary)

    def explain_bit(self, z: int) -> tuple[str, list[Action]]:
        """The HTML of the tab “One bit”, and what its links #0, #1, … do."""
        return "This decoder shows no votes.", []

    def cells_with(self, z: int) -> list[Cell]:
        """The cells that light up while the pointer is on a position."""
        return [(name, z) for name in ("word", "sent", "signs", "decision")]

    def panels(self) -> list[Panel]:
        above, left, right = self._parts()
        return [*above, *left, *right]

    def whole(self) -> Arrangement:
        return [[panel.name for panel in part] for part in self._parts()]

    def _parts(self) -> tuple[list[Panel], list[Panel], list[Panel]]:
        kind = self.frame.step.kind
        if self.frame.step.stage == "Send":
            return [], [send.encoder(self) if kind == "encode" else send.channel(self)], []
        above, left, right = self.own_panels()
        size = self.word_size(3.3 if self.focused else 2.5)
        left = [
            Panel("word", self.word_size_of("word"), self.draw_word),
            *left,
            Panel("key", (20, 2.4), self._key),
        ]
        if kind in ("received", "decide"):
            size = size if self.focused else (33, size[1])
            right = [Panel("sent", size, self._sent)]
        if kind == "received":
            right += [Panel("signs", size, self._signs), Panel("code", (20, 4), self._code)]
        elif kind == "decide":
            verdict = partial(draw_verdict, diagnosis=self.frame.diagnosis)
            right += [
                Panel("decision", size, self._decision),
                Panel("message", (size[0], 3.2), self._once_decided(self._message)),
                Panel("verdict", (20, 3.6), self._once_decided(verdict)),
            ]
        return above, left, right

    def word_size_of(self, name: str) -> Size:
        """A dimmed word has no digits, and makes do with flat cells."""
        width, height = self.word_size(3.3 if self.focused else 2.5)
        return width, 0.7 * height if self.guided and name in self.context() else height

    def digits_in(self, name: str) -> bool:
        """The channel's long row of LLRs would have digits too small for focus."""
        return not (
            self.guided and self.frame.step.stage == "Send" and self.frame.annotated.code.n > 8
        )

    def about(self) -> Mapping[str, ArrayLike]:
        return {"word": [self.frame.example]} if self.frame.step.kind == "received" else {}

    def link(self) -> str:
        failed = self.frame.step.kind == "decide" and self.frame.diagnosis.failed
        return "cause" if failed else super().link()

    def subtitle(self) -> str:
        step, iterations = self.frame.step, self.frame.annotated.iterations
        now = f" · **iteration {step.iteration + 1} of {iterations}**" if step.looped else ""
        return super().subtitle() + now

    def draw_word(self, painter: Painter, rect: QRectF) -> None:
        frame, annotated, theme = self.frame, self.frame.annotated, painter.theme
        level = int(frame.reached)
        llr = annotated.updates[level]
        errors = int(wrong_signs(llr, annotated.word.sent).sum())
        title = f"**LLRs after {annotated.update_name(level)}**" if level else "**Received LLRs**"
        tally, ink = count(errors, "error"), theme.wrong if errors else theme.right
        title, numbered = title + unit_text(llr), not (self.guided and "word" in self.type.narrowed)
        grid = self.word_grid(painter, rect, title, tally * annotated.known, ink, numbered=numbered)
        self._word_cells(painter, "word", grid, llr)
        if level > frame.updates_before and frame.step.kind == "update":
            flipped = grid.boxes(np.flatnonzero((llr < 0) != (annotated.updates[level - 1] < 0)))
            if len(flipped) <= _MOST_FRAMED_FLIPS:
                swell = 0.2 * grid.cell_height * (1 - ease(frame.t, 0.7)) + 1
                painter.outlines(grown(flipped, swell), theme.accent, 1.6)

    def _word_cells(self, painter: Painter, name: str, grid: Grid, values: Any) -> None:
        annotated = self.frame.annotated
        tip = partial(self.describe_bit, annotated.updates[int(self.frame.reached)])
        sent, related = annotated.word.sent, self.cells_with
        self.cells(painter, name, grid, values, sent, tip=tip, click=BitClick, sources=related)

    def _sent(self, painter: Painter, rect: QRectF) -> None:
        sent = self.frame.annotated.word.sent
        remark = "" if sent is None else "unseen by the decoder"
        grid = self.word_grid(painter, rect, "**Codeword sent**", remark)
        if sent is None:
            painter.placeholder(grid)
            painter.text(grid.rect, "unknown", CENTRE, painter.theme.muted)
        else:
            self._word_cells(painter, "sent", grid, sent)

    def _signs(self, painter: Painter, rect: QRectF) -> None:
        annotated = self.frame.annotated
        grid = self.word_grid(painter, rect, "**Signs of the received LLRs**")
        signs, sent = hard_decision(annotated.levels[0]), annotated.word.sent
        with painter.faded(ease(self.frame.t)):
            tip = partial(self.describe_bit, annotated.levels[0])
            self.cells(painter, "signs", grid, signs, sent, errors=False, tip=tip, click=BitClick)
            painter.errors(grid.boxes(np.flatnonzero(annotated.errors(0))))  # Not erasures.

    def _code(self, painter: Painter, rect: QRectF) -> None:
        code = self.frame.annotated.code
        text = f"{code} has 2^{code.k} codewords, any two at least {code.d} bits apart."
        if painter.interactive:
            text += "\nPress **Play**, or **→** for one step, to watch the decoder find one."
        painter.text(rect, text, CENTRE, painter.theme.muted, wrap=True)

    def _decision(self, painter: Painter, rect: QRectF) -> None:
        annotated = self.frame.annotated
        bits, llr = annotated.decided, annotated.word.llr
        mistakes = annotated.mistakes(bits)
        changed = np.flatnonzero((hard_decision(llr) != bits) & (llr != 0) & ~mistakes)
        remarks = [f"{len(changed)} {'corrected' if annotated.known else 'changed'} (framed)"]
        remarks = remarks[: len(changed)] + [count(int(mistakes.sum()), "error")] * annotated.known
        grid = self.grids["decision"] = self.word_grid(
            painter, rect, "**Decision**", ", ".join(remarks)
        )
        with painter.faded(
            ease(self.frame.t, 0, 0.4) if self.focused else self.frame.t >= _ARRIVED
        ):
            self._word_cells(painter, "decision", grid, bits)
            ink = painter.theme.right if annotated.known else painter.theme.ink
            painter.outlines(grown(grid.boxes(changed), -1), ink, 1.3)

    def _once_decided(self, draw: Any) -> Any:
        def faded(painter: Painter, rect: QRectF) -> None:
            with painter.faded(ease(self.frame.t, _ARRIVED)):
                draw(painter, rect)

        return faded

    def _message(self, painter: Painter, rect: QRectF) -> None:
        annotated, u = self.frame.annotated, painter.unit
        code, bits, sent = annotated.code, annotated.decided, annotated.word.sent
        rect = rect.adjusted(2 * u, 0, 0, 0)
        grid = Grid.filling(rect.adjusted(0, 1.6 * u, 0, 0), 1, code.k)
        if not code.contains(bits):
            heading(painter, rect, "**Message**")
            text = f"none: its polynomial has degree {Polynomial.of(bits).degree}, above {code.r}"
            painter.text(grid.rect, text, CENTRE, painter.theme.muted, 0.9)
            return
        message, masks = message_of(code, bits), monomials(code.m)
        truth: BitArray | None = None if sent is None else message_of(code, sent)
        remark = "" if truth is None else count(int((message != truth).sum()), "error")
        heading(painter, rect, "**Message, read back**", remark)

        def tip(i: int) -> str:
            name = monomial_name(int(masks[i]))
            return f"**Message bit {i}**, the coefficient of {name}, is {message[i]}"

        self.cells(painter, "message", grid, message, truth, tip=tip)

    def key_scale(self) -> tuple[float, list[str]]:
        """The largest value in the key to the colours, and the key's five marks."""
        return FULL_LLR, ["−16", "−4", "0", "4", "16"]

    def _key(self, painter: Painter, rect: QRectF) -> None:
        u, muted, known = painter.unit, painter.theme.muted, self.frame.annotated.known
        bar = QRectF(rect.x(), rect.bottom() - 2.1 * u, rect.width() - 4.6 * u * known, 1.05 * u)
        roots = np.linspace(-1, 1, 129)
        largest, marks = self.key_scale()
        colours = self.pixels(painter.theme, roots * abs(roots) * largest, np.zeros(129, np.uint8))
        painter.veil(Grid.single(bar), colours)
        inner = bar.adjusted(0.3 * u, 0, -0.3 * u, 0)
        for side, end in enumerate(("wrong", "right") if self.by_agreement else "10"):
            painter.text(inner, f"surely {end}", side, size=0.8)
        for share, text in zip(np.linspace(0, 1, 5), marks, strict=True):
            align = CENTRE if 0 < share < 1 else share
            place = QRectF(bar.x() + share * bar.width() - 3 * u * align, bar.bottom(), 3 * u, u)
            painter.text(place, text, align, muted, 0.8)
        if known:
            painter.errors(np.array([[bar.right() + 0.7 * u, bar.y(), bar.height(), bar.height()]]))
            painter.text(bar.adjusted(0, 0, 4.6 * u, 0), "error", RIGHT, muted, 0.85)


def draw_verdict(painter: Painter, rect: QRectF, diagnosis: Diagnosis) -> None:
    theme, u, annotated = painter.theme, painter.unit, diagnosis.annotated
    verdict = annotated.verdict(annotated.decided)
    if diagnosis.cause:
        painter.text(rect.translated(0, 1.15 * u), diagnosis.title, CENTRE, size=1.1)
        rect = rect.translated(0, -0.6 * u)
    ink = {"correct": theme.right, "codeword": theme.ink}.get(verdict, theme.wrong)
    rect = rect.adjusted(2 * u, 0, -2 * u, 0)  # The tick stands beside the text.
    width = painter.text(rect, f"**{captions.HEADLINES[verdict]}**", CENTRE, ink, 1.6)
    if verdict != "codeword":
        painter.tick(rect.center() - QPointF(width / 2 + 1.2 * u, 0), verdict == "correct", 0.6 * u)
