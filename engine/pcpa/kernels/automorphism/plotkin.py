"""One pass of recursive (u + v | u) decoding with min-sum, on 16 words of int16 LLRs.

The recursion ends at first-order codes and single parity checks, which are decoded by ML. Bits are
held as ±1. Nothing can overflow if the sizes of a word's LLRs sum to less than 2^15.
"""

from collections.abc import Callable
from functools import cache, reduce
from operator import add, xor

import numpy as np

from pcpa.arrays import IntArray
from pcpa.kernels.jit import helper, macro, subroutine
from pcpa.kernels.vectors.intrinsics import Pointer, advance
from pcpa.kernels.vectors.simd import LANES
from pcpa.kernels.vectors.unrolled import Memory, Shorts, unrolled

_NODE = 32  # Codes of this length are unrolled whole. Longer ones would outgrow the code cache.
_RUN = 8  # The vectors that a loop handles at a time, and the length of the shortest code.
_GATHER, _LEFT, _RIGHT, _JOIN, _LEAF = range(5)
Peak = list[Shorts]
"""A first-order codeword: its correlation, those of its even and odd places, and its index."""


@cache
def schedule(r: int, m: int) -> IntArray:
    """The steps of a pass, each as (kind, order, length, first position)."""

    def steps(order: int, length: int, first: int) -> list[tuple[int, int, int, int]]:
        if order == 1 or length == 2 << order or length <= _NODE:
            return [(_LEAF, order, length, first)]
        half = length // 2
        return [
            (_LEFT, order, length, first),
            *steps(order - 1, half, first),
            (_RIGHT, order, length, first),
            *steps(order, half, first + half),
            (_JOIN, order, length, first),
        ]

    found = steps(r, 1 << m, 0)
    return np.array([(_GATHER, r, 1 << m, 0)] * (len(found) == 1) + found, np.int64)


def _min_sum(a: Shorts, b: Shorts) -> Shorts:
    return a.minimum(b).maximum(-a.maximum(b))


def _decoded(llr: list[Shorts], order: int) -> list[Shorts]:
    if order == 1:
        return _first_order_word(_peak(llr), len(llr))
    if len(llr) == 2 << order:
        return _parity_word(llr)
    half = len(llr) // 2
    v = _decoded([_min_sum(llr[i], llr[half + i]) for i in range(half)], order - 1)
    u = _decoded([llr[i] * v[i] + llr[half + i] for i in range(half)], order)
    return [u[i] * v[i] for i in range(half)] + u


def _parity_word(llr: list[Shorts]) -> list[Shorts]:
    """The signs, with the first of the weakest flipped if their parity is odd."""
    sizes = [abs(value) for value in llr]
    even = (reduce(xor, llr) >> 15) ^ -1
    wanted, word = reduce(Shorts.minimum, sizes) | even, []  # No size is −1.
    for value, size in zip(llr, sizes, strict=True):
        flip = size.equals(wanted)
        wanted |= flip
        word.append((value ^ flip).sign())
    return word


def _peak(llr: list[Shorts], index: int = 0) -> Peak:
    """The first largest entry of the FHT. The last stage is spared: max |a ± b| = |a| + |b|."""
    half = len(llr) // 2
    if half == 1:
        return [abs(llr[0]) + abs(llr[1]), *llr, llr[0].constant(index)]
    return _higher(
        _peak([llr[i] + llr[half + i] for i in range(half)], index),
        _peak([llr[i] - llr[half + i] for i in range(half)], index + half),
    )


def _higher(first: Peak, second: Peak) -> Peak:
    wins = second[0].exceeds(first[0])
    return [first[0].maximum(second[0]), *(wins.select(second[i], first[i]) for i in (1, 2, 3))]


def _first_order_word(peak: Peak, length: int) -> list[Shorts]:
    word = [peak[1].sign(), peak[2].sign()]
    while len(word) < length:
        factor = (peak[3] << (16 - len(word).bit_length())).sign()
        word += [bit * factor for bit in word]
    return word


def _leaf(order: int, length: int) -> Callable[..., None]:
    return unrolled(lambda llr, word: word.write(_decoded(llr.read(length), order)))


_RM_1_5, _RM_2_5, _RM_3_5, _RM_4_5 = (_leaf(order, _NODE) for order in (1, 2, 3, 4))
_RM_2_3, _RM_2_4, _RM_3_4, _RM_5_6 = _leaf(2, 8), _leaf(2, 16), _leaf(3, 16), _leaf(5, 64)


@unrolled
def _copy(source: Memory, target: Memory) -> None:
    target.write(source.read(_RUN))


@unrolled
def _left(a: Memory, b: Memory, out: Memory) -> None:
    for i in range(_RUN):
        out[i] = _min_sum(a[i], b[i])


@unrolled
def _right(a: Memory, b: Memory, v: Memory, out: Memory) -> None:
    for i in range(_RUN):
        out[i] = a[i] * v[i] + b[i]


@unrolled
def _multiply(v: Memory, u: Memory) -> None:
    for i in range(_RUN):
        v[i] *= u[i]


@unrolled
def _butterflies(a: Memory, b: Memory) -> None:
    for i in range(_RUN):
        a[i], b[i] = a[i] + b[i], a[i] - b[i]


@unrolled
def _raise_peak(llr: Memory, first: Shorts, peak: Memory) -> None:
    found = _peak(llr.read(_NODE))
    peak.write(_higher(peak.read(4), [*found[:3], found[3] + first]))


@unrolled
def _begin_word(peak: Memory, word: Memory) -> None:
    word.write(_first_order_word(peak.read(4), _NODE))


@unrolled
def _extend_word(peak: Memory, bit: Shorts, known: Memory, out: Memory) -> None:
    factor = (peak[3] & bit).equals(bit) | 1
    for i in range(_RUN):
        out[i] = known[i] * factor


@unrolled
def _correlate(llr: Memory, word: Memory, total: Memory) -> None:
    total[0] += reduce(add, (llr[i] * word[i] for i in range(_RUN)))


@unrolled
def fill(vector: Memory, value: Shorts) -> None:
    vector[0] = value


@helper
def at(block: Pointer, index: int) -> Pointer:
    """The vector of that index."""
    return advance(block, index * LANES)


@macro
def _long_first_order(llr: Pointer, length: int, word: Pointer, peak: Pointer) -> None:
    step = length >> 1
    while step >= _NODE:
        for pair in range(0, length >> 1, _RUN):
            low = 2 * pair - (pair & (step - 1))
            _butterflies(at(llr, low), at(llr, low + step))
        step >>= 1
    fill(peak, -1)
    for first in range(0, length, _NODE):
        _raise_peak(at(llr, first), first, peak)
    _begin_word(peak, word)
    known = _NODE
    while known < length:
        for i in range(0, known, _RUN):
            _extend_word(peak, known, at(word, i), at(word, known + i))
        known *= 2


@macro
def _decode_leaf(order: int, length: int, llr: Pointer, word: Pointer, spare: Pointer) -> None:
    if length == _NODE:
        if order == 1:
            _RM_1_5(llr, word)
        elif order == 2:
            _RM_2_5(llr, word)
        elif order == 3:
            _RM_3_5(llr, word)
        else:
            _RM_4_5(llr, word)
    elif order == 1:
        _long_first_order(llr, length, word, spare)
    elif order == 5:
        _RM_5_6(llr, word)
    elif order == 3:
        _RM_3_4(llr, word)
    elif length == 16:
        _RM_2_4(llr, word)
    else:
        _RM_2_3(llr, word)


@subroutine
def decode(
    steps: Pointer, given: Pointer, starts: Pointer, tree: Pointer, word: Pointer, score: Pointer
) -> None:
    """Decode the n vectors that begin at these `starts` of `given`, into `word`.

    The `score` is the word's correlation with its LLRs. That equals the correlation of its u part
    with u's LLRs, and so on down, so the last leaf gives it.

    The LLRs of the current node of length h are tree[h : 2h].
    """
    n = steps[2]
    while True:
        kind, order, length, first = steps[0], steps[1], steps[2], steps[3]
        half, llr, part = length >> 1, at(tree, length), at(word, first)
        if kind == _LEAF:
            _decode_leaf(order, length, llr, part, tree)
            if first + length == n:
                fill(score, 0)
                for i in range(0, length, _RUN):
                    _correlate(at(llr, i), at(part, i), score)
        elif kind == _JOIN:
            for i in range(0, half, _RUN):
                _multiply(at(part, i), at(part, half + i))
        elif length < n:
            if kind == _LEFT:
                for i in range(0, half, _RUN):
                    _left(at(llr, i), at(llr, half + i), at(tree, half + i))
            else:
                for i in range(0, half, _RUN):
                    _right(at(llr, i), at(llr, half + i), at(part, i), at(tree, half + i))
        elif kind == _LEFT:
            for i in range(0, half, _RUN):
                a, b = (given, advance(starts, i)), (given, advance(starts, half + i))
                _left(a, b, at(tree, half + i))
        elif kind == _RIGHT:
            for i in range(0, half, _RUN):
                a, b = (given, advance(starts, i)), (given, advance(starts, half + i))
                _right(a, b, at(part, i), at(tree, half + i))
        else:
            for i in range(0, n, _RUN):
                _copy((given, advance(starts, i)), at(llr, i))
        if kind >= _JOIN and length == n:
            return
        steps = advance(steps, 4)
