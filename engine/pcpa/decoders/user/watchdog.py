"""Timing users' decoders without what numba spends on compiling, and noticing one that hangs."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

GRACE_SECONDS = 15.0
"""By so much one call may outlast a point's time limit, since a slow decoder is not a stuck one."""


class Watchdog:
    """Times each call of users' code."""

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


class _ThreadState(threading.local):
    watchdog: Watchdog | None = None
    in_user_code = False
    compiler_depth = 0
    compiler_seconds = 0.0

    def tell_watchdog(self) -> None:
        if self.watchdog:
            self.watchdog.set_running(self.in_user_code and not self.compiler_depth)


_thread = _ThreadState()


def watch_this_thread(watchdog: Watchdog) -> None:
    _thread.watchdog = watchdog


def decoding_clock() -> float:
    """In seconds. It stands still while this thread compiles, as a user's first call may."""
    _listen_to_numba()
    return time.perf_counter() - _thread.compiler_seconds


@contextmanager
def watched(release_lock: Callable[[], None]) -> Iterator[None]:
    """Mark a call of users' code."""
    _listen_to_numba()
    if _thread.watchdog:
        _thread.watchdog.release_lock = release_lock
    _thread.in_user_code = True
    _thread.tell_watchdog()
    try:
        yield
    finally:
        _thread.in_user_code = False
        _thread.tell_watchdog()


@cache
def _listen_to_numba() -> None:
    """Not done on import, as the window must open without loading numba."""
    from numba.core import event

    class CompilerListener(event.Listener):  # type: ignore[misc]
        """Numba takes its lock again for each nested function. Only the outermost counts."""

        def on_start(self, _: object) -> None:
            _thread.compiler_depth += 1
            if _thread.compiler_depth == 1:
                _thread.compiler_seconds -= time.perf_counter()
                _thread.tell_watchdog()

        def on_end(self, _: object) -> None:
            if not _thread.compiler_depth:  # It took the lock before anyone listened.
                return
            _thread.compiler_depth -= 1
            if _thread.compiler_depth == 0:
                _thread.compiler_seconds += time.perf_counter()
                _thread.tell_watchdog()

    event.register("numba:compiler_lock", CompilerListener())
