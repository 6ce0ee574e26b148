"""The base of the pictures that fill the room between the header and the caption."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from pcpa.arrays import FloatArray
from pcpa_gui.models.formatting import binary, number
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.steps.kinds.projection import captions
from pcpa_gui.steps.kinds.projection.captions import Caption
from pcpa_gui.views.step.layout import Layout
from pcpa_gui.views.step.targets import Click, Target
from pcpa_gui.widgets.cell_painter import RIGHT, CellPainter
from pcpa_gui.widgets.grid import Grid


class Page:
    """Made anew for each frame. A subclass places its grids in `__init__`, and keeps no state."""

    def __init__(self, layout: Layout, frame: Frame) -> None:
        self.layout, self.frame, self.annotated = layout, frame, frame.annotated
        self.u, self.area = layout.unit, layout.body

    @staticmethod
    def caption(frame: Frame) -> Caption:
        return captions.caption(frame)

    def draw(self, painter: CellPainter) -> None:
        raise NotImplementedError

    def targets(self) -> list[Target]:
        return []

    def anchors(self) -> list[Grid]:
        """The grids whose cells stay under the pointer while it zooms."""
        return [target.grid for target in self.targets()]

    def describe(self, point: QPointF) -> str:
        """What to say of a point that is on no target."""
        return ""

    def highlight(self, painter: CellPainter, point: QPointF) -> None:
        """Mark what belongs with such a point."""

    def click(self, point: QPointF) -> Click | None:
        """What a click on such a point asks for."""
        return None

    def above(self, grid: Grid, lines: float = 1.7) -> QRectF:
        """The place for a grid's title, so many type sizes above it."""
        return QRectF(grid.x, grid.y - lines * self.u, grid.rect.width(), 1.5 * self.u)

    def label(
        self,
        painter: CellPainter,
        beside: QRectF,
        text: str,
        width: float,
        ink: QColor | None = None,
    ) -> None:
        """Name a row, within so many type sizes on its left."""
        rect = QRectF(beside.x() - width * self.u, beside.y(), (width - 0.4) * self.u, 0)
        rect.setHeight(beside.height())
        painter.text(rect, text, RIGHT, ink or painter.theme.muted, 0.95)

    def after(self, beside: QRectF, width: float) -> QRectF:
        """So many type sizes on the right of a row."""
        left = beside.right() + 0.5 * self.u
        return QRectF(left, beside.y(), (width - 0.5) * self.u, beside.height())

    def word_target(self, grid: Grid, llr: FloatArray) -> Target:
        """A word whose bits tell their LLR, and can be chosen."""
        m, sent = self.annotated.code.m, self.annotated.word.sent

        def tip(z: int) -> str:
            text = f"**Bit {z}** ({binary([z], m)[0]}):  L = {number(llr[z])}"
            return text if sent is None else f"{text}, sent {sent[z]}"

        return Target(grid, tip, lambda z: ("choose", z))


def grown(boxes: FloatArray, pixels: float = 1) -> FloatArray:
    larger: FloatArray = boxes + pixels * np.array([-1, -1, 2, 2])
    return larger
