"""A lesson's questions on numbers that suit a pencil: small codes, integer LLRs and min-sum."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.decoders.registry import DecoderSettings
from pcpa.rng import StableRng
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.words.word import Word
from pcpa.storage.question import CHOICE, Question
from pcpa.storage.workspace import Lesson
from pcpa.subspaces.collection import Collection
from pcpa_gui.models.lessons.prepared import Prepared, prepare
from pcpa_gui.models.lessons.questions import asking, pcpa_steps
from pcpa_gui.models.lessons.questions.exercise import Exercise, Row, Subject, Unsuitable

MAX_COPIES = 500
_SUBSPACES, _LONGEST = 3, 4  # m, so 16 bits.
_PENCIL_PCPA = DecoderSettings().with_values(rule="min-sum", iterations=1)
_PENCIL_SOFT = DecoderSettings("soft").taking_over(_PENCIL_PCPA).with_values(scale=_SUBSPACES / 2)
_PENCIL_DECODERS = {"pcpa": _PENCIL_PCPA, "rpa": _PENCIL_PCPA, "soft": _PENCIL_SOFT}


@dataclass(frozen=True)
class Sheet:
    """One student's copy, and its key."""

    exercises: Sequence[Exercise]
    """Each of these prints its own numbers."""
    givens: Sequence[tuple[str, Sequence[Row]]]
    tasks: Sequence[Exercise]
    """These follow one word through an iteration of PCPA, from the givens alone."""
    working: Sequence[tuple[str, Sequence[Row]]]


def sheets(
    lesson: Lesson, ready: Sequence[Prepared], copies: int, seed: int, cancel: Cancel
) -> Iterator[Sheet]:
    """A copy depends on the seed and its own number only, so that more can be printed later."""
    questions = []
    for number, moment in enumerate(lesson.moments, 1):
        if moment.question:
            known = next((each for each in ready if each.state is moment.state), None)
            made = known or prepare(moment, ready, cancel)
            if made.unasked:
                raise ValueError(f"the question of moment {number} cannot be asked: {made.unasked}")
            questions.append((moment.question, made.subject))
    if not questions:
        raise ValueError("the lesson asks no questions. Edit a moment to give it one")
    for copy in range(copies):
        cancel.check()
        yield _sheet(questions, StableRng(seed * MAX_COPIES + copy))


def _sheet(questions: Sequence[tuple[Question, Subject | None]], rng: StableRng) -> Sheet:
    exercises, tasks, common = [], list[Exercise](), None
    for question, like in questions:
        if question.kind == CHOICE or like is None:
            exercises.append(asking.exercise(question, None))
            continue
        kind = asking.KINDS[question.kind]
        if not kind.ask(like).task:
            exercises.append(asking.first_suitable(kind, partial(_own_subject, like, rng)))
            continue
        common = common or _repaired_word(rng)
        for _ in range(asking.TRIES):  # A lesson may ask one kind twice, but a sheet not one task.
            with suppress(Unsuitable):
                task = kind.ask(asking.shuffled(replace(common, part=like.part), rng))
                if task.task not in (each.task for each in tasks):
                    tasks.append(task)
                    break
    if common is None:
        return Sheet(exercises, (), (), ())
    return Sheet(exercises, pcpa_steps.givens(common), tasks, pcpa_steps.whole_working(common))


def _own_subject(like: Subject, rng: StableRng) -> Subject:
    """A word of the lesson's code, or of a shorter one, with its decoder's trace."""
    code, kind = like.code, getattr(like.trace, "kind", "pcpa")
    if code.m > _LONGEST:  # RM(3,4) is one parity check, so Plotkin's recursion never splits it.
        code = ReedMuller(min(code.r, 2 if kind == "plotkin" else 3), _LONGEST)
    word, collection = _pencil_word(code, rng), _collection(code, int(rng.below(64, 1)[0]))
    decoder = _PENCIL_DECODERS.get(kind) or DecoderSettings(kind)
    trace = Experiment(code, decoder.fitted_to(code), collection).decoder.trace(word.llr)
    return asking.shuffled(Subject(code, word, collection, trace, part=like.part), rng)


def _repaired_word(rng: StableRng) -> Subject:
    """A word of RM(2,4) that one iteration repairs, with no tie on the way."""
    code = ReedMuller(2, _LONGEST)
    collection = _collection(code, int(rng.below(64, 1)[0]))
    decoder = Experiment(code, _PENCIL_PCPA, collection).decoder
    while True:
        word = _pencil_word(code, rng)
        subject = Subject(code, word, collection, trace := decoder.trace(word.llr))
        if np.array_equal(trace.bits, subject.sent) and not pcpa_steps.has_ties(subject):
            return subject


def _pencil_word(code: ReedMuller, rng: StableRng) -> Word:
    """LLRs of one digit, with one weak error. Some right bits are as weak, so it must be found."""
    sent = code.encode(rng.below(2, code.k).astype(np.uint8))
    sizes = 1.0 + rng.below(9, code.n)
    sizes[rng.below(code.n, 1)] = -1 - rng.below(3, 1)
    return Word(sizes * (1 - 2.0 * sent), sent)


@cache
def _collection(code: ReedMuller, seed: int) -> Collection:
    return Collection.all(code) if code.r == 1 else Collection.random(code, _SUBSPACES, seed)
