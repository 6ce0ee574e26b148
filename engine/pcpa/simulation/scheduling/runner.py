"""The Monte Carlo runner, which feeds a backend from a `Schedule`."""

import itertools
import logging
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from pcpa.decoders.user.checked import UserCodeError
from pcpa.simulation.backends.base import Backend, BackendError
from pcpa.simulation.curve import FAILED, Curve
from pcpa.simulation.scheduling.schedule import Schedule, Ticket

log = logging.getLogger(__name__)


class Runner:
    """Runs any number of curves, which may change meanwhile. No method waits for a batch.

    Counts depend on the curves alone: not on the backend, its threads, or pauses.
    """

    def __init__(self, backend: Backend) -> None:
        self.backend = backend
        self.running = False
        self.problem = ""
        """Why the last run broke off as a whole, if it did."""
        self._schedule = Schedule()
        self._keys = itertools.count()
        self._changed = threading.Condition()

    def curves(self) -> dict[int, Curve]:
        with self._changed:
            return dict(sorted(self._schedule.curves.items()))

    @property
    def warming_up(self) -> bool:
        """Whether some curve waits for its first batch, and so perhaps for the compiler."""
        with self._changed:
            return self._schedule.warming_up

    def add(self, curve: Curve, key: int | None = None) -> int:
        """Add a curve under a new key, or put a removed one back in its place."""
        with self._changed:
            key = next(self._keys) if key is None else key
            self._schedule.put(key, curve)
            self._dispatch()
            return key

    def change(self, key: int, edit: Callable[[Curve], Curve | None]) -> None:
        """Replace a curve by `edit` of its latest state, or remove it if that is None."""
        with self._changed:
            before = self._schedule.curves[key]
            if (after := edit(before)) is not before:
                self._schedule.put(key, after)
                self._dispatch()

    def start(self) -> None:
        with self._changed:
            self.running, self.problem = True, ""
            self._dispatch()

    def pause(self) -> None:
        with self._changed:
            self.running = False
            self._schedule.drop_work()
            self._changed.notify_all()

    def wait(self, timeout_seconds: float | None = None) -> bool:
        """Block until the run has ended or the time is up; return whether it has ended."""
        with self._changed:
            return self._changed.wait_for(lambda: not self.running, timeout_seconds)

    def close(self, timeout_seconds: float = 1.0) -> None:
        self.pause()
        self.backend.close(timeout_seconds)

    def _dispatch(self) -> None:
        if not self.running:
            return
        if not self._schedule.unfinished:
            self.pause()
            return
        for _ in range(self.backend.slots() - self._schedule.in_flight):
            if (ticket := self._schedule.claim(self.backend.batch_seconds)) is None:
                break
            self.backend.submit(ticket.job, ticket.cancel, partial(self._finish, ticket))

    def _finish(self, ticket: Ticket, result: Any) -> None:
        with self._changed:
            if ticket.cancel.is_set():
                return
            if isinstance(result, Exception):
                self._fail(ticket.key, result)
            else:
                self._schedule.deliver(ticket, result)
                self._dispatch()

    def _fail(self, key: int, error: Exception) -> None:
        log.info("A batch failed", exc_info=error)
        if isinstance(error, BackendError):
            self.problem = str(error)
            self.pause()
            return
        cause = error if isinstance(error, UserCodeError) else f"{type(error).__name__}: {error}"
        self.change(key, lambda curve: replace(curve, halted=f"{FAILED}{cause}"))
