"""Some bits' votes, turned so that positive is right, and coloured by what is at fault."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.arrays import FloatArray, IntArray
from pcpa_gui.models.formatting import bit_list, number
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace
from pcpa_gui.models.step.diagnosis import MISLED, SHIELDED, vote_faults
from pcpa_gui.steps.scaling import rescaled
from pcpa_gui.views.step.targets import Target
from pcpa_gui.widgets.cell_painter import CellPainter
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.theme import Pixels, Theme

_KEY = ("right", "misled by its projection", "relies on an error")


def fault_tints(theme: Theme) -> Pixels:
    """For sound, misled and shielded votes."""
    return theme.tints((theme.right, 0.2), (theme.wrong, 0.55), (theme.wrong, 0.2))


@dataclass(frozen=True, eq=False)
class VoteTable:
    grid: Grid
    annotated: AnnotatedTrace
    iteration: int
    bits: IntArray

    @cached_property
    def votes(self) -> tuple[FloatArray, IntArray]:
        return vote_faults(self.annotated, self.iteration, self.bits)

    def draw(self, painter: CellPainter) -> None:
        (toward, faults), grid = self.votes, self.grid
        like = self.annotated.trace.iterations[self.iteration].votes
        painter.cells(grid, rescaled(toward, like), pixels=fault_tints(painter.theme)[faults])
        if grid.cell_width >= painter.unit:
            painter.cancelled(grid.boxes(np.flatnonzero(faults == SHIELDED)))

    def draw_key(self, painter: CellPainter, room: QRectF) -> None:
        u, x = painter.unit, room.x()
        for fault, (tint, text) in enumerate(zip(fault_tints(painter.theme), _KEY, strict=True)):
            top = round(room.center().y() - 0.55 * u)
            swatch = Grid.single(QRectF(round(x), top, round(1.6 * u), round(1.1 * u)))
            painter.image(swatch, np.array([tint]))
            if fault == SHIELDED and self.grid.cell_width >= u:
                painter.cancelled(swatch.boxes())
            label = QRectF(x + 2 * u, room.y(), room.right() - x - 2 * u, room.height())
            x += 3 * u + painter.text(label, text, ink=painter.theme.muted, size=0.9)

    def target(self) -> Target:
        def tip(index: int) -> str:
            row, j = divmod(index, self.grid.columns)
            z, (toward, faults) = int(self.bits[row]), self.votes
            text = f"**B_{j + 1}** gives **bit {z}** {number(toward[row, j])} towards the bit sent"
            others = z ^ self.annotated.spans[j, 1:]
            if faults[row, j] == MISLED:
                return text + "\nIts projection was decoded wrongly at this coset"
            if faults[row, j] == SHIELDED:
                erring = others[self.annotated.errors(self.iteration)[others]]
                return text + f"\nIt relies on {bit_list(erring)}, in error in the same coset"
            return text + f"\nIt relies on {bit_list(others)}"

        return Target(self.grid, tip)
