"""RPA."""

from math import prod

import numpy as np
from numpy.typing import ArrayLike

from pcpa.arrays import Float32Array, LlrArray, check_one_word
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.decoders.base import Decoder, Outcome, hard_decision
from pcpa.decoders.precision import run_by_precision
from pcpa.decoders.recursive_trace import RecursiveTrace, record
from pcpa.decoders.settings import ITERATIONS, Clip, EarlyStop, Iterations
from pcpa.limits import MAX_RPA_FHTS


class RPA(Decoder):
    """Recursive projection-aggregation decoding (Ye and Abbe, arXiv:1902.01470).

    An iteration projects the word onto the pairs {z, z ⊕ b} for each b ≠ 0, and decodes each of
    these RM(r − 1, m − 1) words to v̂_b by RPA, or at first order by the fast Hadamard transform.
    The new L(z) is the mean over b of (1 − 2v̂_b(z)) L(z ⊕ b). A level stops once no LLR changes by
    more than 5 %. The last signs are the decision, which need not be a codeword.

    Parameters
    ----------
    code
        The code.
    iterations
        The most iterations at each level, from 1 to 100.
    early_stop
        Whether a level also stops at a codeword, which further iterations would keep.
    clip
        If given, every LLR is limited to ± this at the start of each iteration.

    Raises
    ------
    ValueError
        If `code` is no `ReedMuller` or needs over 20 million FHTs a pass, or a parameter is out
        of range.

    References
    ----------
    M. Ye and E. Abbe, "Recursive projection-aggregation decoding of Reed-Muller codes", IEEE
    Transactions on Information Theory, 2020.

    Examples
    --------
    >>> int(RPA(ReedMuller(3, 6)).decode([-2.0] * 3 + [2.0] * 61).sum())
    0
    """

    title = "RPA"

    def __init__(
        self,
        code: ReedMuller,
        iterations: Iterations = ITERATIONS,
        early_stop: EarlyStop = True,
        clip: Clip = None,
    ) -> None:
        self.iterations, self.early_stop, self.clip = iterations, bool(early_stop), clip
        super().__init__(code)
        if fhts_per_pass(code) > MAX_RPA_FHTS:
            raise ValueError(
                f"RPA on {code} is too large a job: it needs {fhts_per_pass(code):,} FHTs a pass, "
                f"and the limit is {MAX_RPA_FHTS:,}. Use PCPA"
            )

    def trace(self, llr: ArrayLike, *, cancel: Cancel | None = None) -> RecursiveTrace:
        """Decode one word in float64, and keep the top level's intermediate values.

        Parameters
        ----------
        llr
            One word, shaped (n,).
        cancel
            Lets another thread abandon the work.

        Returns
        -------
        An object whose `iterations` each hold the `projected` LLRs, the `decoded` words and the
        `votes`, with a row for each b, and `llr_out`.

        Raises
        ------
        ValueError
            If the shape is wrong, or an LLR is NaN or no real number.

        Examples
        --------
        >>> first = RPA(ReedMuller(2, 3)).trace([-1, 2, 3, 4, 5, 6, 7, 8]).iterations[0]
        >>> first.votes.shape, float(first.llr_out[0])
        ((7, 8), 5.0)
        """
        values, settings = check_one_word(llr, self.code.n), (self.iterations, self.early_stop)
        return record(self.code, values, *settings, self.clip, cancel or Cancel())

    def run(self, llr: LlrArray, cancel: Cancel) -> Outcome:
        return run_by_precision(self._run, llr, "exact", self.clip, cancel)

    def _run(self, llr: LlrArray, scale_exponent: Float32Array, cancel: Cancel) -> Outcome:
        from pcpa.kernels.projection.recursive import advance_words

        used, fhts = np.zeros((2, len(llr)), np.int64)
        pending = np.arange(len(llr), dtype=np.int64)
        for _ in range(self.iterations):
            used[pending] += 1
            pending = advance_words(
                llr, pending, fhts, self.code.r, self.iterations, self.early_stop, self.clip, cancel
            )
        return Outcome(hard_decision(llr), used, fhts)


def fhts_per_pass(code: ReedMuller) -> int:
    """The FHTs that RPA runs if every level iterates once.

    >>> fhts_per_pass(ReedMuller(3, 7))
    8001
    """
    return prod((code.n >> depth) - 1 for depth in range(code.r - 1))
