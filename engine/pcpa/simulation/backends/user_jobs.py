"""Running the jobs of users' decoders, in processes of their own where that is possible.

There the code needs no thread safety, runs on every core although it is plain Python, never holds
up the window, and can be ended if it hangs.
"""

import math
import os
import pickle
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import psutil

from pcpa.cancel import Cancel, Cancelled
from pcpa.child_process import ChildProcess, ProcessEnded
from pcpa.decoders.user import loading
from pcpa.decoders.user.checked import UserCodeError
from pcpa.decoders.user.watchdog import Watchdog, watch_this_thread
from pcpa.simulation.backends.base import THREAD_NAME, Job
from pcpa.simulation.experiment import Experiment

_CANCEL_SECONDS = 3.0  # A cancelled job may finish, since a new process takes about as long.
_KEPT_SOURCES = 8
_NICENESS = 5
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Reply:
    result: Any
    """The job's result, or the exception that ended it."""
    repeatable: bool = True

    @classmethod
    def of(cls, job: Job, cancel: Cancel) -> "Reply":
        try:
            return cls(job.run(cancel), getattr(job.experiment.decoder, "repeatable", True))
        except Exception as error:
            return cls(error)

    def open(self, job: Job) -> Any:
        """The result. What the job found out about a user's class is noted on that class."""
        settings = job.experiment.settings
        if not self.repeatable and settings.user_class:
            settings.user_class.unrepeatable.add(settings.parameters)
        return self.result


@dataclass(frozen=True)
class PackedJob:
    """A job on its way to another process, with the user's code that it needs."""

    job: bytes
    loader: bytes
    source: str
    most_seconds: float

    @classmethod
    def of(cls, job: Job) -> "PackedJob":
        settings = job.experiment.settings
        loader = settings.user_class.pickled_loader if settings.user_class else b""
        return cls(pickle.dumps(job), loader, settings.source, job.most_seconds)

    def run(self) -> Reply:
        try:
            if self.loader:
                loading.load_pickled(self.loader)
            job = pickle.loads(self.job)
        except Exception as error:
            return Reply(error)
        return Reply.of(replace(job, experiment=_first_seen(job.experiment)), Cancel())


@lru_cache(maxsize=64)
def _first_seen(experiment: Experiment) -> Experiment:
    """The equal experiment that this process met first, whose decoder is built already."""
    return experiment


@dataclass(frozen=True)
class _MethodCall:
    experiment: Experiment
    method: str
    arguments: tuple[object, ...]
    most_seconds: float = math.inf

    def run(self, cancel: Cancel) -> Any:
        return getattr(self.experiment.decoder, self.method)(*self.arguments)


class ChildProcesses:
    """A process serves one source, one job at a time, and is kept for the next job."""

    def __init__(self) -> None:
        self._idle: dict[str, list[ChildProcess]] = defaultdict(list)
        self._all: set[ChildProcess] = set()
        self._lock = threading.Lock()

    def call(self, experiment: Experiment, method: str, *arguments: object, cancel: Cancel) -> Any:
        """Call a method of the experiment's decoder, such as `trace`. Its faults are raised."""
        result = self.run(_MethodCall(experiment, method, arguments), cancel)
        if isinstance(result, Exception):
            raise result
        return result

    def run(self, job: Job, cancel: Cancel) -> Any:
        """The job's result, or the exception that ended it."""
        return self.run_packed(PackedJob.of(job), cancel).open(job)

    def run_packed(self, job: PackedJob, cancel: Cancel) -> Reply:
        watchdog, deadline = Watchdog(job.most_seconds), math.inf

        def watch() -> None:
            nonlocal deadline
            if cancel.is_set():
                deadline = min(deadline, time.monotonic() + _CANCEL_SECONDS)
            if time.monotonic() > deadline:
                raise Cancelled
            _check(watchdog)

        with self._lock:
            cancel.check()
            idle = self._idle[job.source]
            child = idle.pop() if idle else self._start()
        try:
            reply: Reply = child.call(job, watch, watchdog.set_running)
        except ProcessEnded as end:
            reply = Reply(UserCodeError(f"the decoder ended its process, with status {end}"))
        except UserCodeError as error:
            reply = Reply(error)
        finally:
            with self._lock:
                if child.alive:
                    self._idle[job.source].append(child)
                else:
                    self._all.discard(child)
        return reply

    def close(self) -> None:
        with self._lock:
            self._idle.clear()
            while self._all:
                self._all.pop().kill()

    def _start(self) -> ChildProcess:
        """Idle processes of other sources make room, so that reloading does not pile them up."""
        for age, others in enumerate(reversed(self._idle.values())):
            while len(others) > (1 if age < _KEPT_SOURCES else 0):
                self._all.discard(spare := others.pop())
                spare.kill()
        child = ChildProcess(f"{__name__}:serve", environment=_ONE_THREAD | dict(os.environ))
        with suppress(psutil.Error):
            process = psutil.Process(child.pid)
            lower = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", None)  # Windows has classes.
            process.nice(lower or process.nice() + _NICENESS)
        self._all.add(child)
        return child


def serve(job: PackedJob, set_running: Callable[[bool], None]) -> Reply:
    """In the child. The watchdog's clock is in the parent, which a hang cannot block."""
    relay = Watchdog(math.inf)
    relay.set_running = set_running  # type: ignore[assignment]
    watch_this_thread(relay)
    return job.run()


def run_in_thread(job: Job, cancel: Cancel) -> Any:
    """For a live object, which stays in this process. If it hangs, its thread is left behind."""
    watchdog, replies = Watchdog(job.most_seconds), list[Reply]()

    def work() -> None:
        watch_this_thread(watchdog)
        replies.append(Reply.of(job, cancel))

    thread = threading.Thread(target=work, name=THREAD_NAME, daemon=True)
    thread.start()
    while thread.is_alive():
        _check(watchdog)
        thread.join(0.05)
    return replies[0].open(job)


def _check(watchdog: Watchdog) -> None:
    if watchdog.expired:
        watchdog.release_lock()
        raise UserCodeError(
            f"it gave no answer for {watchdog.patience_seconds:.0f} s\n"
            "That is past the point's time limit. If the decoder is only slow, raise the limit."
        )
