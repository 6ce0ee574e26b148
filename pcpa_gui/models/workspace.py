"""All that one window holds, and the actions that span its parts."""

import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from pcpa.analysis.intervals import interval
from pcpa.cancel import Cancel
from pcpa.channels.base import DEFAULT_SEED
from pcpa.code import ReedMuller
from pcpa.decoders.registry import DECODERS, DecoderSettings, ml_settings
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.sweep import combinations, sweep_names
from pcpa.storage.scene import Scene
from pcpa.storage.view_state import ViewState
from pcpa.storage.workspace import Document, Lesson, Plan, Snapshot
from pcpa.subspaces.collection import Collection, check_projects
from pcpa_gui.models import resources
from pcpa_gui.models.decoders import Decoders
from pcpa_gui.models.presets import Preset
from pcpa_gui.models.selection import Selection, remembered_focus
from pcpa_gui.models.set_aside import SetAside
from pcpa_gui.models.setup import Setup, with_correlation
from pcpa_gui.models.simulate.results_watcher import ResultsWatcher
from pcpa_gui.models.simulate.simulation import Simulation
from pcpa_gui.models.step.comparing import Comparing
from pcpa_gui.models.step.decoding import Decoding
from pcpa_gui.models.step.playback import Playback
from pcpa_gui.models.step.word_source import WordSource
from pcpa_gui.models.subspaces.overlap import PAPER_EBN0_DB, PAPER_WORDS, Overlap
from pcpa_gui.models.tasks import Task, TaskContext


class Workspace(QObject):
    status_message = Signal(str)
    """News for the status bar."""
    failed = Signal(str)
    """A refusal that the user must read."""
    saved = Signal()
    loaded = Signal(object)
    """The document that has replaced everything."""
    lesson_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        opening = resources.opening_document()
        self.setup = Setup(self, opening.scene)
        self.selection = Selection(self)
        self.decoding = Decoding()
        self.words = WordSource(self, self.setup, self.decoding)
        self.playback = Playback(self, self.setup, self.selection, self.decoding)
        self.comparing = Comparing(self, self.setup, self.words, self.playback)
        self.comparing.task.failed.connect(self.failed)
        self.overlap = Overlap(self, self.setup)
        self.simulation = Simulation(self, self.setup.history)
        self.results_watcher = ResultsWatcher(self, self.simulation)
        self.decoders = Decoders(self, self.setup, self.simulation)
        self.decoders.changed.connect(self.playback.retrace_if_lacking)
        self.decoders.status_message.connect(self.status_message)
        self.compiling, self.sweeping = Task(self), Task(self)
        self.lesson, self.set_aside = Lesson(), SetAside()
        self._code = self.setup.code
        self._preset_plan: Plan | None = None
        self._saved: tuple[Any, ...] | None = None
        self.setup.collection_changed.connect(self._follow_code)
        self.simulation.failed.connect(self.failed)
        for task in (self.words.task, self.overlap.measuring, self.sweeping, self.decoders.loading):
            task.failed.connect(self.failed)
        self.load(opening)

    def document(self) -> Document:
        """What is saved: the user's own work, whichever moment is on show."""
        shown, explored = self.snapshot(), None
        if self.set_aside.is_explored(self.setup.scene):
            explored = replace(shown, curves=(), overlays=())
        return Document(**vars(self.set_aside.own(shown)), lesson=self.lesson, explored=explored)

    def snapshot(self) -> Snapshot:
        """What is on show."""
        simulation, scene, animation = self.simulation, self.setup.scene, self.playback.animation
        if animation and animation.scene == scene:
            scene = replace(scene, recorded=animation.recorded)
        return Snapshot(
            **vars(scene),
            place=self.playback.place(),
            plan=simulation.plan,
            curves=tuple(simulation.curves.values()),
            overlays=simulation.overlays,
            plot=simulation.options,
        )

    def load(self, document: Document) -> None:
        self.set_aside = SetAside()
        self.sweeping.cancel()
        self.results_watcher.clear()
        self.playback.restore(document.place)
        self.setup.reset(document.scene)
        self.selection.reset(
            replace(document.place, focus=document.place.focus or remembered_focus())
        )
        self.simulation.reset(document.curves, document.overlays, document.plot, document.plan)
        self.set_lesson(document.lesson)
        self.loaded.emit(document)
        self.mark_saved(self.work())

    def set_lesson(self, lesson: Lesson) -> None:
        self.lesson = lesson
        self.lesson_changed.emit()

    @property
    def modified(self) -> bool:
        return self.work() != self._saved

    def mark_saved(self, work: tuple[Any, ...] | None) -> None:
        self._saved = work
        self.saved.emit()

    def work(self) -> tuple[Any, ...]:
        """What would be lost without saving. Where the user is looking does not count."""
        aside, shown = self.set_aside, self.setup.scene
        own = aside.own(self.snapshot())
        scenes = own.scene, aside.is_explored(shown) and shown
        return scenes, own.curves, own.overlays, own.plot, own.plan, self.lesson

    def apply(self, preset: Preset) -> None:
        self.setup.building.start(lambda _: preset.build(), lambda made: self._enter(preset, *made))

    def add_curve(
        self, kind: DecoderSettings | None = None, then: Callable[[], object] = lambda: None
    ) -> None:
        """Add the current setup as a curve or a sweep, or the same with another decoder."""
        scene = self.setup.shown
        experiment = scene.own_experiment(kind and kind.taking_over(scene.settings))
        if experiment.obstacle:
            self.failed.emit(f"{experiment.decoder_name} {experiment.obstacle}")
            return

        lists = {} if kind else self.setup.sweep

        def work(_: TaskContext) -> dict[Experiment, str]:
            swept = combinations(experiment.settings, lists)
            return sweep_names(replace(experiment, settings=each).checked() for each in swept)

        def add(names: dict[Experiment, str]) -> None:
            before = len(self.simulation.curves)
            self._add(names)
            for parameter in list(lists)[:1]:
                options = replace(self.simulation.options, cost_parameter=parameter)
                self.simulation.set_options(options)
            self.selection.move(view="simulate")
            if len(self.simulation.curves) == before:
                self.status_message.emit(
                    "That curve is there already, and now has the points of the Run tab."
                )
            then()

        task = Task(self)  # Its own, so that a second curve does not cancel the first.
        task.failed.connect(self.failed)
        task.start(work, add)
        task.busy_changed.connect(task.deleteLater)

    def add_sweep(self, collections: Callable[[Collection, Cancel], list[Collection]]) -> None:
        """Run the current setup with each of the collections that are made from its own."""
        scene = self.setup.shown
        swept = scene.own_experiment()
        if not scene.settings.takes_collection:
            swept = scene.own_experiment(DecoderSettings().taking_over(scene.settings))

        def work(job: TaskContext) -> list[Experiment]:
            check_projects(scene.collection.code)
            built = collections(scene.collection, job)
            return [replace(swept, collection=with_correlation(collection)) for collection in built]

        self.sweeping.start(work, self._run)

    def add_ml_curves(self) -> None:
        """Run AED, or at first order the FHT, for each code and channel on show, or the setup's."""
        simulation = self.simulation
        shown = [simulation.curves[key].experiment for key in simulation.visible]
        wanted = dict.fromkeys(
            Experiment(each.code, ml_settings(each.code), channel=each.channel)
            for each in shown or [self.setup.shown.own_experiment()]
            if not each.channel.obstacle
        )
        present = {replace(each, seed=DEFAULT_SEED) for each in shown}
        if missing := [experiment for experiment in wanted if experiment not in present]:
            self._run(missing)

    def start(self) -> None:
        if self.simulation.curves:
            self.simulation.start()
        else:
            self.add_curve(then=self.simulation.start)

    def warm_up(self) -> None:
        """Compile or load the kernels ahead of their first use, the most needed first."""

        def work(job: TaskContext) -> None:
            collection = Collection.all(code := ReedMuller(3, 5))
            interval(1, 2)  # Imports SciPy.
            for kind in DECODERS:
                settings = DecoderSettings(kind).fitted_to(code)  # The FHT shares Plotkin's kernel.
                _ = Experiment(code, settings, collection).compiled_decoder
                # The compiler does one thing at a time, and a waiting curve goes first.
                while self.simulation.warming_up and not job.is_set():
                    time.sleep(0.05)
                job.check()

        self.compiling.start(work, lambda _: None)

    def _enter(self, preset: Preset, scene: Scene, experiments: list[Experiment]) -> None:
        self.playback.restore(replace(preset.place, speed=self.playback.speed))
        self.setup.commit("preset", scene)
        stays = preset.place == ViewState() and self.selection.state.view == "subspaces"
        view = "subspaces" if stays else preset.place.view
        self.selection.reset(replace(preset.place, view=view, focus=remembered_focus()))
        if preset.place.panel == "frequency":
            self.overlap.measure(PAPER_EBN0_DB, PAPER_WORDS)
        if experiments:
            simulation, earlier = self.simulation, self.simulation.visible
            simulation.stop(earlier)
            simulation.edit(earlier, lambda curve: replace(curve, visible=False))
            simulation.set_plan(preset.plan)
            self._preset_plan = preset.plan
            keys = self._run(experiments)
            if preset.deeper:
                simulation.go_deeper([key for key in keys if not simulation.curves[key].estimates])
            reference = list(simulation.curves).index(keys[preset.plot.reference])
            simulation.set_options(replace(preset.plot, reference=reference))
            if set(earlier) - set(keys):
                self.status_message.emit(
                    "Your earlier curves are stopped and hidden; tick them to see them."
                )

    def _add(self, names: Mapping[Experiment, str]) -> list[int]:
        return [self.simulation.add(each, name) for each, name in names.items()]

    def _run(self, experiments: Iterable[Experiment]) -> list[int]:
        keys = self._add(sweep_names(experiments))
        self.simulation.start()
        return keys

    def _follow_code(self) -> None:
        """A preset's Eb/N0 range was for its own code, but one that the user typed stays."""
        old, self._code, plan = self._code, self.setup.code, self.simulation.plan
        if old != self._code:
            self.selection.move(subspace=0, partner=1, bit=None, pair_errors=())
            if plan == self._preset_plan:
                self.simulation.set_plan(replace(plan, ebn0=""))
