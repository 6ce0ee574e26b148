"""Quantising a batch of words, and decoding it layer by layer."""

import math
from collections.abc import Sequence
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


def decode(
    llr: LlrArray,
    code: ReedMuller,
    layers: Sequence[Bases],
    *,
    soft: bool,
    limit: int,
    clip: float,
    weight: float,
    iterations: int,
    early_stop: bool,
    cancel: Cancel,
) -> tuple[Int8Array, IntArray]:
    """The final integers, and how many layers each word went through. ω is a power of two."""
    largest_sum = limit * max(map(len, layers))
    shape = layer.Shape(
        code.r,
        code.m,
        soft,
        next(bound for bound in _LLR_BOUNDS if limit <= bound),
        next(bound for bound in _SUM_BOUNDS if largest_sum <= bound),
    )
    shift = min(max(-round(math.log2(weight)), 0), lane_bits(shape.sum_bound) - 1)
    gain = min(math.ceil(weight), layer.LARGEST_CHANGE)

    integers = np.empty((len(llr), shape.row_length), np.int8)
    _quantise(llr, float(limit), clip, integers)
    memory, unfinished = _aligned(shape.memory_size), _aligned(len(llr) + LANES)
    used, pending = np.zeros(len(llr), np.int64), np.arange(len(llr), dtype=np.int64)
    for done in range(iterations * len(layers)):
        if not len(pending):
            break
        bases = layers[done % len(layers)]
        layer.compiled(shape)(
            integers, pending, bases, limit, shift, gain, unfinished, memory, cancel.flag
        )
        cancel.check()
        used[pending] = done + 1
        if early_stop:
            pending = pending[unfinished[: len(pending)] != 0]
    return integers[:, : code.n], used


def _aligned(size: int) -> NDArray[Any]:
    memory = np.empty(size + 64, np.int8)
    return memory[-memory.ctypes.data % 64 :]


@kernel
def _quantise(llr: LlrArray, limit: float, clip: float, integers: Int8Array) -> None:
    words, n = llr.shape
    for word in range(words):
        row = advance(items_of(llr), word * n)
        out = advance(items_of(integers), word * integers.shape[1])
        for z in range(n):
            steps = np.float64(row[z]) * limit / clip
            steps = steps if steps < limit else limit
            steps = steps if steps > -limit else -limit
            out[z] = np.int32(steps + math.copysign(_BELOW_HALF, steps))
