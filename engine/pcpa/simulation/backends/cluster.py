"""Running jobs on a Dask cluster."""

import hashlib
import logging
import pickle
import queue
import sys
import threading
import time
from contextlib import suppress
from functools import cache, partial
from operator import methodcaller
from pathlib import Path
from typing import Any

from pcpa.cancel import Cancel
from pcpa.channels.registry import CHANNELS
from pcpa.code import ReedMuller
from pcpa.simulation.backends.base import THREAD_NAME, BackendError, Done, Job
from pcpa.simulation.backends.user_jobs import ChildProcesses, PackedJob, Reply
from pcpa.version import __version__

_JOBS_PER_SECOND = 50  # A small share of what a scheduler can pass on.
_BATCH_SECONDS = (2.0, 60.0)
_POLL_SECONDS = 0.02
_COUNT_SECONDS = 1.0


class Cluster:
    """One thread talks to the scheduler, and it connects on first use, so nothing here blocks."""

    def __init__(self, address: str, timeout_seconds: float = 5.0) -> None:
        self.address, self._timeout = address, timeout_seconds
        self.threads = 0
        self._client: Any = None
        self._counted = -float("inf")
        self._new: queue.SimpleQueue[tuple[Job, Cancel, Done]] = queue.SimpleQueue()
        self._sent: list[tuple[Any, Job, Cancel, Done]] = []
        self._closed = threading.Event()
        self._coordinator = threading.Thread(target=self._coordinate, name=THREAD_NAME, daemon=True)

    @property
    def batch_seconds(self) -> float:
        return min(max(self.threads / _JOBS_PER_SECOND, _BATCH_SECONDS[0]), _BATCH_SECONDS[1])

    @property
    def status(self) -> str:
        if self._client is None or self.threads:
            return ""
        return f"Waiting for workers, however long it takes: dask worker {self.address}"

    def slots(self) -> int:
        """Two for each worker thread, so that none waits for the network."""
        return max(2 * self.threads, 1)

    def connect(self) -> None:
        """Make sure that the scheduler answers, and count its workers' threads."""
        try:
            import distributed
        except ImportError:
            raise BackendError(
                'A scheduler needs the extra "cluster". In the project\'s folder, '
                'run: pip install ".[cluster]"'
            ) from None
        for name in ("distributed", "tornado", "asyncio"):  # They log tracebacks of lost peers.
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        try:
            if self._client is None:
                self._client = distributed.Client(
                    self.address, timeout=self._timeout, set_as_default=False
                )
            if time.monotonic() - self._counted > _COUNT_SECONDS:
                self.threads, self._counted = self._count_threads(), time.monotonic()
        except Exception as error:
            raise self._unreachable() from error

    def submit(self, job: Job, cancel: Cancel, done: Done) -> None:
        self._new.put((job, cancel, done))
        if self._coordinator.ident is None:
            self._coordinator.start()

    def close(self, timeout_seconds: float) -> None:
        self._closed.set()
        if self._coordinator.is_alive():
            self._coordinator.join(timeout_seconds)
        self._disconnect()

    def _count_threads(self) -> int:
        client = self._client
        workers = client.sync(client.scheduler.ncores, callback_timeout=6 * self._timeout)
        return int(sum(workers.values()))

    def _coordinate(self) -> None:
        while not self._closed.wait(_POLL_SECONDS):
            new = [self._new.get() for _ in range(self._new.qsize())]
            # Dask drops a task once its future is forgotten.
            self._sent = [entry for entry in self._sent if not entry[2].is_set()]
            waiting = [entry[-1] for entry in new] + [entry[-1] for entry in self._sent]
            if not waiting:
                continue
            try:
                self.connect()
                self._send([entry for entry in new if not entry[1].is_set()])
                self._collect()
            except Exception as error:
                self._sent = []
                self._disconnect()
                for done in waiting:
                    done(error if isinstance(error, BackendError) else self._unreachable())

    def _send(self, entries: list[tuple[Job, Cancel, Done]]) -> None:
        tasks, sent = [], []
        for job, cancel, done in entries:
            try:
                tasks.append(self._task(job))
                sent.append((job, cancel, done))
            except ValueError as error:
                done(error)
        if tasks:
            futures = self._client.map(methodcaller("__call__"), tasks, key="pcpa", pure=False)
            self._sent += [(f, *entry) for f, entry in zip(futures, sent, strict=True)]

    def _task(self, job: Job) -> partial[Any]:
        """A call of `admission.admit_and_run`, sent as source text.

        A worker may lack pcpa, and bytecode would crash another version of Python.
        """
        packed = pickle.dumps(PackedJob.of(job))
        arguments = sys.version_info[:2], __version__, noise_fingerprint(), packed
        names = {"source": _admission_source(), "arguments": arguments}
        return partial(eval, "exec(source, globals()) or admit_and_run(*arguments)", names)

    def _collect(self) -> None:
        ready, rest = list[tuple[Any, Job, Done]](), []
        for future, job, cancel, done in self._sent:
            if future.status == "finished":
                ready.append((future, job, done))
            elif future.status == "error":
                raise BackendError(
                    f"The cluster at {self.address} lost a batch "
                    f"({type(future.exception()).__name__}). Check its workers' logs."
                )
            elif future.status == "cancelled":
                raise self._unreachable()
            else:
                rest.append((future, job, cancel, done))
        self._sent = rest
        results = self._client.gather([future for future, *_ in ready]) if ready else []
        for (_, job, done), result in zip(ready, results, strict=True):
            done(BackendError(result) if isinstance(result, str) else result.open(job))

    def _unreachable(self) -> BackendError:
        return BackendError(
            f"The Dask scheduler at {self.address} cannot be reached. Check the address, "
            "and that `dask scheduler` is running there."
        )

    def _disconnect(self) -> None:
        client, self._client, self.threads = self._client, None, 0
        self._counted = -float("inf")
        if client is not None:
            with suppress(Exception):
                client.close(timeout=1)


@cache
def _admission_source() -> str:
    return Path(__file__).with_name("admission.py").read_text(encoding="utf-8")


_WORKERS_CHILDREN = ChildProcesses()


def run_on_worker(pickled_job: bytes) -> Reply:
    """Users' code gets child processes here too, so that it keeps all of a worker's cores busy."""
    job: PackedJob = pickle.loads(pickled_job)
    return _WORKERS_CHILDREN.run_packed(job, Cancel()) if job.source else job.run()


@cache
def noise_fingerprint() -> str:
    """A hash of a few words from every channel."""
    digest = hashlib.sha256()
    for channel in CHANNELS.values():
        for array in channel(ReedMuller(3, 7)).transmit(2.5, seed=1, start=10**9, words=64):
            digest.update(array.tobytes())
    return digest.hexdigest()
