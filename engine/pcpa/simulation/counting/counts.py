"""A point's counts, and the rule that says when it has enough."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pcpa.arrays import FloatArray, IntArray, check_float, check_int
from pcpa.channels.base import MAX_INDEX

FAILURES_KEPT = 200
MAX_SECONDS = 1e12

Reason = Literal["errors", "words", "time", "floor"]


@dataclass(frozen=True)
class Counts:
    """Totals over consecutive words of one experiment at one Eb/N0: for a point, from word 0."""

    words: int = 0
    word_errors: int = 0
    bit_errors: int = 0
    """Among the n bits of each word."""
    ml_errors: int = 0
    iterations: int = 0
    fhts: int = 0
    seconds: float = 0.0
    """Summed over threads."""
    failures: tuple[int, ...] = ()
    """The indices of the first failed words."""

    def __post_init__(self) -> None:
        check_int(self.words, "words", 0, MAX_INDEX)
        check_int(self.word_errors, "word errors", 0, self.words)
        check_int(self.ml_errors, "ML errors", 0, self.word_errors)
        check_int(self.bit_errors, "bit errors", self.word_errors, 1024 * self.word_errors)
        check_int(self.iterations, "the iterations run", 0)
        check_int(self.fhts, "the FHTs run", 0)
        check_float(self.seconds, "seconds", 0, 1e15)
        if self.failures and not 0 <= min(self.failures) <= max(self.failures) < self.words:
            raise ValueError("a failed word's index must be below the number of words")

    def plus(self, later: "Counts") -> "Counts":
        """These counts, and those of the words that follow, whose indices begin at 0."""
        room = max(0, FAILURES_KEPT - len(self.failures)) if self.lists_every_failure else 0
        return Counts(
            self.words + later.words,
            self.word_errors + later.word_errors,
            self.bit_errors + later.bit_errors,
            self.ml_errors + later.ml_errors,
            self.iterations + later.iterations,
            self.fhts + later.fhts,
            self.seconds + later.seconds,
            self.failures + tuple(self.words + index for index in later.failures[:room]),
        )

    @property
    def lists_every_failure(self) -> bool:
        return len(self.failures) == self.word_errors

    @property
    def wer(self) -> float:
        return self.per_word(self.word_errors)

    def per_word(self, total: float) -> float:
        return total / self.words if self.words else math.nan


@dataclass(frozen=True)
class StopRule:
    """A point stops at the very word that first meets a limit. Only `seconds` is not repeatable."""

    errors: int = 100
    words: int = 10_000_000
    seconds: float | None = None
    wer_floor: float | None = None
    """Stop once the WER is below this with 97.5 % confidence."""

    def __post_init__(self) -> None:
        for key, name in (("errors", "the number of errors"), ("words", "the most words")):
            value = getattr(self, key)
            whole = int(value) if isinstance(value, float) and value.is_integer() else value
            object.__setattr__(self, key, check_int(whole, name, 1, MAX_INDEX))
        if self.seconds is not None:
            check_float(self.seconds, "the time limit in seconds", 1e-3, MAX_SECONDS)
        if self.wer_floor is not None:
            check_float(self.wer_floor, "the WER floor", 1e-15, 1)

    def reason(self, counts: Counts) -> Reason | None:
        if counts.word_errors >= self.errors:
            return "errors"
        if counts.words >= self.words:
            return "words"
        if self.wer_floor and counts.words >= self._words_to_floor(counts.word_errors):
            return "floor"
        return "time" if self.seconds and counts.seconds >= self.seconds else None

    def words_to_take(self, counts: Counts, words: int, failed: IntArray) -> int:
        """How many of the next `words` an unfinished point needs, given which of them failed."""
        take, missing = min(words, self.words - counts.words), self.errors - counts.word_errors
        if len(failed) >= missing:
            take = min(take, int(failed[missing - 1]) + 1)
        if self.wer_floor:
            errors = counts.word_errors + np.arange(len(failed) + 1)
            limits = self._words_to_floor(errors) - counts.words
            reached = limits[limits <= np.append(failed, words)]
            take = int(reached.min(initial=take))
        return take

    def may_end_within(self, counts: Counts, later: Counts) -> bool:
        """Whether the point may meet a limit at one of the words that `later` sums up."""
        if counts.word_errors + later.word_errors >= self.errors:
            return True
        end = counts.words + later.words
        return bool(self.wer_floor and self._words_to_floor(counts.word_errors) <= end)

    def words_left(self, counts: Counts) -> float:
        """An estimate, from the error rate so far."""
        if self.reason(counts):
            return 0.0
        left = float(self.words - counts.words)
        if counts.word_errors:
            left = min(left, (self.errors / counts.word_errors - 1) * counts.words)
        if self.wer_floor and counts.word_errors < self.wer_floor * counts.words:
            left = min(left, float(self._words_to_floor(counts.word_errors)) - counts.words)
        if self.seconds and counts.seconds:
            left = min(left, (self.seconds / counts.seconds - 1) * counts.words)
        return left

    def _words_to_floor(self, errors: ArrayLike) -> FloatArray:
        """The words at which the Poisson upper limit for so many errors meets the floor."""
        from scipy.special import gammaincinv

        limit = gammaincinv(np.asarray(errors, float) + 1, 0.975)
        words: FloatArray = np.ceil(limit / (self.wer_floor or 1))
        return words
