"""Quantising a batch of words, and decoding it layer by layer."""

import math
from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcpa import gf2
from pcpa.arrays import IntArray, LlrArray
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.kernels.fixed_point import layer
from pcpa.kernels.fixed_point.emitter import LANES, lane_bits
from pcpa.kernels.jit import kernel
from pcpa.kernels.vectors.intrinsics import advance, items_of

Int8Array = NDArray[np.int8]
Bases = NDArray[np.uint16]

_LLR_BOUNDS = (15, 31, 127)  # Word lengths that need the same lanes share a kernel.
_SUM_BOUNDS = (2**14 - 1, 2**30 - 1)  # Rounding doubles a sum, and adds 1.
_BELOW_HALF = math.nextafter(0.5, 0)  # Adding 0.5 itself would round this value up.


def pack(bases: IntArray, m: int) -> Bases:
    """Each subspace's basis and then its complement's, as `geometry.cosets` takes them."""
    return (np.hstack([gf2.echelon(bases), gf2.complement(bases, m)]) * LANES).astype(np.uint16)


def quantise(llr: LlrArray, largest: int, clip: float) -> Int8Array:
    """round(L·M/clip) within ±M, in rows as long as `decode` needs them."""
    integers = np.empty((len(llr), max(llr.shape[1], layer.TILE)), np.int8)
    _quantise(np.ascontiguousarray(llr), float(largest), float(clip), integers)
    return integers


def decode(
    integers: Int8Array,
    code: ReedMuller,
    bases: Bases,
    layer_ends: Sequence[int],
    *,
    soft: bool,
    largest: int,
    omega: float,
    iterations: int,
    early_stop: bool,
    cancel: Cancel,
) -> tuple[Int8Array, IntArray, IntArray]:
    """Decode in place. Return each word's LLRs, the iterations begun and the subspaces worked."""
    llr_bound = next(bound for bound in _LLR_BOUNDS if largest <= bound)
    sum_bound = next(bound for bound in _SUM_BOUNDS if largest * layer_ends[1] <= bound)
    shape = layer.Shape(code.r, code.m, soft, llr_bound, sum_bound)
    apply_layer, words = layer.compiled(shape), len(integers)
    shift = min(max(-round(math.log2(omega)), 0), lane_bits(sum_bound) - 1)
    gain = min(math.ceil(omega), layer.LARGEST_CHANGE)

    memory, unfinished = _aligned(shape.memory_size), _aligned(words + LANES)
    worked, pending = np.zeros(words, np.int64), np.arange(words, dtype=np.int64)
    for done, (start, stop) in product(range(iterations), pairwise(layer_ends)):
        apply_layer(
            integers, pending, bases[start:stop], largest, shift, gain, unfinished, memory,
            cancel.flag,
        )  # fmt: skip
        cancel.check()
        worked[pending] = done * len(bases) + stop
        if early_stop:  # The unfinished words are packed into full vectors again.
            pending = pending[unfinished[: len(pending)] != 0]
        if not len(pending):  # Only now, as an empty batch is how a kernel gets compiled.
            break
    return integers[:, : code.n], -(-worked // len(bases)), worked


def _aligned(size: int) -> Int8Array:
    memory = np.empty(size + 64, np.int8)
    return memory[-memory.ctypes.data % 64 :]


@kernel
def _quantise(llr: LlrArray, largest: float, clip: float, integers: Int8Array) -> None:
    words, n = llr.shape
    for word in range(words):
        row = advance(items_of(llr), word * n)
        out = advance(items_of(integers), word * integers.shape[1])
        for z in range(n):
            steps: Any = np.float64(row[z]) * largest / clip
            steps = steps if steps < largest else largest
            steps = steps if steps > -largest else -largest
            out[z] = np.int32(steps + math.copysign(_BELOW_HALF, steps))
