"""Splitting: a population of failing words, carried up a ladder of Eb/N0.

This is a sequential Monte Carlo sampler. The rungs are the multiples of a fixed step, and a point
between two is reached by a side step from the lower one. So a replica's rate at a point does not
depend on which other points are asked for.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from pcpa.arrays import BitArray, Float32Array, FloatArray
from pcpa.channels.base import EBN0_RANGE_DB, noise_sigma
from pcpa.code import ReedMuller
from pcpa.rng import StableRng
from pcpa.simulation.splitting.importance import systematic_sample
from pcpa.simulation.splitting.trials import Trials

# Changing any of these changes every stored estimate.
_PILOT_WORDS, _PILOT_FAILURES = 256, 8  # Down to WER 0.03, counting is cheaper than a rung.
_START_CHUNK = 1024
_MOST_START_WORDS = 1 << 18
_ACCEPTANCE = 0.3
_MIXING = 0.6  # Moves go on until they have renewed so much of a word's noise variance, in sum.
_SMALL_SHIFT = 0.2  # Hard thresholds force shifts below this. Redraws then mix faster.
_FEWEST_MOVES, _MOST_MOVES = 4, 400
LOWEST_WER = 1e-200


@dataclass(frozen=True, eq=False)
class Population:
    """Words that fail at one Eb/N0, distributed as the channel would give them."""

    ebn0_db: float
    wer: float
    sent: BitArray
    noise: Float32Array
    step_sizes: tuple[float, float] = (0.5, 0.4)
    """Of a shift and of a redraw. The square is the share of the noise's variance that is new."""
    decodings: int = 0
    """From the first rung to this one."""

    @property
    def is_stuck(self) -> bool:
        """Whether the words no longer stand for the failures, here and on all higher rungs."""
        return not self.wer


def population_size(code: ReedMuller) -> int:
    """Short words decode so fast that with fewer, calling the decoder would take most time."""
    return 512 if code.n <= 64 else 256


def rung_spacing_db(code: ReedMuller) -> float:
    """The log weights have a deviation of 0.16·√n for each dB, which this keeps near a half."""
    if code.n <= 64:
        return 0.5
    return 0.25 if code.n <= 256 else 0.125


def rung_below(code: ReedMuller, ebn0_db: float) -> float:
    """The highest rung at or below this Eb/N0."""
    spacing = rung_spacing_db(code)
    return math.floor(ebn0_db / spacing) * spacing


def first_rung(trials: Trials) -> float:
    """The highest rung at which failures are common, by bisection. It depends on the seed alone."""
    spacing = rung_spacing_db(trials.code)
    low, high = (round(end / spacing) for end in EBN0_RANGE_DB)
    while high - low > 1:
        middle = (low + high) // 2
        sent, noise = trials.draw(middle * spacing, "pilot", 0, _PILOT_WORDS)
        if trials.fails(middle * spacing, sent, noise).sum() >= _PILOT_FAILURES:
            low = middle
        else:
            high = middle
    return low * spacing


class Ladder:
    """The steps of one replica. Each depends on the seed, the replica and its arguments alone."""

    def __init__(self, trials: Trials, replica: int) -> None:
        self._trials, self._replica = trials, replica
        self._code, self._size = trials.code, population_size(trials.code)

    def count(self, ebn0_db: float) -> Population:
        """Send words until a population of them has failed."""
        trials, found, parts = self._trials, 0, []
        for start in range(0, _MOST_START_WORDS, _START_CHUNK):
            sent, noise = trials.draw(ebn0_db, f"start {self._replica}", start, _START_CHUNK)
            failed = np.flatnonzero(trials.fails(ebn0_db, sent, noise))[: self._size - found]
            parts.append((sent[failed], noise[failed]))
            found += len(failed)
            if found == self._size:
                wer = (self._size - 1) / (start + int(failed[-1]))  # Unbiased for this stop.
                sent, noise = map(np.concatenate, zip(*parts, strict=True))
                return Population(ebn0_db, wer, sent, noise, decodings=start + _START_CHUNK)
        return Population(ebn0_db, 0.0, sent[:0], noise[:0], decodings=_MOST_START_WORDS)

    def step(self, old: Population, ebn0_db: float) -> Population:
        """Weigh, resample and move the words for a slightly higher Eb/N0."""
        before = self._trials.decodings
        new = None if old.is_stuck else self._step(old, ebn0_db)
        new = new or Population(ebn0_db, 0.0, old.sent[:0], old.noise[:0])
        return replace(new, decodings=old.decodings + self._trials.decodings - before)

    def _step(self, old: Population, ebn0_db: float) -> Population | None:
        trials = self._trials
        weights = self._density_ratios(old, ebn0_db) * trials.fails(ebn0_db, old.sent, old.noise)
        if (wer := old.wer * float(weights.mean())) < LOWEST_WER:
            return None
        rng = trials.rng(ebn0_db, f"step {self._replica}")
        chosen = systematic_sample(weights, self._size, rng)
        resampled = Population(ebn0_db, wer, old.sent[chosen], old.noise[chosen], old.step_sizes)
        if not (new := self._move(resampled, rng)):
            return None
        # The LLRs' scale has changed, so some words fail now that were decoded before.
        shared = float(trials.fails(old.ebn0_db, new.sent, new.noise).mean())
        return replace(new, wer=min(wer / shared, 1.0)) if shared else None

    def _density_ratios(self, old: Population, ebn0_db: float) -> FloatArray:
        """Each word's density at the new Eb/N0 over that at the old."""
        from scipy.special import log_ndtr

        n, sigmas = self._code.n, (noise_sigma(self._code, x) for x in (old.ebn0_db, ebn0_db))
        if self._trials.is_bsc:
            errors = np.count_nonzero(old.noise < -1, axis=1)
            logs = [errors * log_ndtr(-1 / s) + (n - errors) * log_ndtr(1 / s) for s in sigmas]
        else:
            energy = np.square(old.noise, dtype=np.float64).sum(axis=1)
            logs = [-n * math.log(s) - energy / (2 * s**2) for s in sigmas]
        ratios: FloatArray = np.exp(logs[1] - logs[0])
        return ratios

    def _move(self, population: Population, rng: StableRng) -> Population | None:
        """Move every word until it has gone far enough: the smaller the steps, the more of them.

        A move shifts all positions a little, or relocates one error and redraws a few positions.
        A proposal preserves the channel's distribution, and is accepted if the word still fails.
        """
        ebn0_db, sent, noise = population.ebn0_db, population.sent, population.noise
        trials, stream = self._trials, f"move {self._replica}"
        (shift, redraw), renewed = population.step_sizes, 0.0

        def accept(proposed: Float32Array, codewords: BitArray = sent) -> float:
            accepted = trials.fails(ebn0_db, codewords, proposed)
            sent[accepted], noise[accepted] = codewords[accepted], proposed[accepted]
            return np.count_nonzero(accepted) / len(sent)

        for move in range(_MOST_MOVES):
            others, fresh = trials.draw(ebn0_db, stream, move * len(sent), len(sent))
            codewords = sent if move % 4 else others  # With ties, failing depends on the codeword.
            if trials.is_bsc or (move % 2 and shift < _SMALL_SHIFT):
                accept(_with_one_error_moved(noise, rng), codewords)
                chosen = rng.uniform(noise.size).reshape(noise.shape) < redraw**2
                share = accept(np.where(chosen, fresh, noise))
                renewed, redraw = renewed + share * redraw**2, _adapted(redraw, share)
            else:  # Preconditioned Crank-Nicolson.
                kept = np.float32(math.sqrt(1 - shift**2)) * noise
                share = accept(kept + np.float32(shift) * fresh, codewords)
                renewed, shift = renewed + share * shift**2, _adapted(shift, share)
            if renewed >= _MIXING and move + 1 >= _FEWEST_MOVES:
                return replace(population, step_sizes=(shift, redraw))
        return None


def _adapted(step_size: float, accepted_share: float) -> float:
    return min(step_size * (1 + (accepted_share - _ACCEPTANCE) / 2), 1.0)


def _with_one_error_moved(noise: Float32Array, rng: StableRng) -> Float32Array:
    """In each word, a random wrong position changes places with any position."""
    (words, n), swapped = noise.shape, noise.copy()
    rows, errors_so_far = np.arange(words), np.cumsum(noise < -1, axis=1)
    source = (errors_so_far > (rng.uniform(words) * errors_so_far[:, -1])[:, None]).argmax(axis=1)
    target = rng.below(n, words)
    swapped[rows, source], swapped[rows, target] = noise[rows, target], noise[rows, source]
    return swapped
