"""Some bits' votes, turned so that positive is right, and coloured by what is at fault."""

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.arrays import IntArray
from pcpa_gui.models.formatting import bit_list, number
from pcpa_gui.steps.kinds.projection.annotated import ProjectionTrace
from pcpa_gui.steps.kinds.projection.faults import MISLED, SHIELDED, vote_faults
from pcpa_gui.steps.page import Page, beside, label
from pcpa_gui.steps.scaling import rescaled
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import RIGHT, Painter

GUTTER, TOTALS = 3.8, 4.4
"""The room that it needs on the left and the right of its grid, in type sizes."""
_KEY = ("right", "misled by its projection", "relies on an error")


def draw(
    page: Page,
    painter: Painter,
    name: str,
    grid: Grid,
    annotated: ProjectionTrace,
    k: int,
    bits: IntArray,
) -> None:
    """A row for each bit, with its name and its sum, and the key to the colours below them."""
    theme, u, like = painter.theme, painter.unit, annotated.trace.iterations[k].votes
    toward, faults = vote_faults(annotated, k, bits)
    tints = theme.tints((theme.right, 0.2), (theme.wrong, 0.55), (theme.wrong, 0.2))
    roomy = grid.cell_width >= u

    def tip(index: int) -> str:
        row, j = divmod(index, grid.columns)
        z = int(bits[row])
        text = f"**B_{j + 1}** gives **bit {z}** {number(toward[row, j])} towards the bit sent"
        if not annotated.trace.iterations[k].chosen[j]:
            return f"**B_{j + 1}** did not vote"
        others = z ^ annotated.spans[j, 1:]
        if faults[row, j] == MISLED:
            return text + "\nIts projection was decoded wrongly at this coset"
        if faults[row, j] == SHIELDED:
            erring = others[annotated.errors_seen(k)[j, others]]
            return text + f"\nIt relies on {bit_list(erring)}, in error in the same coset"
        return text + f"\nIt relies on {bit_list(others)}"

    pixels = np.where(annotated.trace.iterations[k].chosen, tints[faults], theme.placeholder.rgb())
    page.cells(painter, name, grid, toward, like=like, pixels=pixels.astype(np.uint32), tip=tip)
    if roomy:
        painter.cancelled(grid.boxes(np.flatnonzero(faults == SHIELDED)))
    for row, total in enumerate(rescaled(toward.sum(axis=1), like).tolist()):
        label(painter, grid.row(row), f"bit {bits[row]}", GUTTER, theme.ink)
        ink = theme.wrong if total < 0 else theme.right
        painter.text(beside(grid.row(row), TOTALS * u), f"**{number(total)}**", RIGHT, ink)

    x, y, end = grid.x - GUTTER * u, grid.rect.bottom() + 0.4 * u, grid.rect.right() + TOTALS * u
    for fault, text in enumerate(_KEY):
        swatch = Grid.single(QRectF(round(x), round(y), round(1.2 * u), round(u)))
        painter.image(swatch, tints[fault, None])
        if fault == SHIELDED and roomy:
            painter.cancelled(swatch.boxes())
        room = QRectF(x + 1.5 * u, y, end - x - 1.5 * u, u)
        x += 2.2 * u + painter.text(room, text, ink=theme.muted, size=0.8)
