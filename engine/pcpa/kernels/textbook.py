"""The kernels of the FHT, of Plotkin's recursion and of Reed's majority logic."""

import numpy as np
from numpy.typing import NDArray

from pcpa.arrays import BitArray, FloatArray, IntArray, LlrArray
from pcpa.cancel import Cancel
from pcpa.kernels.jit import helper, kernel
from pcpa.kernels.vectors.intrinsics import Pointer, advance, items_of, popcount
from pcpa.limits import MAX_LLR

STEPS = ("v", "u", "join", "repetition", "parity", "first-order")
_V, _U, _JOIN, _REPETITION, _PARITY = range(5)
_TIE = 1e-12  # Costs that differ by a smaller share may owe that to rounding.
_SIDE_BY_SIDE = 128  # So many words share each of Reed's loops, which the compiler vectorises.


def recurse(llr: LlrArray, steps: list[tuple[str, int, int]], cancel: Cancel) -> BitArray:
    """Take each word through steps, given as (one of `STEPS`, length, first position)."""
    table = np.array([(STEPS.index(kind), *place) for kind, *place in steps], np.int64)
    bits, finite = np.empty(llr.shape, np.uint8), llr.astype(np.float64)
    np.clip(finite, -MAX_LLR, MAX_LLR, out=finite)
    _recurse(finite, table, np.empty(4 * llr.shape[1]), cancel.flag, bits)
    cancel.check()
    return bits


def majority_logic(
    llr: LlrArray, partitions: IntArray, masks: IntArray, cancel: Cancel
) -> BitArray:
    """The messages. Row i of `partitions` lists the checks of monomial masks[i] one by one."""
    messages = np.empty((len(llr), len(masks)), np.uint8)
    for first in range(0, len(llr), _SIDE_BY_SIDE):
        cancel.check()
        signs = np.sign(llr[first : first + _SIDE_BY_SIDE]).astype(np.int16).T.copy()
        found = np.empty((len(masks), signs.shape[1]), np.uint8)
        _vote(signs, partitions, masks, np.empty((2, signs.shape[1]), np.int16), found)
        messages[first : first + _SIDE_BY_SIDE] = found.T
    return messages


@kernel
def _vote(
    signs: NDArray[np.int16],
    partitions: IntArray,
    masks: IntArray,
    work: NDArray[np.int16],
    messages: BitArray,
) -> None:
    """Each column is a word. A check is a product of signs, so one with an erasure abstains."""
    n, words = signs.shape
    check, total = work[0], work[1]
    for i in range(len(masks) - 1, -1, -1):
        size = 1 << popcount(masks[i])
        for w in range(words):
            total[w] = 0
        for first in range(0, n, size):
            for w in range(words):
                check[w] = 1
            for z in partitions[i, first : first + size]:
                row = signs[z]
                for w in range(words):
                    check[w] *= row[w]
            for w in range(words):
                total[w] += check[w]
        for w in range(words):
            messages[i, w] = total[w] < 0
        # The term is 1 at the last position of each check. Taking it off at once changes no
        # other check of this degree.
        for last in range(size - 1, n, size):
            row = signs[partitions[i, last]]
            for w in range(words):
                row[w] = -row[w] if total[w] < 0 else row[w]


@helper
def _first_order(llr: Pointer, length: int, plus: Pointer, minus: Pointer, bits: Pointer) -> None:
    """The FHT of what each codeword contradicts, in which a huge LLR cannot swamp the others."""
    for z in range(length):
        plus[z], minus[z] = max(-llr[z], 0.0), max(llr[z], 0.0)
    step = 1
    while step < length:
        for pair in range(length >> 1):
            i = 2 * pair - (pair & (step - 1))
            a, b, c, d = plus[i], minus[i], plus[i + step], minus[i + step]
            plus[i], minus[i], plus[i + step], minus[i + step] = a + c, b + d, a + d, b + c
        step *= 2
    least, peak = np.inf, 0
    for u in range(length):
        least = min(least, plus[u], minus[u])
    while min(plus[peak], minus[peak]) > least * (1 + _TIE):
        peak += 1
    for z in range(length):
        bits[z] = (popcount(peak & z) + (minus[peak] < plus[peak])) & 1


@helper
def _parity(llr: Pointer, length: int, bits: Pointer) -> None:
    weakest, ones = 0, 0
    for z in range(length):
        bits[z] = llr[z] < 0
        ones += llr[z] < 0
        if abs(llr[z]) < abs(llr[weakest]):
            weakest = z
    bits[weakest] ^= ones & 1


@kernel
def _recurse(
    llr: FloatArray, steps: IntArray, memory: FloatArray, stop: BitArray, bits: BitArray
) -> None:
    """The LLRs of the current node of length h are tree[h : 2h]. Its v, then u, fill its bits."""
    (words, n), tree = llr.shape, items_of(memory)
    for word in range(words):
        if stop[0]:
            return
        for z in range(n):
            tree[n + z] = llr[word, z]
        for i in range(len(steps)):
            kind, length, half = steps[i, 0], steps[i, 1], steps[i, 1] >> 1
            node, part = advance(tree, length), advance(items_of(bits), word * n + steps[i, 2])
            if kind == _V:
                for z in range(half):
                    a, b = node[z], node[half + z]
                    tree[half + z] = max(min(a, b), -max(a, b))
            elif kind == _U:
                for z in range(half):
                    tree[half + z] = node[z] + (1.0 - 2.0 * part[z]) * node[half + z]
            elif kind == _JOIN:
                for z in range(half):
                    part[z], part[half + z] = part[half + z], part[half + z] ^ part[z]
            elif kind == _REPETITION:
                total = 0.0
                for z in range(length):
                    total += node[z]
                for z in range(length):
                    part[z] = total < 0
            elif kind == _PARITY:
                _parity(node, length, part)
            else:
                _first_order(node, length, advance(tree, 2 * n), advance(tree, 3 * n), part)
