"""The trade-off that the paper is about: the Eb/N0 needed against what it costs."""

from dataclasses import replace

from pcpa.analysis.report import rate
from pcpa.plotting.cost_data import CostData
from pcpa_gui.models.formatting import listing
from pcpa_gui.models.simulate.simulation import Simulation
from pcpa_gui.views.simulate.picture import CostPanel
from pcpa_gui.widgets import controls, rich_text
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.painting.panel_canvas import PanelCanvas

_AXES = {"fhts": "FHTs", "time": "measured time", "size": "size |S|", "correlation": "overlap rₛ"}
_NAMES_SHOWN = 4


class CostPage(ModelWidget):
    def __init__(self, simulation: Simulation) -> None:
        super().__init__(simulation.changed)
        self._simulation = simulation
        self.data = simulation.cost_data()
        self.plot = PanelCanvas("Eb/N0 needed against cost", lambda: CostPanel(self.data))
        self.hint = controls.hint_over(self.plot)
        self.axis = controls.combo("The cost plot's x axis", _AXES, self._set_axis)
        self.unplaced = controls.Label(wrap=True)
        text = "Lower is better.  Bars: 95 % intervals.  Hollow: unfinished."
        note = controls.Label(text, "muted", wrap=True)
        below = controls.row(controls.Label("Against"), self.axis, note, grow=note)
        self.setLayout(controls.column(self.plot, self.unplaced, below, margin=3, grow=self.plot))

    def refresh(self) -> None:
        self.data = data = self._simulation.cost_data()
        if not self.axis.view().isVisible():
            controls.select(self.axis, data.axis)
        self.plot.update()
        hint = (
            f"A curve appears here once its points lie on both sides of WER {rate(data.wer)}.\n"
            "**Add** has sweeps over a collection's size, and over its r_S."
        )
        self.hint.set_text_or_hide("" if data.points else hint)
        self._name_unplaced(data)

    def _name_unplaced(self, data: CostData) -> None:
        def groups(most: int) -> list[str]:
            return [
                f"{listing(map(rich_text.literal, names), most=most)} ({reason})"
                for reason, names in data.unplaced.items()
            ]

        self.unplaced.setText(f"<qt>Not placed: {'; '.join(groups(_NAMES_SHOWN))}.</qt>")
        self.unplaced.setToolTip(rich_text.tooltip("<br>".join(groups(1000))))
        self.unplaced.setVisible(bool(data.unplaced))

    def _set_axis(self) -> None:
        options = replace(self._simulation.options, cost_axis=self.axis.currentData())
        self._simulation.set_options(options)
