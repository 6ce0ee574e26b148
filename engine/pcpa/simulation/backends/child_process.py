"""Running users' code in processes of its own.

There it needs no thread safety, runs on every core although it is plain Python, never holds up
the window, and can be ended if it hangs.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections import defaultdict
from contextlib import suppress
from typing import IO, Any

from pcpa.cancel import Cancel, Cancelled
from pcpa.decoders.user.checked import UserCodeError
from pcpa.simulation.backends.base import THREAD_NAME, Job, pack, run_packed

_GRACE_SECONDS = 3.0  # A cancelled job may finish, since a new process takes about as long.
_NICENESS = 5
_ENDED = object()
_SERVE = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from pcpa.simulation.backends.child_process import serve; serve()"
)


class ChildProcesses:
    """A process serves one source, one job at a time, and is kept for the next job."""

    def __init__(self) -> None:
        self._idle: dict[str, list[_Child]] = defaultdict(list)
        self._all: set[_Child] = set()
        self._lock = threading.Lock()

    def run(self, job: Job, cancel: Cancel) -> Any:
        with self._lock:
            cancel.check()
            idle = self._idle[job.experiment.settings.source]
            child = idle.pop() if idle else self._start()
        try:
            result = child.run(pack(job), cancel)
        except BaseException:
            self._all.discard(child)
            child.kill()
            raise
        idle.append(child)
        return result

    def close(self) -> None:
        with self._lock:
            self._idle.clear()
            while self._all:
                self._all.pop().kill()

    def _start(self) -> "_Child":
        """Idle processes of other sources make room, so that reloading does not pile them up."""
        for others in self._idle.values():
            while len(others) > 1:
                self._all.discard(spare := others.pop())
                spare.kill()
        self._all.add(child := _Child())
        return child


class _Child:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _SERVE],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"} | dict(os.environ),
            start_new_session=True,  # Ctrl-C is for the parent, which saves and then ends this.
        )
        self._results = _receive(self._process.stdout)
        self._send(sys.path)

    def run(self, packed: bytes, cancel: Cancel) -> Any:
        self._send(packed)
        deadline = float("inf")
        while time.monotonic() < deadline:
            with suppress(queue.Empty):
                if (result := self._results.get(timeout=0.05)) is _ENDED:
                    status = self._process.wait()
                    raise UserCodeError(f"the decoder ended its process, with status {status}")
                return result
            if cancel.is_set():
                deadline = min(deadline, time.monotonic() + _GRACE_SECONDS)
        raise Cancelled

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            assert self._process.stdin is not None
            self._process.stdin.close()

    def _send(self, message: object) -> None:
        assert self._process.stdin is not None
        with suppress(OSError, ValueError):  # The process has ended, which `run` reports.
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()


def _receive(stream: IO[bytes] | None, exit_at_end: bool = False) -> "queue.SimpleQueue[Any]":
    messages: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def read() -> None:
        assert stream is not None
        with stream, suppress(Exception):
            while True:
                messages.put(pickle.load(stream))
        if exit_at_end:
            os._exit(0)
        messages.put(_ENDED)

    threading.Thread(target=read, name=THREAD_NAME, daemon=True).start()
    return messages


def serve() -> None:
    """The child's main loop. It ends with its parent, also in the middle of a job."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    results, jobs = os.fdopen(os.dup(1), "wb"), _receive(sys.stdin.buffer, exit_at_end=True)
    with suppress(OSError):
        os.dup2(2, 1)  # What the decoder prints must not mix with the results.
    sys.stdout, sys.stdin = sys.stderr, None
    while True:
        pickle.dump(run_packed(jobs.get()), results)
        results.flush()
