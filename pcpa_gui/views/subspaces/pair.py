"""The page on which the user places errors on two subspaces' cosets."""

from PySide6.QtCore import QRectF

from pcpa_gui.models.subspaces import texts
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.views.subspaces.panels.pair import PairPanel
from pcpa_gui.widgets import controls
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.painting.panel_canvas import PanelCanvas


class PairPage(ModelWidget):
    def __init__(self, workspace: Workspace) -> None:
        signals = workspace.setup.collection_changed, workspace.selection.changed
        super().__init__(*signals)
        self._setup, self._selection, act = workspace.setup, workspace.selection, controls.action
        self.canvas = canvas = PanelCanvas("The cosets of two subspaces", self.panel, *signals)
        canvas.clicked.connect(lambda z: self._place(self.panel().errors ^ {z}))
        self.first, self.second = (
            controls.spin(f"{which} subspace of the pair", 1, 1, self._choose)
            for which in ("First", "Second")
        )
        self.meeting, self.outcome = controls.Label(), controls.Label(wrap=True)
        self.both = act(
            self, "Cancel in both", lambda: self._place(self.panel().pair.hidden_from_both())
        )
        self.one = act(
            self, "Only one sees them", lambda: self._place(self.panel().pair.seen_by_second())
        )
        self.clear = act(self, "Clear", lambda: self._place(frozenset()))
        choice = controls.row(
            controls.Label("i"), self.first, controls.Label("j"), self.second, self.meeting, None
        )
        examples = controls.row(*map(controls.button, (self.both, self.one, self.clear)), None)
        self.examples = controls.panel(examples)
        self.setLayout(
            controls.column(choice, canvas, self.outcome, self.examples, margin=5, grow=canvas)
        )

    def panel(self) -> PairPanel:
        collection, errors = self._setup.collection, self._selection.state.pair_errors
        indices = self._selection.pair(len(collection))
        return PairPanel(collection, indices, errors, QRectF(self.canvas.rect()))

    def refresh(self) -> None:
        panel = self.panel()
        pair, errors, (i, j) = panel.pair, panel.errors, panel.indices
        with controls.signals_blocked(self.first, self.second):
            for box, index in ((self.first, i), (self.second, j)):
                box.setMaximum(len(self._setup.collection))
                box.setValue(index + 1)
        self.meeting.set_text(texts.meeting(pair))
        self.one.setEnabled(i != j)
        if errors:
            text = texts.outcome(pair, (i, j), errors)
        else:
            text = "Click positions to place errors, or try an example below. Click a cell of the "
            text += "matrix for another pair."
        self.outcome.set_text(text)
        self.outcome.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 4)

    def _place(self, errors: frozenset[int]) -> None:
        self._selection.move(pair_errors=tuple(sorted(errors)))

    def _choose(self) -> None:
        self._selection.move(subspace=self.first.value() - 1, partner=self.second.value() - 1)
