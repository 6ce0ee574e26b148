"""The scores of all first-order patterns, as bars."""

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.decoders.textbook.fht import FhtTrace
from pcpa_gui.models.formatting import listing
from pcpa_gui.models.lessons.questions.exercise import plain
from pcpa_gui.steps.easing import ease, in_turn
from pcpa_gui.steps.page import Page, Panel, heading
from pcpa_gui.steps.scaling import unit_text
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import CENTRE, Painter


def pattern_text(index: int, length: int) -> str:
    """
    >>> pattern_text(3, 8)
    '01100110'
    """
    return listing(np.bitwise_count(index & np.arange(length)) & 1, "", 33)


def outcome(trace: FhtTrace) -> str:
    """Which pattern wins, as a sentence."""
    if len(tied := trace.tied) > 1:
        return f"Patterns {listing(tied, most=4)} **tie**, and the first is taken."
    turned = "it is negative, so its **opposite** wins" if trace.bits[0] else "it **wins**"
    return f"Pattern {trace.peak} has the score of greatest size, and {turned}."


def scores_panel(page: Page, trace: FhtTrace, share: float) -> Panel:
    """Each bar is as high as its score's size, and stands on the score itself."""
    values, tied = trace.spectrum, trace.tied

    def tip(i: int) -> str:
        return f"**Pattern {i}** = {pattern_text(i, len(values))}\nscore {plain(values[i])}"

    def draw(painter: Painter, rect: QRectF) -> None:
        theme, u, like = painter.theme, painter.unit, trace.butterfly[0]
        heading(painter, rect, f"**Each pattern's score**{unit_text(like)}")
        row = (2.1 if page.focused else 1.5) * u
        floor = rect.bottom() - 1.3 * u - row
        grid = Grid.filling(QRectF(rect.x(), floor, rect.width(), row), 1, len(values))
        if not share and not page.guided:
            page.waiting(painter, "spectrum", grid)
            return
        page.cells(painter, "spectrum", grid, values, like=like, tip=tip)
        painter.headings(grid.moved(grid.rect.bottom() + 1.25 * u, 1), str, 0.9)
        sizes, bars = np.abs(values), grid.boxes()
        heights = sizes / (sizes.max() or 1) * (floor - rect.y() - 3.1 * u)
        bars[:, 3] = heights * in_turn(min(share / 0.65, 1), len(values), 0.7)
        bars[:, 1] = floor - 0.15 * u - bars[:, 3]
        bars += 0.18 * grid.cell_width * (grid.cell_width > 8) * np.array([1, 0, -2, 0])
        painter.loose_cells(bars, 9 * np.sign(values), numbers=False)
        painter.target("bars", bars, tip)
        with painter.faded(ease(share, 0.65)):
            widened = bars[tied] + max(0.0, 2 - grid.cell_width / 2) * np.array([-1, 0, 2, 0])
            painter.outlines(widened, theme.accent, dashed=len(tied) > 1)
            left = np.clip(grid.cell(trace.peak).center().x() - 1.6 * u, rect.x(), None)
            place = QRectF(min(left, rect.right() - 3.2 * u), rect.y() + 1.6 * u, 3.2 * u, 1.3 * u)
            painter.text(place, "**tie**" if len(tied) > 1 else "**wins**", CENTRE, theme.accent)

    return Panel("spectrum", (3.0 * min(len(values), 8), 11 if page.focused else 8.5), draw)
