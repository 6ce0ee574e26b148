"""Editing a moment's title, caption, and the steps that it plays."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from pcpa.storage.workspace import MAX_TITLE, Moment
from pcpa_gui.models.formatting import sentence
from pcpa_gui.models.step.timeline import Timeline
from pcpa_gui.widgets import controls
from pcpa_gui.widgets.step_range import StepRange


class MomentDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        moment: Moment,
        timeline: Timeline | None,
        take: Callable[[Moment], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Edit Moment")
        self._moment, self._take = moment, take
        self.title = QLineEdit(moment.title, maxLength=MAX_TITLE)
        self.caption = QPlainTextEdit(moment.caption, tabChangesFocus=True)
        self.plays = QCheckBox("Play these steps, one for each press")
        self.plays.setChecked(bool(moment.play))
        self.steps: StepRange | None = None
        rows: list[controls.Part] = [controls.form({"Title": self.title, "Caption": self.caption})]
        if timeline:
            step = moment.state.place.step or timeline.at(1)[0].name
            self.steps = StepRange(timeline, moment.play or (step, step))
            self.steps.changed.connect(lambda: self.plays.setChecked(True))
            rows += [self.plays, self.steps]
        self.problem = controls.Label(tone="wrong", wrap=True)
        self.problem.hide()
        kind = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kind.Ok | kind.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(controls.column(*rows, self.problem, buttons, margin=10))
        self.setMinimumWidth(42 * self.fontInfo().pixelSize())
        self.title.selectAll()

    def accept(self) -> None:
        play = self._moment.play
        if self.steps:
            play = self.steps.chosen if self.plays.isChecked() else None
        title, caption = self.title.text().strip(), self.caption.toPlainText().strip()
        try:
            self._take(replace(self._moment, title=title, caption=caption, play=play))
        except ValueError as error:
            self.problem.set_plain_text(sentence(str(error)))
        else:
            super().accept()
