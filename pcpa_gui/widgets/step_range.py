"""Choosing a stretch of a timeline."""

from collections.abc import Mapping
from itertools import groupby

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QWidget

from pcpa_gui.models.step.timeline import Timeline
from pcpa_gui.widgets import controls


class StepRange(QWidget):
    changed = Signal()

    def __init__(self, timeline: Timeline, chosen: tuple[str, str]) -> None:
        super().__init__()
        self._timeline, names = timeline, step_names(timeline)
        self.first = controls.combo("First step", names, lambda: self._order(self.first, self.last))
        self.last = controls.combo("Last step", names, lambda: self._order(self.last, self.first))
        for box, position in zip((self.first, self.last), timeline.span(chosen), strict=True):
            controls.select(box, position)
        self.setLayout(
            controls.row(controls.Label("From"), self.first, controls.Label("to"), self.last, None)
        )

    @property
    def chosen(self) -> tuple[str, str]:
        """The names of the first step and the last."""
        first, last = (self._timeline.at(box.currentData())[0] for box in (self.first, self.last))
        return first.name, last.name

    def _order(self, moved: QComboBox, other: QComboBox) -> None:
        if self.first.currentIndex() > self.last.currentIndex():
            other.setCurrentIndex(moved.currentIndex())
        self.changed.emit()


class RangeDialog(QDialog):
    """Asks for steps to export, all of them at first, and for whatever `rows` hold."""

    def __init__(
        self, parent: QWidget, title: str, timeline: Timeline, rows: Mapping[str, QWidget]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.steps = StepRange(timeline, ("", ""))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(
            controls.column(controls.form({"Steps": self.steps, **rows}), buttons, margin=10)
        )


def step_names(timeline: Timeline) -> dict[int, str]:
    """By the position at which each step is complete."""
    several = timeline.steps[0].iteration != timeline.steps[-1].iteration
    names: dict[int, str] = {}
    for (stage, iteration), group in groupby(timeline.steps, lambda s: (s.stage, s.iteration)):
        steps = list(group)
        repeats = several and steps[0].looped
        for number, step in enumerate(steps, 1):
            name = f"Iteration {iteration + 1}, {stage}" if repeats else stage
            if len(steps) > 1:
                name += f" {number}: {step.kind}" if timeline.topic is None else f" {number}"
            names[timeline.start + len(names) + 1] = name
    return names
