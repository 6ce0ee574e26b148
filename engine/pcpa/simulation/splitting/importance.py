"""Importance sampling, which finds the failures that a few strong errors cause.

A word gets the channel's noise, and then w random positions are pushed toward the wrong sign. A
mixture says how often each w is used, and how deep its pushes go. A pilot run fits the mixture to
the decoder's failures. On the BSC a push is one more error, so only the choice of w remains.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pcpa.arrays import BitArray, Float32Array, FloatArray, IntArray
from pcpa.channels.base import noise_sigma
from pcpa.rng import StableRng
from pcpa.simulation.splitting.trials import Trials

# Changing any of these changes every stored estimate.
_PUSHED = (0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 32)  # The values of w, up to d.
_BIN_WIDTH, _SHALLOWEST, _DEEPEST = 0.25, 1.25, 30.0  # Depths are in units of σ.
_CHUNK_LLRS = 1 << 18
_PILOT_ROUNDS = 4
_PILOT_WORDS_SHORT, _PILOT_WORDS_LONG = 1 << 15, 1 << 12  # In a round, for n ≤ 64 and above.
_PILOT_FAILURES_KEPT = 800  # About so many from each round.
_ENOUGH_EFFECTIVE = 200  # The pilot ends early once so many failures carry its estimate.
_LUCKY_FAILURES = 4  # In the pilot's estimate, so many of the heaviest count only as the next.
_UNFITTED_SHARE = 0.15  # Of the words, spread evenly over w whatever the pilot found.
_PRIOR_FAILURES = 4  # The first guess at the depths counts as much as so many failures.


@dataclass(frozen=True, eq=False)
class Failures:
    """Failed words, one in each row."""

    sent: BitArray
    noise: Float32Array
    component: IntArray
    """The index of the w that made it."""
    pushes: NDArray[np.uint8]
    """How many of its pushes went to each bin of depth."""


@dataclass(frozen=True, eq=False)
class Mixture:
    """The distribution that words are drawn from, in place of the channel's."""

    ebn0_db: float
    sigma: float
    edges: FloatArray
    """The depth −z/σ at which each bin begins. Within a bin, pushes follow the channel's law."""
    shares: FloatArray
    """The probability of each w."""
    depths: FloatArray
    """For each w, the probability that a push goes to each bin."""

    def failures(self, trials: Trials, stream: str, words: int) -> Iterator[Failures]:
        """Send so many words, in chunks."""
        rng, chunk = trials.rng(self.ebn0_db, stream), _CHUNK_LLRS // trials.code.n
        for start in range(0, words, chunk):
            size = min(chunk, words - start)
            sent, noise = trials.draw(self.ebn0_db, stream, start, size)
            component = systematic_sample(self.shares, size, rng)
            pushes = np.zeros((size, len(self.edges)), np.uint8)
            bounds = np.searchsorted(component, np.arange(len(self.shares) + 1))
            for index in np.flatnonzero(np.diff(bounds)).tolist():
                rows = slice(bounds[index], bounds[index + 1])
                self._push(index, noise[rows], pushes[rows], rng)
            failed = np.flatnonzero(trials.fails(self.ebn0_db, sent, noise))
            yield Failures(sent[failed], noise[failed], component[failed], pushes[failed])

    def log_ratio(self, noise: Float32Array) -> FloatArray:
        """For each word, ln of its density under the mixture over that under the channel.

        One component's ratio is e_w(ρ)/C(n, w), where ρ holds each position's own ratio and e_w is
        the elementary symmetric polynomial.
        """
        words, n = noise.shape
        steps = (noise / np.float32(-self.sigma) - np.float32(self.edges[0])) / _BIN_WIDTH + 1
        bins = np.sort(steps.clip(0, len(self.edges)).astype(np.int32))[:, ::-1]
        bins = np.ascontiguousarray(bins[:, : max(bins.any(axis=0).sum(), 1)].T)
        tails = self._tails()
        ratios = np.pad(self.depths / (tails[:-1] - tails[1:]), ((0, 0), (1, 0)))
        total = np.full(words, -np.inf)
        for w, share, ratio in zip(_PUSHED, self.shares, ratios, strict=False):
            term = _log_symmetric_polynomial(ratio[bins], w) + math.log(share / math.comb(n, w))
            total = np.logaddexp(total, term)
        return total

    def _tails(self) -> FloatArray:
        from scipy.special import ndtr

        return np.append(ndtr(-self.edges), 0.0)

    def _push(
        self, index: int, noise: Float32Array, pushes: NDArray[np.uint8], rng: StableRng
    ) -> None:
        """Overwrite w distinct positions of each word, chosen by Floyd's algorithm."""
        from scipy.special import ndtri

        (words, n), w, tails = noise.shape, _PUSHED[index], self._tails()
        rows, taken = np.arange(words), np.zeros(noise.shape, bool)
        places, choices, insides = rng.uniform(3 * w * words).reshape(3, w, words)
        positions = (places * np.arange(n - w + 1, n + 1)[:, None]).astype(np.int64)
        cumulative = np.cumsum(self.depths[index])
        bins = np.searchsorted(cumulative, choices * cumulative[-1])
        for last, position, bin_index in zip(range(n - w, n), positions, bins, strict=True):
            position[taken[rows, position]] = last
            taken[rows, position] = True
            pushes[rows, bin_index] += 1
        insides = insides.clip(1e-4, 1 - 1e-4)  # Rounding must not carry a push out of its bin.
        tail = tails[bins + 1] + insides * (tails[bins] - tails[bins + 1])
        noise[rows, positions] = self.sigma * ndtri(tail)


@dataclass(frozen=True, eq=False)
class Sampler:
    """What the pilot run found at one Eb/N0. All replicas of a seed share it."""

    mixture: Mixture
    wer: float
    """The pilot's rough estimate, which errs low, or 0 if no word failed."""
    variance: float
    """Roughly, the variance of one word's weight over the square of the WER."""


def fit_sampler(trials: Trials, ebn0_db: float) -> Sampler:
    """The pilot run: each round refits the mixture to the failures of all rounds so far."""
    prior = mixture = _first_mixture(trials, ebn0_db)
    round_words = _PILOT_WORDS_SHORT if trials.code.n <= 64 else _PILOT_WORDS_LONG
    used, kept, log_multiples = [], [], []
    for index in range(_PILOT_ROUNDS):
        found = _joined(list(mixture.failures(trials, f"pilot {index}", round_words)))
        used.append(mixture)
        if len(found.noise):
            rng = trials.rng(ebn0_db, f"thinning {index}")
            rows, log_multiple = _thinned(-mixture.log_ratio(found.noise), rng)
            kept.append(Failures(*(column[rows] for column in vars(found).values())))
            log_multiples.append(log_multiple)
        if kept:
            failures = _joined(kept)
            log_ratios = np.logaddexp.reduce([each.log_ratio(failures.noise) for each in used])
            log_weights = np.concatenate(log_multiples) - log_ratios - math.log(round_words)
            log_wer = np.logaddexp.reduce(log_weights)
            weights = np.exp(log_weights - log_wer)
            mixture = _refitted(prior, failures, weights)
            if index and np.square(weights).sum() < 1 / _ENOUGH_EFFECTIVE:
                break
    if not kept:
        return Sampler(mixture, 0.0, math.inf)
    excess = np.exp(np.minimum(-mixture.log_ratio(failures.noise) - log_wer, 50))
    steady = np.minimum(weights, np.sort(weights)[-_LUCKY_FAILURES - 1 :][0]).sum()
    return Sampler(mixture, math.exp(log_wer) * steady, float((weights * excess).sum()))


def systematic_sample(weights: FloatArray, count: int, rng: StableRng) -> IntArray:
    """Rising indices in proportion to the weights, from evenly spaced points at a random offset."""
    edges = np.cumsum(weights)
    points = (np.arange(count) + rng.uniform(1)) / count * edges[-1]
    chosen: IntArray = np.searchsorted(edges, points)
    return chosen


def _thinned(log_weights: FloatArray, rng: StableRng) -> tuple[IntArray, FloatArray]:
    """The failures to keep, chosen by weight, and ln of how many each one stands for."""
    chances = np.exp(log_weights - np.logaddexp.reduce(log_weights)) * _PILOT_FAILURES_KEPT
    chances = np.clip(chances, min(_PILOT_FAILURES_KEPT / len(chances) / 4, 1), 1)
    rows = np.flatnonzero(rng.uniform(len(chances)) < chances)
    return rows, -np.log(chances[rows])


def _first_mixture(trials: Trials, ebn0_db: float) -> Mixture:
    """Every w alike, and every depth at which w errors are not far rarer than ML's failures."""
    from scipy.special import log_ndtr, ndtri_exp

    code, sigma = trials.code, noise_sigma(trials.code, ebn0_db)
    pushed = np.array([w for w in _PUSHED if w <= code.d])
    patterns = np.array([math.log(math.comb(code.n, w)) for w in pushed])
    nearest_codeword = log_ndtr(-math.sqrt(code.d) / sigma)  # No decoder's WER is lower.
    log_tails = (nearest_codeword - patterns) / pushed.clip(1)
    reach = np.clip(1.25 - ndtri_exp(log_tails), _SHALLOWEST + 1, _DEEPEST)
    if trials.is_bsc:
        edges = np.array([min(1 / sigma, _DEEPEST)])
    else:  # One edge is where the sign turns.
        edges = np.arange(_SHALLOWEST + 1 / sigma % _BIN_WIDTH, reach[1], _BIN_WIDTH)
    depths = np.where(edges < reach[:, None], 1.0, 0.05)
    shares = np.full(len(pushed), 1 / len(pushed))
    return Mixture(ebn0_db, sigma, edges, shares, depths / depths.sum(axis=1, keepdims=True))


def _refitted(prior: Mixture, failures: Failures, weights: FloatArray) -> Mixture:
    """A cross-entropy step, which stays near the prior where few failures carry the weight."""
    masses, depths = np.zeros_like(prior.shares), prior.depths.copy()
    for index in np.unique(failures.component):
        own = failures.component == index
        masses[index] = weights[own].sum()
        if _PUSHED[index] and masses[index]:
            relative = weights[own] / masses[index]
            seen = (relative[:, None] * failures.pushes[own]).sum(axis=0)
            effective = 1 / (relative @ relative)
            smooth = np.convolve(seen, [1, 4, 1])[1:-1]
            if effective < 30:
                smooth = np.convolve(smooth, [1, 2, 3, 2, 1])[2:-2]
            trust = min(effective / (effective + _PRIOR_FAILURES), 0.9)
            depths[index] += trust * (smooth / smooth.sum() - depths[index])
    fitted = np.sqrt(masses) / np.sqrt(masses).sum()  # The root keeps lesser failures in view.
    shares = (1 - _UNFITTED_SHARE) * fitted + _UNFITTED_SHARE * prior.shares
    return replace(prior, shares=shares, depths=depths)


def _joined(parts: list[Failures]) -> Failures:
    columns = zip(*(vars(part).values() for part in parts), strict=True)
    return Failures(*map(np.concatenate, columns))


def _log_symmetric_polynomial(values: FloatArray, degree: int) -> FloatArray:
    """For each column, ln of the sum of all products of `degree` distinct entries.

    Zeros come last in a column, and its largest entries roughly first.
    """
    count, words = values.shape
    if not 0 < degree <= count:
        return np.full(words, -np.inf if degree else 0.0)
    sums = np.zeros((degree + 1, words))  # Row k is the sum for degree k, of the entries so far.
    sums[0] = 1
    with np.errstate(all="ignore"):
        log_first = np.log(values[:degree]).sum(axis=0)
        scaled = values * np.exp(-log_first / degree)  # So that the first product is 1.
        for i, row in enumerate(scaled):
            low, high = max(degree - count + i, 0), min(i + 1, degree)
            sums[low + 1 : high + 1] += row * sums[low:high]
        # Where it still overflows, the first product dwarfs the rest.
        log_sum: FloatArray = log_first + np.log(np.where(sums[-1] < np.inf, sums[-1], 1).clip(1))
    return log_sum
