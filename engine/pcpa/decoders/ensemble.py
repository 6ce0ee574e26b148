"""Automorphism ensemble decoding, the near-ML decoder that the others are measured against."""

from functools import cached_property
from math import comb
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from pcpa.arrays import FloatArray, IntArray, LlrArray, check_one_word
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.decoders.attempts import Attempt, Attempts
from pcpa.decoders.base import Decoder, Outcome
from pcpa.limits import MAX_LLR, MAX_PASSES
from pcpa.parameters import Hint

Passes = Annotated[
    int, Hint("Most passes", "The size of the ensemble.", 1, MAX_PASSES, in_name="{} passes")
]
StopWhenSure = Annotated[
    bool,
    Hint("Stop early", "Finish once enough passes have found the best codeword. Or make them all."),
]

FINDS = {0.12: 2, 0.2: 4, 0.3: 7, 0.5: 10}
"""Above each doubt, as a share of n − k, how many passes must find the best codeword.

Tuned on seeds 100 and 101, over eight codes. Fewer finds cost errors at high Eb/N0 first.
"""
STRONG_DOUBT = 0.4  # About 99 % of the first passes that can be bettered leave more doubt.
_CHUNK_LLRS = 1 << 18  # Rounded and decoded at once, within the processor's cache.
_LISTED_AT_ONCE = 1024  # Bounds the memory that `attempts` works in.


class AED(Decoder):
    """Automorphism ensemble decoding: close to ML up to length 256, and always a codeword.

    Any invertible linear map of the positions keeps the code. A *pass* permutes the LLRs by such
    a map and decodes them by the (u | u + v) recursion with min-sum, down to first-order codes
    and single parity checks. The codeword c with the greatest Σ (−1)^c(z) L(z) wins.

    With y = (−1)^c L, the *doubt* of c is Σ max(0, 1 − y/t)² − d, at the best of four t from a
    quarter of the mean |L| to twice it. At or below 0, no codeword is more likely. The greater the
    doubt, the more passes must find the best codeword before the word is finished: 1 to 10.

    Each word is scaled and rounded to 16 bits, so the scale of its LLRs does not matter. The maps
    are fixed, so its result depends on that word alone, and is the same on every CPU.

    Parameters
    ----------
    code
        The code.
    passes
        The most passes, from 1 to 65,536. The first uses the identity map.
    early_stop
        Whether to stop as above. Without it, this is a fixed ensemble of size `passes`.

    Raises
    ------
    ValueError
        If `code` is no `ReedMuller`, or a parameter is out of range.

    References
    ----------
    M. Geiselhart, A. Elkelesh, M. Ebada, S. Cammerer and S. ten Brink, "Automorphism ensemble
    decoding of Reed-Muller codes", IEEE Transactions on Communications, 2021.

    Examples
    --------
    >>> from pcpa import transmit
    >>> code = ReedMuller(3, 7)
    >>> sent, llr = transmit(code, ebn0_db=3, words=1000, seed=1)
    >>> for decoder in (AED(code, passes=1), AED(code, 8, early_stop=False), AED(code)):
    ...     print((decoder.decode(llr) != sent).any(axis=1).sum())
    91
    3
    0
    """

    title = "AED"

    def __init__(
        self, code: ReedMuller, passes: Passes = 4096, early_stop: StopWhenSure = True
    ) -> None:
        self.passes, self.early_stop = passes, early_stop
        super().__init__(code)

    def attempts(self, llr: ArrayLike, *, cancel: Cancel | None = None) -> Attempts:
        """List every pass on one word, with the codeword that it found.

        Parameters
        ----------
        llr
            One word, shaped (n,).
        cancel
            Lets another thread abandon the work.

        Returns
        -------
        An object whose `attempts` each have a `codeword`, a `log_likelihood` and a `doubt`, and
        whose `winner` is the index of the first to find the codeword that `decode` returns.

        Raises
        ------
        ValueError
            If the shape is wrong, or an LLR is NaN or no real number.

        Examples
        --------
        >>> from pcpa import transmit
        >>> code = ReedMuller(3, 7)
        >>> sent, llr = transmit(code, ebn0_db=2, words=1, seed=1)
        >>> made = AED(code).attempts(llr[0])
        >>> len(made.attempts), made.winner
        (9, 1)
        >>> bool((made.attempts[made.winner].codeword == sent[0]).all())
        True
        """
        from pcpa.kernels.automorphism import ensemble, int16_scaling

        code, cancel = self.code, cancel or Cancel()
        values = np.clip(check_one_word(llr, code.n), -MAX_LLR, MAX_LLR)
        steps = int16_scaling.quantise(values[None], code.d)
        decision, (count,) = ensemble.search(steps, code, self.passes, *self._rule, cancel)
        made: list[Attempt] = []
        for first in range(0, count, _LISTED_AT_ONCE):
            numbers = np.arange(first, min(first + _LISTED_AT_ONCE, count))
            found = ensemble.codewords_of_passes(steps[0], code, self.passes, numbers, cancel)
            signs = 1 - 2 * found.astype(np.int64)
            likelihoods = np.minimum(signs * values, 0).sum(axis=1)
            doubts = ensemble.misfits(signs * steps[0, : code.n]) - code.d
            scores = zip(found, likelihoods.tolist(), doubts.tolist(), strict=True)
            made += [Attempt(*each, values) for each in scores]
        winner = next(i for i, each in enumerate(made) if (each.codeword == decision).all())
        return Attempts(tuple(made), STRONG_DOUBT * (code.n - code.k), winner)

    def run(self, llr: LlrArray, cancel: Cancel) -> Outcome:
        from pcpa.kernels.automorphism import ensemble, int16_scaling

        code, chunk = self.code, _CHUNK_LLRS // self.code.n
        bits, made = np.empty(llr.shape, np.uint8), np.empty(len(llr), np.int64)
        for first in range(0, len(llr), chunk):
            rows = slice(first, first + chunk)
            steps = int16_scaling.quantise(llr[rows], code.d)
            bits[rows], made[rows] = ensemble.search(steps, code, self.passes, *self._rule, cancel)
        return Outcome(bits, made, made * comb(code.m - 3, code.r - 1))

    @cached_property
    def _rule(self) -> tuple[FloatArray, IntArray]:
        """`FINDS` as levels of the misfit, and the finds that are needed between them."""
        code = self.code
        if not self.early_stop or code.d == 2:  # One pass is ML for a single parity check.
            return np.empty(0), np.array([1 if self.early_stop else self.passes], np.int64)
        levels = code.d + np.array(list(FINDS)) * (code.n - code.k)
        return levels, np.array([1, *FINDS.values()], np.int64)
