"""The errors, and every position's LLR, over the iterations or layers."""

import math

import numpy as np
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor

from pcpa.arrays import FloatArray
from pcpa_gui.models.formatting import number
from pcpa_gui.models.step.annotated_trace import wrong_signs
from pcpa_gui.models.step.frame import Frame
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.steps.scaling import rescaled, scale_exponent
from pcpa_gui.widgets.grid import stride_for
from pcpa_gui.widgets.painting.canvas import Canvas
from pcpa_gui.widgets.painting.painter import CENTRE, RIGHT, Painter
from pcpa_gui.widgets.theme import FULL_LLR, compress

_THICK_LINES = 48  # More lines than this are hairlines, which Qt draws much faster.


class Chart(Canvas):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("LLRs over the iterations", workspace.playback.trace_changed)
        self._playback = workspace.playback
        self.clicked.connect(lambda bit: workspace.selection.move(bit=bit))
        self._drawn: object = None
        self.setMinimumHeight(150)
        self._playback.moved.connect(self._update_if_changed)

    def sizeHint(self) -> QSize:
        return QSize(round(18 * self.unit), round(15 * self.unit))

    def draw(self, painter: Painter) -> None:
        if (frame := self._playback.frame()) is None:
            return
        annotated, theme, u, area = frame.annotated, painter.theme, painter.unit, self._area()
        what = "LLR towards the bit sent" if annotated.known else "Each bit's LLR"
        title = f"**{what}**" + ", rescaled" * any(map(scale_exponent, annotated.levels))
        painter.text(QRectF(0.5 * u, 0.2 * u, self.width() - u, 1.5 * u), title)
        ticks = [16, 4, 0, -4, -16]
        if annotated.levels[0].dtype.kind == "i":  # Fixed point.
            top = int(min(np.abs(annotated.updates).max(), FULL_LLR / annotated.unit))
            ticks = [top, 0, -top]
        for llr in ticks:
            y = float(self._heights(np.array(llr * annotated.unit)))
            painter.fill(
                QRectF(area.x(), y, area.width(), 1), theme.placeholder if llr else theme.ink
            )
            place = QRectF(0, y - u, area.x() - 0.4 * u, 2 * u)
            painter.text(place, number(llr, 0), RIGHT, theme.muted, 0.8)

        reached, points = frame.reached, self._points(frame)
        wrong = np.array([wrong_signs(llr, annotated.word.sent) for llr in annotated.updates])
        ever = wrong.any(axis=0)
        with painter.faded(0.45):
            _draw_histories(painter, points[:, ~ever], reached, theme.muted, 1)
        _draw_histories(painter, points[:, ever], reached, theme.wrong, 1.5)
        if frame.bit is not None:
            _draw_histories(painter, points[:, [frame.bit]], reached, theme.accent, 3)

        def tip(index: int) -> str:
            level, z = divmod(index, annotated.code.n)
            when = f"after {annotated.update_name(level)}" if level else "as received"
            return f"**Bit {z}** {when}:  L = {number(annotated.updates[level][z])}"

        corners = points[: int(reached) + 1].reshape(-1, 2) - (u, 0.2 * u)
        boxes = np.hstack([corners, np.broadcast_to((2 * u, 0.4 * u), corners.shape)])
        painter.target("history", boxes, tip, lambda index: index % annotated.code.n)

        rows = [QRectF(0, area.bottom() + y * u, 2.6 * u, 1.2 * u) for y in (0.3, 1.5)]
        noun = annotated.update_noun.replace("iteration", "iter.")
        for row, name in zip(rows, (noun, "errors" * annotated.known), strict=True):
            painter.text(row.adjusted(0.3 * u, 0, 0.6 * u, 0), name, ink=theme.muted, size=0.85)
        stride = stride_for(area.width() / max(len(points) - 1, 1), 2 * u)
        for level in range(0, len(points), stride):
            first, second = (row.translated(points[level, 0, 0] - 1.3 * u, 0) for row in rows)
            painter.text(first, str(level), CENTRE, theme.muted, 0.85)
            if annotated.known and level <= reached:
                errors = int(wrong[level].sum())
                painter.text(
                    second, f"**{errors}**", CENTRE, theme.wrong if errors else theme.right
                )

    def _area(self) -> QRectF:
        u = self.unit
        return QRectF(self.rect()).adjusted(4.2 * u, 2.2 * u, -1.3 * u, -3 * u)

    def _heights(self, llr: FloatArray) -> FloatArray:
        area = self._area()
        return area.center().y() - compress(llr) * area.height() / 2

    def _points(self, frame: Frame) -> FloatArray:
        """Shaped (updates, n, 2)."""
        annotated = frame.annotated
        history = np.stack([rescaled(llr) for llr in annotated.updates]) * annotated.sent_signs
        ys, area = self._heights(history * annotated.unit), self._area()
        xs = np.linspace(area.left(), area.right(), len(ys))[:, None]
        return np.stack([np.broadcast_to(xs, ys.shape), ys], axis=-1)

    def _update_if_changed(self) -> None:
        frame = self._playback.frame()
        if (state := frame and (frame.reached, frame.bit)) != self._drawn:
            self._drawn = state
            self.redraw()


def _draw_histories(
    painter: Painter, points: FloatArray, reached: float, colour: QColor, width: float
) -> None:
    starts = points[: math.ceil(reached)]
    shares = np.minimum(reached - np.arange(len(starts)), 1)[:, None, None]
    ends = starts + (points[1 : len(starts) + 1] - starts) * shares
    stubs = np.tile(points[:1], 2) + np.array([-3, 0, 3, 0])
    lines = np.concatenate([stubs, np.concatenate([starts, ends], axis=-1)]).reshape(-1, 4)
    distinct = np.unique(lines.round(), axis=0) if len(lines) > 1000 else lines
    painter.lines(distinct, colour, width if points.shape[1] <= _THICK_LINES else 1)
