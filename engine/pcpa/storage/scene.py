"""One word and what decodes it. These classes' field names are part of the workspace format."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from pcpa.arrays import check_float, check_int
from pcpa.channels.base import MAX_INDEX, checked_ebn0_db
from pcpa.channels.registry import PLAIN_AWGN, ChannelSettings
from pcpa.code import ReedMuller
from pcpa.decoders.registry import DecoderSettings
from pcpa.simulation.curve import Curve, Point
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.splitting.estimate import Estimate, FailedWord
from pcpa.simulation.words.word import Address, Word
from pcpa.storage.recorded import Recorded
from pcpa.subspaces.collection import Collection, usual_collection


@dataclass(frozen=True)
class Tally:
    """How a curve and a second one fared on the same words."""

    second_name: str
    words: int
    both: int
    only_first: int
    only_second: int

    def __post_init__(self) -> None:
        for count in (self.words, self.both, self.only_first, self.only_second):
            check_int(count, "a count of compared words", 0, MAX_INDEX)


@dataclass(frozen=True)
class Replay:
    """A curve's failed words at one point, shown with that curve's decoder."""

    name: str
    experiment: Experiment
    ebn0_db: float
    failures: tuple[int, ...]
    tally: Tally | None = None
    """If given, the failures are the words that only one of two curves fails on."""
    words: tuple[FailedWord, ...] = ()
    """Words from splitting have no index among the seed's, so `failures` then indexes these."""
    wer: float | None = None
    """With such words, the estimate of how rare they are."""

    def __post_init__(self) -> None:
        if any(len(word.llr) != self.experiment.code.n for word in self.words):
            raise ValueError(f"a replayed word does not fit {self.experiment.code}")
        if self.wer is not None:
            check_float(self.wer, "the WER of a replay", 1e-300, 1)
        if self.words and self.failures != tuple(range(len(self.words))):
            raise ValueError("a replay must list each of the words that it holds")
        checked_ebn0_db(self.ebn0_db)
        check_int(min(self.failures, default=-1), "the index of a failed word", 0, MAX_INDEX)

    @classmethod
    def of(cls, curve: Curve, point: Point | Estimate) -> Self:
        shared = curve.name, curve.experiment, point.ebn0_db
        if isinstance(point, Point):
            return cls(*shared, point.counts.failures)
        words, wer = point.total.failures, point.total.wer if point.has_rate else None
        return cls(*shared, tuple(range(len(words))), words=words, wer=wer)

    def word(self, number: int) -> Word:
        if self.words:
            return Word.from_splitting(self.words[number])
        return Word.simulated(self.experiment.code, self._address(number))

    def number_of(self, word: Word) -> int | None:
        """Which of the failures the word is, unless it has been edited."""
        if self.words:
            numbers = (i for i in self.failures if np.array_equal(self.word(i).llr, word.llr))
            return next(numbers, None)
        if word.address and word.address.index in self.failures:
            return self.failures.index(word.address.index)
        return None

    def _address(self, number: int) -> Address:
        experiment = self.experiment
        return Address(self.ebn0_db, experiment.seed, self.failures[number], experiment.channel)


@dataclass(frozen=True)
class Scene:
    """What the setup panel and the word's controls choose, and what Undo goes back through."""

    collection: Collection
    settings: DecoderSettings
    word: Word
    replay: Replay | None = None
    own_word: Word | None = None
    """During a replay, the word to come back to: one of another code, or one not simulated."""
    channel: ChannelSettings = PLAIN_AWGN
    second: Experiment | None = None
    """The setup to compare with, on words of its code."""
    recorded: tuple[Recorded, ...] = field(default=(), compare=False)
    """What users' decoders made of the word, as a file had it."""

    @property
    def word_code(self) -> ReedMuller:
        return self.replay.experiment.code if self.replay else self.collection.code

    def experiment(self) -> Experiment:
        """What decodes the word."""
        return self.replay.experiment if self.replay else self.own_experiment()

    @property
    def compared(self) -> Experiment | None:
        """The second setup, unless it is for another code."""
        return self.second if self.second and self.second.code == self.word_code else None

    def own_experiment(self, settings: DecoderSettings | None = None) -> Experiment:
        """The setup as an experiment, or the same with another decoder."""
        code, chosen = self.collection.code, settings or self.settings
        return Experiment(code, chosen, self.collection, channel=self.channel)

    def without_replay(self) -> "Scene":
        return replace(self, word=self.own_word or self.word, replay=None, own_word=None)

    def adopted(self) -> "Scene":
        """With the replayed curve's setup and word as the user's own."""
        return self.with_setup(self.replay.experiment) if self.replay else self

    def with_setup(self, experiment: Experiment) -> "Scene":
        """The same word, outside any replay."""
        collection = self.collection
        if experiment.collection is not None:
            collection = experiment.collection
        elif collection.code != experiment.code:
            collection = usual_collection(experiment.code)
        settings, channel = experiment.settings, experiment.channel
        return Scene(collection, settings, self.word, channel=channel, second=self.second)
