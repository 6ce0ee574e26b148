"""The curves and their runner, as the window sees them."""

import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoStack

from pcpa.analysis.deeper import deeper
from pcpa.analysis.overlay import Overlay
from pcpa.analysis.theory import waterfall_start_db
from pcpa.cancel import Cancel
from pcpa.plotting.cost_data import CostData, cost_data
from pcpa.plotting.plot_data import PlotData, plot_data
from pcpa.simulation.backends.base import Backend, Job
from pcpa.simulation.backends.cluster import Cluster
from pcpa.simulation.backends.threads import Threads
from pcpa.simulation.curve import FAILED, Curve, can_split
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.scheduling.runner import Runner
from pcpa.storage.plot_options import PlotOptions
from pcpa.storage.workspace import Plan
from pcpa_gui.models.setup import Change
from pcpa_gui.models.tasks import THREAD_NAME

STOPPED = "stopped by you"


class LowPriorityThreads(Threads):
    """Threads that give way to the window. Linux alone sets priorities by thread."""

    def run(self, job: Job, cancel: Cancel) -> Any:
        if sys.platform == "linux":
            with suppress(OSError):
                own = os.getpriority(os.PRIO_PROCESS, os.getpid())
                os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), own + 5)
        return super().run(job, cancel)


class Simulation(QObject):
    changed = Signal()
    """Anything: the curves, their counts, the overlays, the options, or whether it runs."""
    plan_changed = Signal()
    failed = Signal(str)

    def __init__(self, parent: QObject, history: QUndoStack) -> None:
        super().__init__(parent)
        self._history = history
        self._runner = Runner(LowPriorityThreads())
        self.threads, self.scheduler = self._runner.backend.threads, ""
        self._changing = False
        self._reference: object = None
        """The key of the curve or overlay to which gaps are measured. It may have been removed."""
        self.curves: dict[int, Curve] = {}
        """The latest snapshot, by a key that a curve keeps for life."""
        self.overlays: tuple[Overlay, ...] = ()
        self.options, self.plan = PlotOptions(), Plan()
        self.running = False
        self._timer = QTimer(self, interval=300)
        self._timer.timeout.connect(self.poll)

    @property
    def warming_up(self) -> bool:
        return self.running and self._runner.warming_up

    @property
    def backend(self) -> Backend:
        return self._runner.backend

    def plot_data(self) -> PlotData:
        return plot_data(list(self.curves.values()), self.overlays, self.options)

    def cost_data(self) -> CostData:
        return cost_data(list(self.curves.values()), self.options)

    def reset(
        self, curves: Iterable[Curve], overlays: tuple[Overlay, ...], plot: PlotOptions, plan: Plan
    ) -> None:
        self._runner.pause()
        for key in self._runner.curves():
            self._runner.change(key, lambda _: None)
        for curve in curves:
            self._runner.add(curve)
        self.curves, self.overlays, self.plan = self._runner.curves(), overlays, plan
        self._take_options(plot)
        self.plan_changed.emit()
        self.poll()

    def add(self, experiment: Experiment, name: str = "") -> int:
        """A curve with the plan's points and seed, or the equal one that is there already.

        `name` replaces the default name, but never one that the user has given.
        """
        experiment = replace(experiment, seed=self.plan.seed)
        if equal := [key for key, curve in self.curves.items() if curve.experiment == experiment]:
            held = self.curves[equal[0]].name
            name = name if name and held == experiment.name else held
            self.edit(equal[:1], lambda old: replace(self._planned(old), visible=True, name=name))
            return equal[0]
        taken = {c.name for c in self.curves.values() if c.experiment.code == experiment.code}
        curve = Curve(experiment.name_apart_from(taken, name), experiment)
        return self.insert(self._planned(curve))[0]

    def insert(self, *curves: Curve) -> list[int]:
        keys = [self._runner.add(curve) for curve in curves]
        if keys and not self.curves:
            self._reference = keys[0]
        self.poll()
        return keys

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Signal many changes once, at the end, since each signal redraws the view."""
        self._changing = True
        try:
            yield
        finally:
            self._changing = False
            self.poll()

    def edit(self, keys: Iterable[int], change: Callable[[Curve], Curve | None]) -> None:
        for key in [key for key in keys if key in self.curves]:
            self._runner.change(key, change)
        self.poll()

    def remove(self, key: int) -> None:
        kept = [self.curves[key]]

        def take(curve: Curve) -> None:
            kept[0] = curve

        def put_back() -> None:
            self._runner.add(kept[0], key)
            self.poll()

        self._history.push(Change("remove curve", lambda: self.edit([key], take), put_back))

    def set_overlays(self, text: str, overlays: tuple[Overlay, ...]) -> None:
        def show(shown: tuple[Overlay, ...]) -> None:
            self.overlays = shown
            if self._reference is None:
                self._take_options(self.options)
            self._follow_reference()
            self.changed.emit()

        before = self.overlays
        self._history.push(Change(text, lambda: show(overlays), lambda: show(before)))

    def set_options(self, options: PlotOptions) -> None:
        if options.reference == self.options.reference:
            self.options = options
        else:
            self._take_options(options)
        self.changed.emit()

    def set_plan(self, plan: Plan) -> None:
        self.plan = plan
        self.plan_changed.emit()

    def replan(self, plan: Plan) -> None:
        """Set the plan, and let the curves that have not begun follow it."""
        self.set_plan(plan)
        waiting = [key for key, curve in self.curves.items() if not curve.begun]
        self.edit([] if self.running else waiting, self._planned)

    def extend(self, keys: Sequence[int]) -> None:
        self.edit(keys, self._planned)
        self.start()

    def more_errors(self, keys: Sequence[int]) -> None:
        self.edit(keys, lambda curve: replace(curve.with_more_errors(), halted=""))
        self.start()

    def go_deeper(self, keys: Sequence[int]) -> None:
        """Curves on a channel that splitting does not serve stay as they are."""
        able = [key for key in keys if can_split(self.curves[key].experiment)]
        self.edit(able, lambda curve: replace(deeper(curve), halted=""))
        self.start()

    def start(self) -> None:
        """Run whatever is unfinished. If that is only stopped curves, run those again."""
        if not any(curve.wants_work for curve in self.curves.values()):
            self.edit(self.visible, lambda curve: replace(curve, halted=""))
        self._runner.start()
        self.poll()

    def pause(self) -> None:
        self._runner.pause()
        self.poll()

    def stop(self, keys: Iterable[int]) -> None:
        self.edit(keys, lambda curve: replace(curve, halted=STOPPED) if curve.wants_work else curve)
        if not any(curve.wants_work for curve in self.curves.values()):
            self.pause()

    def resume(self, keys: Iterable[int]) -> None:
        self.edit(keys, lambda curve: replace(curve, halted=""))
        self.start()

    @property
    def visible(self) -> list[int]:
        return [key for key, curve in self.curves.items() if curve.visible]

    def run_on(self, threads: int, scheduler: str) -> None:
        if (threads, scheduler) == (self.threads, self.scheduler):
            return
        self.threads, self.scheduler = threads, scheduler
        old, running = self._runner.backend, self._runner.running
        self._runner.pause()
        new: Backend = Cluster(scheduler) if scheduler else LowPriorityThreads(threads)
        self._runner.backend = new
        threading.Thread(target=old.close, args=(1.0,), name=THREAD_NAME, daemon=True).start()
        if running:
            self.start()

    def poll(self) -> None:
        if self._changing:
            return
        # Read in this order, so that a run never looks ended with its last counts missing.
        self.running = self._runner.running
        before, self.curves = self.curves, self._runner.curves()
        self._follow_reference()
        if not self.running:
            self._timer.stop()
        elif not self._timer.isActive():
            self._timer.start()
        self.changed.emit()
        if not self.running and (problem := self._runner.problem):
            self._runner.problem = ""
            self.failed.emit(f"{problem} All counts are kept.")
        for key, curve in self.curves.items():
            newly = key in before and curve.halted != before[key].halted
            if newly and curve.halted.startswith(FAILED) and curve.experiment.settings.source:
                self.failed.emit(f"The curve “{curve.name}” {curve.halted}")

    def close(self) -> None:
        self._timer.stop()
        self._runner.close(0.5)

    def _take_options(self, options: PlotOptions) -> None:
        self.options = options
        self._reference = dict(enumerate(self._keys())).get(options.reference)

    def _keys(self) -> list[object]:
        """An overlay is known by its points, since it may be renamed."""
        return [*self.curves, *((each.source, each.ebn0_db, each.wer) for each in self.overlays)]

    def _follow_reference(self) -> None:
        if self._reference is not None:
            keys = self._keys()
            position = keys.index(self._reference) if self._reference in keys else -1
            self.options = replace(self.options, reference=position)

    def _planned(self, curve: Curve) -> Curve:
        begun = replace(curve, points=tuple(p for p in curve.points if p.total.words), halted="")
        code, plan = curve.experiment.code, self.plan
        if not plan.ebn0:
            return begun.finding_range(waterfall_start_db(code), plan.stop)
        return replace(begun, finds_range=False).extended(plan.points(code), plan.stop)
