"""Running jobs on this computer."""

import threading
import time
from typing import Any

from pcpa.arrays import check_int
from pcpa.cancel import Cancel
from pcpa.simulation.backends.base import THREAD_NAME, Done, Job
from pcpa.simulation.backends.cores import available_cores
from pcpa.simulation.backends.user_jobs import ChildProcesses, run_in_thread

MAX_THREADS = 4096
_JOBS_PER_SECOND = 200  # More than this, and the threads would queue for Python's lock.


class Threads:
    """The kernels release Python's lock. Code from a user's file runs in child processes."""

    status = ""

    def __init__(self, count: int | None = None) -> None:
        wanted = min(available_cores(), MAX_THREADS) if count is None else count
        self.threads = check_int(wanted, "the number of threads", 1, MAX_THREADS)
        self.batch_seconds = max(0.1, self.threads / _JOBS_PER_SECOND)
        self._running: list[threading.Thread] = []
        self._children = ChildProcesses()

    def slots(self) -> int:
        return self.threads

    def submit(self, job: Job, cancel: Cancel, done: Done) -> None:
        def work() -> None:
            try:
                result = self.run(job, cancel)
            except Exception as error:
                result = error
            done(result)

        thread = threading.Thread(target=work, name=THREAD_NAME, daemon=True)
        thread.start()
        self._running = [*filter(threading.Thread.is_alive, self._running), thread]

    def run(self, job: Job, cancel: Cancel) -> Any:
        loaded = job.experiment.settings.user_class
        if loaded is None:
            return job.run(cancel)
        return (self._children.run if loaded.instance is None else run_in_thread)(job, cancel)

    def close(self, timeout_seconds: float) -> None:
        """A thread that is compiling, or in a user's object, cannot stop and is left behind."""
        self._children.close()
        deadline = time.monotonic() + timeout_seconds
        for thread in self._running:
            thread.join(max(0, deadline - time.monotonic()))
