"""The subspaces view as a picture: the panel in focus, or the overlaps and the chosen panel."""

from PySide6.QtCore import QRectF

from pcpa.storage.view_state import ViewState
from pcpa_gui.models.subspaces.overlap import Correlations, Measurement
from pcpa_gui.views.subspaces.panels.coverage import CoveragePanel
from pcpa_gui.views.subspaces.panels.matrices import FrequencyPanel, OverlapsPanel
from pcpa_gui.views.subspaces.panels.pair import PairPanel
from pcpa_gui.views.subspaces.panels.theorem import TheoremPanel
from pcpa_gui.widgets.painting.painter import Painter
from pcpa_gui.widgets.painting.panels import arrange, draw_filling, draw_panels, within_margin


def draw(
    painter: Painter,
    area: QRectF,
    view: ViewState,
    found: Correlations,
    measured: Measurement | None,
) -> None:
    collection = found.collection
    chosen = min(view.subspace, len(collection) - 1), min(view.partner, len(collection) - 1)
    pair = PairPanel(collection, chosen, view.pair_errors, area)
    panels = {
        panel.name: panel
        for panel in (
            OverlapsPanel(found, measured, chosen),
            FrequencyPanel(found, measured, chosen),
            CoveragePanel(found, chosen[0]),
            TheoremPanel(collection.code, len(pair.pair.shared)),
            pair,
        )
    }
    if view.focus in panels:
        draw_filling(painter, panels[view.focus], area)
    else:  # The frequency matrix is there to be compared with the overlaps.
        context = ["overlaps"] if view.focus and view.panel != "frequency" else []
        shown = [panels["overlaps"], panels[view.panel]]
        draw_panels(painter, arrange(shown, within_margin(area), dimmed=context))
