"""The page of a decoder that makes one pass, and a panel of rows worked column by column."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF

from pcpa.arrays import BitArray, FloatArray
from pcpa_gui.models.lessons.questions.exercise import plain
from pcpa_gui.steps.actions import Action
from pcpa_gui.steps.common import algorithm
from pcpa_gui.steps.common.page import KindPage
from pcpa_gui.steps.easing import between, ease
from pcpa_gui.steps.page import Page, Panel, heading, label
from pcpa_gui.steps.scaling import rescaled, unit_text
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.marks import Cell
from pcpa_gui.widgets.painting.painter import Painter
from pcpa_gui.widgets.rich_text import typeset
from pcpa_gui.widgets.theme import as_llr

LEGIBLE = 8
"""In focus, a longer row of LLRs shows only its colours, and a close-up has the numbers."""
MARKED = 64
"""In a longer row, frames around cells would hide the colours."""


def is_whole(llr: FloatArray) -> bool:
    """Such a word is made for a pencil, and is shown without decimals."""
    return bool((llr == llr.round()).all())


def bracketed(value: float) -> str:
    """A number that follows an operator."""
    return f"({plain(value)})" if value < 0 else plain(value)


class OnePassPage(KindPage):
    LINES: ClassVar[Sequence[tuple[int, str, str]]]
    """The pseudocode, as `algorithm.table` takes it."""
    KEY: ClassVar[str]

    @property
    def crowded(self) -> bool:
        """Whether this step's rows are longer than `LEGIBLE`."""
        return False

    def algorithm(self) -> str:
        return algorithm.table(self.LINES, self.frame.step.kind, self.KEY)

    def explain_bit(self, z: int) -> tuple[str, list[Action]]:
        annotated = self.frame.annotated
        text = (
            f"{self.describe_bit(annotated.word.llr, z)}.\n\n{annotated.name} decides on a whole "
        )
        return typeset(f"{text}codeword, in which this bit is **{annotated.decided[z]}**."), []

    def digits_in(self, name: str) -> bool:
        return not (self.guided and self.crowded) and super().digits_in(name)

    def decimals(self, painter: Painter, grid: Grid) -> int | None:
        return 0 if is_whole(self.frame.annotated.word.llr) else super().decimals(painter, grid)


@dataclass(frozen=True)
class Row:
    name: str
    label: str
    values: NDArray[Any]
    """LLRs, or bits as uint8."""
    tip: Callable[[int], str]
    truth: BitArray | None = None
    sources: Callable[[int], Iterable[Cell]] | None = None
    start: int = 0
    """Its first column."""


def rows_panel(
    page: Page,
    name: str,
    title: str,
    rows: Sequence[Row],
    share: float = 1.0,
    after: Callable[[Painter], None] | None = None,
    column_name: Callable[[int], str] = str,
) -> Panel:
    """The last row is worked out from the others, and is so far done. `after` then marks cells."""
    columns = max(row.start + len(row.values) for row in rows)
    like = next((row.values for row in rows if row.values.dtype != np.uint8), None)
    gutter = 0.8 + 0.58 * max(len(row.label) for row in rows)

    def colours(row: Row) -> FloatArray:
        return as_llr(row.values) if row.values.dtype == np.uint8 else rescaled(row.values, like)

    def draw(painter: Painter, rect: QRectF) -> None:
        u = painter.unit
        heading(painter, rect, f"**{title}**{'' if like is None else unit_text(like)}")
        room = rect.adjusted(gutter * u, 2.7 * u, 0, -0.7 * u)
        table = Grid.filling(room, len(rows), columns)
        painter.headings(table, column_name)
        grids = []
        for index, row in enumerate(rows):
            y = table.row(index).y() + 0.45 * u * (row is rows[-1])
            x = table.x + row.start * table.cell_width
            grids.append(Grid(x, round(y), table.cell_width, table.cell_height, 1, len(row.values)))
            with painter.faded(ease(share, 0.7) if row is rows[-1] else 1):
                place = QRectF(table.x, y, 1, table.cell_height)
                label(painter, place, row.label, gutter, painter.theme.ink)
                page.cells(
                    painter, row.name, grids[-1], row.values, row.truth, like=like, tip=row.tip,
                    errors=columns <= MARKED, sources=row.sources,
                )  # fmt: skip
        if not share:
            page.waiting(painter, rows[-1].name, grids[-1])
        elif share < 1:
            for row, grid in zip(rows[:-1], grids, strict=False):
                goal = grid.moved(grids[-1].y, grid.cell_height)
                boxes = between(grid.boxes(), goal.boxes(), ease(share, 0, 0.7))
                with painter.faded(0.45 * ease(share, 0, 0.1) * (1 - ease(share, 0.7))):
                    painter.loose_cells(boxes, colours(row), numbers=False)
        elif after and columns <= MARKED:
            after(painter)

    cell = 1.6 if like is None else 2.1 if is_whole(like) else 3.0
    cells = min(cell * columns, 24)
    height = (1.3 if like is not None and columns > LEGIBLE else 2.1) * len(rows)
    return Panel(
        name, (max(gutter + cells, 0.6 * len(title)) if page.focused else 28, 3.4 + height), draw
    )
