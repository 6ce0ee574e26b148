"""LLRs of any scale as int16, with sizes that sum to about the same in every word."""

import numpy as np
from numpy.typing import NDArray

from pcpa.arrays import BoolArray, FloatArray, LlrArray
from pcpa.kernels.jit import kernel
from pcpa.kernels.vectors.elementary import SIGN
from pcpa.kernels.vectors.intrinsics import advance, items_of
from pcpa.kernels.vectors.simd import (
    LANES,
    bits,
    load,
    maximum,
    narrow,
    select,
    splat,
    store,
    total,
)
from pcpa.limits import MAX_LLR

Int16Array = NDArray[np.int16]

TOTAL = 2**15 - 2048  # Rounding adds up to 1 to each size, and the sum must stay below 2^15.
_SUMS = (1e-25, 1e35)  # Between these, float32 neither overflows nor loses digits.
_COARSE = 2  # An LLR of fewer steps than this keeps little more than its sign.
_WIDEST_GAP = 3  # In octaves. A bit 8 times as sure as any other is as good as certain.


def quantise(llr: LlrArray, distance: int) -> Int16Array:
    """Scale and round each row. Only 0 becomes 0. Rows shorter than a vector are padded with 0s.

    If a few huge LLRs would leave `distance` or more of the others too coarse, enough to hide a
    codeword, they are first brought nearer to the others.
    """
    padded = _padded(llr)
    steps, uneven = np.empty(padded.shape, np.int16), np.empty(len(llr), np.bool_)
    _quantise(padded, distance, steps, uneven)
    if uneven.any():
        again = steps[uneven]
        _quantise(_padded(_narrow_gaps(llr[uneven])), distance, again, np.empty_like(uneven))
        steps[uneven] = again
    return steps


def _padded(llr: LlrArray) -> LlrArray:
    return np.pad(llr, [(0, 0), (0, LANES - llr.shape[1])]) if llr.shape[1] < LANES else llr


def _narrow_gaps(llr: LlrArray) -> LlrArray:
    """Shrink each gap between a row's sorted sizes to `_WIDEST_GAP`, and the largest size to 1."""
    values: FloatArray = np.clip(llr.astype(np.float64), -MAX_LLR, MAX_LLR)
    order = np.argsort(-np.abs(values), axis=1)
    fractions, octaves = np.frexp(np.take_along_axis(values, order, axis=1))
    gaps = np.clip(np.diff(octaves, axis=1, prepend=octaves[:, :1]), -_WIDEST_GAP, 0)
    narrowed = np.ldexp(fractions, np.maximum(gaps.cumsum(axis=1), -100).astype(np.int32))
    np.put_along_axis(values, order, narrowed, axis=1)
    return values.astype(llr.dtype)


@kernel
def _quantise(llr: LlrArray, distance: int, steps: Int16Array, uneven: BoolArray) -> None:
    words, n = llr.shape
    for word in range(words):
        row, out = advance(items_of(llr), word * n), advance(items_of(steps), word * n)
        sizes = splat(0.0)
        for z in range(0, n, LANES):
            sizes += abs(narrow(load(advance(row, z))))
        whole, coarse = total(sizes), splat(0.0)
        usable = _SUMS[0] < whole < _SUMS[1]
        if not usable and whole > 1:
            uneven[word] = True
            continue
        scale = np.float32(TOTAL) / whole if usable else np.float32(0)
        for z in range(0, n, LANES):
            given = load(advance(row, z))
            value, least = narrow(given), select(given == 0.0, 0.0, 1.0)
            size = abs(value) * scale
            coarse += select(size < _COARSE, least, 0.0)
            store(advance(out, z), maximum(size + 0.5, least) | (value & bits(SIGN)))
        uneven[word] = not usable or total(coarse) >= distance
