"""Running curves to their end, for `pcpa.simulate` and `pcpa simulate` alike."""

import signal
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from pcpa.analysis.cautions import caution_lines
from pcpa.analysis.theory import waterfall_start_db
from pcpa.simulation.backends.base import Backend
from pcpa.simulation.backends.cluster import Cluster
from pcpa.simulation.backends.threads import Threads
from pcpa.simulation.counting.counts import StopRule
from pcpa.simulation.curve import FAILED, Curve
from pcpa.simulation.experiment import Experiment
from pcpa.simulation.joining import absorb
from pcpa.simulation.scheduling.runner import Runner
from pcpa.simulation.splitting.estimate import Goal
from pcpa.storage.atomic import FileInUse
from pcpa.storage.checkpoint import Checkpoint
from pcpa.storage.lock import exclusive

_TICK_SECONDS = 0.2
_SAVE_SECONDS = 1.0
# After a save, wait so many times as long as it took, so that saving takes 5 % of a run at most.
_SAVE_PAUSE = 20


@dataclass
class RunOutcome:
    curves: list[Curve] = field(default_factory=list)
    interrupted: bool = False
    backend_problem: str = ""
    save_problem: str = ""
    saved: bool = False
    """Whether the counts are in a file: the one asked for, or one beside it."""
    stored: Sequence[Curve] = ()
    """All that the file holds."""

    @property
    def failures(self) -> list[str]:
        return [f"{c.name} {c.halted}" for c in self.curves if c.halted.startswith(FAILED)]

    @property
    def cautions(self) -> list[str]:
        """What is withheld or in doubt, also against counts from the file."""
        held = {curve.experiment: curve for curve in self.stored}
        whole = (absorb(curve, held.get(curve.experiment, curve)) for curve in self.curves)
        return [line for curve in whole for line in caution_lines(curve)]


@contextmanager
def open_checkpoint(out: Path | None) -> Iterator[Checkpoint | None]:
    if out is None:
        yield None
        return
    with exclusive(out):
        yield Checkpoint(out)


def stop_rule(method: str, limits: StopRule, precision: float | None) -> StopRule | Goal:
    """The method's rule. A limit that only the other method knows is refused, not ignored."""
    if method == "counting":
        if precision is not None:
            raise ValueError("a precision needs the method splitting; counting stops by errors")
        return limits
    if method != "splitting":
        raise ValueError(f"the method must be counting or splitting, not {method!r}")
    if limits != StopRule(seconds=limits.seconds):
        raise ValueError(
            "splitting stops at its precision or its time limit, "
            "and takes no limit on errors, words or the WER"
        )
    return Goal(Goal.precision if precision is None else precision, limits.seconds)


def plan_curves(
    experiments: Iterable[Experiment],
    ebn0_db: Sequence[float] | None,
    stop: StopRule | Goal,
    checkpoint: Checkpoint | None,
    names: Mapping[Experiment, str] | None = None,
) -> list[Curve]:
    """A curve for each distinct experiment, with any counts that the file holds already.

    With no `ebn0_db`, each finds its own range. `names` replace the default ones.
    """
    curves: list[Curve] = []
    for experiment in dict.fromkeys(experiments):
        taken = {curve.name for curve in curves}
        name = experiment.name_apart_from(taken, (names or {}).get(experiment, ""))
        curve = Curve(name, experiment)
        if ebn0_db is not None:
            curve = curve.extended(ebn0_db, stop)
        elif isinstance(stop, StopRule):
            curve = curve.finding_range(waterfall_start_db(experiment.code), stop)
        else:
            raise ValueError("splitting needs the Eb/N0 to reach, such as 2:1:7")
        curves.append(checkpoint.resume(curve) if checkpoint else curve)
    return curves


def make_backend(threads: int | None, scheduler: str | None) -> Backend:
    """Refuses a scheduler that does not answer, before any file is touched."""
    local = Threads(threads)
    if not scheduler:
        return local
    cluster = Cluster(scheduler)
    cluster.connect()
    return cluster


def run_curves(
    curves: Sequence[Curve],
    backend: Backend,
    checkpoint: Checkpoint | None,
    progress: bool,
    signals: Sequence[int] = (signal.SIGINT,),
) -> RunOutcome:
    """Run until all is done or one of the signals comes, saving every second."""
    runner = Runner(backend)
    for curve in curves:
        runner.add(curve)
    with ExitStack() as stack:
        stack.callback(runner.close)
        saver = _Saver(runner, checkpoint)
        interrupted = stack.enter_context(_interruption(signals))
        display = None
        if progress:
            from pcpa.library.progress import Progress

            display = stack.enter_context(Progress(runner))
        runner.start()
        while not runner.wait(_TICK_SECONDS) and not interrupted.is_set():
            if display:
                display.update()
            saver.save_if_due()
        runner.pause()
        outcome = RunOutcome(list(runner.curves().values()), interrupted.is_set(), runner.problem)
        return saver.save_last(outcome)


class _Saver:
    def __init__(self, runner: Runner, checkpoint: Checkpoint | None) -> None:
        self._runner, self._checkpoint = runner, checkpoint
        self._due, self._warned = 0.0, False
        self._save(tolerated=FileInUse)  # A path that cannot be written fails before any work.

    def save_if_due(self) -> None:
        if time.monotonic() >= self._due:
            self._save(tolerated=ValueError)

    def save_last(self, outcome: RunOutcome) -> RunOutcome:
        if self._checkpoint is None:
            return outcome
        try:
            self._checkpoint.save(outcome.curves, last=True)
        except ValueError as error:
            return replace(outcome, save_problem=str(error), saved=isinstance(error, FileInUse))
        return replace(outcome, saved=True, stored=self._checkpoint.curves)

    def _save(self, tolerated: type[ValueError]) -> None:
        began = time.monotonic()
        try:
            if self._checkpoint:
                self._checkpoint.save(self._runner.curves().values())
        except tolerated as error:
            if not self._warned:
                print(f"Warning: {error}. The run goes on.", file=sys.stderr)
            self._warned = True
        ended = time.monotonic()
        self._due = ended + max(_SAVE_SECONDS, _SAVE_PAUSE * (ended - began))


@contextmanager
def _interruption(numbers: Sequence[int]) -> Iterator[threading.Event]:
    """Turn signals into a flag, so that none can cut a save short. Only the main thread can."""
    event = threading.Event()
    with ExitStack() as stack:
        for number in numbers if threading.current_thread() is threading.main_thread() else ():
            previous = signal.signal(number, lambda *_: event.set())
            stack.callback(signal.signal, number, previous or signal.SIG_DFL)
        yield event
