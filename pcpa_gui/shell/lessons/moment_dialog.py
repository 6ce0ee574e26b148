"""Editing a moment: its texts, what its picture shows, and its question."""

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
from pcpa_gui.models.formatting import listing, sentence
from pcpa_gui.models.lessons import mathematics
from pcpa_gui.models.lessons.prepared import Prepared, subject_of
from pcpa_gui.models.lessons.questions.exercise import Subject
from pcpa_gui.shell.lessons.question_form import QuestionForm
from pcpa_gui.widgets import controls
from pcpa_gui.widgets.step_range import StepRange, step_names

_NO_PICTURE = "none"
_HINT = "Write mathematics between dollar signs, as in $2^{m-r}$ or $r_{ij}$."


class MomentDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        moment: Moment,
        prepared: Prepared | None,
        take: Callable[[Moment], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Edit Moment")
        self._moment, self._prepared, self._take = moment, prepared, take
        self._timeline = timeline = prepared.timeline if prepared else None
        self._captions = [moment.caption, *moment.later_captions]
        self.title = QLineEdit(moment.title, maxLength=MAX_TITLE)
        self.caption = QPlainTextEdit(tabChangesFocus=True)
        self.hint = controls.Label(tone="muted", wrap=True)
        self.press = controls.combo("The step that the caption is for", {}, self._show_caption)

        place = moment.state.place
        pictures = {"auto": "In focus", "": "The whole picture"}
        pictures.setdefault(place.focus, f"The panel “{place.focus}” alone")
        pictures[_NO_PICTURE] = "None: text alone"
        self.picture = controls.combo("Picture", pictures, self._arrange)
        controls.select(self.picture, place.focus if moment.picture else _NO_PICTURE)
        self.plays = QCheckBox("Play these steps, one for each press")
        self.formula = QCheckBox("Show each step's formula")
        self.runs = QCheckBox("Let a press start the unfinished curves")
        self.plays.setChecked(bool(moment.play))
        self.formula.setChecked(moment.formula)
        self.runs.setChecked(moment.runs)
        self.steps: StepRange | None = None
        if timeline:
            step = place.step or timeline.at(1)[0].name
            self.steps = StepRange(timeline, moment.play or (step, step))
            self.steps.changed.connect(lambda: self.plays.setChecked(True))
            self.steps.changed.connect(self._arrange)
        self.plays.toggled.connect(self._arrange)

        self._form = controls.form(
            {"Title": self.title, "For step": self.press, "Caption": self.caption}
        )
        self._form.addRow("", self.hint)
        self._form.addRow("Picture", self.picture)
        for row in filter(None, (self.plays, self.steps, self.formula, self.runs)):
            self._form.addRow("", row)
        self.question = QuestionForm(moment.question, self._subject)
        page = controls.panel(controls.column(self._form, margin=8))
        self.pages = controls.tabs("Parts", {"Slide": page, "Question": self.question})
        self.problem = controls.Label(tone="wrong", wrap=True)
        self.problem.hide()
        kind = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kind.Ok | kind.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(controls.column(self.pages, self.problem, buttons, margin=10))
        self.setMinimumWidth(46 * self.fontInfo().pixelSize())
        self._arrange()
        self.caption.textChanged.connect(self._take_caption)
        self._take_caption()
        self.title.selectAll()
        self.title.setFocus()

    def accept(self) -> None:
        try:
            self._take(replace(self._edited(), question=self.question.checked()))
        except ValueError as error:
            self.problem.set_plain_text(sentence(str(error)))
        else:
            super().accept()

    def _edited(self) -> Moment:
        moment, focus = self._moment, self.picture.currentData()
        state, picture = moment.state, focus != _NO_PICTURE
        if picture and focus != state.place.focus:
            state = replace(state, place=replace(state.place, focus=focus))
        caption, *later = (text.strip() for text in self._captions)
        if self.steps:
            later = later[: self.press.count() - 1]
        return replace(
            moment,
            title=self.title.text().strip(),
            caption=caption,
            later_captions=tuple(later) if any(later) else (),
            state=state,
            play=self._play(),
            picture=picture,
            formula=self.formula.isChecked(),
            runs=self.runs.isChecked(),
        )

    def _play(self) -> tuple[str, str] | None:
        if self.steps is None:
            return self._moment.play
        playing = self.plays.isChecked() and self.picture.currentData() != _NO_PICTURE
        return self.steps.chosen if playing else None

    def _subject(self) -> Subject | None:
        moment = replace(self._moment, play=self._play())
        return subject_of(moment, self._prepared) if self._prepared else None

    def _arrange(self) -> None:
        """Offer only what applies to this picture, and a caption for each step that it plays."""
        picture, state = self.picture.currentData() != _NO_PICTURE, self._moment.state
        for row in filter(None, (self.plays, self.steps, self.formula)):
            self._form.setRowVisible(row, picture and self.steps is not None)
        unfinished = state.place.view == "simulate" and not all(c.finished for c in state.curves)
        self._form.setRowVisible(self.runs, picture and unfinished)
        names, chosen = [""], self.press.currentIndex()
        if self._timeline and (play := self._play()):
            first, last = self._timeline.span(play)
            names = [step_names(self._timeline)[end] for end in range(first, last + 1)]
        self.press.clear()
        self.press.addItems([f"{i} of {len(names)}: {name}" for i, name in enumerate(names, 1)])
        self.press.setCurrentIndex(min(max(chosen, 0), len(names) - 1))
        self._form.setRowVisible(self.press, len(names) > 1)
        self._captions += [""] * (len(names) - len(self._captions))
        self._show_caption()

    def _show_caption(self) -> None:
        index = self.press.currentIndex()
        empty = "the caption before stays" if index else "each step tells its own"
        self.caption.setPlaceholderText(f"If left empty, {empty}." if self.steps else "")
        self.caption.setPlainText(self._captions[index])

    def _take_caption(self) -> None:
        self._captions[self.press.currentIndex()] = text = self.caption.toPlainText()
        bad = mathematics.bad_formulas(text)
        note = f"This is not understood, and stays plain text: {listing(bad, most=3)}"
        self.hint.set_plain_text(note if bad else _HINT)
