"""RPA's way down from a projection to an FHT, and back up, in place of the butterfly."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF

from pcpa.decoders.recursive_trace import RecursiveTrace
from pcpa_gui.models.formatting import count, listing, number
from pcpa_gui.steps.common import algorithm
from pcpa_gui.steps.easing import between, ease
from pcpa_gui.steps.kinds.projection import captions, subspace_panels
from pcpa_gui.steps.kinds.projection.page import ProjectionPage, looped
from pcpa_gui.steps.kinds.rpa.frame import RpaFrame, RpaTrace
from pcpa_gui.steps.page import Arrangement, Caption, Page, Panel, StepType
from pcpa_gui.steps.scaling import rescaled, unit_text
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import Painter

# Ye and Abbe's algorithm: each line's depth, text and steps.
_ALGORITHM = (
    (0, "L ← the received LLRs", "noise received"),
    (0, "**repeat** up to T_max times", ""),
    (1, "**for** each line B_j = {0, b}", "sweep"),
    (2, "P_j ← project(L, B_j)", "cosets gather merge"),
    (2, "**if** P_j is first order: v̂ ← FHT-decode(P_j)", "leaf butterfly peak decode"),
    (2, "**else**: v̂ ← RPA(P_j)", "descend ascend signs"),
    (2, "vote_j(z) ← (1 − 2v̂(T)) · L(z ⊕ b)", "vote return"),
    (1, "L(z) ← mean of z's votes", "update"),
    (0, "bit z ← 1 if L(z) < 0, else 0", "decide"),
)


def _descend(frame: RpaFrame) -> Caption:
    code, level = frame.annotated.code, frame.step.part + 1
    above, below = frame.descent.projections[level - 1 : level + 1]
    text = f"The projection is a noisy word of RM({code.r - level},{code.m - level}), too hard for "
    text += "one FHT. So RPA **descends**: it decodes that word the same way, along all its "
    text += f"{len(above) - 1} lines. Here is the first, which pairs neighbours."
    return text, f"entry 0:  {captions.combine_formula(frame, above[:2])} = {number(below[0])}"


def _leaf(frame: RpaFrame) -> Caption:
    stages, spectrum = len(frame.butterfly) - 1, frame.butterfly[-1]
    return (
        f"Now it is a noisy word of the first-order code RM(1,{stages}), which one **FHT** "
        "decodes: the peak of its spectrum names the likeliest codeword.",
        f"entry {frame.peak} = {number(spectrum[frame.peak])}, with a margin of "
        f"{number(frame.margin)} over entry {frame.runner_up}",
    )


def _ascend(frame: RpaFrame) -> Caption:
    descent = frame.descent
    level = len(descent.results) - 1 - frame.step.part
    before, after = descent.projections[level], descent.results[level]
    lines, entry = len(before) - 1, int(np.argmin(np.sign(before) * np.sign(after)))
    return (
        f"RPA **returns** one level up. That line and the other {lines - 1} vote, and the votes' "
        f"mean replaces the {len(before)} LLRs. Here that took "
        f"{count(descent.rounds[level], 'iteration')} over all {lines} lines.",
        f"entry {entry}:  {number(before[entry])} became {number(after[entry])}",
    )


def _signs(frame: RpaFrame) -> Caption:
    j = frame.subspace
    text = f"Their signs are the decoded projection of B_{j + 1}, v̂. " + captions.judgement(frame)
    return text, f"v̂ = {listing(frame.data.decoded[j], '', 48)}"


def _down(level: int) -> str:
    """The name of the projection at a level of the descent. `_up` names what RPA makes of it."""
    return f"down-{level}" if level else "projection"


def _up(level: int) -> str:
    return f"up-{level}"


def _move(page: Page, painter: Painter, frame: RpaFrame) -> None:
    """On the way down neighbours come together, and on the way up each entry opens into two."""
    descent, share = frame.descent, ease(frame.t, 0, 0.8)
    if frame.step.kind == "descend":
        level = frame.step.part
        long, short, values = _down(level), _down(level + 1), descent.projections[level]
    else:
        level, share = frame.annotated.depth - 1 - frame.step.part, 1 - share
        long, short, values = _up(level), _up(level + 1), descent.results[level]
    halves, shown = page.grids[short].boxes(np.arange(len(values)) // 2), rescaled(values)
    colours = page.pixels(painter.theme, shown, frame.truth(level))
    painter.loose_cells(between(page.grids[long].boxes(), halves, share), shown, False, colours)


class RpaPage(ProjectionPage):
    frame: RpaFrame
    annotated_type, frame_type = RpaTrace, RpaFrame

    STEPS: ClassVar[Mapping[str, StepType]] = {
        **ProjectionPage.STEPS,
        "descend": looped("Project", 1.6, _descend, link="tree", motion=_move, changing=[]),
        "leaf": looped("FHT", 1.6, _leaf, link="spectrum", changing=["spectrum"]),
        "ascend": looped("Aggregate", 1.6, _ascend, link="tree", motion=_move, changing=[]),
        "signs": looped("Aggregate", 1.2, _signs, [(_up(0), "decoded")], changing=[]),
    }

    @classmethod
    def accepts(cls, trace: object) -> bool:
        return isinstance(trace, RecursiveTrace)

    @classmethod
    def decoding_steps(cls, annotated: Any) -> list[str | tuple[str, int]]:
        if depth := annotated.depth:
            return [("descend", depth), "leaf", ("ascend", depth), "signs"]
        return super().decoding_steps(annotated)

    def focus(self) -> Arrangement:
        part, depth = self.frame.step.part, self.frame.annotated.depth
        match self.frame.step.kind:
            case "descend":
                return [(_down(part), _down(part + 1))]
            case "leaf":
                return [(_down(depth), "spectrum", _up(depth))]
            case "ascend":
                return [(_up(depth - part), _up(depth - part - 1))]
        return super().focus()

    def link(self) -> str:
        return "tree" if self.frame.step.kind == "sweep" else super().link()

    def algorithm(self) -> str:
        key = "RPA, by Ye and Abbe. T is the pair {z, z\u00a0⊕\u00a0b}."
        return algorithm.table(_ALGORITHM, self.frame.step.kind, key)

    def decoding_panels(self) -> list[Panel]:
        frame, depth = self.frame, self.frame.annotated.depth
        if not depth:
            return super().decoding_panels()
        leaf, word = frame.progress("leaf"), frame.descent.decoded
        return [
            *map(self._descended, range(1, depth + 1)),
            subspace_panels.spectrum(self, frame, leaf),
            self._row(_up(depth), "FHT's word", "", word, depth, leaf, None),
            *map(self._returned, reversed(range(depth))),
            subspace_panels.decoded(self, frame),
        ]

    def _descended(self, level: int) -> Panel:
        frame, code = self.frame, self.frame.annotated.code
        above, values = frame.descent.projections[level - 1 : level + 1]

        def tip(i: int) -> str:
            formula = captions.combine_formula(frame, above[2 * i : 2 * i + 2])
            return f"**Entry {i}** merges two above it\n{formula} = {number(values[i])}"

        note = f"RM({code.r - 1 - level},{code.m - 1 - level}), line 1 of {len(above) - 1}"
        share = frame.progress("descend", level - 1)
        return self._row(_down(level), "descend", note, values, level, share, tip)

    def _returned(self, level: int) -> Panel:
        descent = self.frame.descent
        before, values = descent.projections[level], descent.results[level]

        def tip(i: int) -> str:
            down, up = number(before[i]), number(values[i])
            return f"**Entry {i}** went down as {down}, and returns as {up}"

        note = f"after {count(descent.rounds[level], 'iteration')}" if level else ""
        share = self.frame.progress("ascend", len(descent.results) - 1 - level)
        return self._row(_up(level), "return", note, values, level, share, tip)

    def _row(
        self,
        name: str,
        title: str,
        note: str,
        values: NDArray[Any],
        level: int,
        share: float,
        tip: Callable[[int], str] | None,
    ) -> Panel:
        def draw(painter: Painter, rect: QRectF) -> None:
            unit = "" if values.dtype == np.uint8 else unit_text(values)
            room = self.row_room(painter, rect, title, unit)
            grid = Grid.filling(room, 1, len(values) << level)
            grid = Grid(grid.x, grid.y, grid.cell_width, grid.cell_height, 1, len(values))
            if share < 1:
                self.waiting(painter, name, grid)
                return
            self.cells(painter, name, grid, values, self.frame.truth(level), tip=tip)
            room.setLeft(grid.rect.right() + 0.6 * painter.unit)
            painter.text(room, note, size=0.9)

        return Panel(name, self.row_size(len(self.frame.cosets), 1.35), draw)
