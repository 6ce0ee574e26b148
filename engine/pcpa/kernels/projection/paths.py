"""Which arithmetic a word needs: the fast path, the wide path, or the wide path in float64.

Each choice looks at one word alone, so that no result depends on the rest of the batch.
"""

from collections.abc import Callable
from math import inf

import numpy as np

from pcpa.arrays import BoolArray, Float32Array, IntArray, LlrArray
from pcpa.kernels.jit import kernel, macro
from pcpa.kernels.projection import iteration, wide
from pcpa.kernels.projection.strong_votes import STRONG
from pcpa.kernels.vectors.intrinsics import Pointer, advance, items_of
from pcpa.kernels.vectors.simd import Vector
from pcpa.limits import MAX_LLR

Path = int | None
"""FAST or WIDE for float32 words, and None for float64 words."""
FAST, WIDE = 0, 1

FHT_LIMIT = 1e6  # A larger LLR swamps ordinary ones in a float32 FHT.
_FAST_CLIP = 15.0  # Stored counts with a clip up to this come from the fast path alone.
_FLOAT32_LIMIT = 1e30  # Leaves room for sums over a million subspaces.
_MIN_SUM_INPUT_LIMIT = 1e4  # A word with more may be weak LLRs beside certain ones.
_FAINT, _VANISHING = 1e-3, 1e-10  # Products of many of the first, or few of the second, underflow.


def always_fast(min_sum: bool, clip: float | None) -> bool:
    """Whether the clip keeps every word within reach of the fast path."""
    return clip is not None and clip <= (FHT_LIMIT if min_sum else _FAST_CLIP)


def finite_clip(clip: float | None) -> float:
    return MAX_LLR if clip is None else float(clip)


def screen(llr: LlrArray, min_sum: bool, clip: float | None) -> tuple[Float32Array, BoolArray]:
    """A float32 copy of a batch, and which of its words are too large or too uneven for that."""
    if always_fast(min_sum, clip):
        limit = FHT_LIMIT
    else:
        limit = _MIN_SUM_INPUT_LIMIT if min_sum else _FLOAT32_LIMIT
    single, extreme = np.empty(llr.shape, np.float32), np.empty(len(llr), np.bool_)
    _screen(llr, np.array([limit, _FAINT, _VANISHING, 0], llr.dtype), single, extreme)
    return single, extreme


def split(
    llr: LlrArray,
    rows: IntArray,
    degree: int,
    min_sum: bool,
    clip: float | None,
    confirm: Callable[[LlrArray, IntArray], BoolArray],
) -> list[tuple[IntArray, Path]]:
    """The rows for each path, where a result is the box-plus of at least `degree` LLRs.

    That is no larger than the least of them, so fewer strong LLRs than `degree` do no harm.
    Of the rows that have more, `confirm` says in which they really meet.
    """
    if llr.dtype == np.float64:
        return [(rows, None)]
    if min_sum or always_fast(min_sum, clip):
        return [(rows, FAST)]
    counts, most = _count_above(llr, rows, STRONG)
    if most < degree and len(rows):  # An empty batch goes on, to compile every kernel.
        return [(rows, FAST)]
    strong = counts >= degree
    if degree > 1:
        strong[strong] = confirm(llr, rows[strong])
    return [(rows[~strong], FAST), (rows[strong], WIDE)]


def outgrown(llr: LlrArray, rows: IntArray, min_sum: bool, clip: float | None) -> BoolArray | None:
    """Which of these rows have grown too large for their precision, if any have."""
    unlimited = llr.dtype == np.float64 or always_fast(min_sum, clip)
    limit = inf if unlimited else FHT_LIMIT if min_sum else _FLOAT32_LIMIT
    counts, most = _count_above(llr, rows, limit)
    return counts > 0 if most else None


def _count_above(llr: LlrArray, rows: IntArray, limit: float) -> tuple[IntArray, int]:
    """Each row's count, and the greatest: on retry's few rows, NumPy would take longer for it."""
    counts = np.empty(len(rows), np.int64)
    return counts, _count(llr, rows, limit, counts)


@kernel
def _count(llr: LlrArray, rows: IntArray, limit: float, counts: IntArray) -> int:
    n, most, narrowed = llr.shape[1], 0, np.float32(limit)
    for i in range(len(rows)):
        row, count = advance(items_of(llr), rows[i] * n), 0
        for z in range(n):
            count += abs(row[z]) > narrowed
        counts[i], most = count, max(count, most)
    return most


@kernel
def _screen(llr: LlrArray, sizes: LlrArray, single: Float32Array, extreme: BoolArray) -> None:
    n, limit, faint, vanishing, zero = llr.shape[1], sizes[0], sizes[1], sizes[2], sizes[3]
    for word in range(len(llr)):
        row, copy = advance(items_of(llr), word * n), advance(items_of(single), word * n)
        outside, faint_count, zeros = False, 0, 0
        for z in range(n):
            size, copy[z] = abs(row[z]), row[z]
            outside |= (size > limit) | ((size < vanishing) & (size > zero))
            faint_count += size < faint
            zeros += size == zero
        # A channel gives a few faint LLRs by chance, even in a short word.
        extreme[word] = outside or faint_count - zeros > n // 4 + 2 or zeros < faint_count == n


@macro
def iterate(
    path: Path,
    llr: Pointer,
    out: Pointer,
    scale_exponent: Vector,
    coset_maps: Pointer,
    subspaces: int,
    m: int,
    s: int,
    min_sum: bool,
    clip: float,
    weight: float,
    work: Pointer,
    table: Pointer,
    cancel: Pointer,
) -> Vector:
    """Write the next LLRs to `out`, which may be `llr`, and return their exponent."""
    given = (
        llr, out, scale_exponent, coset_maps, subspaces, m, s, min_sum, clip, weight, work, table,
        cancel,
    )  # fmt: skip
    if path is not None:  # noqa: SIM102  Numba drops this branch for float64 only if it is alone.
        if path == FAST:
            return iteration.iterate(*given)
    return wide.iterate(*given)
