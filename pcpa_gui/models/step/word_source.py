"""The ways of choosing the word: by address, by search, by hand, or from a curve's failures."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import numpy as np
from PySide6.QtCore import QObject, Signal

from pcpa.arrays import BoolArray, FloatArray, check_one_word
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.words import examples
from pcpa.simulation.words.word import Address, Word
from pcpa.storage.scene import Replay, Scene
from pcpa.subspaces.correlation import coverage
from pcpa.text import parse_number
from pcpa_gui.models.setup import DEFAULT_ADDRESS, Setup
from pcpa_gui.models.step.decoding import Decoding
from pcpa_gui.models.step.tracing import runnable, shows_steps
from pcpa_gui.models.tasks import Task, TaskContext

Report = Callable[[int], None]


class WordSource(QObject):
    searched = Signal(int)
    """How many words a search has tried."""

    def __init__(self, parent: QObject, setup: Setup, decoding: Decoding) -> None:
        super().__init__(parent)
        self._setup, self._decoding = setup, decoding
        self.task = Task(self)
        self.address = setup.scene.word.address or DEFAULT_ADDRESS
        """Of the word last simulated or asked for."""
        setup.changed.connect(self._follow)

    def choose(self, address: Address) -> None:
        scene = self._setup.shown
        self.address = address = replace(address, channel=scene.channel)
        self.task.start(
            lambda _: Word.simulated(scene.collection.code, address),
            lambda word: self._commit("new word", scene, word),
        )

    def find(self, behaviour: examples.Behaviour) -> None:
        scene = self._setup.shown

        def search(start: Address, job: TaskContext, report: Report) -> Address | None:
            experiment = runnable(scene)
            settings = experiment.settings
            if behaviour == "slow" and settings.values.get("iterations") == 1:
                raise ValueError("no word can take several iterations while T_max is 1")
            if behaviour == "slow" and settings.source and not shows_steps(settings):
                raise ValueError(f"{settings.title} does not tell how many iterations it takes")
            if behaviour == "slow" and not (settings.source or settings.declared):
                raise ValueError(f"{settings.title} makes one pass, whatever the word")
            if shows_steps(settings):
                experiment = replace(
                    experiment, settings=settings.with_any_of({"early_stop": True})
                )
            decoder = self._decoding.decoder_of(experiment)
            return examples.find(decoder, behaviour, start, job, report)

        self._search(scene, search)

    def find_repaired_by(self, side: Literal["left", "right"], by_overlap: bool = False) -> None:
        """A word that only one of the two compared setups repairs.

        `by_overlap` asks that the other keeps two errors which cancel in more of its subspaces.
        """
        scene = self._setup.shown

        def search(start: Address, job: TaskContext, report: Report) -> Address | None:
            first, second = runnable(scene), scene.compared
            if second is None or replace(second, seed=first.seed) == first:
                raise ValueError("both sides have the same setup: change one thing on the left")
            pair = (first, second) if side == "left" else (second, first)
            repairing, failing = ((self._decoding.decoder_of(e), e.channel) for e in pair)
            shared = _more_often_shared(*pair) if by_overlap else None
            return examples.find_repaired_by_one(repairing, failing, start, job, report, shared)

        self._search(scene, search)

    def _search(
        self, scene: Scene, search: Callable[[Address, TaskContext, Report], Address | None]
    ) -> None:
        start = replace(self.address, index=self.address.index + 1, channel=scene.channel)

        def work(job: TaskContext) -> Word:
            def report(words: int) -> None:
                job.report(lambda: self.searched.emit(words))

            if (found := search(start, job, report)) is None:
                raise ValueError(
                    f"none of {examples.MAX_WORDS:,} words at {start.ebn0_db:g} dB behaves so; "
                    "try another Eb/N0"
                )
            return Word.simulated(scene.word_code, found)

        self.task.start(work, lambda word: self._commit("find word", scene, word))

    def clean(self) -> None:
        """The codeword sent, or else the zero word, with no noise."""
        scene = self._setup.shown
        sent = scene.word.sent
        codeword = np.zeros(scene.collection.code.n, np.uint8) if sent is None else sent
        self._commit("clean codeword", scene, Word.clean(codeword))

    def take(self, llr: FloatArray) -> None:
        """LLRs from elsewhere, whose codeword is unknown."""
        scene = self._setup.shown
        self._commit("import word", scene, Word(check_one_word(llr, scene.collection.code.n)))

    def set_llr(self, position: int, value: float) -> None:
        scene = self._setup.scene
        self._commit("edit LLR", scene, scene.word.with_llr(position, value))

    def type_llr(self, position: int, text: str) -> None:
        value = parse_number(text.strip())
        if math.isnan(value):
            raise ValueError("an LLR must not be NaN")
        self.set_llr(position, value)

    def flip(self, position: int) -> None:
        self.set_llr(position, 0.0 - self._setup.scene.word.llr[position])

    def replay(
        self,
        replay: Replay,
        second: Experiment | None = None,
        number: int = 0,
        then: Callable[[], object] = lambda: None,
    ) -> None:
        own, code = self._setup.scene.without_replay(), replay.experiment.code
        keep = code != own.collection.code or own.word.address is None
        keep = keep or replay.experiment.channel != own.channel or bool(replay.words)
        scene = replace(own, replay=replay, own_word=own.word if keep else None, second=second)

        def show(word: Word) -> None:
            self._commit("replay failure", scene, word)
            then()

        self.task.start(lambda _: replay.word(number), show)

    @property
    def failure_number(self) -> int | None:
        """Which of the replayed failures the word is, unless it has been edited."""
        scene = self._setup.scene
        return scene.replay.number_of(scene.word) if scene.replay else None

    def step_failure(self, by: int) -> None:
        if replay := self._setup.scene.replay:
            number = ((self.failure_number or 0) + by) % len(replay.failures)
            self.replay(replay, self._setup.scene.second, number)

    def leave_replay(self) -> None:
        self._setup.commit("leave replay", self._setup.scene.without_replay())

    def _commit(self, text: str, scene: Scene, word: Word) -> None:
        self._setup.commit(text, replace(scene, word=word))

    def _follow(self) -> None:
        self.address = self._setup.scene.word.address or self.address
        self.task.cancel()


def _more_often_shared(low: Experiment, high: Experiment) -> BoolArray:
    """The vectors that lie in clearly more subspaces of the second collection."""
    assert low.collection is not None
    assert high.collection is not None
    excess = coverage(high.collection.array, low.code.m) - coverage(
        low.collection.array, low.code.m
    )
    shared: BoolArray = (excess > 0) & (2 * excess >= excess.max())
    return shared
