"""The marks on integers that saturated or were rounded to zero, and their key."""

import numpy as np
from PySide6.QtCore import QRectF

from pcpa.arrays import FloatArray
from pcpa.decoders.fixed_point import Losses
from pcpa_gui.widgets.grid import Grid
from pcpa_gui.widgets.painting.painter import Painter


def _size(boxes: FloatArray) -> float:
    return max(0.34 * float(boxes[:, 2:].min()), 3)


def saturated(painter: Painter, boxes: FloatArray) -> None:
    """A filled corner."""
    if len(boxes):
        corners = boxes[:, None, :2] + 1 + _size(boxes) * np.array([[0, 0], [1, 0], [0, 1]])
        painter.path(corners, painter.theme.ink, fill=painter.theme.ink)


def zeroed(painter: Painter, boxes: FloatArray) -> None:
    """A ring in the opposite corner."""
    if len(boxes):
        radius = 0.42 * _size(boxes)
        centres = boxes[:, :2] + boxes[:, 2:] - 1.2 * radius - 1
        painter.discs(centres, radius, painter.theme.ink)
        painter.discs(centres, 0.55 * radius, painter.theme.base)


def draw(painter: Painter, grid: Grid, losses: Losses) -> None:
    saturated(painter, grid.boxes(np.flatnonzero(losses.saturated)))
    zeroed(painter, grid.boxes(np.flatnonzero(losses.zeroed)))


def draw_key(painter: Painter, rect: QRectF, losses: Losses, zeroed_means: str) -> None:
    u, x = painter.unit, rect.x()
    entries = ((saturated, losses.saturated, "saturated"), (zeroed, losses.zeroed, zeroed_means))
    for mark, marked, text in entries:
        swatch = Grid.single(QRectF(round(x), round(rect.center().y() - 0.7 * u), 1.4 * u, 1.4 * u))
        painter.fill(swatch.rect, painter.theme.placeholder)
        mark(painter, swatch.boxes())
        room = QRectF(x + 1.7 * u, rect.y(), rect.right() - x - 1.7 * u, rect.height())
        x += 2.6 * u + painter.text(room, f"{np.count_nonzero(marked) or 'none'} {text}", size=0.95)
