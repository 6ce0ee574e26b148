"""Theorem 1: how often two projections of random errors agree."""

from dataclasses import dataclass

from PySide6.QtCore import QRectF

from pcpa.code import ReedMuller
from pcpa.plotting.plot_data import Symbol
from pcpa_gui.models.formatting import count
from pcpa_gui.models.subspaces import pairs
from pcpa_gui.widgets.painting.axes import Axes, Look, Scale
from pcpa_gui.widgets.painting.painter import Painter
from pcpa_gui.widgets.painting.panels import Panel

_CIRCLE = Symbol("o", fill="background")


@dataclass
class TheoremPanel(Panel):
    code: ReedMuller
    shared: int
    """How many vectors the chosen pair shares. Its curve is stressed."""
    epsilon: float | None = None
    """Where a dashed line stands."""

    name, size = "theorem", (23, 15)

    def draw(self, painter: Painter, rect: QRectF) -> None:
        theme, agreements = painter.theme, pairs.agreements(self.code.m, self.code.r - 1)
        legend = [
            (
                f"{count(each.shared, 'vector')} shared",
                Look(theme.curve(style), weight=2.2 if each.shared == self.shared else 0.8),
            )
            for style, each in enumerate(agreements)
        ]
        scales = (
            Scale("Error probability ε", 0, agreements[0].curve[0][-1]),
            Scale("P(projections agree)", 0.48, 1.02),
        )
        simulated = "simulated", Look(theme.muted, _CIRCLE, dashes="")
        axes = Axes(painter, rect, scales, [*legend[::-1], simulated])
        if self.epsilon is not None:
            axes.line([self.epsilon] * 2, [0, 2], Look(theme.ink, dashes="--", weight=0.6))
        for each, (name, look) in zip(agreements, legend, strict=True):
            axes.line(*each.curve, look)
            axes.symbols(*each.simulated, Look(look.colour, _CIRCLE))
            tips = [
                f"With {name} and ε = {x:.3g}, they agree in **{y:.3f}** of {pairs.TRIALS:,} trials"
                for x, y in zip(*each.simulated, strict=True)
            ]
            painter.target(name, axes.boxes(*each.simulated), tips.__getitem__)
