"""Finding the words in which some box-plus is too strong for the fast path.

For strong LLRs, e^−(a ⊞ b) is e^−a + e^−b. So with each position's *weakness* e^(STRONG − |L|), a
box-plus exceeds STRONG just where its members' weaknesses add up to less than 1.
"""

from math import e, inf, log, log2

import numpy as np

from pcpa.arrays import BoolArray, IntArray, LlrArray
from pcpa.kernels.jit import kernel
from pcpa.kernels.projection.coset_tables import GROUP, ROW, CosetTables, empty_table, fill_table
from pcpa.kernels.vectors import lanes
from pcpa.kernels.vectors.elementary import power_of_two
from pcpa.kernels.vectors.intrinsics import advance, items_of, vectors_of
from pcpa.kernels.vectors.simd import LANES, maximum, minimum, scratch, splat

STRONG = 12.0  # Float32 tanh(L/2) gives a box-plus of this size to 0.1 %, and smaller ones better.
_STRONG_PAIR = 14.0  # To 0.3 %. RPA gives only bits, and its levels settle at a change of 5 %.
_OCTAVES_PER_NAT = log2(e)
_LEAST_OCTAVE = -40.0
_BELOW_ONE = 0.999  # Leaves out a sum that holds one weakness of 1, however it is rounded.


def in_any_pair(llr: LlrArray, rows: IntArray) -> BoolArray:
    """For each row, whether the box-plus of its two largest LLRs may be strong."""
    second, first = np.partition(np.abs(llr[rows]), -2, axis=1)[:, -2:].T
    loss = np.maximum(log(2) - (first - second) / 2, 0)  # The tangent of ln(1 + e^−x), at 0.
    strong: BoolArray = second - loss > _STRONG_PAIR
    return strong


def in_any_coset(
    coset_maps: CosetTables, subspaces: int, s: int, llr: LlrArray, rows: IntArray
) -> BoolArray:
    """For each row, whether any vote of any of these subspaces is strong."""
    n, strong = llr.shape[1], np.empty(len(rows), np.bool_)
    _mark(llr, rows, coset_maps, subspaces, s, scratch(1 + n), empty_table(n), strong)
    return strong


@kernel
def _mark(
    llr: LlrArray,
    rows: IntArray,
    coset_maps: CosetTables,
    subspaces: int,
    s: int,
    memory: LlrArray,
    table: CosetTables,
    strong: BoolArray,
) -> None:
    n, m, size = llr.shape[1], coset_maps.shape[1] - 1, 1 << s
    note = vectors_of(memory)  # One vector whose lanes are also read singly, as memory[lane].
    weakness, floats = advance(note, 1), advance(items_of(memory), LANES)
    for first in range(0, len(rows), LANES):
        count = min(LANES, len(rows) - first)
        lanes.load(items_of(llr), advance(items_of(rows), first), count, n, floats)
        for z in range(n):  # Between whole octaves this is a straight line, at most 6 % too high.
            octaves = (STRONG - abs(weakness[z])) * _OCTAVES_PER_NAT
            weakness[z] = power_of_two(maximum(minimum(octaves, 0.0), _LEAST_OCTAVE))
        least = splat(inf)
        for subspace in range(subspaces):
            if subspace % GROUP == 0:
                frame = advance(items_of(coset_maps), subspace // GROUP * (m + 1) * ROW)
                fill_table(frame, m, items_of(table))
            for start in range(0, n, size):
                members = advance(items_of(table), start * ROW + subspace % GROUP)
                total = weakest = splat(0.0)
                for i in range(0, size, 2):
                    a, b = weakness[members[i * ROW]], weakness[members[(i + 1) * ROW]]
                    total, weakest = total + (a + b), maximum(maximum(a, b), weakest)
                least = minimum(total - weakest, least)  # The weakest gets the strongest vote.
        note[0] = least
        for lane in range(count):
            strong[first + lane] = memory[lane] < _BELOW_ONE
