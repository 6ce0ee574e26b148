"""The ways of showing the picture: focus, binary positions, colouring and zoom."""

from PySide6.QtCore import QObject

from pcpa_gui.models.selection import Selection
from pcpa_gui.views.step.step_canvas import StepCanvas
from pcpa_gui.widgets import controls


class ShowMenu(QObject):
    def __init__(self, canvas: StepCanvas, selection: Selection) -> None:
        super().__init__(canvas)
        self._selection, act = selection, controls.action
        self.whole = act(self, "&Whole Picture", selection.toggle_focus, ["W"])
        """It serves all three views, so it is not among `actions`."""
        self.binary = act(self, "Positions in &Binary", self._apply, ["B"])
        self.agreement = act(self, "Colour by &Agreement with the Word Sent", self._apply, ["A"])
        unzoom = act(self, "&No Zoom", lambda: selection.move(zoom=1.0), ["Ctrl+0"])
        self.actions = [
            self.binary,
            self.agreement,
            act(self, "Zoom &In (or Scroll)", lambda: canvas.zoom_by(2), ["Ctrl++", "Ctrl+="]),
            act(self, "Zoom &Out", lambda: canvas.zoom_by(0.5), ["Ctrl+-"]),
            unzoom,
        ]
        for action in (self.whole, self.binary, self.agreement):
            action.setCheckable(True)
        selection.changed.connect(self._follow)
        self._follow()

    def _apply(self) -> None:
        colouring = "agreement" if self.agreement.isChecked() else "llr"
        self._selection.move(binary=self.binary.isChecked(), colouring=colouring)

    def _follow(self) -> None:
        self.whole.setChecked(not self._selection.state.focus)
        self.binary.setChecked(self._selection.state.binary)
        self.agreement.setChecked(self._selection.state.colouring == "agreement")
