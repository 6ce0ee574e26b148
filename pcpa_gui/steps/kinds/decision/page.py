"""The page of a decoder that has no trace."""

from PySide6.QtCore import QRectF

from pcpa_gui.steps.common.page import KindPage
from pcpa_gui.steps.page import Panel
from pcpa_gui.widgets.painting.painter import CENTRE, Painter


class DecisionPage(KindPage):
    @classmethod
    def accepts(cls, trace: object) -> bool:
        return trace is None

    def own_panels(self) -> tuple[list[Panel], list[Panel], list[Panel]]:
        return [], [Panel("no-steps", (20, 11), self._explain)], []

    def _explain(self, painter: Painter, rect: QRectF) -> None:
        text = "This decoder shows its **decision**, and none of its steps."
        if self.frame.annotated.experiment.settings.source:
            text += " A subclass of pcpa.PCPA that overrides only stages shows them all."
        elif self.frame.annotated.attempts:
            text = "This decoder takes no votes. **Attempts** lists its passes and their codewords."
        room = rect.adjusted(2 * painter.unit, 0, -painter.unit, 0)
        painter.text(room, text, CENTRE, painter.theme.muted, wrap=True)
