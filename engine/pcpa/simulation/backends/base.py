"""What the runner asks of the place where jobs run."""

from collections.abc import Callable
from typing import Any, Protocol

from pcpa.cancel import Cancel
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

    @property
    def most_seconds(self) -> float:
        """The time limit of its point, or infinity. A user's decoder far past it is given up."""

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
