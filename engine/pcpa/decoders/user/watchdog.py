"""Noticing that a call of a user's decoder does not return."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from numba.core import event

GRACE_SECONDS = 15.0
"""By so much one call may outlast a point's time limit, since a slow decoder is not a stuck one."""


class Watchdog:
    """Times each call of users' code, apart from what numba spends on compiling."""

    def __init__(self, limit_seconds: float) -> None:
        self.patience_seconds = limit_seconds + GRACE_SECONDS
        self.release_lock: Callable[[], None] = lambda: None
        """Frees the lock that the call holds, so that other decoders can go on without it."""
        self._deadline = math.inf

    def set_running(self, running: bool) -> None:
        self._deadline = time.monotonic() + self.patience_seconds if running else math.inf

    @property
    def expired(self) -> bool:
        return time.monotonic() > self._deadline


WATCHDOG: ContextVar[Watchdog | None] = ContextVar("watchdog", default=None)
"""The one that watches this thread."""
_pauses: ContextVar[int] = ContextVar("pauses", default=1)


def _pause(change: int) -> None:
    """The clock runs while nothing pauses it. Being outside users' code is one such pause."""
    before = _pauses.get()
    _pauses.set(before + change)
    if (watchdog := WATCHDOG.get()) and 0 in (before, before + change):
        watchdog.set_running(before != 0)


@contextmanager
def watched(release_lock: Callable[[], None]) -> Iterator[None]:
    """Mark a call of users' code."""
    if watchdog := WATCHDOG.get():
        watchdog.release_lock = release_lock
    _pause(-1)
    try:
        yield
    finally:
        _pause(+1)


class _PauseWhileCompiling(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        _pause(+1)

    def on_end(self, _: object) -> None:
        _pause(-1)


event.register("numba:compiler_lock", _PauseWhileCompiling())
