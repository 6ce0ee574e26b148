"""PCPA and CPA."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcpa.arrays import Float32Array, FloatArray, IntArray, LlrArray, check_llrs, check_one_word
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.decoders.base import Decoder, Outcome, hard_decision
from pcpa.decoders.precision import by_precision, run_by_precision
from pcpa.decoders.settings import (
    ITERATIONS,
    RULE,
    SCALE,
    Clip,
    EarlyStop,
    Iterations,
    RuleChoice,
    Scale,
)
from pcpa.decoders.trace import Trace, record
from pcpa.llr_check import warn_if_suspicious
from pcpa.subspaces.collection import Collection

SCALE_RANGE = (1e-3, 1e3)
_SMALLEST = np.finfo(np.float64).smallest_subnormal  # An LLR that underflows keeps its sign.


class PCPA(Decoder):
    """Pruned collapsed projection-aggregation decoding: the paper's Algorithm 1.

    An iteration takes each subspace B of the collection S. It *projects* each coset T of B to the
    LLR of the XOR of its bits, 2 atanh(Π tanh(L/2)), and *decodes* that first-order word to v̂ by
    the fast Hadamard transform. Position z in T then gets a *vote*: 1 − 2v̂(T) times the LLR of the
    XOR of the other bits in T. Its new LLR is ω times the sum of its votes. The last signs are the
    decision, which need not be a codeword.

    Parameters
    ----------
    code
        The code.
    collection
        The subspaces S, of dimension r − 1, for the same code.
    iterations
        T_max, the most iterations, from 1 to 100.
    scale
        The weight of the votes is ω = scale/|S|. From 0.001 to 1,000.
    rule
        `"exact"`, or `"min-sum"`: the least size, with the product of the signs.
    early_stop
        Whether a word is finished as soon as an iteration leaves a codeword.
    clip
        If given, every LLR is limited to ± this at the start of each iteration.

    Raises
    ------
    ValueError
        If `code` is no `ReedMuller`, `collection` is no `Collection` for it, or a parameter is
        out of range.

    References
    ----------
    Q. Huang and B. Zhang, "Pruned collapsed projection-aggregation decoding of Reed-Muller codes".

    Examples
    --------
    >>> code = ReedMuller(3, 5)
    >>> decoder = PCPA(code, Collection.lowest_correlation(code, size=9))
    >>> int(decoder.decode([-1.0] + [4.0] * 31).sum())
    0
    """

    title = "PCPA"

    def __init__(
        self,
        code: ReedMuller,
        collection: Collection,
        iterations: Iterations = ITERATIONS,
        scale: Scale = SCALE,
        rule: RuleChoice = RULE,
        early_stop: EarlyStop = True,
        clip: Clip = None,
    ) -> None:
        self.iterations, self.scale, self.rule = iterations, scale, rule
        self.early_stop, self.clip = bool(early_stop), clip
        super().__init__(code)
        if not isinstance(collection, Collection):
            raise ValueError("the subspaces must be a Collection; see Collection.from_bases")
        if collection.code != code:
            raise ValueError(f"the collection is for {collection.code}, not for {code}")
        self.collection = collection

    def soft(self, llr: ArrayLike) -> FloatArray:
        """Decode, and give the LLRs after the last iteration instead of their signs.

        They are weighted sums of votes, and no calibrated log-likelihood ratios.

        Parameters
        ----------
        llr
            As for `decode`.

        Returns
        -------
        LLRs as float64, in the shape of `llr`.

        Raises
        ------
        ValueError
            If the shape is wrong, or an LLR is NaN or no real number.

        Examples
        --------
        Position 0 gets the votes L(1) = 2 and L(2) = 3, with ω = 1.

        >>> code = ReedMuller(2, 3)
        >>> decoder = PCPA(code, Collection.from_bases(code, [[1], [2]]), rule="min-sum")
        >>> print(decoder.soft([-1, 2, 3, 4, 5, 6, 7, 8]))
        [ 5.  3.  3.  5. 13. 13. 13. 13.]
        """
        values = check_llrs(llr, self.code.n)
        warn_if_suspicious(values)
        rows = np.atleast_2d(values)
        soft = np.empty(rows.shape)
        for part in by_precision(rows, self.rule, self.clip):
            self._refine(part.llr, part.scale_exponent, Cancel())
            exponents = part.scale_exponent.astype(np.int32)[:, None]
            final = np.ldexp(part.llr.astype(np.float64), exponents)
            soft[part.rows] = np.where(final == 0, np.sign(part.llr) * _SMALLEST, final)
        return soft.reshape(values.shape)

    def trace(self, llr: ArrayLike, *, cancel: Cancel | None = None) -> Trace:
        """Decode one word in float64, and keep every intermediate value.

        Parameters
        ----------
        llr
            One word, shaped (n,).
        cancel
            Lets another thread abandon the work.

        Returns
        -------
        An object whose `iterations` each hold the `projected` LLRs, their `spectrum`, the
        `decoded` words and the `votes`, with a row for each subspace, and `llr_out`.

        Raises
        ------
        ValueError
            If the shape is wrong, an LLR is NaN, or the trace would hold over 20 million votes.

        Examples
        --------
        >>> code = ReedMuller(2, 3)
        >>> decoder = PCPA(code, Collection.from_bases(code, [[1], [2]]), rule="min-sum")
        >>> print(decoder.trace([-1, 2, 3, 4, 5, 6, 7, 8]).iterations[0].projected)
        [[-1.  3.  5.  7.]
         [-1.  2.  5.  6.]]
        """
        values = check_one_word(llr, self.code.n)
        settings = (self.iterations, self._weight, self.rule, self.early_stop, self.clip)
        return record(values, self.collection, *settings, cancel or Cancel())

    def run(self, llr: LlrArray, cancel: Cancel) -> Outcome:
        return run_by_precision(self._run, llr, self.rule, self.clip, cancel)

    def _run(self, llr: LlrArray, scale_exponent: Float32Array, cancel: Cancel) -> Outcome:
        used = self._refine(llr, scale_exponent, cancel)
        return Outcome(hard_decision(llr), used, used * len(self.collection))

    def _refine(self, llr: LlrArray, scale_exponent: Float32Array, cancel: Cancel) -> IntArray:
        from pcpa.kernels.projection import collapsed

        return collapsed.decode(
            llr,
            scale_exponent,
            self._coset_maps,
            len(self.collection),
            self.code.r,
            self.rule == "min-sum",
            self.clip,
            self._weight,
            self.iterations,
            self.early_stop,
            cancel,
        )

    @property
    def _weight(self) -> float:
        return self.scale / len(self.collection)

    @cached_property
    def _coset_maps(self) -> NDArray[np.uint16]:
        from pcpa.kernels.projection import coset_tables

        return coset_tables.pack(self.collection.array, self.code.m)


class CPA(PCPA):
    """Collapsed projection-aggregation decoding: PCPA with every subspace.

    This is the form in Huang and Zhang's paper, in which the FHT makes a hard decision for each
    subspace.

    Parameters
    ----------
    code
        The code.
    iterations
        T_max, the most iterations, from 1 to 100.
    scale
        The weight of the votes is ω = scale/|S|. From 0.001 to 1,000.
    rule
        `"exact"`, or `"min-sum"`: the least size, with the product of the signs.
    early_stop
        Whether a word is finished as soon as an iteration leaves a codeword.
    clip
        If given, every LLR is limited to ± this at the start of each iteration.

    Raises
    ------
    ValueError
        If `code` is no `ReedMuller` or has over a million subspaces, or a parameter is out of
        range.

    References
    ----------
    M. Lian, C. Häger and H. D. Pfister, "Decoding Reed-Muller codes using redundant code
    constraints", IEEE International Symposium on Information Theory, 2020.

    Q. Huang and B. Zhang, "Pruned collapsed projection-aggregation decoding of Reed-Muller codes".

    Examples
    --------
    >>> decoder = CPA(ReedMuller(3, 5))
    >>> len(decoder.collection), int(decoder.decode([-1.0] + [4.0] * 31).sum())
    (155, 0)
    """

    title = "CPA"
    uses_every_subspace = True

    def __init__(
        self,
        code: ReedMuller,
        iterations: Iterations = ITERATIONS,
        scale: Scale = SCALE,
        rule: RuleChoice = RULE,
        early_stop: EarlyStop = True,
        clip: Clip = None,
    ) -> None:
        super().__init__(code, Collection.all(code), iterations, scale, rule, early_stop, clip)
