"""One of two setups that are compared."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF

from pcpa_gui.models.formatting import (
    braces,
    count,
)
from pcpa_gui.models.step.diagnosis import Diagnosis
from pcpa_gui.steps import actions
from pcpa_gui.steps.close_up import Term, close_up
from pcpa_gui.steps.common.page import draw_verdict
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.projection import subspace_strip, vote_table
from pcpa_gui.steps.kinds.projection.annotated import ProjectionTrace
from pcpa_gui.steps.kinds.projection.vote_panels import ballots
from pcpa_gui.steps.kinds.projection.vote_table import GUTTER, TOTALS
from pcpa_gui.steps.page import (
    Page,
    Panel,
    beside,
    heading,
    label,
)
from pcpa_gui.steps.scaling import unit_text
from pcpa_gui.steps.topics.compare.comparison import Comparison
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter
from pcpa_gui.widgets.theme import mix


class Side:
    """Its word, and under it three tables whose columns are its subspaces."""

    def __init__(self, page: Page, name: str, diagnosis: Diagnosis, comparison: Comparison) -> None:
        self.page, self.name, self.diagnosis, self.comparison = page, name, diagnosis, comparison
        self.frame, self.annotated, self.k = page.frame, diagnosis.annotated, comparison.iteration
        self.level = min(self.k + (self.frame.progress("tally") == 1), self.annotated.iterations)

    def panels(self) -> list[Panel]:
        side, (pairs, bits), focused = self.annotated, self.comparison.rows, self.page.focused
        tables = 8.6 + 1.7 * (pairs + bits)
        parts: list[tuple[str, float, Any]] = [
            ("name", 2, self._name),
            ("word", 8 if focused else 9.6, self._word),
        ]
        if self.frame.step.kind == "outcome":
            parts.append(("verdict", 5.4 if focused else tables, self._verdict))
        elif self.comparison.votes(side):
            parts += [
                ("pairs", 3.1 + 1.7 * pairs, partial(self._pairs, side)),
                ("strip", 2.1, partial(self._strip, side)),
                ("votes", 3.4 + 1.7 * bits, partial(self._votes, side)),
            ]
        else:
            parts.append(("note", 3 if focused else tables, self._note))
        width = (15 if self.frame.step.kind in ("both", "outcome") else 18.5) if focused else 27
        found = [
            Panel(f"{self.name}-{name}", (width, height), draw) for name, height, draw in parts
        ]
        if self.page.guided and self.comparison.votes(side) and len(self.comparison.bits):
            found.append(self._close_up(side))
        return found

    def _name(self, painter: Painter, rect: QRectF) -> None:
        theme, bar = painter.theme, QRectF(rect.x(), rect.y(), rect.width(), 1.7 * painter.unit)
        text = f"**{self.annotated.title.replace('r_S=', ' r_S = ')}**"
        if not self.page.guided and (note := self.comparison.overlap_note(self.annotated)):
            text += f"  ({note})"
        painter.fill(bar, mix(theme.base, theme.line, 0.3))
        painter.text(bar, text, CENTRE, size=1.05)

    def _word(self, painter: Painter, rect: QRectF) -> None:
        theme, side, level = painter.theme, self.annotated, self.level
        values: NDArray[Any] = side.levels[level]
        errors = side.errors(level)
        title = (f"After iteration {level}" if level else "Received") + unit_text(values)
        tip = partial(self.page.describe_bit, values)
        if self.frame.step.kind == "outcome" and (not side.iterations or side.attempts):
            title, values, errors = "Decision", side.decided, side.mistakes(side.decided)
        tally, ink = count(int(errors.sum()), "error"), theme.wrong if errors.any() else theme.right
        grid = self.page.word_grid(
            painter, rect, title, tally * side.known, ink, numbered=not self.page.guided
        )
        name, sent = f"{self.name}-word", side.word.sent
        pixels = None if side.unit == 1 else self.page.pixels(theme, values * side.unit, sent)
        self.page.cells(
            painter, name, grid, values, sent, pixels=pixels, tip=tip, click=actions.choose_bit
        )
        if self.comparison.votes(side) and level == self.k and self.frame.step.kind != "outcome":
            with painter.faded(0.55 * ease(self.frame.progress("pairs"))):
                for pair, cancels in zip(*self.comparison.pairs(side), strict=True):
                    if cancels:
                        width = painter.unit * min(0.08 + 0.9 * cancels / side.size, 0.4)
                        painter.arc(grid.cell(pair[0]), grid.cell(pair[1]), theme.wrong, width)

    def _note(self, painter: Painter, rect: QRectF) -> None:
        side, text = self.annotated, "It has no projections to compare."
        if side.iterations and not self.comparison.runs(side):
            text = f"It stopped after {count(side.iterations, 'iteration')}."
        elif isinstance(side, ProjectionTrace):
            text = "With the codeword unknown, no vote can be judged."
        painter.text(rect, text, CENTRE, painter.theme.muted, wrap=True)

    def _verdict(self, painter: Painter, rect: QRectF) -> None:
        u = painter.unit
        with painter.faded(ease(self.frame.t)):
            draw_verdict(painter, rect.translated(0, -0.7 * u), self.diagnosis)
            painter.text(
                rect.translated(0, 1.9 * u), self.annotated.effort, CENTRE, painter.theme.muted
            )

    def _table(self, side: ProjectionTrace, u: float, rect: QRectF, rows: int) -> Grid:
        return Grid.filling(rect.adjusted(GUTTER * u, 0, -TOTALS * u, 0), rows, side.size)

    def _one_by_one(self, painter: Painter, kind: str, rect: QRectF) -> Any:
        """Reveals a table from the left, one subspace after another."""
        hidden = (1 - self.frame.progress(kind)) * rect.width()
        return painter.clipped(rect.adjusted(0, 0, -hidden, 0))

    def _pairs(self, side: ProjectionTrace, painter: Painter, rect: QRectF) -> None:
        theme, u, (pairs, counts) = painter.theme, painter.unit, self.comparison.pairs(side)
        grid = self._table(side, u, rect.adjusted(0, 2.7 * u, 0, -0.4 * u), self.comparison.rows[0])
        heading(painter, rect, "**Where pairs of errors cancel**")
        if not len(pairs):
            painter.text(grid.rect, "fewer than two errors", CENTRE, theme.muted)
            return
        holds = (side.spans == (pairs[:, 0] ^ pairs[:, 1])[:, None, None]).any(axis=2)
        grid, roomy = grid.moved(grid.y, grid.cell_height, len(pairs)), grid.cell_width >= 0.9 * u
        tints = theme.tints((theme.placeholder, 1), (theme.wrong, 0.2 if roomy else 1))
        painter.headings(grid, subspace_strip.name, 0.85)
        self.page.waiting(painter, f"{self.name}-pairs", grid)

        def tip(index: int) -> str:
            return f"**B_{index % side.size + 1}** = {braces(side.spans[index % side.size])}"

        with self._one_by_one(painter, "pairs", rect):
            painter.image(grid, tints[holds.astype(int)])
            painter.target(f"{self.name}-pairs", grid, tip, values=holds)
            if roomy:
                painter.cancelled(grid.boxes(np.flatnonzero(holds)))
            elif grid.cell_width < 2:  # Too narrow to survive scaling.
                painter.errors(grid.boxes(np.flatnonzero(holds)))
            for row, ((first, second), cancels) in enumerate(zip(pairs, counts, strict=True)):
                label(painter, grid.row(row), f"{first}, {second}", GUTTER, theme.ink)
                text, ink = (
                    f"in **{cancels:,}** of {side.size:,}",
                    theme.wrong if cancels else theme.muted,
                )
                painter.text(beside(grid.row(row), TOTALS * u), text, RIGHT, ink)

    def _strip(self, side: ProjectionTrace, painter: Painter, rect: QRectF) -> None:
        u = painter.unit
        grid = self._table(side, u, rect.adjusted(0, 0, 0, -0.4 * u), 1)
        label(painter, grid.rect, "pattern", GUTTER)
        self.page.waiting(painter, f"{self.name}-strip", grid)
        with self._one_by_one(painter, "judge", rect):
            subspace_strip.draw(painter, grid, side, self.k, True)
            painter.target(
                f"{self.name}-strip", grid, partial(subspace_strip.describe, side, self.k)
            )
            right = side.score(side.trace.iterations[self.k])[0]
            painter.text(beside(grid.rect, TOTALS * u), f"**{right:,}** right", RIGHT)

    def _votes(self, side: ProjectionTrace, painter: Painter, rect: QRectF) -> None:
        u, bits, name = painter.unit, self.comparison.bits, f"{self.name}-votes"
        grid = self._table(side, u, rect.adjusted(0, 1.6 * u, 0, -1.8 * u), self.comparison.rows[1])
        unit = unit_text(side.trace.iterations[self.k].votes)
        heading(painter, rect, f"**Votes towards the bit sent**{unit}", "sum")
        if len(bits):
            grid = grid.moved(grid.y, grid.cell_height, len(bits))
            self.page.waiting(painter, name, grid)
            with painter.faded(ease(self.frame.progress("tally"))):
                vote_table.draw(self.page, painter, name, grid, side, self.k, bits)

    def _close_up(self, side: ProjectionTrace) -> Panel:
        """The votes for one bit: the chosen one, or else one at which the setups part."""
        data, z = side.trace.iterations[self.k], self.frame.bit
        z = self.comparison.ranked_bits[0] if z is None else z
        toward = data.votes * side.sent_signs[z]
        terms = ballots(
            toward, data.chosen, data.chosen, z, f"{self.name}-ballot", ("right", "wrong")
        )
        result = Term("sum", total := toward[:, z].sum(), (f"{self.name}-sum", z), total < 0)
        title, name = f"The votes for bit {z}, + if right", f"{self.name}-close-up"
        return close_up(title, terms, result, ease(self.frame.t, 0.4), name, 3, True, side.unit)
