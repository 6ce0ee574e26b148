"""All first-order codewords together, and how the FHT's stages build their table."""

from functools import cached_property, partial
from typing import ClassVar

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from pcpa.arrays import FloatArray, IntArray
from pcpa.decoders import rules
from pcpa_gui.models.formatting import number, short, signed_sum, term
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps import actions
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.projection.frame import ProjectionFrame
from pcpa_gui.steps.page import Arrangement, Caption, Panel, StepType, TopicPage, beside, label
from pcpa_gui.steps.scaling import rescaled, unit_text
from pcpa_gui.widgets.grid import Grid, stride_for
from pcpa_gui.widgets.painting.painter import CENTRE, LEFT, Painter

_MOST_ROWS = 128  # Of more patterns, a table shows evenly spaced ones.


class Transform:
    """The FHT on show: of a projection, or of the word itself if the code is first order."""

    def __init__(self, frame: Frame) -> None:
        if isinstance(frame, ProjectionFrame):
            self.stages, self.peak, self.source = frame.butterfly, frame.peak, "projection"
        else:
            self.stages = np.stack(rules.butterfly(rules.clipped(frame.annotated.word.llr, None)))
            self.peak = int(rules.first_order_word(self.stages[-1], self.stages[0])[0])
            self.source = "word"
        self.length, chosen = self.stages.shape[1], frame.view.candidate
        self.entry = self.peak if chosen is None or chosen >= self.length else chosen

    def signs(self, entries: IntArray | list[int], stage: int = -1) -> IntArray:
        """The sign with which each LLR enters each of these entries of a stage, or else 0."""
        size, rows = 1 << stage % len(self.stages), np.array(entries)[:, None]
        columns = np.arange(self.length)
        odd = np.bitwise_count(rows & columns & size - 1) & 1
        signs: IntArray = np.where(odd, -1, 1) * (rows // size == columns // size)
        return signs

    def pair(self, stage: int) -> list[int]:
        """The entries whose sum and difference this stage takes, on the way to the chosen one."""
        stride = 1 << stage % len(self.stages) - 1
        return [self.entry & ~stride, self.entry | stride]

    def working(self, stage: int) -> str:
        first, second = self.stages[stage - 1, self.pair(stage)]
        return "      ".join(
            f"{number(first)} {sign} {term(second)} = {number(value)}"
            for sign, value in zip("+−", self.stages[stage, self.pair(stage)], strict=True)
        )


def _caption(frame: Frame) -> Caption:
    fht, kind = Transform(frame), frame.step.kind
    length, entry, last = fht.length, fht.entry, len(fht.stages) - 1
    if kind == "all":
        return (
            f"These are all {2 * length} **patterns**, the codewords of RM(1,{last}), with + for 0 "
            f"and − for 1. Half of them are the **opposites** of the others.",
            "pattern u has − at place t if t AND u has an odd number of 1s",
        )
    if kind == "scores":
        return (
            f"A pattern's **score** is its correlation with the {fht.source}: give each LLR the "
            "pattern's sign, and add up. An opposite has the opposite score, so one table will do. "
            "Click a pattern to follow it.",
            f"pattern {entry}:  {signed_sum(fht.stages[0] * fht.signs([entry])[0])} = "
            f"{number(fht.stages[-1, entry])}",
        )
    if kind == "halves":
        return (
            "Patterns {} and {} are **alike** on the left half, and **opposite** on the right. So "
            "score each half once: the sum is one score, and the difference the other. Every "
            "pattern has such a twin.".format(*fht.pair(last)),
            fht.working(last),
        )
    stage = frame.step.part + 1
    text = f"Each row shows which LLRs its entry holds, and with which signs. Stage {stage} takes "
    text += f"the **sum** and the **difference** of rows {1 << stage - 1} apart. "
    if stage < last:
        return text + f"Now each block of {1 << stage} has all its scores.", fht.working(stage)
    text += f"Now the rows are the **patterns**, after {length * last:,} additions in place of "
    return text + f"{length * (length - 1):,}.", fht.working(stage)


class Patterns(TopicPage):
    name, rank = "patterns", 42
    question, button = "Why does the butterfly give every correlation?", "Why a butterfly?"
    STEPS: ClassVar = {
        "all": StepType("All patterns", 1.5, _caption, ["patterns", "opposites"]),
        "scores": StepType("Their scores", 2.0, _caption, ["patterns", "opposites"]),
        "halves": StepType("Two at once", 2.0, _caption, ["halves"]),
        "grow": StepType("Stage by stage", 2.4, _caption, ["stages"]),
    }

    @classmethod
    def obstacle(cls, origin: Frame) -> str:
        if isinstance(origin, ProjectionFrame) or origin.annotated.code.r == 1:
            return ""
        return "That needs a first-order code, or a decoder that projects onto one, such as PCPA."

    @classmethod
    def steps(cls, origin: Frame) -> list[Step]:
        code = origin.annotated.code
        stages = ("grow", code.m - code.r + 1)
        return cls.listed(origin.step.iteration, "all", "scores", "halves", stages)

    @cached_property
    def fht(self) -> Transform:
        return Transform(self.frame)

    def subtitle(self) -> str:
        frame, text = self.frame, str(self.frame.annotated.code)
        if isinstance(frame, ProjectionFrame):
            text += f" · B_{frame.subspace + 1} · iteration {frame.step.iteration + 1}"
        return text

    def subspaces(self) -> int:
        return self.frame.annotated.size if isinstance(self.frame, ProjectionFrame) else 1

    def digits_in(self, name: str) -> bool:
        """A long column has bars in their place."""
        return name == "projection" or self.fht.length <= 16

    @property
    def places(self) -> int:
        """Whole numbers need no decimals."""
        return int((self.fht.stages[0] % 1).any())

    def decimals(self, painter: Painter, grid: Grid) -> int | None:
        return self.places and super().decimals(painter, grid)

    def whole(self) -> Arrangement:
        return self.focus()

    def panels(self) -> list[Panel]:
        scale = 1 if self.focused else 1.6
        return [
            Panel("patterns", (11 * scale, 13 * scale), partial(self._table, 1)),
            Panel("opposites", (11 * scale, 13 * scale), partial(self._table, -1)),
            Panel("halves", (22 * scale, 12 * scale), self._halves),
            Panel("stages", (23 * scale, 13 * scale), self._stages),
        ]

    def _rows(self, *wanted: int) -> IntArray:
        """The entries that a table shows."""
        every = np.arange(0, self.fht.length, max(self.fht.length // _MOST_ROWS, 1))
        return np.union1d(every, wanted)

    def _signs(self, painter: Painter, grid: Grid, signs: IntArray) -> None:
        """Cells of + and −. Those of 0 are left blank."""

        def draw(_: Painter) -> None:
            theme, filled = painter.theme, np.flatnonzero(signs)
            colours = np.where(
                signs, theme.pixels(5 * signs.astype(float)), theme.placeholder.rgb()
            )
            painter.image(grid, colours.astype(np.uint32))
            size = painter.type_size(grid.cell_width, grid.cell_height, 0.9)
            texts = ("+" if sign > 0 else "−" for sign in signs.ravel()[filled].tolist())
            painter.labels(grid.boxes(filled), texts, size)

        painter.layer(("signs", grid, signs.tobytes()), grid.rect, draw, opaque=True)

    def _values(
        self,
        painter: Painter,
        name: str,
        grid: Grid,
        values: FloatArray,
        ids: IntArray,
        signs: IntArray,
        noun: str,
    ) -> None:
        """A column of entries, and the signs of the LLRs in each. A click on one chooses it."""
        terms = signs * self.fht.stages[0]
        by_id, theme = dict(zip(ids.tolist(), values.tolist(), strict=True)), painter.theme
        tints = np.repeat(theme.tints((theme.line, 0.3)), len(values))
        self.cells(
            painter, name, grid, values, like=self.fht.stages[0], ids=ids, pixels=tints,
            tip=lambda i: f"**{noun} {i}**:  {signed_sum(terms[ids == i][signs[ids == i] != 0])} = "
            f"{number(by_id[i])}",
            click=lambda i: actions.select(candidate=i),
        )  # fmt: skip
        if not self.digits_in(name):
            bars, shares = grid.boxes(), values / (np.abs(values).max() or 1)
            bars[:, 0] += grid.cell_width * (1 + np.minimum(shares, 0)) / 2
            bars[:, 2] *= np.abs(shares) / 2
            painter.fills(bars, theme.muted)

    def _source(self, painter: Painter, grid: Grid) -> None:
        llr = self.fht.stages[0]
        self.cells(painter, "projection", grid, llr, tip=lambda t: f"LLR {t}:  {number(llr[t])}")

    def _table(self, sign: int, painter: Painter, rect: QRectF) -> None:
        """The patterns, or their opposites, and beside them their scores."""
        frame, fht, theme, u = self.frame, self.fht, painter.theme, painter.unit
        rows, scored = self._rows(fht.entry, fht.peak), frame.progress("scores")
        name, noun = ("patterns", "Pattern") if sign > 0 else ("opposites", "Opposite of")
        room = rect.adjusted(1.2 * u, 1.5 * u, -3.1 * u * ease(scored, 0, 0.5), 0)
        grid = Grid.filling(room, len(rows), fht.length)
        column = Grid(grid.rect.right() + 0.2 * u, grid.y, 2.9 * u, grid.cell_height, len(rows), 1)
        title = QRectF(grid.x, rect.y(), rect.right() - grid.x, 1.4 * u)
        with painter.faded(ease(frame.progress("all"), 0.4 * (sign < 0), 0.6 + 0.4 * (sign < 0))):
            painter.title(title, f"**{name.capitalize()}**", "")
            self._signs(painter, grid, signs := sign * fht.signs(rows))
            named = np.arange(0, len(rows), stride_for(grid.cell_height, 1.2 * u))
            boxes = grid.boxes(named * fht.length)
            boxes[:, 0], boxes[:, 2] = rect.x(), 1.1 * u
            size = min(max(u, 0.74 * grid.cell_height), 1.5 * u / len(str(fht.length)))
            painter.labels(boxes, map(str, rows[named].tolist()), size, theme.muted)
        painter.target(
            name, grid, lambda i: f"**{noun} {rows[i // fht.length]}**",
            lambda i: actions.select(candidate=int(rows[i // fht.length])), signs,
        )  # fmt: skip
        if not scored:
            return
        with painter.faded(ease(scored, 0.5)):
            above = QRectF(column.x, rect.y(), column.cell_width, 1.4 * u)
            painter.text(above, "score" + unit_text(fht.stages[0]), CENTRE, theme.muted, 0.85)
            self._values(
                painter, f"{name}-scores", column, sign * fht.stages[-1, rows], rows, signs, noun
            )
            if (fht.stages[-1, fht.entry] < 0) == (sign < 0):
                row = int(np.searchsorted(rows, fht.entry))
                painter.outline(grid.row(row).united(column.row(row)), theme.accent, 1.3)

    def _halves(self, painter: Painter, rect: QRectF) -> None:
        """Two twins under the LLRs, the score of each half, and their sum and difference."""
        fht, theme, u, t = self.fht, painter.theme, painter.unit, self.frame.progress("halves")
        pair, half = fht.pair(len(fht.stages) - 1), fht.length // 2
        rows = Grid.filling(rect.adjusted(0, 0, -2.8 * u, 0), 6, fht.length)
        top, height = rows.y + 0.6 * rows.cell_height, rows.cell_height
        title = QRectF(rect.x(), rect.y(), rect.width(), top - rect.y())
        painter.title(title, f"**{fht.source.capitalize()}**{unit_text(fht.stages[0])}", "")
        self._source(painter, rows.moved(top, height))
        twins = rows.moved(top + 1.2 * height, height, 2)
        self._signs(painter, twins, fht.signs(pair))
        middle = twins.x + half * twins.cell_width
        painter.lines([middle, top, middle, twins.rect.bottom()], theme.ink, u / 8)
        sides = Grid(twins.x, twins.rect.bottom(), half * twins.cell_width, height, 1, 2)
        scores = fht.stages[-2, pair]
        with painter.faded(ease(t, 0.2, 0.5)):
            for i, (name, likeness) in enumerate((("A", "alike"), ("B", "opposite"))):
                painter.text(sides.cell(i), likeness, CENTRE, theme.muted, 0.9)
                place = sides.cell(i).translated(0, 0.8 * height)
                painter.text(
                    place, f"{name} = **{number(scores[i], self.places)}**", CENTRE, size=1.2
                )
        painter.target("half", sides, lambda i: "The upper pattern's score there", values=scores)
        with painter.faded(ease(t, 0.6)):
            for row, sign in enumerate("+−"):
                place = beside(twins.row(row), rect.right() - twins.rect.right())
                score = f"**{number(fht.stages[-1, pair[row]], self.places)}**"
                painter.text(place.translated(0, -0.27 * height), f"A {sign} B", CENTRE, size=0.7)
                painter.text(place.translated(0, 0.19 * height), score, CENTRE, theme.accent)

    def _stages(self, painter: Painter, rect: QRectF) -> None:
        """A row for each entry: the LLRs that it holds, and its value."""
        frame, fht, theme, u = self.frame, self.fht, painter.theme, painter.unit
        growing = frame.step.kind == "grow"
        stage, t = (frame.step.part + 1, frame.t) if growing else (len(fht.stages) - 1, 1.0)
        pair, moved = fht.pair(stage), ease(t, 0.2, 0.8)
        rows, room = self._rows(*pair), rect.adjusted(0, 0, -4.9 * u, 0)
        height = max(room.height() / (len(rows) + 1.15), min(1.5 * u, room.height() / 9))
        with painter.dimmed(self.guided and stage > 1):  # Later stages use only the entries.
            self._source(painter, Grid.filling(room, 1, fht.length).moved(rect.y(), height))
        grid = Grid.filling(room.adjusted(0, 1.15 * height, 0, 0), len(rows), fht.length)
        self._signs(painter, grid, fht.signs(rows, stage - (moved < 1)))
        if 0 < moved < 1:
            with painter.faded(moved):
                self._signs(painter, grid, fht.signs(rows, stage))
        painter.target("stages", grid, values=fht.signs(rows, stage))
        column = Grid(grid.rect.right() + 0.3 * u, grid.y, 2.9 * u, grid.cell_height, len(rows), 1)
        shown = stage - (moved < 0.5)
        self._values(
            painter,
            "entries",
            column,
            fht.stages[shown, rows],
            rows,
            fht.signs(rows, shown),
            "Entry",
        )
        first, second = rescaled(fht.stages[stage - 1, pair], fht.stages[0])
        name = " +/− ".join(short(x, self.places) for x in (first, second)) + unit_text(
            fht.stages[0]
        )
        painter.text(QRectF(column.x, rect.y(), 4.6 * u, height), name, LEFT, theme.accent, 0.95)
        places = [column.cell(row) for row in np.searchsorted(rows, pair)]
        for row, place, sign in zip(np.searchsorted(rows, pair), places, "+−", strict=True):
            painter.outline(grid.row(row).united(place), theme.accent)
            tip, bend = place.center() + QPointF(1.5 * u, 0), places[0].right() + 0.6 * u
            ends = [tip.x(), tip.y(), bend, tip.y(), bend, tip.y(), bend, places[0].center().y()]
            painter.lines(ends, theme.accent, u / 12)
            room = QRectF(rect.right(), place.center().y() - u, 1, 2 * u)
            label(painter, room, f"**{sign}**", 1.1, theme.accent)
