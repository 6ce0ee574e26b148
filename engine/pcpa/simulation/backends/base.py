"""What the runner asks of the place where jobs run, and how a job travels to another process."""

import pickle
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any, Protocol

from pcpa.cancel import Cancel
from pcpa.decoders.user import loading
from pcpa.simulation.experiment import Experiment

THREAD_NAME = "pcpa-simulation"

Done = Callable[[Any], None]
"""Takes a job's result, or the exception that ended it. It is never called within `submit`."""


class BackendError(Exception):
    """No job of any curve can run. The message tells the user why."""


class Job(Protocol):
    """A frozen dataclass, whose result is small and can be pickled."""

    @property
    def experiment(self) -> Experiment: ...

    def run(self, cancel: Cancel) -> Any: ...


class Backend(Protocol):
    @property
    def batch_seconds(self) -> float:
        """How long a job should take."""

    @property
    def threads(self) -> int:
        """How many jobs really run at once."""

    @property
    def status(self) -> str:
        """What the user should know while nothing happens, if anything."""

    def slots(self) -> int:
        """How many jobs to keep under way."""

    def submit(self, job: Job, cancel: Cancel, done: Done) -> None:
        """Start a job without waiting. `done` may be left uncalled once `cancel` is set."""

    def close(self, timeout_seconds: float) -> None: ...


def pack(job: Job) -> bytes:
    """The job, with the user's code that it needs. A scheduler passes this on unopened."""
    loaded = job.experiment.settings.user_class
    return pickle.dumps((loaded.pickled_loader if loaded else b"", pickle.dumps(job)))


def run_packed(packed: bytes) -> Any:
    """Run a job in a worker process, and return its result or its exception."""
    try:
        loader, pickled_job = pickle.loads(packed)
        if loader:
            loading.load_pickled(loader)
        job = pickle.loads(pickled_job)
        return replace(job, experiment=_first_seen(job.experiment)).run(Cancel())
    except Exception as error:
        return error


@lru_cache(maxsize=64)
def _first_seen(experiment: Experiment) -> Experiment:
    """The equal experiment that this worker met first, whose decoder is built already."""
    return experiment
