"""How many of the subspaces hold each nonzero vector."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF

from pcpa import gf2
from pcpa_gui.models.formatting import binary, count
from pcpa_gui.models.subspaces.overlap import Correlations
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import Painter
from pcpa_gui.widgets.painting.panels import Panel
from pcpa_gui.widgets.theme import mix


@dataclass
class CoveragePanel(Panel):
    found: Correlations
    chosen: int

    name, size = "coverage", (23, 10)

    def draw(self, painter: Painter, rect: QRectF) -> None:
        theme, u, collection = painter.theme, painter.unit, self.found.collection
        grid = Grid.for_word(rect.adjusted(2.1 * u, 2.7 * u, 0, 0), collection.code.m)
        counts = self.found.coverage
        least, most = int(counts[1:].min()), int(counts[1:].max())
        spread = f"{least:,} to {most:,}" if least < most else f"all {most:,}"
        title = QRectF(rect.x(), rect.y(), rect.width(), 1.5 * u)
        painter.title(title, "**Subspaces that hold each vector**", spread)
        tints = [mix(theme.placeholder, theme.accent, x).rgb() for x in np.linspace(0, 0.6, 32)]
        pixels = np.array(tints, np.uint32)[31 * np.minimum(counts, most) // max(most, 2)]
        pixels[0] = theme.base.rgb()
        painter.image(grid, pixels)
        painter.positions(grid)
        size = painter.type_size(grid.cell_width, grid.cell_height, 0.66 * len(str(most)))
        painter.labels(grid.boxes()[1:], map(str, counts[1:].tolist()), size)
        painter.outlines(grid.boxes(gf2.span(collection.array[self.chosen])[1:]), theme.ink, 0.8)
        painter.target(self.name, grid, self._describe, values=counts)

    def _describe(self, v: int) -> str:
        if v == 0:
            return "Every subspace holds the zero vector"
        return (
            f"**Vector {v}** ({binary([v], self.found.collection.code.m)[0]}) lies in "
            f"{count(int(self.found.coverage[v]), 'subspace')}.\nEqual counts give a low r_S. "
            f"The outlined vectors are those of B_{self.chosen + 1}."
        )
