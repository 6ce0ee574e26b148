"""Two curves word by word: how many words only one of them fails on, and their replay."""

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QComboBox

from pcpa.analysis.pairing import Comparison
from pcpa.simulation.counting.counts import FAILURES_KEPT
from pcpa.simulation.curve import Curve
from pcpa_gui.models.formatting import sentence
from pcpa_gui.models.step.comparing import differences
from pcpa_gui.models.workspace import Workspace
from pcpa_gui.widgets import controls, rich_text
from pcpa_gui.widgets.model_widget import ModelWidget
from pcpa_gui.widgets.table import Table

_HEADINGS = ("Eb/N0", "Words compared", "Only the first fails", "Only the second", "Both fail")
_NAME_SHOWN = 26


class DifferencesPage(ModelWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.simulation.changed)
        self._workspace = workspace
        self._listed: dict[int, str] = {}
        self._rows: list[tuple[float, Comparison]] = []
        self.first, self.second = (
            controls.combo(f"{which} curve to compare", {}, self.refresh)
            for which in ("First", "Second")
        )
        for box in (self.first, self.second):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.table = Table("Words on which two curves differ", _HEADINGS, rich_text.literal)
        self.table.activated.connect(self._activate)
        self.hint = controls.hint_over(self.table)
        self.replay = controls.action(
            self,
            "Replay",
            lambda: self._activate(self.table.currentIndex()),
            tip="Step through the words that only one of them fails on, side by side",
        )
        against, button = controls.Label("against"), controls.button(self.replay)
        choice = controls.row(self.first, against, self.second, button, None, margin=3)
        self.setLayout(controls.column(choice, self.table))

    def refresh(self) -> None:
        self._list_curves()
        try:
            rows, hint = list(differences(*self._chosen()).items()), ""
        except ValueError as error:
            rows, hint = [], sentence(str(error))
        if not rows and not hint:
            hint = "These two have no words at the same Eb/N0 yet."
        self._rows = rows
        self.hint.set_plain_text(hint)

        def cells(row: int) -> tuple[str, ...]:
            ebn0_db, found = rows[row]
            counts = map(len, (found.only_first, found.only_second, found.both))
            return (f"{ebn0_db:g}", f"{found.words:,}", *map(str, counts))

        tip = f"Among the words that both have decoded, up to the {FAILURES_KEPT}th failure. "
        tip += "Double-click to replay."
        self.table.show_rows(len(rows), cells, ("0.00", "000,000,000", "0", "0"), lambda _: tip)
        if rows and not self.table.currentIndex().isValid():
            self.table.selectRow(0)
        self.replay.setEnabled(bool(rows))

    def _list_curves(self) -> None:
        curves = self._workspace.simulation.curves
        names = {key: curve.name for key, curve in curves.items() if curve.visible}
        if names == self._listed:
            return
        self._listed = names
        for usual, box in enumerate((self.first, self.second)):
            chosen = box.currentData()
            box.clear()
            for key, name in names.items():
                box.addItem(name[:_NAME_SHOWN].replace("r_S=", "rₛ = "), key)
            box.setCurrentIndex(box.findData(chosen) if chosen in names else usual)

    def _chosen(self) -> tuple[Curve, Curve]:
        first, second = self.first.currentData(), self.second.currentData()
        if first is None or second is None or first == second:
            raise ValueError("choose two curves, to see on which words they differ")
        curves = self._workspace.simulation.curves
        return curves[first], curves[second]

    def _activate(self, index: QModelIndex) -> None:
        self.refresh()  # The curves may have changed since the rows were drawn.
        if not 0 <= index.row() < len(self._rows):
            return
        (ebn0_db, found), (first, second) = self._rows[index.row()], self._chosen()
        workspace = self._workspace
        if not found.only_first and not found.only_second:
            workspace.status_message.emit("At this point both fail on the very same words.")
        elif blocked := [curve for curve in (first, second) if curve.experiment.obstacle]:
            workspace.failed.emit(f"{blocked[0].name} {blocked[0].experiment.obstacle}")
        else:
            workspace.comparing.replay_differences(first, second, ebn0_db)
            workspace.selection.move(view="step", bit=None)
