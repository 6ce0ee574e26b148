"""The array operations of the staged loop, on the cosets of a collection."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pcpa.arrays import FloatArray, IntArray
from pcpa.decoders import rules
from pcpa.subspaces import geometry
from pcpa.subspaces.collection import Collection

if TYPE_CHECKING:
    from pcpa.kernels.projection.stages import Batch

_CHUNK_VOTES = 1 << 17  # Worked out at once, so that the arrays stay in the processor's cache.
_KEPT_POSITIONS = 1 << 21  # A larger table of cosets is made again in parts whenever it is needed.


class Operations:
    """In NumPy, for W words and the S subspaces of a `part` of the collection, with q cosets each.

    `combine` is a user's rule, which then takes the place of the box-plus.
    """

    def __init__(
        self,
        collection: Collection,
        rule: rules.Rule,
        combine: Callable[[FloatArray], FloatArray] | None = None,
    ) -> None:
        self.collection, self.rule, self._combine = collection, rule, combine

    def cosets(self, part: slice) -> IntArray:
        """The positions in each coset, (S, q, 2^s)."""
        if self._table is None:
            return geometry.cosets(self.collection.array[part], self.collection.code.m)
        return self._table[part]

    def project(self, llr: FloatArray, part: slice) -> FloatArray:
        """From LLRs (W, n) to the LLR of each coset's XOR, (W, S, q)."""
        pieces = (self.cosets(piece) for piece, _ in self._pieces(llr, part))
        if combine := self._combine:
            return np.concatenate([combine(llr[:, cosets]) for cosets in pieces], axis=1)
        return np.concatenate([rules.box_plus(llr, self.rule, cosets) for cosets in pieces], axis=1)

    def spectrum(self, projected: FloatArray) -> FloatArray:
        return rules.butterfly(projected)[-1]

    def verdicts(self, projected: FloatArray, soft: bool) -> FloatArray:
        if soft:
            return rules.soft_verdicts(projected, self.rule)
        decoded = rules.first_order_word(self.spectrum(projected), projected)[1]
        return np.where(decoded, -np.inf, np.inf)

    def votes(self, llr: FloatArray, verdicts: FloatArray, part: slice) -> FloatArray:
        """Each subspace's vote for each position, (W, S, n)."""
        pieces = self._pieces(llr, part)
        return np.concatenate([self._votes(llr, verdicts[:, j], piece) for piece, j in pieces], 1)

    def sum_votes(
        self, llr: FloatArray, verdicts: FloatArray, weights: FloatArray, part: slice
    ) -> FloatArray:
        """The votes times their subspaces' weights (W, S), summed to (W, n)."""
        total = np.zeros(llr.shape)
        for piece, j in self._pieces(llr, part):
            total += rules.weighted_sum(self._votes(llr, verdicts[:, j], piece), weights[:, j])
        return total

    def _votes(self, llr: FloatArray, verdicts: FloatArray, part: slice) -> FloatArray:
        cosets, verdicts = self.cosets(part), verdicts[..., None]
        if combine := self._combine:
            members = llr[:, cosets]
            others = (np.delete(members, i, axis=-1) for i in range(cosets.shape[-1]))
            by_coset = np.stack([combine(np.append(verdicts, o, axis=-1)) for o in others], -1)
        else:
            by_coset = rules.box_plus_of_others(llr, self.rule, cosets)
            if np.isinf(verdicts).all():
                by_coset *= np.sign(verdicts)
            else:
                pairs = np.stack(np.broadcast_arrays(by_coset, verdicts), axis=-1)
                by_coset = rules.box_plus(pairs, self.rule)
        count, n = len(cosets), llr.shape[1]
        votes = np.empty((len(llr), count, n))
        rows = np.arange(count)[:, None, None]
        votes[:, rows, cosets] = by_coset
        return votes

    def _pieces(self, llr: FloatArray, part: slice) -> list[tuple[slice, slice]]:
        """A part in pieces, each as it is in the collection and as it is in the part."""
        length, count = max(_CHUNK_VOTES // llr.size, 1), part.stop - part.start
        ends = [(first, min(first + length, count)) for first in range(0, count, length)]
        return [(slice(part.start + a, part.start + b), slice(a, b)) for a, b in ends]

    @cached_property
    def _table(self) -> IntArray | None:
        array, code = self.collection.array, self.collection.code
        return geometry.cosets(array, code.m) if len(array) * code.n <= _KEPT_POSITIONS else None


class CompiledOperations(Operations):
    """The same by kernels, right to about 1e-6. Only what uses a user's rule stays in NumPy."""

    def __init__(
        self,
        collection: Collection,
        rule: rules.Rule,
        combine: Callable[[FloatArray], FloatArray] | None,
        coset_maps: NDArray[np.uint16],
    ) -> None:
        from pcpa.kernels.projection import stages  # Importing numba is slow, so traces do without.

        super().__init__(collection, rule, combine)
        self._stages, self._coset_maps, self._min_sum = stages, coset_maps, rule == "min-sum"

    def project(self, llr: FloatArray, part: slice) -> FloatArray:
        if self._combine:
            return super().project(llr, part)
        return self._batch(llr, part).values(self._stages.PROJECTIONS)

    def spectrum(self, projected: FloatArray) -> FloatArray:
        return self._stages.first_order(projected, self._stages.SPECTRA, self._min_sum)

    def verdicts(self, projected: FloatArray, soft: bool) -> FloatArray:
        return self._stages.first_order(projected, self._kind_of_verdict(soft), self._min_sum)

    def sum_votes(
        self, llr: FloatArray, verdicts: FloatArray, weights: FloatArray, part: slice
    ) -> FloatArray:
        if self._combine:
            return super().sum_votes(llr, verdicts, weights, part)
        return self._batch(llr, part).sum_votes(verdicts, weights)

    def decode_and_sum_votes(
        self,
        llr: FloatArray,
        soft: bool,
        weights: FloatArray,
        weigh: Callable[[FloatArray], FloatArray] | None,
        part: slice,
    ) -> FloatArray:
        """All of the above under the built-in rule, with no projection or verdict stored."""
        batch = self._batch(llr, part)
        if weigh:
            weights = weights * weigh(batch.values(self._stages.SPECTRA))
        return batch.sum_votes(self._kind_of_verdict(soft), weights)

    def compile(self) -> None:
        """Compile or load the kernel that ordinary words need."""
        word = np.ones((1, self.collection.code.n))
        if self._combine:
            self.spectrum(word)
        else:
            self.project(word, slice(0, 1))

    def _kind_of_verdict(self, soft: bool) -> int:
        return self._stages.SOFT_VERDICTS if soft else self._stages.HARD_VERDICTS

    def _batch(self, llr: FloatArray, part: slice) -> "Batch":
        size = 1 << self.collection.code.r - 1
        return self._stages.Batch(llr, self._coset_maps, part, size, self._min_sum)
