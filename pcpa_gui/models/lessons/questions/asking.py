"""Turning a stored question into an exercise: on the moment's own word, or on a fresh one."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pcpa.cancel import Cancel
from pcpa.decoders.registry import DecoderSettings
from pcpa.rng import StableRng
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.words.word import Word
from pcpa.storage.question import CHOICE, Question
from pcpa.text import excerpt
from pcpa_gui.models.lessons.questions import codewords, pcpa_steps, soft_steps, textbook, words
from pcpa_gui.models.lessons.questions.exercise import Exercise, Kind, Subject, Unsuitable, one
from pcpa_gui.models.setup import DEFAULT_ADDRESS

KINDS: dict[str, Kind] = {
    **words.KINDS,
    **codewords.KINDS,
    **pcpa_steps.KINDS,
    **soft_steps.KINDS,
    **textbook.KINDS,
}
"""By the names that workspaces store, which therefore never change."""

TRIES = 300


def exercise(question: Question, subject: Subject | None) -> Exercise:
    """Raises Unsuitable. A `choice` needs no subject."""
    if question.kind == CHOICE:
        result, answer = question.options[question.answer], one(question.answer)
        return Exercise(question.prompt, (), answer, result, question.working, question.options)
    if question.kind not in KINDS:
        raise Unsuitable(f"this release knows no question {excerpt(question.kind)}")
    assert subject is not None
    made = KINDS[question.kind].ask(subject)
    return replace(made, prompt=question.prompt or made.prompt)


def on_another_word(
    kind: str, like: Subject, experiment: Experiment, seed: int, cancel: Cancel
) -> Exercise:
    """The same question on fresh numbers. The author's wording may quote old ones, so it goes."""
    rng, address = StableRng(seed), like.word.noise or DEFAULT_ADDRESS
    if experiment.settings.source or not experiment.settings.can("trace"):
        experiment = Experiment(like.code, DecoderSettings().fitted_to(like.code), like.collection)

    def subject() -> Subject:
        cancel.check()
        word = Word.simulated(like.code, replace(address, index=int(rng.below(1 << 30, 1)[0])))
        trace = experiment.decoder.trace(word.llr, cancel=cancel)
        return shuffled(replace(like, word=word, trace=trace), rng)

    return first_suitable(KINDS[kind], subject)


def first_suitable(kind: Kind, subject: Callable[[], Subject]) -> Exercise:
    for _ in range(TRIES):
        with suppress(Unsuitable):
            return kind.ask(subject())
    return kind.ask(subject())


def shuffled(subject: Subject, rng: StableRng) -> Subject:
    """With another bit, other subspaces and another pair of errors, in the first iteration."""
    n, size = subject.code.n, len(subject.collection)
    bit, apart = int(rng.below(n, 1)[0]), rng.pick(np.arange(1, n))
    subspace, partner = rng.below(max(size, 1), 2).tolist()
    if size and subject.collection.array.size and rng.uniform(1)[0] < 0.4:
        apart = rng.pick(subject.collection.array[partner])  # Or else errors would rarely cancel.
    pair = bit, bit ^ apart
    return replace(
        subject, bit=bit, subspace=subspace, partner=partner, iteration=0, pair_errors=pair
    )
