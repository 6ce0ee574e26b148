"""PCPA that decodes doubtful words again with other collections: our extension of the paper."""

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from pcpa.arrays import BitArray, Float32Array, IntArray, LlrArray, check_one_word
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.decoders.attempts import Attempt, Attempts
from pcpa.decoders.base import Decoder, Outcome
from pcpa.decoders.collapsed import PCPA
from pcpa.decoders.precision import by_precision, run_by_precision
from pcpa.decoders.settings import ITERATIONS, Clip, Iterations
from pcpa.rng import StableRng
from pcpa.subspaces import geometry
from pcpa.subspaces.collection import Collection, count_subspaces

DITHER = 0.125  # Standard deviation, as a share of the word's mean |L|.
STRONG_DOUBT = 0.29  # As a share of n − k. Errors begin near this doubt at any Eb/N0.
_CERTAIN = 30  # Few LLRs of a word that needs a retry are as large as this,
_CERTAIN_QUARTILES = 8  # or as this many times the lower quartile of its |L|.


class RetryPCPA(Decoder):
    """PCPA that decodes doubtful words again, and always returns a codeword.

    A first PCPA pass gives a codeword. While the best codeword so far is in doubt, the word is
    decoded again with a smaller collection and a little dither. It is finished once enough
    retries have found that same codeword: few if the doubt is mild, more if it is strong.

    The *doubt* is the most log-likelihood that any other codeword could gain. With D the places
    where the codeword differs from the channel's signs, it is the sum of |L| over D, less the sum
    of the d − |D| smallest |L| outside D. It is strong above 0.29 (n − k).

    This extension of the paper is close to ML only up to length 128. It makes several times the
    errors of ML on RM(3,8) and RM(4,8), where `AED` is both better and faster.

    Parameters
    ----------
    code
        The code.
    iterations
        The most iterations of each attempt, from 1 to 100.
    clip
        If given, every LLR is limited to ± this at the start of each iteration.

    Raises
    ------
    ValueError
        If `code` is no `ReedMuller`, or a parameter is out of range.

    References
    ----------
    Q. Huang and B. Zhang, "Pruned collapsed projection-aggregation decoding of Reed-Muller codes".

    Examples
    --------
    >>> from pcpa import transmit
    >>> code = ReedMuller(3, 6)
    >>> sent, llr = transmit(code, ebn0_db=3, words=1000, seed=1)
    >>> decided = RetryPCPA(code).decode(llr)
    >>> bool(code.contains(decided).all()), int((decided != sent).any(axis=1).sum())
    (True, 20)
    """

    title = "Retry PCPA"

    def __init__(
        self, code: ReedMuller, iterations: Iterations = ITERATIONS, clip: Clip = None
    ) -> None:
        self.iterations, self.clip = iterations, clip
        super().__init__(code)
        total = count_subspaces(code)
        self._size = min(max(64, code.n // 2), max(total // 4, 7))
        # At worst, the retries cost about as much as one iteration of CPA.
        self._retries = min(max(2 * total // self._size, 8), 64)
        self._strong = min(self._retries // 4, 12)
        self._mild = min(self._strong // 2, 3)
        self._threshold = STRONG_DOUBT * (code.n - code.k)

    def attempts(self, llr: ArrayLike, *, cancel: Cancel | None = None) -> Attempts:
        """List every attempt on one word, with the codeword that it found.

        Parameters
        ----------
        llr
            One word, shaped (n,).
        cancel
            Lets another thread abandon the work.

        Returns
        -------
        What `AED.attempts` returns. Each attempt also has its `decoder` and its dithered `llr`.

        Raises
        ------
        ValueError
            If the shape is wrong, or an LLR is NaN or no real number.

        Examples
        --------
        >>> (only,) = RetryPCPA(ReedMuller(3, 5)).attempts([-1.0] + [4.0] * 31).attempts
        >>> only.log_likelihood, only.doubt
        (-1.0, -11.0)
        """
        made: list[Attempt] = []
        (part,) = by_precision(check_one_word(llr, self.code.n)[None], "exact", self.clip)
        self._search(part.llr, cancel or Cancel(), made)
        winner = int(np.argmax([attempt.log_likelihood for attempt in made]))
        return Attempts(tuple(made), self._threshold, winner)

    def run(self, llr: LlrArray, cancel: Cancel) -> Outcome:
        return run_by_precision(self._run, llr, "exact", self.clip, cancel)

    def _run(self, llr: LlrArray, scale_exponent: Float32Array, cancel: Cancel) -> Outcome:
        return self._search(llr, cancel, None)

    def _search(self, llr: LlrArray, cancel: Cancel, log: list[Attempt] | None) -> Outcome:
        from pcpa.kernels.projection.candidates import score

        def attempt(
            decoder: PCPA, given: LlrArray, channel: LlrArray
        ) -> tuple[BitArray, LlrArray, LlrArray, IntArray]:
            soft = given.copy()
            used = decoder._refine(soft, np.zeros(len(soft), np.float32), cancel)
            found, costs, doubts = score(soft, channel, self.code.r)
            if log is not None:
                codeword, scores = found[0].copy(), (-float(costs[0]), float(doubts[0]))
                log.append(Attempt(codeword, *scores, given[0], decoder))
            return found, costs, doubts, used

        first, retries = self._plan
        best, least, doubts, iterations = attempt(first, llr, llr)
        fhts = iterations * len(first.collection)
        wanted = self._confirmations(doubts)
        wanted[(iterations == 1) & (doubts <= self._threshold)] = 0
        rows = np.flatnonzero(wanted)
        values, wanted, least = llr[rows], wanted[rows], least[rows]
        spread = np.sign(values) * (DITHER * _typical_size(values, self.clip))

        for decoder, noise in retries:
            if not len(rows):
                break
            found, costs, doubts, used = attempt(decoder, values + spread * noise, values)
            iterations[rows] += used
            fhts[rows] += used * len(decoder.collection)
            wanted -= costs == least
            if (better := costs < least).any():
                best[rows[better]], least[better] = found[better], costs[better]
                wanted[better] = self._confirmations(doubts[better])
            if not (going := wanted > 0).all():
                rows, values, spread = rows[going], values[going], spread[going]
                wanted, least = wanted[going], least[going]
        return Outcome(best, iterations, fhts)

    def _confirmations(self, doubts: LlrArray) -> IntArray:
        """How many retries must find each codeword again before it is accepted."""
        mild = (doubts > 0) * self._mild
        return np.where(doubts > self._threshold, self._strong, mild)

    @cached_property
    def _plan(self) -> tuple[PCPA, list[tuple[PCPA, Float32Array]]]:
        """The first pass, and each retry's decoder and dither: the same for every word."""
        code, rng = self.code, StableRng(0)
        whole = _lowest_correlation(code, self._size)
        half = whole.array[: (len(whole) + 1) // 2]
        retries = [
            (
                PCPA(
                    code,
                    Collection(code, geometry.random_image(half, code.m, rng)),
                    self.iterations,
                    clip=self.clip,
                ),
                rng.normal(code.n).astype(np.float32),
            )
            for _ in range(self._retries)
        ]
        return PCPA(code, whole, self.iterations, clip=self.clip), retries


_lowest_correlation = lru_cache(maxsize=8)(Collection.lowest_correlation)


def _typical_size(llr: LlrArray, clip: float | None) -> LlrArray:
    """Each word's mean |L|, which certain bits do not inflate."""
    sizes, certain = np.abs(llr), np.full((len(llr), 1), _CERTAIN, llr.dtype)
    if clip is None:  # A word that is large throughout has its own idea of certain.
        large, quarter = sizes.max(axis=1) > _CERTAIN, llr.shape[1] // 4
        quartiles = np.partition(sizes[large], quarter)[:, quarter, None]
        certain[large] = np.maximum(_CERTAIN_QUARTILES * quartiles, _CERTAIN)
    size: LlrArray = np.minimum(sizes, certain).mean(axis=1, keepdims=True)
    return size
