"""The built-in stages on float64 arrays, for decoders that override some of the others."""

from math import inf

import numpy as np

from pcpa.arrays import Float32Array, FloatArray, IntArray, LlrArray
from pcpa.kernels.jit import helper, kernel, subroutine
from pcpa.kernels.projection import soft_verdicts, subspace
from pcpa.kernels.projection.coset_tables import CosetTables, empty_table
from pcpa.kernels.projection.first_order import apply_codeword, hadamard, least_cost, peak
from pcpa.kernels.projection.soft_verdicts import REACH
from pcpa.kernels.projection.subspace import STRONG, WORD_ROWS, members_of
from pcpa.kernels.vectors import lanes
from pcpa.kernels.vectors.elementary import SIGN, log_ratio, tanh_and_rest
from pcpa.kernels.vectors.intrinsics import Pointer, advance, items_of, trailing_zeros, vectors_of
from pcpa.kernels.vectors.simd import (
    LANES,
    Vector,
    any_lane,
    bits,
    maximum,
    narrow,
    scratch,
    select,
    splat,
)

PROJECTIONS, SPECTRA, HARD_VERDICTS, SOFT_VERDICTS, GIVEN_VERDICTS, KEPT_PEAKS = range(6)
"""What a kernel makes of a projection, or takes in its place: a value for each coset."""

_FAINT_PRODUCT, _HUGE = 1e-16, 1e4


class Batch:
    """W words under S subspaces with q cosets each.

    The lanes are float32, but float64 for words that are faint or have a huge LLR.
    """

    def __init__(
        self, llr: FloatArray, coset_maps: CosetTables, part: slice, size: int, min_sum: bool
    ) -> None:
        (words, n), sizes = llr.shape, np.abs(llr)
        faint = (sizes < _FAINT_PRODUCT ** (1 / size)).sum(axis=1) > n // 2
        double = faint | (sizes.max(axis=1) > _HUGE)
        self._single, self._double = np.flatnonzero(~double), np.flatnonzero(double)
        self._llr, self._settings = _plain(llr), (coset_maps, part.start, min_sum)
        self._shape = words, part.stop - part.start, n // size
        self._peaks, self._peaks_kept = scratch(-(-words // LANES) * self._shape[1]), False

    def values(self, wanted: int) -> FloatArray:
        """The PROJECTIONS or SPECTRA, (W, S, q)."""
        values = np.empty(self._shape)
        self._run(wanted, values, np.empty((0, 0)))
        self._peaks_kept |= wanted == SPECTRA
        return values

    def sum_votes(self, verdicts: FloatArray | int, weights: FloatArray) -> FloatArray:
        """The sum (W, n) of the votes, from verdicts (W, S, q) and weights (W, S).

        HARD_VERDICTS or SOFT_VERDICTS are worked out on the way, which is quicker than storing.
        """
        # Weights may be beyond float32, so a power of two is taken out of each word's.
        unit = np.ldexp(0.5, np.frexp(np.abs(weights).max(axis=1, keepdims=True))[1])
        lesser = _plain(weights / unit)
        if isinstance(verdicts, int):
            total = self._run(verdicts, np.empty((0, *self._shape[1:])), lesser)
        else:
            total = self._run(GIVEN_VERDICTS, _plain(verdicts), lesser)
        with np.errstate(over="ignore"):
            total *= unit
        return total

    def _run(self, wanted: int, by_coset: FloatArray, weights: FloatArray) -> FloatArray:
        n, total = self._llr.shape[1], np.empty(self._llr.shape)
        # A huge LLR can swamp a spectrum's peak, so only the float32 words, run last, keep it.
        quicker = KEPT_PEAKS if self._peaks_kept and wanted == HARD_VERDICTS else wanted
        for rows, dtype, task in ((self._double, "f8", wanted), (self._single, "f4", quicker)):
            if len(rows):
                memory, blocks = scratch(1 + (WORD_ROWS + 3) * n, dtype), np.empty(LANES, np.int64)
                _project_and_vote(
                    self._llr, rows, task, by_coset, weights, self._peaks, *self._settings, memory,
                    blocks, empty_table(n), total,
                )  # fmt: skip
        return total


def first_order(projected: FloatArray, wanted: int, min_sum: bool) -> FloatArray:
    """The SPECTRA, HARD_VERDICTS or SOFT_VERDICTS of the words along the last axis."""
    rows = _plain(projected).reshape(-1, projected.shape[-1])
    out, memory = np.empty(rows.shape), scratch(4 * rows.shape[1], np.float64)
    _first_order(rows, np.arange(LANES, dtype=np.int64), wanted, min_sum, memory, out)
    return out.reshape(projected.shape)


def _plain(values: FloatArray) -> FloatArray:
    """An array of the one kind for which the kernels are compiled."""
    plain = np.ascontiguousarray(values, np.float64)
    return plain if plain.flags.writeable else plain.copy()


@kernel
def _project_and_vote(
    llr: FloatArray,
    rows: IntArray,
    wanted: int,
    by_coset: FloatArray,
    weights: FloatArray,
    peaks: Float32Array,
    coset_maps: CosetTables,
    first: int,
    min_sum: bool,
    memory: LlrArray,
    blocks: IntArray,
    table: CosetTables,
    out: FloatArray,
) -> None:
    """Write PROJECTIONS or SPECTRA to `by_coset`; or, for verdicts, the votes' sums to `out`."""
    (_, subspaces, cosets), n, m = by_coset.shape, llr.shape[1], coset_maps.shape[1] - 1
    weight = vectors_of(memory)  # One vector whose lanes are also written singly, as memory[lane].
    word, word_items = advance(weight, 1), advance(items_of(memory), LANES)
    total, total_items = advance(word, WORD_ROWS * n), advance(word_items, WORD_ROWS * n * LANES)
    values, value_items = advance(total, n), advance(total_items, n * LANES)
    size, work, certain = (
        n // cosets,
        advance(values, cosets),
        wanted in (HARD_VERDICTS, KEPT_PEAKS),
    )
    for start in range(0, len(rows), LANES):
        count, chosen = min(LANES, len(rows) - start), advance(items_of(rows), start)
        kept, strong = advance(vectors_of(peaks), start // LANES * subspaces), False
        lanes.load(items_of(llr), chosen, count, n, word_items)
        for z in range(n):
            total[z], strong = splat(0.0), strong or any_lane(abs(word[z]) > STRONG)
            word[n + z], word[2 * n + z] = tanh_and_rest(abs(word[z]))
        for lane in range(count):
            blocks[lane] = chosen[lane] * subspaces
        for j in range(subspaces):
            members = members_of(first + j, first, items_of(coset_maps), m, items_of(table))
            stored = advance(items_of(by_coset), j * cosets)
            if wanted == GIVEN_VERDICTS:
                lanes.load(stored, items_of(blocks), count, cosets, value_items)
            elif wanted == KEPT_PEAKS:
                _certain_codeword(kept[j], values, cosets, work)
            elif min_sum:
                subspace.project_min_sum(word, n, members, size, values)
            elif size == 4 and not strong:  # As constants, they let the compiler unroll the loops.
                subspace.project(word, n, members, 4, False, values)
            else:
                subspace.project(word, n, members, size, strong, values)
            _transform(values, cosets, wanted, min_sum, work)
            if wanted == SPECTRA:
                kept[j] = narrow(peak(values, cosets))
            if wanted <= SPECTRA:
                lanes.store(value_items, items_of(blocks), count, cosets, stored)
                continue
            for lane in range(count):
                memory[lane] = weights[chosen[lane], j]
            if min_sum:
                subspace.add_min_sum_votes(word, n, members, size, values, weight[0], total)
            elif size == 4 and certain and not strong:
                subspace.add_third_order_votes(word, n, members, values, weight[0], total)
            else:
                subspace.add_votes(
                    word, n, members, size, strong, values, certain, weight[0], total, work
                )
        for z in range(n):
            total[z] ^= word[z] & bits(SIGN)
        lanes.store(total_items, chosen, count, n, items_of(out))


@helper
def _certain_codeword(found: Vector, out: Pointer, length: int, work: Pointer) -> None:
    """The codeword that a peak names, as ±∞."""
    for i in range(length):
        out[i] = splat(inf)
    apply_codeword(found, out, trailing_zeros(length), work)


@kernel
def _first_order(
    rows: FloatArray,
    in_order: IntArray,
    wanted: int,
    min_sum: bool,
    memory: FloatArray,
    out: FloatArray,
) -> None:
    length, values, chosen = rows.shape[1], vectors_of(memory), items_of(in_order)
    for start in range(0, len(rows), LANES):
        count = min(LANES, len(rows) - start)
        lanes.load(advance(items_of(rows), start * length), chosen, count, length, items_of(memory))
        _transform(values, length, wanted, min_sum, advance(values, length))
        lanes.store(items_of(memory), chosen, count, length, advance(items_of(out), start * length))


@subroutine
def _transform(values: Pointer, length: int, wanted: int, min_sum: bool, work: Pointer) -> None:
    """Turn a projection into what is wanted, in place. `work` holds three times as much."""
    zero, one, quick = work, advance(work, length), advance(work, 2 * length)
    if wanted == SPECTRA:
        hadamard(values, length)
    elif wanted == HARD_VERDICTS:
        for i in range(length):
            zero[i], one[i] = maximum(0.0 - values[i], 0.0), maximum(values[i], 0.0)
        _certain_codeword(least_cost(zero, one, length), values, length, work)
    elif wanted == SOFT_VERDICTS:
        largest = splat(inf)
        if not min_sum:  # Likelihoods serve where they reach, as costs need many logarithms.
            soft_verdicts.likelihoods(values, length, zero, one)
            largest = splat(0.0)
            for i in range(length):
                a, b = narrow(zero[i]), narrow(one[i])
                quick[i] = log_ratio(a, b, a - b)
                largest = maximum(maximum(abs(quick[i]), abs(values[i])), largest)
        if any_lane(largest > REACH):
            soft_verdicts.least_costs(values, length, min_sum, zero, one)
        for i in range(length):
            values[i] = select(largest > REACH, one[i] - zero[i], quick[i]) - values[i]
