"""The live plot of error rates against Eb/N0, and the notes below it."""

from pcpa.channels.base import esn0_db
from pcpa.plotting.plot_data import PlotData
from pcpa_gui.models.formatting import sentence
from pcpa_gui.models.simulate.simulation import Simulation
from pcpa_gui.views.simulate.picture import AXIS_LABELS, RatePanel, rate_note
from pcpa_gui.widgets import controls, rich_text
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.painting.panel_canvas import PanelCanvas, Zoom

_REMARKS_SHOWN = 3


class RatePage(ModelWidget):
    def __init__(self, simulation: Simulation) -> None:
        super().__init__(simulation.changed)
        self._simulation, self.zoom = simulation, Zoom(self)
        self.data, self._curves = simulation.plot_data(), list(simulation.curves.values())
        self.plot = PanelCanvas("Error rate against Eb/N0", self._panel, zoom=self.zoom)
        self.hint = controls.hint_over(self.plot)
        self.note = controls.Label(tone="muted", wrap=True)
        self.remarks = controls.Label(wrap=True)
        self.setLayout(
            controls.column(self.plot, self.remarks, self.note, margin=3, grow=self.plot)
        )

    def refresh(self) -> None:
        before, data = self.data, self._simulation.plot_data()
        self.data, self._curves = data, list(self._simulation.curves.values())
        if _subject(before) != _subject(data):
            self.zoom.show()
        self.plot.update()
        self.hint.set_text_or_hide(self._hint(data))
        remarks = [sentence(remark) for remark in data.remarks]
        more = ["Point here for more."] if remarks[_REMARKS_SHOWN:] else []
        self.remarks.set_plain_text(" ".join(remarks[:_REMARKS_SHOWN] + more))
        self.remarks.setToolTip("<br>".join(map(rich_text.literal, remarks)) if more else "")
        self.note.set_text(f"{rate_note(data)}. Click a point to replay a failure.")

    def _panel(self) -> RatePanel:
        data, across = self.data, AXIS_LABELS[self.data.axis]
        if data.code and data.axis != "crossover":
            across += f"      ({data.code}: Es/N0 = Eb/N0 − {-esn0_db(data.code, 0):.2f} dB)"
        return RatePanel(data, across, self._curves, part=self.zoom.part)

    def _hint(self, data: PlotData) -> str:
        if not data.series:
            return (
                "Press **Start** to simulate the setup on the left,\n"
                "or choose one of the paper's figures as a preset."
            )
        if self._simulation.running or any(
            series.marks for series in data.series if not series.is_formula
        ):
            return ""
        return "Press **Start**."


def _subject(data: PlotData) -> object:
    """A zoom lasts as long as this stays the same."""
    return data.axis, data.rate_label, [series.name for series in data.series]
