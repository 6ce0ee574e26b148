"""Theorem 1's plot, with its ε as the BSC's crossover probability, and a way to try the BSC."""

import numpy as np

from pcpa.channels.axes import from_ebn0_db
from pcpa.channels.registry import ChannelSettings
from pcpa.subspaces.pair import agreement_probability
from pcpa_gui.models.subspaces import pairs, texts
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.views.subspaces.panels.theorem import TheoremPanel
from pcpa_gui.widgets import controls, rich_text
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.painting.panel_canvas import PanelCanvas


class TheoremPage(ModelWidget):
    def __init__(self, workspace: Workspace) -> None:
        signals = workspace.setup.changed, workspace.selection.changed
        super().__init__(*signals)
        self._workspace = workspace
        self.plot = PanelCanvas("Theorem 1", self._panel, *signals)
        self.text = controls.Label(wrap=True, tip=rich_text.explain("ε"))
        self.bsc = controls.Label(wrap=True)
        send = controls.button(controls.action(self, "Send the Word over the BSC", self._send))
        self.words = controls.panel(controls.column(self.text, self.bsc, send))
        self.setLayout(controls.column(self.plot, self.words, margin=5, grow=self.plot))

    def refresh(self) -> None:
        panel, ebn0_db = self._panel(), self._workspace.words.address.ebn0_db
        s = panel.code.r - 1
        agreement = float(agreement_probability(np.array(panel.epsilon), s, panel.shared))
        self.text.set_text(texts.theorem(s))
        self.bsc.set_text(
            f"ε is the crossover probability of a **binary symmetric channel** (BSC). At the "
            f"word's {ebn0_db:g}\u00a0dB it is {panel.epsilon:.3g} (dashed), and the chosen pair "
            f"(thick) has P\u00a0=\u00a0{agreement:.3f}."
        )

    def _panel(self) -> TheoremPanel:
        workspace, collection = self._workspace, self._workspace.setup.collection
        pair = pairs.pair_of(collection, *workspace.selection.pair(len(collection)))
        epsilon = from_ebn0_db("crossover", collection.code, workspace.words.address.ebn0_db)
        return TheoremPanel(collection.code, len(pair.shared), epsilon)

    def _send(self) -> None:
        workspace = self._workspace
        workspace.setup.set_channel(ChannelSettings("bsc"))
        workspace.selection.move(view="step")
        workspace.playback.close()
        workspace.playback.play_part("noise", "noise")
