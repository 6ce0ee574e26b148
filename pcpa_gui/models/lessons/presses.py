"""A lesson as the presses of a clicker. The window and every export show these."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from pcpa.storage.workspace import Lesson, Moment
from pcpa_gui.models.lessons.prepared import Prepared, stops
from pcpa_gui.models.lessons.questions.exercise import Exercise
from pcpa_gui.models.step.frame import Frame

ASKING = "Predict"
"""A question's title. The moment's own could give the answer away."""


@dataclass(frozen=True)
class Press:
    kind: Literal["ask", "answer", "show", "run"]
    """`run` starts the moment's curves, which only the window can do."""
    moment: Moment
    prepared: Prepared | None
    """None only in the window, while the picture is being computed."""
    position: float
    """On the timeline, once the press has played. It plays from one less, if the moment plays."""
    step: int = 0
    """Which of the moment's steps, from 0."""
    exercise: Exercise | None = None

    @property
    def in_question(self) -> bool:
        return self.kind in ("ask", "answer")

    @property
    def frame(self) -> Frame | None:
        shown = self.prepared and self.moment.picture and not self.in_question
        return self.prepared.frame(self.position) if self.prepared and shown else None

    @property
    def title(self) -> str:
        if self.kind == "answer" and self.exercise:
            return self.exercise.result
        return ASKING if self.in_question else self.moment.title

    @property
    def narration(self) -> str:
        """The author's text for this press: plain, but for `$…$`. See `mathematics.split`."""
        if self.in_question:
            asked = self.exercise
            return "" if asked is None else asked.prompt if self.kind == "ask" else asked.working
        written = (self.moment.caption, *self.moment.later_captions)[: self.step + 1]
        return next(filter(None, reversed(written)), "")

    @property
    def sentence(self) -> str:
        """The step's own sentence, if the author wrote none. It is in `rich_text`'s markup."""
        frame = None if self.narration else self.frame
        return frame.caption[0] if frame else ""

    @property
    def formula(self) -> str:
        """The step's formula, if the moment wants it. It is in `rich_text`'s markup."""
        frame = self.frame if self.moment.formula else None
        return frame.caption[1] if frame else ""


def presses_of(moment: Moment, prepared: Prepared | None) -> list[Press]:
    positions = stops(moment, prepared)
    shown = [Press("show", moment, prepared, at, step) for step, at in enumerate(positions)]
    if moment.runs and moment.picture and moment.state.place.view == "simulate":
        shown.append(replace(shown[0], kind="run", step=1))
    exercise = prepared.exercise if prepared else None
    if moment.question is None or (prepared and exercise is None):
        return shown
    ask = Press("ask", moment, prepared, positions[0], exercise=exercise)
    follows = moment.picture or moment.caption
    return [ask, replace(ask, kind="answer"), *(shown if follows else [])]


def lesson_presses(lesson: Lesson, prepared: Sequence[Prepared]) -> Iterator[tuple[int, Press]]:
    """Each press that can be shown outside the window, with its moment's number from 1."""
    for number, (moment, made) in enumerate(zip(lesson.moments, prepared, strict=True), 1):
        yield from ((number, each) for each in presses_of(moment, made) if each.kind != "run")
