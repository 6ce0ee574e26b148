"""PCPA and CPA."""

import inspect
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcpa.arrays import (
    BoolArray,
    Float32Array,
    FloatArray,
    IntArray,
    LlrArray,
    check_llrs,
    check_one_word,
)
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.decoders import rules
from pcpa.decoders.arithmetic import Arithmetic
from pcpa.decoders.base import Decoder, Outcome, hard_decision
from pcpa.decoders.fixed_point import FixedPoint
from pcpa.decoders.operations import CompiledOperations, Operations
from pcpa.decoders.overrides import overrides_of
from pcpa.decoders.precision import by_precision, run_by_precision
from pcpa.decoders.settings import (
    ITERATIONS,
    RULE,
    SCALE,
    Bits,
    Clip,
    EarlyStop,
    Iterations,
    RuleChoice,
    Scale,
)
from pcpa.decoders.staged import StagedLoop, layer_ends
from pcpa.decoders.trace import Kind, Trace
from pcpa.llr_check import warn_if_suspicious
from pcpa.subspaces import geometry
from pcpa.subspaces.collection import Collection

_SMALLEST = np.finfo(np.float64).smallest_subnormal  # An LLR that underflows keeps its sign.


@dataclass(init=False, eq=False)
class PCPA(Decoder):
    """Pruned collapsed projection-aggregation decoding: the paper's Algorithm 1.

    An iteration takes each subspace B of the collection S. It *projects* each coset T of B to the
    LLR of the XOR of its bits, 2 atanh(Π tanh(L/2)), and *decodes* that first-order word to v̂ by
    the fast Hadamard transform. Position z in T then gets a *vote*: 1 − 2v̂(T) times the LLR of the
    XOR of the other bits in T. Its new LLR is ω times the sum of its votes. The last signs are the
    decision, which need not be a codeword.

    A subclass makes a variant by overriding any of the stages `choose`, `combine`,
    `decode_projections`, `weigh` and `update`. As a dataclass, it inherits these parameters and
    adds its own. A stage gets float64 arrays for W words, S subspaces and q cosets.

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
    bits
        If given, from 2 to 8, decode in bit-true fixed point with LLRs of so many bits. The rule
        is then min-sum, ω is rounded to a power of two, and the largest integer stands for the
        LLR `clip`, or 8.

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
    _kind: ClassVar[Kind] = "pcpa"
    _heeds_bits = True

    code: ReedMuller
    collection: Collection
    iterations: Iterations = ITERATIONS
    scale: Scale = SCALE
    rule: RuleChoice = RULE
    early_stop: EarlyStop = True
    clip: Clip = None
    bits: Bits = None

    def __init__(
        self,
        code: ReedMuller,
        collection: Collection,
        iterations: Iterations = ITERATIONS,
        scale: Scale = SCALE,
        rule: RuleChoice = RULE,
        early_stop: EarlyStop = True,
        clip: Clip = None,
        bits: Bits = None,
    ) -> None:
        self.code, self.collection, self.iterations = code, collection, iterations
        self.scale, self.rule, self.early_stop, self.clip = scale, rule, early_stop, clip
        own_bits, self.bits = self.bits, bits
        PCPA.__post_init__(self)  # A subclass's own may be what calls this constructor.
        if bits is None and not type(self).__module__.startswith("pcpa."):
            # A subclass that passes no `bits` on may mean something else by that name.
            self.bits, self._heeds_bits = own_bits, False

    def __post_init__(self) -> None:
        self.early_stop = bool(self.early_stop)
        Decoder.__init__(self, self.code)
        if not isinstance(self.collection, Collection):
            raise ValueError("the subspaces must be a Collection; see Collection.from_bases")
        if self.collection.code != self.code:
            raise ValueError(f"the collection is for {self.collection.code}, not for {self.code}")

    def __init_subclass__(cls, **options: Any) -> None:
        """A dataclass that declares `code` itself has just the arguments that it lists."""
        super().__init_subclass__(**options)
        if "code" in (own := inspect.get_annotations(cls)):
            cls.__annotations__ = {each.name: ClassVar for each in fields(cls)} | own

    @cached_property
    def cosets(self) -> IntArray:
        """The positions in each coset of each subspace, (S, q, 2^(r − 1)), as stages number them.

        Examples
        --------
        >>> code = ReedMuller(2, 3)
        >>> PCPA(code, Collection.from_bases(code, [[2]])).cosets.tolist()
        [[[0, 2], [1, 3], [4, 6], [5, 7]]]
        """
        return geometry.cosets(self.collection.array, self.code.m)

    def choose(self, llr: FloatArray, iteration: int) -> BoolArray:
        """Stage: say which subspaces work in an iteration. In PCPA, all do.

        Parameters
        ----------
        llr
            The LLRs at its start, (W, n).
        iteration
            Its number, from 0.

        Returns
        -------
        Booleans, (W, S). The others cast no votes and count as no work, and ω stays as it is.

        Examples
        --------
        >>> CPA(ReedMuller(2, 3)).choose(np.ones((5, 8)), 0).shape
        (5, 7)
        """
        return np.ones((len(llr), len(self.collection)), np.bool_)

    def combine(self, llr: FloatArray) -> FloatArray:
        """Stage: give the LLR of the XOR of some bits. In PCPA, `rule` does.

        It makes projections from a coset's bits, and votes from its verdict and its other bits.

        Parameters
        ----------
        llr
            The bits' LLRs along the last axis, (…, k). For a vote, the first is the verdict, which
            may be ±∞.

        Returns
        -------
        LLRs, (…).

        Examples
        --------
        >>> print(CPA(ReedMuller(2, 3), rule="min-sum").combine(np.array([[-np.inf, 2, 3]])))
        [-2.]
        """
        return rules.box_plus(np.asarray(llr, np.float64), self._arithmetic.rule)

    def decode_projections(self, projected: FloatArray) -> FloatArray:
        """Stage: decode each projection as a first-order word. In PCPA, the FHT's peak decides.

        Parameters
        ----------
        projected
            The LLR of each coset, (W, S, q).

        Returns
        -------
        Each coset's *verdict* as an LLR, (W, S, q). In PCPA it is +∞ for 0, and −∞ for 1.

        Examples
        --------
        >>> print(CPA(ReedMuller(2, 3)).decode_projections(np.array([[[1.0, -2, 3, 4]]])))
        [[[-inf -inf  inf  inf]]]
        """
        values = np.ascontiguousarray(projected, np.float64)
        return self._loop(compiled=True).operations.verdicts(values, self._kind == "soft")

    def weigh(self, spectrum: FloatArray) -> FloatArray:
        """Stage: give the factor on each subspace's votes. In PCPA, it is 1.

        Parameters
        ----------
        spectrum
            The Hadamard transform of each projection, (W, S, q).

        Returns
        -------
        Finite numbers, (W, S).

        Examples
        --------
        >>> print(CPA(ReedMuller(2, 3)).weigh(np.zeros((1, 7, 4))))
        [[1. 1. 1. 1. 1. 1. 1.]]
        """
        return np.ones(np.shape(spectrum)[:-1])

    def update(self, llr: FloatArray, channel: FloatArray, votes: FloatArray) -> FloatArray:
        """Stage: give the next LLRs. In PCPA they are `votes`, and keep their sign where that is 0.

        Parameters
        ----------
        llr
            The LLRs that were projected, (W, n).
        channel
            Those that the decoder was given, (W, n).
        votes
            ω times the sum of the weighted votes, (W, n).

        Returns
        -------
        LLRs, (W, n).

        Examples
        --------
        >>> llr = np.ones((1, 8))
        >>> print(CPA(ReedMuller(2, 3)).update(llr, llr, 3 * llr))
        [[3. 3. 3. 3. 3. 3. 3. 3.]]
        """
        return self._loop(compiled=False).built_in_update(llr, votes)

    def soft(self, llr: ArrayLike) -> FloatArray:
        """Decode, and give the LLRs after the last iteration instead of their signs.

        They are weighted sums of votes, and no calibrated log-likelihood ratios. With `bits`, they
        are the integers times the LLR that 1 stands for.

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
        if self._arithmetic.floating and not overrides_of(self, PCPA):
            return self._soft_kernel(rows).reshape(values.shape)
        last: FloatArray = self._last_llrs(rows, Cancel())[0].astype(np.float64)
        return last.reshape(values.shape) * self._arithmetic.unit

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
        return self._loop(compiled=False).trace(values, cancel or Cancel())

    def run(self, llr: LlrArray, cancel: Cancel) -> Outcome:
        if self._arithmetic.floating and not overrides_of(self, PCPA):
            return self._run_kernel(llr, cancel)
        last, iterations, fhts = self._last_llrs(llr, cancel)
        return Outcome(hard_decision(last), iterations, fhts)

    def _last_llrs(self, llr: LlrArray, cancel: Cancel) -> tuple[NDArray[Any], IntArray, IntArray]:
        """With the iterations and FHTs: by the integer kernel if it applies, or else by stages."""
        fixed, soft = self._arithmetic, self._kind == "soft"
        if not isinstance(fixed, FixedPoint) or overrides_of(self, PCPA):
            return self._loop(compiled=True).run(llr, cancel)
        from pcpa.kernels.fixed_point import batch

        last, iterations, subspaces = batch.decode(
            batch.quantise(llr, fixed.largest, fixed.clip),
            self.code,
            self._packed_bases,
            layer_ends(len(self.collection), self._layers),
            soft=soft,
            largest=fixed.largest,
            omega=self._weight,
            iterations=self.iterations,
            early_stop=self.early_stop,
            cancel=cancel,
        )
        return last, iterations, subspaces * (2 if soft else 1)

    def _loop(self, compiled: bool) -> StagedLoop:
        """The staged loop, whose built-in operations are compiled, or else in NumPy."""
        arithmetic, overrides = self._arithmetic, overrides_of(self, PCPA)
        given = (self.collection, arithmetic.rule, overrides.get("combine"))
        return StagedLoop(
            self.code,
            self._kind,
            CompiledOperations(*given, self._coset_maps) if compiled else Operations(*given),
            arithmetic,
            self._weight,
            self.iterations,
            self.early_stop,
            self._layers,
            overrides,
        )

    def _run_kernel(self, llr: LlrArray, cancel: Cancel) -> Outcome:
        """`run` by one kernel, when no stage is overridden."""
        return run_by_precision(self._run, llr, self.rule, self.clip, cancel)

    def _soft_kernel(self, llr: LlrArray) -> FloatArray:
        """`soft` by one kernel, when no stage is overridden."""
        soft = np.empty(llr.shape)
        for part in by_precision(llr, self.rule, self.clip):
            self._refine(part.llr, part.scale_exponent, Cancel())
            exponents = part.scale_exponent.astype(np.int32)[:, None]
            final = np.ldexp(part.llr.astype(np.float64), exponents)
            soft[part.rows] = np.where(final == 0, np.sign(part.llr) * _SMALLEST, final)
        return soft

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
    def _arithmetic(self) -> Arithmetic:
        if self._heeds_bits and self.bits is not None:
            return FixedPoint.of(self.bits, self.clip)
        return Arithmetic(rules.checked_rule(self.rule), self.clip)

    @property
    def _weight(self) -> float:
        return self._arithmetic.omega(self.scale / len(self.collection))

    @property
    def _layers(self) -> int:
        return 1

    @cached_property
    def _coset_maps(self) -> NDArray[np.uint16]:
        from pcpa.kernels.projection import coset_tables

        return coset_tables.pack(self.collection.array, self.code.m)

    @cached_property
    def _packed_bases(self) -> NDArray[np.uint16]:
        from pcpa.kernels.fixed_point import batch

        return batch.pack(self.collection.array, self.code.m)


def _all_subspaces(decoder: PCPA) -> Collection:
    """Every subspace of dimension r − 1.

    >>> len(CPA(ReedMuller(3, 5)).collection)
    155
    """
    return Collection.all(decoder.code)


@dataclass(init=False, eq=False)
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
    bits
        If given, from 2 to 8, decode in bit-true fixed point with LLRs of so many bits. The rule
        is then min-sum, ω is rounded to a power of two, and the largest integer stands for the
        LLR `clip`, or 8.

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

    # A dataclass that inherits from this takes no collection, and makes it when first needed.
    collection: Collection = field(init=False, default=cached_property(_all_subspaces))  # type: ignore[assignment]

    def __init__(
        self,
        code: ReedMuller,
        iterations: Iterations = ITERATIONS,
        scale: Scale = SCALE,
        rule: RuleChoice = RULE,
        early_stop: EarlyStop = True,
        clip: Clip = None,
        bits: Bits = None,
    ) -> None:
        every = Collection.all(code)
        super().__init__(code, every, iterations, scale, rule, early_stop, clip, bits)
