"""Why two codewords differ in at least d positions, and how many errors that lets one correct."""

from functools import cached_property, partial
from typing import ClassVar

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.arrays import BitArray
from pcpa.code import monomials
from pcpa.rng import StableRng
from pcpa_gui.models.formatting import count, monomial_name
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.page import Arrangement, Caption, Panel, StepType, TopicPage, grown, heading
from pcpa_gui.steps.polynomials import polynomial_text
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import CENTRE, Painter
from pcpa_gui.widgets.theme import mix

_ONE_ROW = 16  # A longer word is drawn as a block of rows.
_MOST_DOTS = 32


class Pair:
    """A codeword, and a second one whose message differs in the row z₁…z_r.

    For the `nearest`, that is all. Otherwise some other rows differ too.
    """

    def __init__(self, frame: Frame, nearest: bool) -> None:
        code, sent = frame.annotated.code, frame.annotated.word.sent
        masks, self.top = monomials(code.m)[: code.k], (1 << code.r) - 1
        rows = masks == self.top
        if not nearest:
            rows[[StableRng(code.k).pick(np.arange(code.k)), -1]] = True
        self.terms = masks[rows][::-1]
        self.difference = code.encode(rows.astype(np.uint8))
        self.top_row = code.generator_matrix[masks == self.top][0]
        self.first = np.zeros(code.n, np.uint8) if sent is None else sent
        self.second = self.first ^ self.difference
        self.apart = np.flatnonzero(self.difference)


def _caption(frame: Frame) -> Caption:
    code, kind = frame.annotated.code, frame.step.kind
    d, t, pair = code.d, code.d // 2 - 1, Pair(frame, nearest=False)
    top = monomial_name(pair.top)
    return {
        "differ": (
            "The **distance** of two codewords is the number of positions in which they differ. "
            "Their XOR has a 1 at each, and is made of the rows in which their messages differ.",
            f"A ⊕ B = {polynomial_text(pair.terms)},  with {len(pair.apart)} ones",
        ),
        "groups": (
            f"Take a longest product, {top}, and group the positions that differ only in those "
            f"digits. In each group {top} has one 1, and the rest an even number. So each "
            "group holds **at least one** difference.",
            f"{code.n} positions / {1 << code.r} in a group = {d} groups.  A shorter product "
            "makes more",
        ),
        "nearest": (
            f"If the messages differ in {top} alone, each group holds exactly one. So the "
            f"**minimum distance** is {d}, and no more.",
            f"d = 2^{{m − r}} = 2^{{{code.m} − {code.r}}} = {d}",
        ),
        "correct": (
            "Each error is one step away from A, at worst straight towards B. Short of halfway, A "
            "is still the nearest codeword. So choosing the nearest, or Reed's decoder, **surely "
            f"corrects {count(t, 'error')}**.",
            f"t = d/2 − 1 = {t}",
        ),
        "tie": (
            "One more, and the word can be **halfway**: we see that it is no codeword, but bits "
            "alone cannot tell which was sent. LLRs usually can, as they say which bits to doubt.",
            f"d/2 = {t + 1} from A, and {t + 1} from B",
        ),
    }[kind]


class Distance(TopicPage):
    name, rank = "distance", 5
    question = "Why is the distance d, and what can surely be corrected?"
    STEPS: ClassVar = {
        "differ": StepType("Two codewords", 1.5, _caption, ["first", "second", "difference"]),
        "groups": StepType("One in each group", 2.0, _caption, ["top", "others", "difference"]),
        "nearest": StepType("The nearest", 1.2, _caption, ["first", "second", "difference"]),
        "correct": StepType("Surely corrected", 2.5, _caption, ["received", "line"]),
        "tie": StepType("Halfway", 1.2, _caption, ["received", "line"]),
    }

    @classmethod
    def steps(cls, origin: Frame) -> list[Step]:
        return cls.listed(0, *cls.STEPS)

    @cached_property
    def pair(self) -> Pair:
        return Pair(self.frame, nearest=self.frame.step.kind not in ("differ", "groups"))

    @property
    def travelled(self) -> float:
        """How many errors the received word has, while they come one by one."""
        surely = self.frame.annotated.code.d // 2 - 1
        return surely * ease(self.frame.progress("correct"), 0.2) + ease(self.frame.progress("tie"))

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of a word. No group is split between two rows."""
        code = self.frame.annotated.code
        columns = code.n if code.n <= _ONE_ROW else 1 << max(code.r, (code.m + 1) // 2)
        return code.n // columns, columns

    def subtitle(self) -> str:
        return str(self.frame.annotated.code)

    def focus(self) -> Arrangement:
        names = [str(name) for name in self.type.focus]
        return [names] if self.shape[0] == 1 else names

    def whole(self) -> Arrangement:
        return self.focus()

    def panels(self) -> list[Panel]:
        pair, scale, errors = self.pair, 1 if self.focused else 1.5, round(self.travelled)
        width, height = (20, 2.4) if self.shape[0] == 1 else (11, 7)
        size, received = (width * scale, 1.7 + height * scale), pair.first.copy()
        received[pair.apart[:errors]] ^= 1
        noisy = "received", "**Received**", count(errors, "error"), received
        top, others = monomial_name(pair.top), pair.difference ^ pair.top_row
        rest = f"The rest: {polynomial_text(pair.terms[pair.terms != pair.top])}"
        title = "**A ⊕ B**" if len(pair.terms) > 1 else f"**A ⊕ B = {top}**"
        difference = title, f"distance {len(pair.apart)}", pair.difference
        return [
            Panel("first", size, partial(self._word, "first", "**Codeword A**", "", pair.first)),
            Panel("second", size, partial(self._word, "second", "**Codeword B**", "", pair.second)),
            Panel("top", size, partial(self._grouped, "top", f"**Row {top}**", "", pair.top_row)),
            Panel("others", size, partial(self._grouped, "others", f"**{rest}**", "", others)),
            Panel("difference", size, partial(self._grouped, "difference", *difference)),
            Panel("received", size, partial(self._word, *noisy, truth=pair.first)),
            Panel("line", (20 * scale, 9 * scale), self._line),
        ]

    def _word(
        self,
        name: str,
        title: str,
        remark: str,
        bits: BitArray,
        painter: Painter,
        rect: QRectF,
        truth: BitArray | None = None,
    ) -> None:
        u, m = painter.unit, self.frame.annotated.code.m
        room, (rows, columns) = rect.adjusted(0, 1.5 * u, 0, -0.2 * u), self.shape
        spare = max(room.height() - 1.25 * rows * room.width() / columns, 0) / 2
        grid = Grid.filling(room.adjusted(0, spare, 0, -spare), rows, columns)
        heading(painter, grid.rect.translated(0, -1.5 * u), title, remark)
        self.cells(
            painter, name, grid, bits, truth, tip=lambda z: f"**Position {z}** ({z:0{m}b})",
            sources=lambda z: [("first", z), ("second", z)],
        )  # fmt: skip

    def _grouped(
        self, name: str, title: str, remark: str, bits: BitArray, painter: Painter, rect: QRectF
    ) -> None:
        """A word, with frames round its groups of positions."""
        frame, size = self.frame, 1 << self.frame.annotated.code.r
        with painter.faded(ease(frame.progress("differ"), 0.3)):
            self._word(name, title, remark, bits, painter, rect)
        grid, starts = self.grids[name], np.arange(0, len(bits), size)
        groups = grid.boxes(starts[: round(ease(frame.progress("groups")) * len(starts))])
        groups[:, 2] *= size
        gap = min(0.14 * painter.unit, grid.cell_height / 12, grid.cell_width / 12)
        painter.outlines(groups, painter.theme.base, 14 * gap / min(painter.unit, 24))
        painter.outlines(grown(groups, -gap), painter.theme.accent, 6 * gap / min(painter.unit, 24))

    def _line(self, painter: Painter, rect: QRectF) -> None:
        """The words between A and B, and round each of the two all that is surely corrected."""
        theme, u, d = painter.theme, painter.unit, self.frame.annotated.code.d
        reach = (d - 1) / 2
        step = min(rect.width() / (d + 2 * reach), (rect.height() - 0.4 * u) / (2 * reach))
        y, xs = rect.center().y(), rect.center().x() + (np.arange(d + 1) - d / 2) * step
        dots, ends = np.column_stack([xs, np.full_like(xs, y)]), [0, d]
        painter.discs(dots[ends], reach * step, mix(theme.base, theme.right, 0.16))
        painter.lines(dots[ends], theme.muted, max(u / 14, 1))
        if d <= _MOST_DOTS:
            painter.discs(dots, min(0.2 * u, step / 4), theme.muted)
        here = xs[0] + self.travelled * step
        painter.discs(np.array([here, y]), 0.42 * u, theme.wrong)
        painter.discs(dots[ends], 0.75 * u, theme.ink)
        errors = round(self.travelled)
        for x, name, apart in zip(xs[ends].tolist(), "AB", (errors, d - errors), strict=True):
            place = QRectF(x - 3 * u, y - u, 6 * u, 2 * u)
            painter.text(place, f"**{name}**", CENTRE, theme.base)
            painter.text(place.translated(0, 1.7 * u), f"**{apart}** away", CENTRE, size=1.25)
            painter.text(
                place.translated(0, -min(2.6 * u, 0.7 * reach * step)),
                f"decide {name}",
                CENTRE,
                theme.right,
                0.8,
            )
        above = QRectF(here - 3 * u, y - 1.85 * u, 6 * u, 1.1 * u)
        painter.text(above, "received", CENTRE, theme.wrong, 0.8)
        boxes = np.hstack([dots - (step / 2, u / 2), np.tile([step, u], (d + 1, 1))])
        painter.target("line", boxes, lambda i: f"{count(i, 'error')}: {i} from A, {d - i} from B")
