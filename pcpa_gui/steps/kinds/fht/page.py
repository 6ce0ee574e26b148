"""The butterfly, the scores and the winner."""

from collections.abc import Mapping
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF

from pcpa.decoders.textbook.fht import FhtTrace
from pcpa_gui.models.step.timeline import Step
from pcpa_gui.steps.close_up import Term, close_up
from pcpa_gui.steps.common.one_pass import LEGIBLE, MARKED, OnePassPage, Row, rows_panel
from pcpa_gui.steps.common.scores import scores_panel
from pcpa_gui.steps.easing import ease
from pcpa_gui.steps.kinds.fht import captions
from pcpa_gui.steps.page import Panel, StepType, grown, heading, label
from pcpa_gui.steps.scaling import unit_text
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import Painter

_MOST_WIRED = 32  # A longer butterfly has only its example's wires.
_GUTTER = 4.6  # In type sizes.


class FhtPage(OnePassPage):
    STEPS: ClassVar = {
        **OnePassPage.STEPS,
        "butterfly": StepType("FHT", 1.6, captions.butterfly, [("butterfly", "close-up")]),
        "peak": StepType("Best score", 1.6, captions.peak, ["spectrum"], link="patterns"),
        "decode": StepType("Best score", 1.4, captions.decode, ["winner"]),
    }
    LINES = (
        (0, "S ← the received LLRs", "received"),
        (0, "**for** h = 1, 2, 4, …, n/2:", ""),
        (1, "**for** (a,b) in S, h apart:", ""),
        (2, "(a,b) ← a + b, a − b", "butterfly"),
        (0, "u ← where |S| is greatest", "peak"),
        (0, "c ← pattern u, flipped if S(u) < 0", "decode"),
        (0, "**return** c", "decide"),
    )
    KEY = "Pattern u has a 1 at position z if u and z, in binary, share an odd number of ones."

    @classmethod
    def accepts(cls, trace: object) -> bool:
        return isinstance(trace, FhtTrace)

    @classmethod
    def own_steps(cls, annotated: Any) -> list[Step]:
        return cls.listed(0, ("butterfly", annotated.code.m), "peak", "decode")

    @property
    def crowded(self) -> bool:
        own = self.frame.step.kind in ("butterfly", "peak", "decode")
        return own and self.frame.annotated.code.n > LEGIBLE

    def own_panels(self) -> tuple[list[Panel], list[Panel], list[Panel]]:
        frame, trace = self.frame, self.frame.annotated.trace
        right = [self._butterfly(), scores_panel(self, trace, frame.progress("peak"))]
        if self.guided and self.crowded and frame.step.kind == "butterfly":
            right.append(self._close_up())
        return [], [self._winner()], right

    def about(self) -> Mapping[str, ArrayLike]:
        if self.frame.step.kind != "butterfly":
            return super().about()
        pair, part = captions.example_pair(self.frame), self.frame.step.part
        return {f"fht-{part}": pair, f"fht-{part + 1}": pair}

    def _butterfly(self) -> Panel:
        """In focus, the stages so far, or of a long word the two that the step is about."""
        frame, code, part = self.frame, self.frame.annotated.code, self.frame.step.part
        stages, gutter, remark = range(code.m + 1), _GUTTER, ""
        if self.guided:
            stages, gutter = range(part * self.crowded, part + 2), 0
            remark = f"stage {part + 1} of {code.m}"

        def draw(painter: Painter, rect: QRectF) -> None:
            u = painter.unit
            title = f"**The butterfly**{unit_text(frame.annotated.word.llr)}"
            heading(painter, rect, title, remark)
            room = rect.adjusted(gutter * u, 2.7 * u, 0, -0.3 * u)
            pitch = room.height() / (len(stages) - 0.4)
            first = Grid.filling(QRectF(room.x(), room.y(), room.width(), 0.6 * pitch), 1, code.n)
            painter.headings(first, str)
            for row, stage in enumerate(stages):
                grid = first.moved(room.y() + row * pitch, first.cell_height)
                with painter.dimmed(self.guided and stage < part):
                    if gutter:
                        label(painter, grid.rect, f"stage {stage}" if stage else "LLRs", gutter)
                    self._stage(painter, grid, stage)
                    if row:
                        self._wires(painter, grid, grid.y - pitch + grid.cell_height, stage)

        height = 3.4 * len(stages) - 1.4 if self.focused else min(2.6 * len(stages), 19)
        return Panel("butterfly", (gutter + (24 if self.focused else 28), 3 + height), draw)

    def _stage(self, painter: Painter, grid: Grid, stage: int) -> None:
        annotated, name = self.frame.annotated, f"fht-{stage}"
        trace, llr = annotated.trace, annotated.word.llr
        if not stage:
            sent, about = annotated.word.sent, partial(self.describe_bit, llr)
            self.cells(painter, name, grid, llr, sent, errors=len(llr) <= MARKED, tip=about)
            return

        def tip(i: int) -> str:
            return f"**Entry {i}** of stage {stage}\n{captions.entry_formula(trace, stage, i)}"

        def sources(i: int) -> list[tuple[str, int]]:
            return [(f"fht-{stage - 1}", each) for each in (i, i ^ 1 << stage - 1)]

        self.waiting(painter, name, grid)
        if share := ease(self.frame.progress("butterfly", stage - 1), 0.55):
            with painter.faded(share):
                values = trace.butterfly[stage]
                self.cells(painter, name, grid, values, like=llr, tip=tip, sources=sources)

    def _wires(self, painter: Painter, grid: Grid, top: float, stage: int) -> None:
        """They grow from the row above. One that subtracts is dashed."""
        frame, stride, theme = self.frame, 1 << stage - 1, painter.theme
        share = ease(frame.progress("butterfly", stage - 1), 0, 0.6)
        groups = [(np.arange(grid.columns), theme.muted, 1.0)] * (grid.columns <= _MOST_WIRED)
        if (frame.step.kind, frame.step.part) == ("butterfly", stage - 1):
            groups.append((np.array(captions.example_pair(frame)), theme.accent, painter.unit / 8))
        for entries, ink, width in groups if share else ():
            for sources in (entries & ~stride, entries | stride):
                start = grid.x + (sources + 0.5) * grid.cell_width
                end = start + share * (entries - sources) * grid.cell_width
                heights = np.broadcast_to([top, top + share * (grid.y - top)], (len(start), 2))
                ends = np.column_stack([start, heights[:, 0], end, heights[:, 1]])
                minus = entries & sources & stride > 0
                with painter.faded(min(10 / len(entries), 1)):
                    painter.lines(ends[~minus], ink, width)
                    painter.lines(ends[minus], ink, width, dashed=True)

    def _close_up(self) -> Panel:
        stages, part = self.frame.annotated.trace.butterfly, self.frame.step.part
        low, high = pair = captions.example_pair(self.frame)
        terms = [Term(f"entry {i}", stages[part, i], (f"fht-{part}", i)) for i in pair]
        result = Term("sum", stages[part + 1, low], (f"fht-{part + 1}", low))
        return close_up(f"Entries {low} and {high}", terms, result, ease(self.frame.t, 0.55))

    def _winner(self) -> Panel:
        annotated = self.frame.annotated
        llr, bits, sent = annotated.word.llr, annotated.decided, annotated.word.sent
        tip = partial(self.describe_bit, llr)
        rows = [Row("fht-0", "LLRs", llr, tip, sent), Row("winner", "winner", bits, tip, sent)]

        def frame_changes(painter: Painter) -> None:
            changed = self.grids["winner"].boxes(np.flatnonzero(llr * (1 - 2.0 * bits) < 0))
            painter.outlines(grown(changed, -1), painter.theme.ink, 1.3)

        share = self.frame.progress("decode")
        return rows_panel(self, "winner", "The winning codeword", rows, share, frame_changes)
