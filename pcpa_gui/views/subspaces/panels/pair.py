"""Two subspaces' cosets on the word, with errors on it: the paper's Figs. 1 and 2."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.subspaces.collection import Collection
from pcpa_gui.models.formatting import braces, coset_name, count
from pcpa_gui.models.subspaces import pairs
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import Painter
from pcpa_gui.widgets.painting.panels import Panel

_GAP = 1.2  # Between the two subspaces, in type sizes.
_SIDES = "first", "second"


class PairPanel(Panel):
    """A click on a position gives its number. The two stand side by side if `room` suits that."""

    name = "pair"

    def __init__(
        self, collection: Collection, indices: tuple[int, int], errors: Iterable[int], room: QRectF
    ) -> None:
        self._code, self.indices = collection.code, indices
        self.pair = pairs.pair_of(collection, *indices)
        self.errors = frozenset(z for z in errors if z < collection.code.n)
        width, height = (14.5, 12.5) if self._code.m <= 4 else (21, 13)
        sizes = (2 * width + _GAP, height), (width, 2 * height + _GAP)
        self.size = max(sizes, key=lambda s: min(room.width() / s[0], room.height() / s[1]))
        self._across = self.size == sizes[0]

    def draw(self, painter: Painter, rect: QRectF) -> None:
        gap, half = _GAP * painter.unit, QRectF(rect)
        if self._across:
            half.setWidth((rect.width() - gap) / 2)
            offset = half.width() + gap, 0.0
        else:
            half.setHeight((rect.height() - gap) / 2)
            offset = 0.0, half.height() + gap
        for which, place in enumerate((half, half.translated(*offset))):
            below = max(4.6 * painter.unit, 0.3 * place.height())
            word = self._draw_word(painter, place.adjusted(0, 0, 0, -below), which)
            row = QRectF(word.x, place.bottom() - below, word.rect.width(), below)
            self._draw_projection(painter, row, which)

    def _draw_word(self, painter: Painter, rect: QRectF, which: int) -> Grid:
        u, pair, n, side = painter.unit, self.pair, self._code.n, _SIDES[which]
        owners, cosets = pair.owners[which], pair.cosets[which]
        title = QRectF(rect.x(), rect.y(), rect.width(), 1.5 * u)
        name = f"**Cosets of B_{self.indices[which] + 1}**"
        shared = pair.shared if len(pair.shared) > 1 else pair.shared[:0]  # 0 is always shared.
        painter.title(
            title, name, "framed: shared" * (which and len(shared) > 0), painter.theme.accent
        )
        grid = Grid.for_word(rect.adjusted(0.3 * u, 1.9 * u, -0.3 * u, 0), self._code.m)
        size = painter.type_size(grid.cell_width, grid.cell_height, 0.5 + 0.64 * len(str(n - 1)))
        if size < painter.smallest_type:  # The margins name the positions instead.
            grid = Grid.for_word(rect.adjusted(2 * u, 2.7 * u, 0, 0), self._code.m)
            painter.positions(grid)
        painter.image(grid, painter.theme.coset_tints[owners])
        painter.labels(grid.boxes(), map(str, range(n)), size)
        outside = min(u, 24) / 6 * np.array([-1, -1, 2, 2])  # Of an error's frame.
        painter.outlines(grid.boxes(shared) + outside, painter.theme.accent, 1.4)
        painter.errors(grid.boxes(np.array(sorted(self.errors), int)))

        def tip(z: int) -> str:
            text = f"**Position {z}** is in T_{owners[z]} = {braces(cosets[owners[z]])}"
            action = "remove the" if z in self.errors else "place an"
            return text + f"\nClick to {action} error" * painter.interactive

        def together(z: int) -> list[tuple[str, int]]:
            return [(f"{side} projection", owners[z]), *((side, y) for y in cosets[owners[z]])]

        painter.target(side, grid, tip, int, sources=together)
        return grid

    def _draw_projection(self, painter: Painter, rect: QRectF, which: int) -> None:
        u, theme, pair, side = painter.unit, painter.theme, self.pair, _SIDES[which]
        cosets, seen = pair.cosets[which], pair.seen(self.errors)[which].astype(int)
        outcome = f"{count(int(seen.sum()), 'error')} seen" if seen.any() else "errors cancel"
        painter.title(
            QRectF(rect.x(), rect.y() + 0.3 * u, rect.width(), 1.4 * u),
            "Projection",
            outcome if self.errors else "",
            theme.ink,
        )
        row = Grid.filling(rect.adjusted(0, 2.9 * u, 0, 0), 1, len(cosets))
        painter.headings(row, coset_name, 0.85)
        painter.bits(row, seen.astype(np.uint8), theme.coset_tints[: len(cosets)])
        painter.cancelled(row.boxes(np.flatnonzero(pair.cancelled(self.errors)[which])))
        painter.errors(row.boxes(np.flatnonzero(seen)))

        def tip(t: int) -> str:
            errors = int(pair.errors_in_cosets(self.errors)[which, t])
            return f"**T_{t}** = {braces(cosets[t])} holds {count(errors, 'error')}"

        painter.target(
            f"{side} projection",
            row,
            tip,
            values=seen,
            sources=lambda t: [(side, z) for z in cosets[t]],
        )
