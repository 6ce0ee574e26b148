"""Tracing a scene's word with its decoder, and with the one that it is compared with."""

from dataclasses import replace

from pcpa.cancel import Cancel
from pcpa.decoders.attempts import Attempts
from pcpa.decoders.base import agrees_with_decode, defining_class
from pcpa.decoders.collapsed import PCPA
from pcpa.decoders.recursive_trace import MAX_PASS_LLRS, pass_llrs
from pcpa.decoders.registry import DecoderSettings
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.words.word import Word
from pcpa.storage import recorded
from pcpa.storage.scene import Scene
from pcpa_gui.models.step import catalogue
from pcpa_gui.models.step.annotated_trace import AnnotatedTrace
from pcpa_gui.models.step.catalogue import Kind
from pcpa_gui.models.step.decoding import Decoding


def shows_steps(settings: DecoderSettings) -> bool:
    """A user's decoder does if it is PCPA with other stages."""
    cls = settings.find_class()
    if cls is None or not agrees_with_decode(cls, "trace"):
        return False
    return not settings.source or defining_class(cls, "trace") is defining_class(PCPA, "trace")


def _too_large_to_trace(experiment: Experiment) -> bool:
    return experiment.settings.kind == "rpa" and pass_llrs(experiment.code) > MAX_PASS_LLRS


def runnable(scene: Scene) -> Experiment:
    """The scene's decoder, or the code's usual one in place of one that is not at hand."""
    experiment = scene.experiment()
    if not experiment.settings.obstacle:
        return experiment
    usual = DecoderSettings().fitted_to(experiment.code)
    return scene.adopted().own_experiment(usual.taking_over(experiment.settings))


def trace_first(
    scene: Scene, attempt: int | None, decoding: Decoding, cancel: Cancel
) -> AnnotatedTrace:
    annotated = _recalled(scene, scene.experiment(), scene.word)
    annotated = annotated or _trace(runnable(scene), scene.word, attempt, decoding, cancel)
    return replace(annotated, note=_note(scene, annotated))


def trace_second(scene: Scene, decoding: Decoding, cancel: Cancel) -> AnnotatedTrace | None:
    """On another channel, it gets what the same codeword and noise come to there."""
    second, word = scene.compared, scene.word
    if second is None or second.channel.obstacle:
        return None
    if word.address is None:
        second = replace(second, channel=scene.experiment().channel)
    elif word.address.channel != second.channel:
        word = Word.simulated(second.code, replace(word.address, channel=second.channel))
    if (recalled := _recalled(scene, second, word)) or second.obstacle:
        return recalled
    return winning_attempt(_trace(second, word, None, decoding, cancel), cancel)


def winning_attempt(annotated: AnnotatedTrace, cancel: Cancel) -> AnnotatedTrace:
    if (attempts := annotated.attempts) is None or annotated.attempt == attempts.winner:
        return annotated
    return _attempt(annotated.word, annotated.experiment, attempts, attempts.winner, cancel)


def kind_of(trace: object) -> type[Kind]:
    """A trace that no kind accepts plays as a decision without steps."""
    kind = catalogue.kind_of(trace) or catalogue.kind_of(None)
    assert kind is not None
    return kind


def _recalled(scene: Scene, experiment: Experiment, word: Word) -> AnnotatedTrace | None:
    """From the scene's records, unless the decoder is at hand and would show more."""
    found = recorded.find(scene.recorded, experiment, word.llr) if scene.recorded else None
    if found is None or (found.trace is None and shows_steps(experiment.settings)):
        return None
    annotate, (name, title) = kind_of(found.trace).annotated_type, found.names
    return annotate(word, experiment, name, found.decision, found.trace, recorded_title=title)


def _trace(
    experiment: Experiment, word: Word, attempt: int | None, decoding: Decoding, cancel: Cancel
) -> AnnotatedTrace:
    settings, name = experiment.settings, experiment.decoder_name
    if shows_steps(settings) and not _too_large_to_trace(experiment):
        trace = decoding.trace(experiment, word.llr, cancel)
        decoder = None if settings.source else experiment.decoder
        return kind_of(trace).annotated_type(word, experiment, name, trace.bits, trace, decoder)
    if settings.can("attempts") and not settings.source:
        attempts = experiment.decoder.attempts(word.llr, cancel=cancel)
        if attempt is None:
            attempt = 0 if attempts.attempts[0].decoder else attempts.winner
        return _attempt(word, experiment, attempts, attempt, cancel)
    outcome = decoding.decoder_of(experiment).run(word.llr[None].copy(), cancel)
    return AnnotatedTrace(word, experiment, name, outcome.bits[0])


def _attempt(
    word: Word, experiment: Experiment, attempts: Attempts, number: int, cancel: Cancel
) -> AnnotatedTrace:
    number = min(number, len(attempts.attempts) - 1)
    chosen, title = attempts.attempts[number], experiment.settings.title.split()[0]
    trace = chosen.decoder and chosen.decoder.trace(chosen.llr, cancel=cancel)
    name = f"{title}, attempt {number + 1} of {len(attempts.attempts)}"
    return kind_of(trace).annotated_type(
        word, experiment, name, chosen.codeword, trace, chosen.decoder, attempts, number
    )


def _note(scene: Scene, annotated: AnnotatedTrace) -> str:
    settings, replay = scene.experiment().settings, scene.replay
    if settings != annotated.experiment.settings:
        return (
            f"{settings.title} {settings.obstacle}. This is the same word under {annotated.name}."
        )
    if _too_large_to_trace(annotated.experiment):
        return f"RPA's steps on {annotated.code} are too many to record, so this is its decision."
    expected_to_fail = replay and replay.tally is None and replay.number_of(scene.word) is not None
    if expected_to_fail and not annotated.mistakes(annotated.final).any():
        return (
            "A near tie: the simulation's float32 failed on this word, and this float64 does not."
        )
    return ""
