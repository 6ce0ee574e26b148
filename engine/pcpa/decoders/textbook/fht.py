"""Maximum-likelihood decoding of first-order codes."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from pcpa.arrays import BitArray, FloatArray, IntArray, LlrArray, check_one_word
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.decoders import rules
from pcpa.decoders.base import Decoder, Outcome


@dataclass(frozen=True, eq=False)
class FhtTrace:
    kind: ClassVar[str] = "fht"
    butterfly: FloatArray
    """The LLRs and each stage of the transform, (m + 1, n)."""
    peak: int
    bits: BitArray

    @classmethod
    def of(cls, llr: FloatArray) -> Self:
        stages = np.stack(rules.butterfly(llr))
        peak, bits = rules.first_order_word(stages[-1:], llr[None])
        return cls(stages, int(peak[0]), bits[0])

    @property
    def spectrum(self) -> FloatArray:
        spectrum: FloatArray = self.butterfly[-1]
        return spectrum

    @property
    def tied(self) -> IntArray:
        """The entries of the spectrum that are as good as the peak, which is the first of them."""
        costs = rules.codeword_costs(self.butterfly[0]).min(axis=0)
        return np.flatnonzero(costs <= costs[self.peak] * (1 + rules.TIE))


class FHT(Decoder):
    """The fast Hadamard transform, which decodes RM(1, m) by maximum likelihood.

    Entry u of the *spectrum* is Σ (−1)^(u·z) L(z), the correlation of the LLRs with the codeword
    u·z. Its complement has the opposite sign. So the entry of greatest size names the likeliest of
    all 2n codewords, in n·m additions. Of equal entries, the first wins.

    Parameters
    ----------
    code
        A first-order code.

    Raises
    ------
    ValueError
        If `code` is no `ReedMuller` of order 1.

    References
    ----------
    Y. Be'ery and J. Snyders, "Optimal soft decision block decoders based on fast Hadamard
    transform", IEEE Transactions on Information Theory, 1986.

    Examples
    --------
    >>> print(FHT(ReedMuller(1, 3)).decode([2, -3, -1, -2, 3, 1, 2, -4]))
    [0 1 0 1 0 1 0 1]
    """

    title = "FHT"
    orders = range(1, 2)

    def __init__(self, code: ReedMuller) -> None:
        super().__init__(code)

    def trace(self, llr: ArrayLike, *, cancel: Cancel | None = None) -> FhtTrace:
        """Decode one word, and keep every stage of the transform.

        Parameters
        ----------
        llr
            One word, shaped (n,).
        cancel
            Not used, as this is quick.

        Returns
        -------
        An object with the stages of the `butterfly`, the `spectrum`, its `peak`, the entries that
        are `tied` for it, and the decided `bits`.

        Raises
        ------
        ValueError
            If the shape is wrong, or an LLR is NaN or no real number.

        Examples
        --------
        >>> trace = FHT(ReedMuller(1, 3)).trace([2, -3, -1, -2, 3, 1, 2, -4])
        >>> trace.peak, trace.spectrum.tolist()
        (1, [-2.0, 14.0, 8.0, 0.0, -6.0, -2.0, -4.0, 8.0])
        """
        return FhtTrace.of(rules.clipped(check_one_word(llr, self.code.n), None))

    def run(self, llr: LlrArray, cancel: Cancel) -> Outcome:
        from pcpa.kernels.textbook import recurse

        once = np.ones(len(llr), np.int64)
        return Outcome(recurse(llr, [("first-order", self.code.n, 0)], cancel), once, once)
