"""Giving a moment a question, with no code."""

from collections.abc import Callable

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QSizePolicy, QWidget

from pcpa.storage.question import CHOICE, MAX_OPTIONS, Question
from pcpa_gui.models.lessons.questions import asking
from pcpa_gui.models.lessons.questions.exercise import Exercise, Subject, Unsuitable
from pcpa_gui.widgets import controls

_ABOUT = "It is asked before the moment shows, about the bit and the subspace that were chosen."


class QuestionForm(QWidget):
    def __init__(self, question: Question | None, subject: Callable[[], Subject | None]) -> None:
        super().__init__()
        self._subject, self._before = subject, question
        kinds = {"": "Nothing", CHOICE: "Choose: one of my own options"}
        kinds |= {name: kind.label for name, kind in asking.KINDS.items()}
        if question:
            kinds.setdefault(question.kind, question.kind)
        self.kind = controls.combo("Ask", kinds, self._arrange)
        self.kind.setMaxVisibleItems(len(kinds))
        self.prompt, self.options, self.working = (
            QPlainTextEdit(tabChangesFocus=True) for _ in range(3)
        )
        self.options.setPlaceholderText("One on each line")
        self.answer = controls.spin("The right option", 1, MAX_OPTIONS, lambda: None)
        self.pictured = QCheckBox("Show the step before, above the options")
        self.preview = controls.Label(tone="muted", wrap=True)
        for field, lines in ((self.prompt, 4), (self.options, 5), (self.working, 3)):
            field.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            field.setFixedHeight((lines + 1) * self.fontMetrics().lineSpacing())
        if question:
            controls.select(self.kind, question.kind)
            self.prompt.setPlainText(question.prompt)
            self.options.setPlainText("\n".join(question.options))
            self.answer.setValue(question.answer + 1)
            self.working.setPlainText(question.working)
            self.pictured.setChecked(question.pictured)
        self._form = controls.form(
            {
                "Ask": self.kind,
                "Wording": self.prompt,
                "Options": self.options,
                "The right one": self.answer,
                "Why": self.working,
                "Picture": self.pictured,
            }
        )
        self.setLayout(controls.column(self._form, self.preview, None, margin=8))

    def showEvent(self, event: QShowEvent) -> None:
        self._arrange()

    def checked(self) -> Question | None:
        """Raises ValueError if it cannot be asked."""
        kind, prompt = self.kind.currentData(), self.prompt.toPlainText().strip()
        if not kind:
            return None
        if kind != CHOICE:
            if (question := Question(kind, prompt)) != self._before:
                self._exercise(kind)
            return question
        options = tuple(filter(None, map(str.strip, self.options.toPlainText().splitlines())))
        if not prompt:
            raise ValueError("the question needs a wording")
        if 2 <= len(options) < self.answer.value():
            raise ValueError(f"there are only {len(options)} options to be the right one")
        working, pictured = self.working.toPlainText().strip(), self.pictured.isChecked()
        return Question(CHOICE, prompt, options, self.answer.value() - 1, working, pictured)

    def _exercise(self, kind: str) -> Exercise:
        try:
            if (subject := self._subject()) is None:
                raise Unsuitable("it needs a moment with a word. Use Add This Moment")
            return asking.exercise(Question(kind), subject)
        except Unsuitable as reason:
            raise ValueError(f"this cannot be asked here: {reason}") from None

    def _arrange(self) -> None:
        kind, note, wording = self.kind.currentData(), "", ""
        self._form.setRowVisible(self.prompt, bool(kind))
        for field in (self.options, self.answer, self.working, self.pictured):
            self._form.setRowVisible(field, kind == CHOICE)
        if kind and kind != CHOICE:
            try:
                made = self._exercise(kind)
                wording, note = made.prompt, f"{_ABOUT} The answer: {made.result}."
            except ValueError as error:
                note = f"T{str(error)[1:]}."
        self.prompt.setPlaceholderText(wording)
        self.preview.set_plain_text(note)
