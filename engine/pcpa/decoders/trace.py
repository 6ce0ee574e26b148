"""Every intermediate value of a projection decoder for one word: all that the window shows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from pcpa.arrays import BitArray, BoolArray, FloatArray, IntArray
from pcpa.decoders import rules
from pcpa.decoders.base import hard_decision
from pcpa.subspaces.collection import Collection

Kind = Literal["pcpa", "soft", "rpa"]
Stop = Literal["codeword", "limit", "settled"]


@dataclass(frozen=True, eq=False)
class Layer:
    """One update of the LLRs, from some consecutive subspaces. Each array is shaped (n,)."""

    subspaces: range
    llr_in: FloatArray
    """The LLRs that were projected, after any clip."""
    total: FloatArray
    """The sum of these subspaces' votes."""
    scaled: FloatArray
    """ω times `total`, as `update` got it."""
    updated: FloatArray
    """What `update` returned, before fixed point rounds and saturates it."""
    llr_out: FloatArray


@dataclass(frozen=True, eq=False)
class Iteration:
    """One pass over the collection. The first axis of each array is the subspace.

    The rows of a layer that never ran, because decoding had stopped, hold zeros.
    """

    layers: tuple[Layer, ...]
    """Those that ran. A decoder without layers has one."""
    lifted: bool
    """Whether `llr_in` was scaled up to keep it from underflowing."""
    chosen: BoolArray
    """The subspaces that worked, (|S|,)."""
    projected: FloatArray
    """The LLR of the XOR of each coset's bits, (|S|, cosets)."""
    spectrum: FloatArray
    """The Hadamard transform of `projected`."""
    peak: IntArray
    """The index in each spectrum of the likeliest codeword, (|S|,)."""
    decoded: BitArray
    """Those codewords v̂; or, if `decode_projections` is overridden, the verdicts' signs."""
    verdicts: FloatArray
    """Each coset's LLR after decoding, (|S|, cosets). A hard decision is ±∞."""
    weights: FloatArray
    """The factor on each subspace's votes, (|S|,), and 0 if it was not chosen."""
    unweighted_votes: FloatArray
    """Each subspace's vote for each position, (|S|, n)."""

    @cached_property
    def votes(self) -> FloatArray:
        """The votes as they were summed: each times its subspace's weight, (|S|, n)."""
        if (self.weights == 1).all():
            return self.unweighted_votes
        return self.unweighted_votes * self.weights[:, None]

    @property
    def llr_in(self) -> FloatArray:
        """The LLRs at the start, after any clip, (n,)."""
        return self.layers[0].llr_in

    @property
    def llr_out(self) -> FloatArray:
        """The LLRs at the end, (n,)."""
        return self.layers[-1].llr_out

    def layer_of(self, subspace: int) -> Layer | None:
        """The layer that holds a subspace, if it ran."""
        return next((layer for layer in self.layers if subspace in layer.subspaces), None)

    def butterfly(self, subspace: int) -> FloatArray:
        """One subspace's FHT stage by stage, from its projection to its spectrum."""
        return np.stack(rules.butterfly(self.projected[subspace]))

    def runner_up(self, subspace: int) -> int:
        """The index of the spectrum's largest size apart from the peak."""
        sizes = np.abs(self.spectrum[subspace])
        sizes[self.peak[subspace]] = -1
        return int(sizes.argmax())

    def margin(self, subspace: int) -> float:
        """By how much the peak's size exceeds the runner-up's."""
        sizes = np.abs(self.spectrum[subspace])
        return max(float(sizes[self.peak[subspace]] - sizes[self.runner_up(subspace)]), 0.0)

    def sum_of(self, subspaces: BoolArray) -> FloatArray:
        """The sum of these subspaces' votes, (n,)."""
        total: FloatArray = self.votes.sum(axis=0, where=subspaces[:, None])
        return total


@dataclass(frozen=True, eq=False)
class Candidates:
    """The first-order codewords that a projection of q cosets may be.

    Number u < q is that of the spectrum's entry u, and number q + u is its complement.
    """

    scores: FloatArray
    """Each one's correlation with the projection, (2q,)."""
    likelihoods: FloatArray
    """Each one's probability, given the projection."""

    @property
    def ranking(self) -> IntArray:
        """Their numbers, from the likeliest on."""
        return np.lexsort((-self.scores, -self.likelihoods))

    def bits(self, candidates: IntArray, cosets: IntArray | int) -> BitArray:
        """What these candidates say at these cosets. The two are broadcast."""
        complement = len(self.scores) // 2
        return np.asarray(np.bitwise_count(candidates & (cosets | complement)) & 1)

    def sides(self, coset: int, rule: rules.Rule) -> tuple[float, float]:
        """For a 0 and for a 1 at a coset: the summed likelihood, or in min-sum the best score."""
        ones = self.bits(np.arange(len(self.scores)), coset) == 1
        if rule == "exact":
            return self.likelihoods[~ones].sum(), self.likelihoods[ones].sum()
        return self.scores[~ones].max(), self.scores[ones].max()


@dataclass(frozen=True, eq=False)
class Trace:
    """What the staged loop did with one word. It holds data only, so it pickles and is stored."""

    collection: Collection
    rule: rules.Rule
    weight: float
    """The ω that was used."""
    cosets: IntArray
    """The positions in each coset of each subspace, (|S|, cosets, 2^s)."""
    llr: FloatArray
    """The word as it was given."""
    iterations: tuple[Iteration, ...]
    clip: float | None = None
    kind: Kind = "pcpa"
    """The built-in decoder whose stages ran, apart from those `overridden`."""
    stop: Stop = "limit"
    """Decoding ended at a codeword, after the most iterations, or once the LLRs had settled."""
    overridden: Mapping[str, str] = field(default_factory=dict)
    """For each stage that a user replaced, the method, such as `Weighted.weigh`."""
    fhts: int = 0
    word_length: int | None = None
    """The bits of a stored LLR, if all values but `llr` are integers."""
    unit: float = 1.0
    """The LLR that a value of 1 stands for."""

    @property
    def channel(self) -> FloatArray:
        """The word as the decoder took it: clipped, or quantised."""
        if self.word_length is None:
            return rules.clipped(self.llr, self.clip)
        return self.iterations[0].llr_in

    @property
    def soft(self) -> FloatArray:
        """The last LLRs."""
        return self.iterations[-1].llr_out * self.unit

    @property
    def bits(self) -> BitArray:
        """The decision."""
        return hard_decision(self.soft)

    def likelihoods(self, iteration: int, subspace: int) -> FloatArray:
        """The probability of each first-order codeword, given one projection, (2, cosets).

        Column u has the codeword of the spectrum's entry u, and below it its complement.
        """
        return self.candidates(iteration, subspace).likelihoods.reshape(2, -1)

    def candidates(self, iteration: int, subspace: int, without: int | None = None) -> Candidates:
        """Those for one projection. A soft verdict on a coset comes from them `without` it."""
        projected = self.iterations[iteration].projected[subspace].copy()
        if without is not None:
            projected[without] = 0
        spectrum, costs = (
            rules.butterfly(projected)[-1],
            rules.codeword_costs(projected * self.unit),
        )
        odds = np.exp(costs.min() - costs).ravel()
        return Candidates(np.concatenate([spectrum, -spectrum]), odds / odds.sum())
