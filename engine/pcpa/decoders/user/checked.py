"""Calling a decoder that may raise, return nonsense, or not be thread-safe."""

import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcpa.arrays import BitArray, Float32Array, FloatArray, IntArray, check_llrs
from pcpa.cancel import Cancel, Cancelled
from pcpa.code import ReedMuller
from pcpa.decoders.base import Decoder, Outcome, agrees_with_decode
from pcpa.decoders.user.watchdog import watched

_OWN_FRAMES = (str(Path(__file__).parents[2]), "<frozen importlib")
_WORDS_REPEATED = 4
_FIRST_BATCHES_REPEATED = 4  # After these, only batches 8, 16, 32 and so on.


class UserCodeError(ValueError):
    """Its first line names the fault, and the user's own traceback, if any, follows."""


@contextmanager
def user_traceback() -> Iterator[None]:
    """Turn whatever users' code raises into a `UserCodeError`, without this package's frames."""
    try:
        yield
    except (KeyboardInterrupt, Cancelled, UserCodeError):
        raise
    except BaseException as error:
        report = traceback.TracebackException.from_exception(error)
        report.stack[:] = [
            frame
            for frame in report.stack
            if not frame.filename.startswith(_OWN_FRAMES) and frame.name != "__exit__"
        ]
        summary = f"{type(error).__name__}: {error}".partition("\n")[0]
        raise UserCodeError(f"{summary}\n{''.join(report.format(chain=False))}".strip()) from None


class CheckedDecoder:
    """Gives any object with `decode` the interface of the built-in decoders."""

    def __init__(
        self, code: ReedMuller, lock: "threading.Lock | None", create: Callable[[], Any]
    ) -> None:
        self.code, self._lock = code, lock or threading.Lock()
        self.repeatable = True
        """False once a word has been decoded in two ways."""
        self._batches = 0
        with self._user_code(Cancel()):
            self.inner = create()
        cls = type(self.inner)
        self._inherits_run = issubclass(cls, Decoder) and agrees_with_decode(cls, "run")

    def decode(self, llr: ArrayLike) -> BitArray:
        values = check_llrs(llr, self.code.n)
        return self._decode(np.atleast_2d(values), Cancel()).bits.reshape(values.shape)

    def soft(self, llr: ArrayLike) -> FloatArray:
        values = check_llrs(llr, self.code.n)
        words = np.array(values, np.float64, ndmin=2)
        with self._user_code(Cancel()):
            soft = _like(words, self.inner.soft(words) if len(words) else words, "soft")
        return soft.astype(np.float64).reshape(values.shape)

    def trace(self, llr: ArrayLike) -> Any:
        with self._user_code(Cancel()):
            return self.inner.trace(np.array(llr, np.float64))

    def run(self, llr: Float32Array, cancel: Cancel) -> Outcome:
        """Work that the decoder does not report is 0."""
        outcome = self._decode(llr, cancel)
        if len(llr) > 1 and self.repeatable:
            self._batches += 1
            if self._batches <= _FIRST_BATCHES_REPEATED or self._batches.bit_count() == 1:
                self._repeat_hardest(llr, outcome.bits, cancel)
        return outcome

    def _repeat_hardest(self, llr: Float32Array, bits: BitArray, cancel: Cancel) -> None:
        """Decode again, each alone, the words whose decisions contradict the channel most."""
        contradiction = np.where(bits != (llr < 0), abs(llr), 0).sum(axis=1, dtype=np.float64)
        for word in np.argsort(contradiction)[-_WORDS_REPEATED:]:
            with suppress(UserCodeError):  # The run may never need a batch of one word.
                if (self._decode(llr[word, None], cancel).bits != bits[word]).any():
                    self.repeatable = False

    def _decode(self, llr: NDArray[Any], cancel: Cancel) -> Outcome:
        with self._user_code(cancel):
            if self._inherits_run:  # A built-in decoder's subclass, which counts its own work.
                outcome: Outcome = self.inner.run(np.ascontiguousarray(llr), cancel)
                return outcome
            returned = self.inner.decode(np.array(llr, np.float64)) if len(llr) else llr
            parts = returned if isinstance(returned, dict) else {"bits": returned}
            if "bits" not in parts or parts.keys() - {"bits", "iterations", "fhts"}:
                raise UserCodeError(
                    "a dict from decode must have the key 'bits', and may have 'iterations' and "
                    f"'fhts', but it has {list(parts)}"
                )
            bits = _like(llr, parts["bits"], "decode")
            work = [_work(parts.get(key, 0), key, len(llr)) for key in ("iterations", "fhts")]
        if len(others := bits[(bits != 0) & (bits != 1)]):
            raise UserCodeError(f"decode must return bits, 0 or 1, but it returned {others[0]}")
        return Outcome(np.ascontiguousarray(bits, np.uint8), *work)

    @contextmanager
    def _user_code(self, cancel: Cancel) -> Iterator[None]:
        """Every call of the user's code runs within this: one at a time, timed and guarded."""
        while not self._lock.acquire(timeout=0.05):
            cancel.check()
        with ExitStack() as held:
            held.callback(self._lock.release)
            with watched(held.close), user_traceback():
                yield


def _like(llr: NDArray[Any], returned: object, method: str) -> NDArray[Any]:
    """What a method returned, as numbers in the shape of its LLRs."""
    result = np.array(returned)  # A copy, as the decoder may reuse its buffer.
    if result.dtype.kind not in "biuf":
        what = result.dtype.name if result.ndim else type(returned).__name__
        raise UserCodeError(f"{method} must return an array of numbers, not of {what}")
    if result.shape != llr.shape:
        raise UserCodeError(
            f"{method} was given LLRs of shape {llr.shape}, and must return that shape, "
            f"not {result.shape}"
        )
    return result


def _work(reported: object, key: str, words: int) -> IntArray:
    counts = np.asarray(reported)
    if counts.shape not in ((), (words,)):
        raise UserCodeError(
            f"decode must report {key!r} for each of its {words} words, not in shape {counts.shape}"
        )
    in_range = counts.dtype.kind in "biuf" and ((counts >= 0) & (counts < 1e12)).all()
    if not in_range or (counts % 1).any():
        raise UserCodeError(f"decode must report {key!r} as whole numbers, from 0 to 10¹²")
    return np.full(words, counts, np.int64)
