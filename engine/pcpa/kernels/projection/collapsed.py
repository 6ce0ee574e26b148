"""PCPA and CPA for a batch of words."""

from functools import partial

import numpy as np

from pcpa.arrays import BoolArray, Float32Array, IntArray, LlrArray
from pcpa.cancel import Cancel
from pcpa.kernels.jit import kernel
from pcpa.kernels.projection import paths, strong_votes
from pcpa.kernels.projection.coset_tables import CosetTables, empty_table
from pcpa.kernels.projection.iteration import WORK_ROWS
from pcpa.kernels.vectors import lanes
from pcpa.kernels.vectors.intrinsics import Pointer, advance, items_of, vectors_of
from pcpa.kernels.vectors.simd import LANES, narrow, scratch

_TOP_OCTAVE = 100  # Where a word that grew in float64 has its largest LLR, once back in float32.


def decode(
    llr: LlrArray,
    scale_exponent: Float32Array,
    coset_maps: CosetTables,
    subspaces: int,
    r: int,
    min_sum: bool,
    clip: float | None,
    weight: float,
    iterations: int,
    early_stop: bool,
    cancel: Cancel,
) -> IntArray:
    """Replace llr · 2^scale_exponent by the final LLRs. Return the iterations of each word."""
    words, n = llr.shape
    used, unfinished = np.zeros(words, np.int64), np.zeros(words, np.bool_)
    pending = np.arange(words, dtype=np.int64)
    memory, table = scratch(1 + (1 + WORK_ROWS) * n, llr.dtype), empty_table(n)
    settings = (subspaces, r, min_sum, paths.finite_clip(clip), weight, early_stop)
    confirm = partial(strong_votes.in_any_coset, coset_maps, subspaces, r - 1)
    for done in range(1, iterations + 1):
        # Unfinished words are packed into full vectors again for every iteration.
        parts = paths.split(llr, pending, (1 << (r - 1)) - 1, min_sum, clip, confirm)
        for rows, path in parts:
            _iterate(
                llr, scale_exponent, rows, path, unfinished, coset_maps, settings, memory, table,
                cancel.flag,
            )  # fmt: skip
        cancel.check()
        used[pending] = done
        pending = pending[unfinished[pending]]
        if done == iterations or not len(pending):
            break
        bounded = not min_sum and len(parts) == 1  # The fast path's exact votes cannot grow.
        if not bounded and (grown := paths.outgrown(llr, pending, min_sum, clip)) is not None:
            rows, pending = pending[grown], pending[~grown]
            double, exponents = llr[rows].astype(np.float64), scale_exponent[rows]
            used[rows] += decode(
                double, exponents, coset_maps, subspaces, r, min_sum, clip, weight,
                iterations - done, early_stop, cancel,
            )  # fmt: skip
            shift = np.frexp(np.abs(double).max(axis=1))[1] - _TOP_OCTAVE
            sizes = np.maximum(np.ldexp(np.abs(double), -shift[:, None]), np.finfo(llr.dtype).tiny)
            llr[rows], scale_exponent[rows] = np.sign(double) * sizes, exponents + shift
    return used


@kernel
def _iterate(
    llr: LlrArray,
    scale_exponent: Float32Array,
    rows: IntArray,
    path: paths.Path,
    unfinished: BoolArray,
    coset_maps: CosetTables,
    settings: tuple[int, int, bool, float, float, bool],
    memory: LlrArray,
    table: CosetTables,
    cancel: Pointer,
) -> None:
    subspaces, r, min_sum, clip, weight, early_stop = settings
    n, m = llr.shape[1], coset_maps.shape[1] - 1
    note = vectors_of(memory)  # One vector whose lanes are also read singly, as memory[lane].
    block, work = advance(note, 1), advance(note, 1 + n)
    floats = advance(items_of(memory), LANES)

    for first in range(0, len(rows), LANES):
        count, chosen = min(LANES, len(rows) - first), advance(items_of(rows), first)
        lanes.load(items_of(llr), chosen, count, n, floats)
        for lane in range(LANES):
            memory[lane] = scale_exponent[chosen[min(lane, count - 1)]]
        note[0] = paths.iterate(
            path, block, block, narrow(note[0]), items_of(coset_maps), subspaces, m, r - 1, min_sum,
            clip, weight, work, items_of(table), items_of(cancel),
        )  # fmt: skip
        if cancel[0]:
            return
        lanes.store(floats, chosen, count, n, items_of(llr))
        for lane in range(count):
            scale_exponent[chosen[lane]] = memory[lane]
        if early_stop:
            note[0] = lanes.outside_code(block, r, m, work)
        for lane in range(count):
            unfinished[chosen[lane]] = memory[lane] != 0 or not early_stop
