"""Workspace files. The field names of these classes, and of those they hold, are the format.

A new field needs a default. Any other change needs a new VERSION, a migration and a test file.
"""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Self

import msgspec
import numpy as np

from pcpa.analysis.overlay import Overlay
from pcpa.arrays import check_float, check_int
from pcpa.channels.axes import Axis
from pcpa.channels.base import DEFAULT_SEED, MAX_INDEX, MAX_SEED, checked_ebn0_db
from pcpa.channels.registry import PLAIN_AWGN, ChannelSettings
from pcpa.code import ReedMuller
from pcpa.decoders.registry import DecoderSettings
from pcpa.simulation.counting.counts import StopRule
from pcpa.simulation.curve import Curve, Point, parse_points
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.splitting.estimate import Estimate, FailedWord
from pcpa.simulation.words.word import Address, Word
from pcpa.storage import json_file, migrations
from pcpa.storage.plot_options import PlotOptions
from pcpa.storage.view_state import ViewState
from pcpa.subspaces.collection import Collection
from pcpa.subspaces.recipe import Recipe

VERSION = 2
MAX_TITLE, MAX_CAPTION = 120, 1000  # What a slide has room for.
MAX_STEP = 1_000_000
MAX_FREQUENCY_WORDS = 10_000_000


@dataclass(frozen=True)
class Plan:
    """What a new curve is given."""

    ebn0: str = "2:1:7"
    """Empty where each curve is to find its own range."""
    stop: StopRule = field(default_factory=StopRule)
    seed: int = DEFAULT_SEED
    axis: Axis = "ebn0"
    """What the numbers in `ebn0` are."""

    def __post_init__(self) -> None:
        for code in (ReedMuller(2, 10), ReedMuller(5, 6)):  # The lowest rate and the highest.
            self.points(code)
        check_int(self.seed, "the seed", 0, MAX_SEED)

    def points(self, code: ReedMuller) -> tuple[float, ...]:
        return parse_points(self.ebn0, self.axis, code) if self.ebn0 else ()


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
class Snapshot:
    """The state of all views."""

    collection: Collection
    settings: DecoderSettings
    word: Word
    replay: Replay | None = None
    place: ViewState = field(default_factory=ViewState)
    plan: Plan = field(default_factory=Plan)
    curves: tuple[Curve, ...] = ()
    overlays: tuple[Overlay, ...] = ()
    plot: PlotOptions = field(default_factory=PlotOptions)
    channel: ChannelSettings = PLAIN_AWGN
    own_word: Word | None = None
    """During a replay, the word to come back to."""
    second: Experiment | None = None
    """The setup to compare with, on words of its code."""

    def __post_init__(self) -> None:
        code = self.replay.experiment.code if self.replay else self.collection.code
        _check_word(self.word, code)
        if self.own_word is not None:
            _check_word(self.own_word, self.collection.code)


@dataclass(frozen=True)
class Moment:
    title: str
    caption: str
    state: Snapshot
    play: tuple[int, int] | None = None
    """The timeline positions at which the first and the last step to play are complete."""
    frequency: tuple[float, int] | None = None
    """The Eb/N0 and the number of words of the frequency matrix on show."""

    def __post_init__(self) -> None:
        _check_length(self.title, "a moment's title", MAX_TITLE)
        _check_length(self.caption, "a moment's caption", MAX_CAPTION)
        if self.play:
            first = check_int(self.play[0], "the first step to play", -MAX_STEP, MAX_STEP)
            check_int(self.play[1], "the last step to play", first, MAX_STEP)
        if self.frequency:
            checked_ebn0_db(self.frequency[0])
            check_int(self.frequency[1], "the words of a frequency matrix", 1, MAX_FREQUENCY_WORDS)


@dataclass(frozen=True)
class Lesson:
    title: str = ""
    moments: tuple[Moment, ...] = ()

    def __post_init__(self) -> None:
        _check_length(self.title, "a lesson's title", MAX_TITLE)


@dataclass(frozen=True)
class Document(Snapshot):
    lesson: Lesson = field(default_factory=Lesson)
    explored: Snapshot | None = None
    """What was on show, if that was a moment which the user had changed."""


def _check_length(text: str, name: str, most: int) -> None:
    if len(text) > most:
        raise ValueError(f"{name} may have {most:,} characters, and this has {len(text):,}")


def _check_word(word: Word, code: ReedMuller) -> None:
    if len(word.llr) != code.n:
        raise ValueError(f"the word has {len(word.llr)} LLRs, but {code} needs {code.n}")
    if word.sent is not None and not code.contains(word.sent):
        raise ValueError(f"the word sent is no codeword of {code}")


@dataclass
class _StoredCollection:
    code: ReedMuller
    bases: tuple[tuple[int, ...], ...] | Literal["all"]
    recipe: str = ""


@dataclass
class _StoredWord:
    llr: list[float | Literal["inf", "-inf"]]
    sent: str | None = None
    address: Address | None = None
    noise: Address | None = None


def read_workspace(path: Path) -> Document:
    loaded: dict[bytes, Collection | Word | None] = {}

    def load_once(kind: type, data: Any) -> Collection | Word | None:
        """Moments of one word get the same object, and so can share its trace."""
        if (key := msgspec.json.encode((kind.__name__, data))) not in loaded:
            loaded[key] = _load(kind, data)
        return loaded[key]

    return json_file.read(path, "workspace", VERSION, Document, load_once, migrations.workspace)


def write_workspace(path: Path, document: Document) -> None:
    json_file.write(path, "workspace", VERSION, document, _store)


def _store(value: Collection | Word) -> _StoredCollection | _StoredWord:
    if isinstance(value, Collection):
        everything = value.recipe == "all"
        return _StoredCollection(value.code, "all" if everything else value.bases, value.recipe)
    return _StoredWord(
        [x if math.isfinite(x) else "inf" if x > 0 else "-inf" for x in value.llr.tolist()],
        None if value.sent is None else "".join(map(str, value.sent.tolist())),
        value.address,
        None if value.address else value.noise,
    )


def _load(kind: type, data: Any) -> Collection | Word | None:
    if data is None:
        return None
    if kind is Collection:
        stored = msgspec.convert(data, _StoredCollection)
        if stored.bases == "all":
            return Collection.all(stored.code)
        checked = Collection.from_bases(stored.code, stored.bases)
        recipe = stored.recipe and str(Recipe.parse(stored.recipe))
        return Collection(stored.code, checked.array, recipe)
    word = msgspec.convert(data, _StoredWord)
    if word.sent is not None and set(word.sent) - {"0", "1"}:
        raise ValueError("the word sent must be a string of 0s and 1s")
    sent = None if word.sent is None else np.array(list(word.sent), np.uint8)
    return Word(np.array([float(x) for x in word.llr]), sent, word.address, word.noise)
