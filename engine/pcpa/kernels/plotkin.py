"""Turning LLRs into a codeword by one pass of recursive Plotkin (u + v | u) decoding."""

import numpy as np

from pcpa.arrays import Bits, Ints, Singles
from pcpa.kernels import lanes
from pcpa.kernels.elementary import SIGN
from pcpa.kernels.jit import helper, kernel
from pcpa.kernels.simd import (
    LANES,
    Pointer,
    advance,
    bits,
    items_of,
    minimum,
    population,
    scratch,
    select,
    trailing_zeros,
    vectors_of,
)


def codewords(llr: Singles, r: int) -> Bits:
    """A codeword of order r for each row. LLRs whose signs are a codeword give that codeword."""
    words, n = llr.shape
    signs = np.empty_like(llr)
    _codewords(llr, np.arange(words, dtype=np.int64), r, scratch(3 * n), signs)
    return np.signbit(signs).view(np.uint8)


@helper
def _decode(tree: Pointer, signs: Pointer, r: int, m: int) -> None:
    """Visit the leaves in order. The LLRs of the current node of length h are tree[h : 2h]."""
    for leaf in range(1 << m):
        half = 1 << (trailing_zeros(leaf) if leaf else m)
        if leaf:  # v is known, so both halves now speak about u.
            for i in range(half):
                left = tree[2 * half + i] ^ signs[leaf - half + i]
                tree[half + i] = left + tree[3 * half + i]
        while half > 1:  # v is the sum of the halves.
            half >>= 1
            for i in range(half):
                a, b = tree[2 * half + i], tree[3 * half + i]
                tree[half + i] = minimum(abs(a), abs(b)) | ((a ^ b) & bits(SIGN))
        free = m - population(leaf) <= r
        signs[leaf] = select(tree[1] < 0.0, bits(SIGN if free else 0), bits(0))
        while leaf & half:
            for i in range(leaf + 1 - 2 * half, leaf + 1 - half):
                signs[i] ^= signs[i + half]
            half *= 2


@kernel
def _codewords(llr: Singles, order: Ints, r: int, memory: Singles, out: Singles) -> None:
    words, n = llr.shape
    tree, floats = vectors_of(memory), items_of(memory)
    for first in range(0, words, LANES):
        count, chosen = min(LANES, words - first), advance(items_of(order), first)
        lanes.load(items_of(llr), chosen, count, n, advance(floats, n * LANES))
        _decode(tree, advance(tree, 2 * n), r, trailing_zeros(n))
        lanes.store(advance(floats, 2 * n * LANES), chosen, count, n, items_of(out))
