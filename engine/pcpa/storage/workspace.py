"""Workspace files. The field names of these classes, and of those they hold, are the format.

A new field needs a default. Any other change needs a new VERSION, a migration and a test file.
"""

import math
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal

import msgspec
import numpy as np

from pcpa.analysis.overlay import Overlay
from pcpa.arrays import check_int
from pcpa.channels.axes import Axis
from pcpa.channels.base import DEFAULT_SEED, MAX_SEED, checked_ebn0_db
from pcpa.code import ReedMuller
from pcpa.simulation.counting.counts import StopRule
from pcpa.simulation.curve import Curve
from pcpa.simulation.point_ranges import parse_points
from pcpa.simulation.words.word import Address, Word
from pcpa.storage import json_file, migrations, step_names
from pcpa.storage.plot_options import PlotOptions
from pcpa.storage.question import Question, check_length
from pcpa.storage.recorded import Archive, Recorded
from pcpa.storage.scene import Scene
from pcpa.storage.view_state import ViewState
from pcpa.subspaces.collection import Collection
from pcpa.subspaces.recipe import Recipe

VERSION = 3
MAX_TITLE, MAX_CAPTION = 120, 1000  # What a slide has room for.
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
        for code in (ReedMuller(2, 10), ReedMuller(5, 6)):  # A low rate and a high one.
            self.points(code)
        check_int(self.seed, "the seed", 0, MAX_SEED)

    def points(self, code: ReedMuller) -> tuple[float, ...]:
        return parse_points(self.ebn0, self.axis, code) if self.ebn0 else ()


@dataclass(frozen=True)
class Snapshot(Scene):
    """The state of all views: a scene, where the user is looking, and the curves."""

    place: ViewState = field(default_factory=ViewState)
    plan: Plan = field(default_factory=Plan)
    curves: tuple[Curve, ...] = ()
    overlays: tuple[Overlay, ...] = ()
    plot: PlotOptions = field(default_factory=PlotOptions)

    def __post_init__(self) -> None:
        _check_word(self.word, code := self.word_code)
        if self.own_word is not None:
            _check_word(self.own_word, self.collection.code)
        elif code != self.collection.code:  # Format 1 did not store it.
            zeros = np.zeros(self.collection.code.n, np.uint8)
            object.__setattr__(self, "own_word", Word.clean(zeros))

    @property
    def scene(self) -> Scene:
        return Scene(*(getattr(self, each.name) for each in fields(Scene)))


@dataclass(frozen=True)
class Moment:
    title: str
    caption: str
    state: Snapshot
    play: tuple[str, str] | None = None
    """The names of the first and the last step to play. An empty one is the timeline's own end."""
    frequency: tuple[float, int] | None = None
    """The Eb/N0 and the number of words of the frequency matrix on show."""
    later_captions: tuple[str, ...] = ()
    """For the second step on. An empty one leaves the caption before it on show."""
    formula: bool = False
    """Whether each step shows its formula."""
    picture: bool = True
    """Without it, the moment is text alone."""
    runs: bool = False
    """Whether a press starts the unfinished curves."""
    question: Question | None = None

    def __post_init__(self) -> None:
        check_length(self.title, "a moment's title", MAX_TITLE)
        for caption in (self.caption, *self.later_captions):
            check_length(caption, "a moment's caption", MAX_CAPTION)
        for name in filter(None, self.play or ()):
            step_names.check(name)
        if self.frequency:
            checked_ebn0_db(self.frequency[0])
            check_int(self.frequency[1], "the words of a frequency matrix", 1, MAX_FREQUENCY_WORDS)


@dataclass(frozen=True)
class Lesson:
    title: str = ""
    moments: tuple[Moment, ...] = ()

    def __post_init__(self) -> None:
        check_length(self.title, "a lesson's title", MAX_TITLE)


@dataclass(frozen=True)
class Document(Snapshot):
    """What a workspace file holds."""

    lesson: Lesson = field(default_factory=Lesson)
    explored: Snapshot | None = None
    """What was on show, if that was a moment which the user had changed."""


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
    archive = Archive()

    def load_once(kind: type, data: Any) -> Collection | Word | Recorded | None:
        """Moments of one word get the same object, and so can share its trace."""
        if kind is Recorded:
            return archive.load(data)
        if (key := msgspec.json.encode((kind.__name__, data))) not in loaded:
            loaded[key] = _load(kind, data)
        return loaded[key]

    return json_file.read(path, "workspace", VERSION, Document, load_once, _migrate)


def _migrate(document: dict[str, Any]) -> None:
    if document["version"] == 1:
        migrations.workspace(document)
    step_names.name_positions(document)


def write_workspace(path: Path, document: Document) -> None:
    archive = Archive()

    def store(value: Collection | Word | Recorded) -> object:
        return archive.store(value) if isinstance(value, Recorded) else _store(value)

    json_file.write(path, "workspace", VERSION, document, store)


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
