"""A student's answer to the question on show."""

import math
import secrets
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from pcpa.storage.question import CHOICE
from pcpa.text import parse_number
from pcpa_gui.models.lessons.presses import Press
from pcpa_gui.models.lessons.questions import asking
from pcpa_gui.models.lessons.questions.exercise import Answer, Exercise
from pcpa_gui.models.tasks import Task

_LONGEST_NUMBER = 8


class Quiz(QObject):
    changed = Signal()
    renewed = Signal()
    """The question has fresh numbers, and is to be asked again."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.task = Task(self)
        self.fresh: Exercise | None = None
        """What Another Word has put in place of the moment's own exercise."""
        self.chosen, self.typed = frozenset[int](), ""

    @property
    def given(self) -> Answer | None:
        with suppress(ValueError):
            if math.isfinite(value := parse_number(self.typed)):
                return value
        return self.chosen or None

    def reset(self, fresh: Exercise | None = None) -> None:
        self.task.cancel()
        self.fresh, self.chosen, self.typed = fresh, frozenset(), ""

    def toggle(self, choice: int) -> None:
        self.chosen ^= {choice}
        self.changed.emit()

    def type(self, text: str) -> None:
        self.typed = text.replace("-", "−").replace(",", ".")[:_LONGEST_NUMBER]
        self.changed.emit()

    def applied_to(self, press: Press) -> Press:
        return replace(press, exercise=self.fresh) if self.fresh and press.in_question else press

    @staticmethod
    def can_renew(press: Press) -> bool:
        question = press.moment.question
        return bool(press.exercise and question and question.kind != CHOICE)

    def renew(self, press: Press) -> None:
        """Ask the same on another word."""
        prepared, question = press.prepared, press.moment.question
        if not (prepared and prepared.subject and question):
            return
        subject, experiment = prepared.subject, prepared.scene.experiment()

        def take(exercise: Exercise) -> None:
            self.reset(exercise)
            self.renewed.emit()

        seed = secrets.randbits(31)
        self.task.start(
            lambda job: asking.on_another_word(question.kind, subject, experiment, seed, job), take
        )
