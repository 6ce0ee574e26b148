"""Automorphism ensemble decoding: the passes over a batch, and the rule that ends them.

Every word meets the same maps in the same order. For the first `SHARED_PASSES`, the 16 lanes hold
16 words, and those that are finished drop out. The few words that remain then take all the lanes
in turn: the lanes hold the word under 16 maps, and each round applies one more map to them all.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcpa import gf2
from pcpa.arrays import BitArray, FloatArray, IntArray
from pcpa.cancel import Cancel
from pcpa.code import ReedMuller
from pcpa.kernels.automorphism import plotkin
from pcpa.kernels.automorphism.int16_scaling import TOTAL, Int16Array
from pcpa.kernels.automorphism.plotkin import at, fill
from pcpa.kernels.jit import helper, kernel
from pcpa.kernels.vectors.intrinsics import Pointer, advance, items_of, trailing_zeros
from pcpa.kernels.vectors.simd import LANES, scratch
from pcpa.kernels.vectors.unrolled import Memory, Shorts, unrolled
from pcpa.rng import StableRng

UInt16Array = NDArray[np.uint16]

SHARED_PASSES = 32  # Then spreading a word over the lanes costs less than it saves.
_LANE_BITS = 4
MARGINS = (1, 2, 4, 8)
"""The values of t that the doubt tries, in quarters of the mean |L|."""
_SCORE, _MISSING, _PASSES = range(3)  # The rows of the state that is kept for each word.


@dataclass(frozen=True, eq=False)
class Maps:
    """Random invertible linear maps of the positions. A pass decodes llr[map]."""

    starts: UInt16Array
    """For each shared pass and then each round, its map times 16: where its vectors begin."""
    inverses: UInt16Array
    """The same for the inverses of the shared passes' maps, padded to a whole vector."""
    factors: UInt16Array
    """The same for four maps. Lane l is under the product of those that the bits of l name."""
    lanes: UInt16Array
    """Those products."""

    def of_passes(self, numbers: IntArray) -> IntArray:
        """The maps of the passes with these numbers, which rise."""
        early, later = numbers[numbers < SHARED_PASSES], numbers[numbers >= SHARED_PASSES]
        round_, lane = np.divmod(later - SHARED_PASSES, LANES)
        rest = self.lanes[lane[:, None], self.starts[SHARED_PASSES + round_] // LANES]
        return np.concatenate([self.starts[early] // LANES, rest]).astype(np.int64)


@lru_cache(maxsize=8)
def maps(m: int, passes: int) -> Maps:
    """The first is the identity, and more passes only add maps at the end."""
    rng, found = StableRng(0), 1 << np.arange(m)[None]
    count = SHARED_PASSES + _LANE_BITS + -(-max(passes - SHARED_PASSES, 0) // LANES)
    while len(found) < count:
        columns = rng.below(1 << m, 512 * m).reshape(-1, m)
        found = np.concatenate([found, columns[gf2.echelon(columns).all(axis=1)]])
    tables = gf2.span(found[:count]).astype(np.uint16)
    shared, factors, rounds = np.split(tables, [SHARED_PASSES, SHARED_PASSES + _LANE_BITS])
    inverses = np.tile(np.arange(max(1 << m, LANES), dtype=np.uint16), (SHARED_PASSES, 1))
    inverses[:, : 1 << m] = np.argsort(shared, axis=1)
    lanes = shared[:1]
    for factor in factors:
        lanes = np.concatenate([lanes, lanes[:, factor]])
    starts = np.concatenate([shared, rounds]) * LANES
    return Maps(starts, inverses * LANES, factors * LANES, np.ascontiguousarray(lanes))


def search(
    llr: Int16Array,
    code: ReedMuller,
    passes: int,
    levels: FloatArray,
    finds: IntArray,
    cancel: Cancel,
) -> tuple[BitArray, IntArray]:
    """Each row's best codeword, and the passes made.

    A word is finished once its best codeword has been found finds[i] times, where i counts the
    `levels` that its misfit exceeds.
    """
    words, width = llr.shape
    tables, bits = maps(code.m, passes), np.empty(llr.shape, np.uint8)
    state = np.empty((3, words), np.int64)
    _search(
        llr,
        plotkin.schedule(code.r, code.m),
        (tables.starts, tables.inverses, tables.factors, tables.lanes),
        passes,
        (levels, finds, scratch(2 * len(MARGINS), np.int16).view(np.int32)),
        scratch(5 * width + 1, np.int16),
        np.tile(np.arange(LANES, dtype=np.uint64) * np.uint64(width), 2),
        np.arange(words, dtype=np.int64),
        cancel.flag,
        state,
        bits,
    )
    cancel.check()
    return np.ascontiguousarray(bits[:, : code.n]), state[_PASSES]


def codewords_of_passes(
    llr: Int16Array, code: ReedMuller, passes: int, numbers: IntArray, cancel: Cancel
) -> BitArray:
    """What these passes of `search` find in one row."""
    places = maps(code.m, passes).of_passes(numbers)
    permuted = np.zeros((len(numbers), len(llr)), np.int16)
    permuted[:, : code.n] = llr[places]
    found, _ = search(permuted, code, 1, np.empty(0), np.ones(1, np.int64), cancel)
    np.put_along_axis(found, places, found.copy(), axis=1)
    return found


def misfits(agreement: IntArray) -> FloatArray:
    """The least Σ max(0, 1 − y/t)² of each row y, which is rounded LLRs times a codeword's ±1.

    A likelier codeword differs in at least d places, over which y sums to less than 0. As the
    terms are convex, those places alone then add more than d.
    """
    t = np.array(MARGINS)[:, None] * (TOTAL // 4 // agreement.shape[1])
    squares = (np.maximum(t[..., None] - agreement, 0) ** 2).sum(axis=2)
    least: FloatArray = (squares / t**2).min(axis=0)
    return least


@unrolled
def _transpose(source: Memory, target: Memory) -> None:
    """16 × 16 values. Only the last step crosses the halves of a vector, which is slow."""
    halves = []
    for first in (0, 8):
        rows = [source[first + i] for i in range(8)]
        for _ in range(3):
            rows = [
                rows[i // 2].shuffle(
                    rows[4 + i // 2],
                    [j % 2 * LANES + j // 8 * 8 + i % 2 * 4 + j % 8 // 2 for j in range(LANES)],
                )
                for i in range(8)
            ]
        halves.append(rows)
    for i in range(LANES):
        lanes = [j // 8 * LANES + i // 8 * 8 + j % 8 for j in range(LANES)]
        target[i] = halves[0][i % 8].shuffle(halves[1][i % 8], lanes)


@unrolled
def _permute_some_lanes(kept: Memory, moved: Memory, lanes: Memory, target: Memory) -> None:
    chosen = lanes[0]
    for i in range(8):
        target[i] = kept[i] ^ ((kept[i] ^ moved[i]) & chosen)


@unrolled
def _add_misfits(llr: Memory, word: Memory, quarter: Shorts, sums: Memory) -> None:
    y = llr[0] * word[0]
    for i, quarters in enumerate(MARGINS):
        sums[i] = sums[i].plus_squares((quarter * quarters - y).maximum(y.constant(0)))


@helper
def _misfit(llr: Pointer, word: Pointer, n: int, sums: NDArray[np.int32]) -> float:
    """What `misfits` gives."""
    quarter, totals = TOTAL // 4 >> trailing_zeros(n), items_of(sums)
    for i in range(len(MARGINS) * 8):
        totals[i] = 0
    for z in range(0, n, LANES):
        _add_misfits(advance(llr, z), advance(word, z), quarter, totals)
    least = np.inf
    for i in range(len(MARGINS)):
        squares = 0
        for j in range(8):
            squares += totals[8 * i + j]
        least = min(least, squares / (quarter * MARGINS[i]) ** 2)
    return least - max(LANES - n, 0)  # Each 0 that pads a short word has added 1.


@helper
def _spread(llr: Pointer, factors: UInt16Array, block: Pointer, spare: Pointer) -> None:
    """Put a word in every lane of `block`, each under its own map."""
    n = factors.shape[1]
    chosen = at(spare, n)
    for z in range(n):
        fill(at(block, z), llr[z])
    for bit in range(_LANE_BITS):  # An even number of swaps.
        for lane in range(LANES):
            chosen[lane] = -(lane >> bit & 1)
        for z in range(0, n, 8):
            moved = block, advance(items_of(factors), bit * n + z)
            _permute_some_lanes(at(block, z), moved, chosen, at(spare, z))
        block, spare = spare, block


@helper
def _consider(
    llr: Pointer, word: Pointer, score: int, n: int, rule: Any, state: Any, row: int, best: Pointer
) -> None:
    """Take a pass's codeword, which scores no less than the best, as the best or as a new find."""
    levels, finds, sums = rule
    if score == state[_SCORE, row]:
        differs = np.uint8(0)
        for z in range(n):
            differs = np.uint8(differs | (best[z] ^ np.uint8(word[z] < 0)))
        state[_MISSING, row] -= differs == 0
        return
    for z in range(n):
        best[z] = word[z] < 0
    level = 0
    if len(levels):
        misfit = _misfit(llr, word, n, sums)
        while level < len(levels) and misfit > levels[level]:
            level += 1
    state[_SCORE, row], state[_MISSING, row] = score, finds[level] - 1


@kernel
def _search(
    llr: Int16Array,
    steps: IntArray,
    tables: tuple[UInt16Array, ...],
    passes: int,
    rule: Any,
    memory: Int16Array,
    row_starts: NDArray[np.uint64],
    pending: IntArray,
    stop: BitArray,
    state: IntArray,
    bits: BitArray,
) -> None:
    starts, inverses, factors, lanes = tables
    (left, width), n = llr.shape, lanes.shape[1]
    rows, schedule, block = items_of(llr), items_of(steps), items_of(memory)
    word, tree, found = at(block, width), at(block, 2 * width), at(block, 4 * width)
    scores = at(block, 5 * width)
    consecutive, chosen = items_of(row_starts), advance(items_of(row_starts), LANES)
    for row in range(left):
        state[_SCORE, row] = -1

    for made in range(min(passes, SHARED_PASSES)):
        sources = advance(items_of(starts), made * n)
        inverse, kept = advance(items_of(inverses), made * width), 0
        for first in range(0, left, LANES):
            if stop[0]:
                return
            count = min(LANES, left - first)
            for lane in range(LANES):
                chosen[lane] = pending[first + min(lane, count - 1)] * width
            for z in range(0, width, LANES):
                _transpose((advance(rows, z), chosen), at(block, z))
            plotkin.decode(schedule, block, sources, tree, word, scores)
            for z in range(0, width, LANES):
                _transpose((word, advance(inverse, z)), (advance(found, z), consecutive))
            for lane in range(count):
                row = pending[first + lane]
                if scores[lane] >= state[_SCORE, row]:
                    given, best = advance(rows, row * width), advance(items_of(bits), row * width)
                    candidate = advance(found, lane * width)
                    _consider(given, candidate, scores[lane], n, rule, state, row, best)
                state[_PASSES, row], pending[kept] = made + 1, row
                kept += state[_MISSING, row] > 0
        left = kept

    for row in pending[: left if passes > SHARED_PASSES else 0]:
        given, best = advance(rows, row * width), advance(items_of(bits), row * width)
        _spread(given, factors, block, tree)
        made, sources = SHARED_PASSES, advance(items_of(starts), SHARED_PASSES * n)
        while made < passes and state[_MISSING, row] > 0:
            if stop[0]:
                return
            plotkin.decode(schedule, block, sources, tree, word, scores)
            for lane in range(min(LANES, passes - made)):
                made += 1
                if scores[lane] >= state[_SCORE, row]:
                    places = advance(items_of(lanes), lane * n)
                    for z in range(n):
                        found[places[sources[z] // LANES]] = word[z * LANES + lane]
                    _consider(given, found, scores[lane], n, rule, state, row, best)
                    if not state[_MISSING, row]:
                        break
            sources = advance(sources, n)
        state[_PASSES, row] = made
