"""Soft PCPA for a batch of words, in float32.

Under the exact rule, verdicts and votes stay in the parts of `subspace`, and never become LLRs.
Each position gathers the product of its votes' likelihood ratios, and takes one logarithm a layer.
"""

import math

import numpy as np

from pcpa.arrays import Float32Array, IntArray
from pcpa.cancel import Cancel
from pcpa.kernels.jit import helper, kernel
from pcpa.kernels.projection import soft_verdicts, subspace
from pcpa.kernels.projection.coset_tables import ROW, CosetTables, empty_table
from pcpa.kernels.projection.subspace import STRONG, WORD_ROWS
from pcpa.kernels.vectors import lanes
from pcpa.kernels.vectors.elementary import SIGN, exponent, log, power_of_two, tanh_and_rest
from pcpa.kernels.vectors.intrinsics import Pointer, advance, items_of, vectors_of
from pcpa.kernels.vectors.simd import (
    LANES,
    Vector,
    any_lane,
    bits,
    maximum,
    minimum,
    scratch,
    select,
    splat,
)

OUT_OF_REACH = -1
_MIN_SUM_REACH = 1e30  # Leaves room for sums over a million subspaces.
_PRODUCT_REACH = 85.0  # A product of likelihood ratios stays inside float32 up to e to this power.
_LEAST_REST = 2.0**-100  # Beside LLRs up to STRONG, a verdict with this u is as if certain.
_WEAK = 0.1  # The products' rounding, of about 1e-7, would show in a word with no larger LLR.
_LN2 = math.log(2)
_WORK_ROWS = WORD_ROWS + 5


def decode(
    llr: Float32Array,
    coset_maps: CosetTables,
    layer_ends: list[int],
    r: int,
    min_sum: bool,
    clip: float,
    weight: float,
    iterations: int,
    early_stop: bool,
    cancel: Cancel,
) -> IntArray:
    """Replace the LLRs by the final ones, and return the layers that each word took.

    That is OUT_OF_REACH for a word whose LLRs get too large, or are too small, for this kernel.
    """
    words, n = llr.shape
    used, pending = np.zeros(words, np.int64), np.arange(words, dtype=np.int64)
    settings = (r, min_sum, float(clip), float(weight), iterations, bool(early_stop))
    ends, memory = np.array(layer_ends, np.int64), scratch(1 + _WORK_ROWS * n)
    _decode(llr, pending, used, coset_maps, ends, settings, memory, empty_table(n), cancel.flag)
    cancel.check()
    return used


@kernel
def _decode(
    llr: Float32Array,
    pending: IntArray,
    used: IntArray,
    coset_maps: CosetTables,
    ends: IntArray,
    settings: tuple[int, bool, float, float, int, bool],
    memory: Float32Array,
    table: CosetTables,
    cancel: Pointer,
) -> None:
    r, min_sum, clip, weight, iterations, early_stop = settings
    n, m, layers, left = llr.shape[1], coset_maps.shape[1] - 1, len(ends) - 1, len(pending)
    note = vectors_of(memory)  # One vector whose lanes are also read singly, as memory[lane].
    word, floats = advance(note, 1), advance(items_of(memory), LANES)
    total, reach = advance(word, WORD_ROWS * n), _MIN_SUM_REACH if min_sum else STRONG
    for step in range(iterations * layers):
        first, last, kept = ends[step % layers], ends[step % layers + 1], 0
        maps = (first, last, items_of(coset_maps), m, items_of(table), items_of(cancel))
        for start in range(0, left, LANES):  # Unfinished words are packed again for every layer.
            count, chosen = min(LANES, left - start), advance(items_of(pending), start)
            lanes.load(items_of(llr), chosen, count, n, floats)
            largest = splat(0.0)
            for z in range(n):
                word[z], total[z] = maximum(minimum(word[z], clip), -clip), splat(0.0)
                largest = maximum(abs(word[z]), largest)
            if min_sum:
                _min_sum_layer(word, 1 << r - 1, total, *maps)
            else:
                _exact_layer(word, 1 << r - 1, minimum(largest, STRONG), total, *maps)
            if cancel[0]:
                return
            for z in range(n):
                word[z] += (total[z] * weight) ^ (word[z] & bits(SIGN))
            lanes.store(floats, chosen, count, n, items_of(llr))
            going = lanes.outside_code(word, r, m, total) if early_stop else splat(1.0)
            beyond = (largest > reach) | (largest < (0.0 if min_sum else _WEAK))
            note[0] = select(beyond, OUT_OF_REACH, going)
            for lane in range(count):
                pending[kept] = row = chosen[lane]
                used[row] = OUT_OF_REACH if memory[lane] == OUT_OF_REACH else step + 1
                kept += memory[lane] > 0
        left = kept
        if not left:
            break


@helper
def _min_sum_layer(
    word: Pointer,
    size: int,
    total: Pointer,
    first: int,
    last: int,
    coset_maps: Pointer,
    m: int,
    table: Pointer,
    cancel: Pointer,
) -> None:
    """Put the sum of a layer's votes in `total`. The memory after it is for work."""
    n, cosets = 1 << m, (1 << m) // size
    values, plus, minus = advance(total, n), advance(total, n + cosets), advance(total, 2 * n)
    for j in range(first, last):
        if cancel[0]:
            break
        members = subspace.members_of(j, first, coset_maps, m, table)
        subspace.project_min_sum(word, n, members, size, values)
        soft_verdicts.least_costs(values, cosets, True, plus, minus)
        for i in range(cosets):
            values[i] = (minus[i] - plus[i]) - values[i]
        subspace.add_min_sum_votes(word, n, members, size, values, splat(1.0), total)


@helper
def _exact_layer(
    word: Pointer,
    size: int,
    largest: Vector,
    total: Pointer,
    first: int,
    last: int,
    coset_maps: Pointer,
    m: int,
    table: Pointer,
    cancel: Pointer,
) -> None:
    """As `_min_sum_layer`. No LLR, and so no vote, is larger than `largest`."""
    n = 1 << m
    ratios, work = advance(total, n), advance(total, 2 * n)
    for z in range(n):
        word[n + z], word[2 * n + z] = tanh_and_rest(abs(word[z]))
        ratios[z] = splat(1.0)
    safe = 16
    while any_lane(largest * safe > _PRODUCT_REACH):
        safe -= 1
    for j in range(first, last):
        if cancel[0]:
            break
        members = subspace.members_of(j, first, coset_maps, m, table)
        if size == 4:  # As a constant, it lets the compiler unroll the loops over a coset.
            _exact_subspace(word, n, members, 4, ratios, work)
        else:
            _exact_subspace(word, n, members, size, ratios, work)
        if (last - 1 - j) % safe == 0:
            # Moving powers of two to `total` is exact, so other words' sizes change no result.
            for z in range(n):
                octaves = exponent(ratios[z])
                ratios[z], total[z] = ratios[z] * power_of_two(0.0 - octaves), total[z] + octaves
    for z in range(n):
        total[z] = total[z] * _LN2 + log(ratios[z])


@helper
def _exact_subspace(
    word: Pointer, n: int, members: Pointer, size: int, ratios: Pointer, work: Pointer
) -> None:
    """Multiply each position's entry in `ratios` by the likelihood ratio of one subspace's vote."""
    cosets = n // size
    t, u, signs = work, advance(work, cosets), advance(work, 2 * cosets)
    zero, one = advance(work, 3 * cosets), advance(work, 4 * cosets)
    for c in range(cosets):
        own = advance(members, c * size * ROW)
        t[c], u[c] = subspace.coset_parts(word, n, own, size)
        signs[c] = subspace.parity_of(word, own, size) | 1.0
    for c in range(0, cosets, 2):
        a, b = subspace.two_sizes((t[c], u[c]), (t[c + 1], u[c + 1]))
        zero[c], zero[c + 1] = a * signs[c], b * signs[c + 1]
    soft_verdicts.likelihoods(zero, cosets, zero, one)
    for c in range(cosets):  # Divide each coset's own likelihoods out again, to get its verdict.
        odd = signs[c] < 0.0
        agreeing = select(odd, one[c], zero[c]) * u[c]
        differing = select(odd, zero[c], one[c]) * (1.0 + t[c])
        both, signs[c] = agreeing + differing, agreeing - differing
        share = 1.0 / both
        t[c] = abs(signs[c]) * share
        u[c] = maximum(minimum(agreeing, differing), both * _LEAST_REST) * (share + share)
    for c in range(cosets):
        own, against = advance(members, c * size * ROW), signs[c] < 0.0
        subspace.outside_pairs(word, n, own, size, (t[c], u[c]), zero)
        for i in range(0, size, 2):
            first, second = subspace.pair_votes(word, n, own, i, zero)
            ratios[own[i * ROW]] *= _likelihood_ratio(first, against)
            ratios[own[(i + 1) * ROW]] *= _likelihood_ratio(second, against)


@helper
def _likelihood_ratio(vote: subspace.Parts, against: Vector) -> Vector:
    likelier, other = 1.0 + vote[0], vote[1]
    return select(against, other, likelier) / select(against, likelier, other)
