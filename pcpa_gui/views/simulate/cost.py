"""One point for each curve, against what it costs or against a parameter that was swept."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QComboBox

from pcpa.analysis.report import rate
from pcpa.plotting.cost_data import CostData, swept_parameters
from pcpa_gui.models.formatting import listing
from pcpa_gui.models.simulate.simulation import Simulation
from pcpa_gui.views.simulate.picture import CostPanel, rate_note
from pcpa_gui.widgets import controls, rich_text
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.painting.panel_canvas import PanelCanvas

_AXES = {"fhts": "FHTs", "time": "measured time", "size": "size |S|", "correlation": "overlap rₛ"}
_PARAMETER = "parameter "  # This prefix tells a parameter from a cost of the same name.
_NAMES_SHOWN = 4


class CostPage(ModelWidget):
    def __init__(self, simulation: Simulation) -> None:
        super().__init__(simulation.changed)
        self._simulation = simulation
        self.data = simulation.cost_data()
        self.plot = PanelCanvas("Eb/N0 needed against cost", lambda: CostPanel(self.data.plot))
        self.hint = controls.hint_over(self.plot)
        self.measure = controls.combo("The cost plot's y axis", {}, self._set_measure)
        self.axis = controls.combo("The cost plot's x axis", {}, self._set_axis)
        for box in (self.measure, self.axis):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.unplaced = controls.Label(wrap=True)
        self.note = controls.Label(tone="muted", wrap=True)
        choices = self.measure, controls.Label("against"), self.axis
        below = controls.row(*choices, self.note, grow=self.note)
        self.setLayout(controls.column(self.plot, self.unplaced, below, margin=3, grow=self.plot))

    def refresh(self) -> None:
        self.data = data = self._simulation.cost_data()
        self._list_choices()
        self.plot.update()
        self.note.set_text(f"Lower is better. {rate_note(data.plot)}.")
        wer = rate(self._simulation.options.target_wer)
        hint = (
            f"A curve appears here once its points lie on both sides of WER {wer}.\n"
            "**Add** has sweeps over a collection's size, and over its r_S.\n"
            "To sweep a parameter, type a list in its field, such as 1, 2, 4."
        )
        self.hint.set_text_or_hide("" if data.points else hint)
        self._name_unplaced(data)

    def _list_choices(self) -> None:
        options = self._simulation.options
        shown = [curve for curve in self._simulation.curves.values() if curve.visible]
        parameters = filter(None, (*swept_parameters(shown), options.cost_parameter))
        axes = _AXES | {_PARAMETER + name: name for name in parameters}
        chosen = options.cost_parameter and _PARAMETER + options.cost_parameter
        _offer(self.axis, axes, chosen or options.cost_axis)
        points = {point.ebn0_db for curve in shown for point in curve.all_points}
        points |= set() if options.cost_ebn0_db is None else {options.cost_ebn0_db}
        measures = {None: "Eb/N0 needed"} | {x: f"WER at {x:g} dB" for x in sorted(points)}
        _offer(self.measure, measures, options.cost_ebn0_db)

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
        options, key = self._simulation.options, self.axis.currentData()
        if key in _AXES:
            options = replace(options, cost_axis=key, cost_parameter="")
        else:
            options = replace(options, cost_parameter=key.removeprefix(_PARAMETER))
        self._simulation.set_options(options)

    def _set_measure(self) -> None:
        options = replace(self._simulation.options, cost_ebn0_db=self.measure.currentData())
        self._simulation.set_options(options)


def _offer(box: QComboBox, choices: dict[Any, str], chosen: object) -> None:
    """A list that is open stays as it is."""
    if box.view().isVisible():
        return
    if list(choices.values()) != list(map(box.itemText, range(box.count()))):
        box.clear()
        for key, text in choices.items():
            box.addItem(text, key)
    box.setCurrentIndex(list(choices).index(chosen))
