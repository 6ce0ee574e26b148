"""Choosing the second setup, which decodes the same word beside the first."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject

from pcpa.analysis import pairing
from pcpa.decoders.registry import DecoderSettings
from pcpa.simulation.curve import Curve
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.words.word import Word
from pcpa.storage.scene import Replay, Scene, Tally
from pcpa.subspaces.collection import Collection, check_projects, count_subspaces
from pcpa_gui.models.setup import Setup, with_correlation
from pcpa_gui.models.step.playback import Playback
from pcpa_gui.models.step.word_source import WordSource
from pcpa_gui.models.tasks import Task, TaskContext

FEW_BITS = 4
# The ratio of a high r_S to the least, as between the paper's collections for RM(3,5).
_HIGH_OVERLAP = 31 / 9


class Comparing(QObject):
    def __init__(
        self, parent: QObject, setup: Setup, words: WordSource, playback: Playback
    ) -> None:
        super().__init__(parent)
        self._setup, self._words, self._playback = setup, words, playback
        self.task = Task(self)
        setup.changed.connect(self.task.cancel)

    def with_overlap(self, high: bool, then: Callable[[], object] = lambda: None) -> None:
        """The same decoder with as many subspaces, which overlap much or as little as can be."""

        def make(scene: Scene, job: TaskContext) -> Experiment:
            code, own = scene.collection.code, scene.collection
            check_projects(code)
            if code.r == 2:
                raise ValueError("at order 2 no two subspaces overlap: choose r = 3 or more")
            if not scene.settings.takes_collection or len(own) == count_subspaces(code):
                raise ValueError("that needs PCPA with some of the subspaces, not all")
            target = round(_HIGH_OVERLAP * own.correlation_bound) if high else 0
            other = Collection.nearest_correlation(code, len(own), target, cancel=job)
            return replace(scene.own_experiment(), collection=with_correlation(other))

        self._start(make, then)

    def contrast_overlap(self, before_search: Callable[[], object]) -> None:
        """Compare low with high overlap, and find a word on which only the high one fails."""
        own = self._setup.shown.collection
        is_low = 2 * own.correlation <= (1 + _HIGH_OVERLAP) * own.correlation_bound

        def find() -> None:
            before_search()
            # At distance 2, any two errors make a codeword, and overlap cannot help with them.
            self._words.find_repaired_by("left" if is_low else "right", by_overlap=own.code.d > 2)

        self.with_overlap(is_low, find)

    def contrast_soft(self) -> None:
        """Find a word that soft PCPA repairs, and PCPA with the same subspaces does not."""
        own = self._setup.shown.settings
        names: list[str] = ["rule", "bits"] if own.heeds_bits else []
        shared = {name: own.values[name] for name in names if name in own.values}
        soft, hard = (
            own if own.kind == kind else DecoderSettings(kind).with_any_of(shared)
            for kind in ("soft", "pcpa")
        )
        self._contrast(soft, hard)

    def contrast_bits(self) -> None:
        """Find a word that floating point repairs, and few bits do not. Both use min-sum."""
        own = self._setup.shown.settings
        if not own.heeds_bits:
            own = DecoderSettings()
        floating = own.with_any_of({"rule": "min-sum", "bits": None, "clip": None})
        self._contrast(floating, own.with_values(bits=FEW_BITS))

    def _contrast(self, better: DecoderSettings, worse: DecoderSettings) -> None:
        shown = self._setup.shown

        def work(_: TaskContext) -> Scene:
            check_projects(shown.collection.code)
            return replace(shown, settings=better, second=shown.own_experiment(worse).checked())

        def take(scene: Scene) -> None:
            self._setup.commit("compare", scene)
            self._open()
            self._words.find_repaired_by("left")

        self.task.start(work, take)

    def with_other_rule(self) -> None:
        def make(scene: Scene, _: TaskContext) -> Experiment:
            if scene.settings.fixed_point:
                raise ValueError("with bits, the rule is always min-sum")
            other = "min-sum" if scene.settings.values.get("rule") == "exact" else "exact"
            return scene.own_experiment(scene.settings.with_values(rule=other))

        self._start(make)

    def with_decoder(self, kind: DecoderSettings) -> None:
        self._start(lambda scene, _: scene.own_experiment(kind.taking_over(scene.settings)))

    def with_itself(self) -> None:
        """Keep a copy on the right, while the user changes the left."""
        self._start(lambda scene, _: scene.own_experiment())

    def replay_differences(self, first: Curve, second: Curve, ebn0_db: float) -> None:
        found = differences(first, second)[ebn0_db]
        counts = map(len, (found.both, found.only_first, found.only_second))
        words = tuple(sorted(found.only_first + found.only_second))
        tally = Tally(second.name, found.words, *counts)
        replay = Replay(first.name, first.experiment, ebn0_db, words, tally)
        self._words.replay(replay, second.experiment, then=self._open)

    def swap(self) -> None:
        scene = self._setup.scene
        if (second := scene.compared) is None:
            return
        swapped = scene.with_setup(second)
        if (replay := scene.replay) and (tally := replay.tally):
            turned = replace(
                tally,
                second_name=replay.name,
                only_first=tally.only_second,
                only_second=tally.only_first,
            )
            other = replace(replay, name=tally.second_name, experiment=second, tally=turned)
            swapped = replace(scene, replay=other)

        def work(_: TaskContext) -> Scene:
            word = scene.word
            if word.address:
                word = Word.simulated(second.code, replace(word.address, channel=second.channel))
            return replace(swapped, word=word, second=scene.experiment())

        self.task.start(work, lambda made: self._setup.commit("swap sides", made))

    def stop(self) -> None:
        self._playback.close()
        self._setup.commit("stop comparing", self._with_second(None))

    def _start(
        self,
        make: Callable[[Scene, TaskContext], Experiment],
        then: Callable[[], object] = lambda: None,
    ) -> None:
        shown = self._setup.shown

        def work(job: TaskContext) -> Experiment:
            if (second := make(shown, job)).obstacle:
                raise ValueError(f"{second.decoder_name} {second.obstacle}")
            return second.checked()

        def take(second: Experiment) -> None:
            self._setup.commit("compare", self._with_second(second))
            self._open()
            then()

        self.task.start(work, take)

    def _with_second(self, second: Experiment | None) -> Scene:
        """A replay of two curves' differences ends when one of them goes."""
        scene = self._setup.scene
        paired = scene.replay and scene.replay.tally
        return replace(self._setup.shown if paired else scene, second=second)

    def _open(self) -> None:
        self._playback.open("compare")


def differences(first: Curve, second: Curve) -> dict[float, pairing.Comparison]:
    """For each Eb/N0 that both have words at. Raises ValueError if they decode other words."""
    one, other = first.experiment, second.experiment
    if one.code != other.code:
        raise ValueError(f"one curve is for {one.code} and the other for {other.code}")
    if one.seed != other.seed:
        raise ValueError(f"with seeds {one.seed} and {other.seed} they decode different words")
    found = {
        point.ebn0_db: pairing.compare(point.counts, partner.counts)
        for point in first.points
        if (partner := second.point(point.ebn0_db))
    }
    return {ebn0_db: each for ebn0_db, each in found.items() if each.words}
