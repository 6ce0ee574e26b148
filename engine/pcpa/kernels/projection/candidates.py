"""Turning a decoder's final LLRs into a codeword, and scoring it against the channel."""

import numpy as np

from pcpa.arrays import BitArray, IntArray, LlrArray
from pcpa.kernels.jit import helper, kernel
from pcpa.kernels.vectors import lanes
from pcpa.kernels.vectors.elementary import SIGN
from pcpa.kernels.vectors.intrinsics import (
    Pointer,
    advance,
    items_of,
    popcount,
    trailing_zeros,
    vectors_of,
)
from pcpa.kernels.vectors.simd import LANES, Vector, bits, maximum, minimum, scratch, select, splat


def score(soft: LlrArray, channel: LlrArray, r: int) -> tuple[BitArray, LlrArray, LlrArray]:
    """For each row of `soft`, which is overwritten: a codeword, its cost and its doubt.

    With D the places where the codeword differs from the channel's signs, the cost is the sum of
    |L| over D; less is more likely. A rival codeword differs in at least d places, so at best it
    mends all of D and pays for the d − |D| weakest others. The doubt is what it would gain, and
    at or below 0 the codeword is provably the most likely.
    """
    words, n = soft.shape
    scores = np.empty((2, words), soft.dtype)
    _score(soft, channel, np.arange(words, dtype=np.int64), r, scratch(3 * n, soft.dtype), scores)
    return np.signbit(soft).view(np.uint8), scores[0], scores[1]


@helper
def _plotkin(tree: Pointer, signs: Pointer, r: int, m: int) -> None:
    """One pass of recursive (u + v | u) decoding. Signs that are a codeword give that codeword.

    The leaves are visited in order. The LLRs of the current node of length h are tree[h : 2h].
    """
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
        free = m - popcount(leaf) <= r
        signs[leaf] = select(tree[1] < 0.0, bits(SIGN if free else 0), bits(0))
        while leaf & half:
            for i in range(leaf + 1 - 2 * half, leaf + 1 - half):
                signs[i] ^= signs[i + half]
            half *= 2


@helper
def _cost_and_doubt(
    llr: Pointer, signs: Pointer, n: int, d: int, weakest: Pointer
) -> tuple[Vector, Vector]:
    cost, missing = splat(0.0), splat(d)
    for i in range(d):
        weakest[i] = splat(np.inf)
    for z in range(n):
        size, differs = abs(llr[z]), (llr[z] ^ signs[z]) < 0.0
        cost += select(differs, size, 0.0)
        missing -= select(differs, 1.0, 0.0)
        size = select(differs, np.inf, size)
        for i in range(min(d, z + 1)):  # Insertion keeps the d weakest in order.
            weakest[i], size = minimum(weakest[i], size), maximum(weakest[i], size)
    doubt = cost
    for i in range(d):
        doubt -= select(missing > i, weakest[i], 0.0)
    return cost, doubt


@kernel
def _score(
    soft: LlrArray,
    channel: LlrArray,
    order: IntArray,
    r: int,
    memory: LlrArray,
    scores: LlrArray,
) -> None:
    words, n = soft.shape
    tree, given = vectors_of(memory), advance(items_of(memory), n * LANES)
    root, signs = advance(tree, n), advance(tree, 2 * n)
    for first in range(0, words, LANES):
        count, chosen = min(LANES, words - first), advance(items_of(order), first)
        lanes.load(items_of(soft), chosen, count, n, given)
        _plotkin(tree, signs, r, trailing_zeros(n))
        lanes.store(advance(given, n * LANES), chosen, count, n, items_of(soft))
        lanes.load(items_of(channel), chosen, count, n, given)
        tree[0], tree[1] = _cost_and_doubt(root, signs, n, n >> r, tree)
        for lane in range(count):
            scores[0, first + lane], scores[1, first + lane] = memory[lane], memory[LANES + lane]
