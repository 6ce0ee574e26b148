"""One top-level iteration of RPA (Ye and Abbe, arXiv:1902.01470) for a batch of words.

Level d works on RM(r − d, m − d). At order 2, RPA is CPA with the votes averaged, so the last
level calls `iterate`. The recursion is a loop over an explicit stack, which numba can cache.
"""

from functools import cache

import numpy as np

from pcpa.arrays import BoolArray, IntArray, LlrArray
from pcpa.cancel import Cancel
from pcpa.kernels.jit import helper, kernel
from pcpa.kernels.projection import paths, strong_votes, wide
from pcpa.kernels.projection.coset_tables import CosetTables, empty_table, pack
from pcpa.kernels.projection.iteration import WORK_ROWS, prepare
from pcpa.kernels.vectors import lanes
from pcpa.kernels.vectors.elementary import SIGN, power_of_two, two_atanh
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

SETTLED = 0.05  # A level stops once no LLR changes by more than this share.
_LEVELS = 4
_LEVEL_ROWS = 2 + wide.PART_ROWS  # A level's LLRs, its sums of votes, and tanh(L/2).


def advance_words(
    llr: LlrArray,
    pending: IntArray,
    fhts: IntArray,
    r: int,
    iterations: int,
    early_stop: bool,
    clip: float | None,
    cancel: Cancel,
) -> IntArray:
    """Iterate the pending rows once, in place, and add to `fhts`. Return the unfinished rows."""
    n = llr.shape[1]
    unfinished = np.zeros(len(llr), np.bool_)
    memory = scratch(_LEVELS + (_LEVEL_ROWS * _LEVELS + WORK_ROWS) * n, llr.dtype)
    coset_maps = _all_lines(n.bit_length() - 1 - (r - 2))
    stack = np.zeros(2 * _LEVELS, np.int64)
    settings, table = (r, iterations, early_stop, paths.finite_clip(clip)), empty_table(n)
    # Only the last level takes tanh of a single LLR. Above it, the weaker of two decides.
    for rows, path in paths.split(
        llr, pending, min(r - 1, 2), False, clip, strong_votes.in_any_pair
    ):
        _advance(
            llr, rows, path, unfinished, fhts, coset_maps, settings, memory, stack, table,
            cancel.flag,
        )  # fmt: skip
    cancel.check()
    return np.flatnonzero(unfinished)


@cache
def _all_lines(m: int) -> CosetTables:
    return pack(np.arange(1, 1 << m, dtype=np.int64)[:, None], m)


@helper
def _lower_member(coset: int, b: int) -> int:
    """The member of a coset of {0, b} that lacks b's leading bit."""
    below = b >> 1
    for shift in (1, 2, 4, 8):
        below |= below >> shift
    return 2 * coset - (coset & below)


@helper
def _project(
    path: paths.Path, llr: Pointer, t: Pointer, n: int, b: int, clip: float, child: Pointer
) -> None:
    """Project onto the cosets of {0, b}. The first line also fills t for the later ones."""
    if path is not None:  # noqa: SIM102  As in `paths.iterate`.
        if path == paths.FAST:
            if b == 1:
                prepare(llr, t, n, 1, False, clip, splat(0.0))
            for coset in range(n >> 1):
                z = _lower_member(coset, b)
                child[coset] = two_atanh(t[z] * t[z ^ b])
            return
    if b == 1:
        wide.prepare(llr, t, n, False, clip, splat(0.0))
    for coset in range(n >> 1):
        z = _lower_member(coset, b)
        child[coset] = wide.box_plus_size(t, n, z, z ^ b) | ((llr[z] ^ llr[z ^ b]) & bits(SIGN))


@helper
def _settle(llr: Pointer, total: Pointer, n: int, factor: Vector, active: Vector) -> Vector:
    """Give the active lanes their new LLRs, and return the lanes that are still changing."""
    moving = splat(0.0)
    for z in range(n):
        old, new = llr[z], total[z] * factor
        moving = select(abs(new - old) > SETTLED * abs(old), active, moving)
        llr[z] = select(active > 0.0, new, old)
    return moving


@kernel
def _advance(
    words: LlrArray,
    pending: IntArray,
    path: paths.Path,
    unfinished: BoolArray,
    fhts: IntArray,
    coset_maps: CosetTables,
    settings: tuple[int, int, bool, float],
    memory: LlrArray,
    stack: IntArray,
    table: CosetTables,
    cancel: Pointer,
) -> None:
    r, iterations, early_stop, clip = settings
    length, last = words.shape[1], r - 2
    top_m = coset_maps.shape[1] - 1 + last
    active = vectors_of(memory)  # For each level, 1 in the lanes that still iterate there.
    levels, stride = advance(active, _LEVELS), _LEVEL_ROWS * length
    work = advance(levels, _LEVELS * stride)
    floats = advance(items_of(memory), _LEVELS * LANES)
    line, rounds = items_of(stack), advance(items_of(stack), _LEVELS)

    for first in range(0, len(pending), LANES):
        count, chosen = min(LANES, len(pending) - first), advance(items_of(pending), first)
        lanes.load(items_of(words), chosen, count, length, floats)
        depth, line[0], active[0] = 0, 0, splat(1.0)
        while not cancel[0]:
            m, b = top_m - depth, line[depth]
            n, llr = 1 << m, advance(levels, depth * stride)
            total, t, child = advance(llr, n), advance(llr, 2 * n), advance(llr, stride)
            if b == 0:
                for z in range(n):
                    llr[z], total[z] = maximum(minimum(llr[z], clip), -clip), splat(0.0)
            factor = splat(1 / (n - 1))
            if depth == last:
                scale_exponent = paths.iterate(
                    path, llr, total, splat(0.0), items_of(coset_maps), n - 1, m, 1, False, clip,
                    1.0, work, items_of(table), items_of(cancel),
                )  # fmt: skip
                factor *= power_of_two(maximum(scale_exponent, -126.0))
                for lane in range(count):
                    fhts[chosen[lane]] += (n - 1) * int(memory[depth * LANES + lane])
            else:
                if b > 0:  # Back from the level below, with line b decoded.
                    for coset in range(n >> 1):
                        z, sign = _lower_member(coset, b), select(child[coset] < 0.0, -1.0, 1.0)
                        total[z] += sign * llr[z ^ b]
                        total[z ^ b] += sign * llr[z]
                if b < n - 1:
                    line[depth] = b = b + 1
                    _project(path, llr, t, n, b, clip, child)
                    depth += 1
                    line[depth], rounds[depth], active[depth] = 0, 0, active[depth - 1]
                    continue

            active[depth] = _settle(llr, total, n, factor, active[depth])
            if early_stop:
                active[depth] *= lanes.outside_code(llr, r - depth, m, work)
            if depth == 0:
                break
            line[depth] = 0
            rounds[depth] += 1
            if rounds[depth] == iterations or not any_lane(active[depth] > 0.0):
                depth -= 1
        lanes.store(floats, chosen, count, length, items_of(words))
        for lane in range(count):
            unfinished[chosen[lane]] = memory[lane] > 0
