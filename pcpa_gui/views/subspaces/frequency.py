"""The frequency matrix p_ij, as it fills in: the paper's Fig. 3."""

from PySide6.QtCore import Qt

from pcpa.channels.base import EBN0_RANGE_DB
from pcpa_gui.models.subspaces import texts
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.widgets import controls, rich_text
from pcpa_gui.widgets.controls import Label
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.painting.panel_canvas import PanelCanvas


class FrequencyPage(ModelWidget):
    def __init__(self, workspace: Workspace, plot: PanelCanvas) -> None:
        self._setup, self._overlap = workspace.setup, workspace.overlap
        super().__init__(self._overlap.measured, self._overlap.measuring.busy_changed)
        self.ebn0 = controls.decimal(
            "Eb/N0 of the measurement", EBN0_RANGE_DB, 0.5, self._ask, rich_text.explain("Eb/N0")
        )
        self.ebn0.setSuffix(" dB")
        self.words = controls.spin("Words to measure", 10, 10_000_000, self._ask)
        self.words.setSingleStep(1000)
        self.run = controls.action(self, "Measure", self._toggle)
        self.plot, self.hint = plot, controls.hint_over(plot)
        self.text = Label(wrap=True, tip=rich_text.explain("p_ij"))
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        settings = controls.row(
            Label("Eb/N0"), self.ebn0, Label("Words"), self.words, controls.button(self.run), None
        )
        self.setLayout(controls.column(settings, plot, self.text, margin=5, grow=plot))

    def refresh(self) -> None:
        found, s = self._overlap.measurement, self._setup.code.r - 1
        with controls.signals_blocked(self.ebn0, self.words):
            self.ebn0.setValue(self._overlap.request[0])
            self.words.setValue(self._overlap.request[1])
        self.run.setText("Stop" if self._overlap.measuring.busy else "Measure")
        self.text.setMinimumHeight(round(11.5 * self.fontInfo().pixelSize()))
        if found is None:
            self.hint.set_text_or_hide(
                "Measuring…" if self._overlap.measuring.busy else "Press Measure"
            )
            self.text.set_text(
                f"{texts.FREQUENCY} Measure it on noisy words, and compare it with the overlaps "
                "on the left."
            )
            return
        self.hint.set_text_or_hide("")
        self.text.set_text(texts.frequencies(found, s))

    def _ask(self) -> None:
        self._overlap.request = (self.ebn0.value(), self.words.value())

    def _toggle(self) -> None:
        if self._overlap.measuring.busy:
            self._overlap.measuring.cancel()
        else:
            self.ebn0.interpretText()
            self.words.interpretText()
            self._overlap.measure(*self._overlap.request)
