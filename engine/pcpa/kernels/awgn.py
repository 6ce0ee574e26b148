"""Random codewords and Gaussian noise from a counter, so that any word can be made by itself.

The random bits are SplitMix64 (Steele, Lea and Flood, 2014), started afresh for each word, and
the Box-Muller transform makes them normal. Changing anything here changes every stored count.
"""

from functools import cache
from math import pi
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcpa.arrays import BitArray, Float32Array
from pcpa.code import ReedMuller, monomials
from pcpa.kernels.jit import helper, kernel
from pcpa.kernels.vectors.elementary import SIGN, log_ratio
from pcpa.kernels.vectors.intrinsics import Pointer, advance, as_uint64, items_of, vectors_of
from pcpa.kernels.vectors.simd import LANES, bits, int_to_float, scratch, splat, square_root

UInt64Array = NDArray[np.uint64]
_u64 = np.uint64
_GOLDEN = _u64(0x9E37_79B9_7F4A_7C15)
_MULTIPLIERS = _u64(0xBF58_476D_1CE4_E5B9), _u64(0x94D0_49BB_1331_11EB)
_LOW_HALVES = tuple(_u64((2**64 - 1) // (2 ** (1 << k) + 1)) for k in range(6))
_UNPACKED = np.unpackbits(np.arange(256, dtype=np.uint8), bitorder="little").view(np.uint64)


def transmit(
    code: ReedMuller, sigma: float, key: int, start: int, words: int
) -> tuple[BitArray, Float32Array]:
    """The codewords and LLRs of words `start` onwards in the stream that `key` names."""
    sent, llr = np.empty((words, code.n), np.uint8), np.empty((words, code.n), np.float32)
    mask = _monomial_mask(code)
    memory = scratch(max(code.n // LANES, 2))
    deviation, gain = np.float32(sigma), np.float32(2 / sigma**2)
    _transmit(
        _u64(key), start, mask, mask.copy(), deviation, gain, memory, memory.view("u4"), sent, llr
    )
    return sent, llr


@cache
def _monomial_mask(code: ReedMuller) -> UInt64Array:
    allowed = np.zeros(max(code.n, 64), np.uint8)
    allowed[monomials(code.m)[: code.k]] = 1
    return np.packbits(allowed, bitorder="little").view("<u8").astype(np.uint64)


@helper
def _random(state: Any, counter: int) -> Any:
    return _mix(state + _u64(counter + 1) * _GOLDEN)


@helper
def _mix(x: Any) -> Any:
    x = (x ^ (x >> _u64(30))) * _MULTIPLIERS[0]
    x = (x ^ (x >> _u64(27))) * _MULTIPLIERS[1]
    return x ^ (x >> _u64(31))


@helper
def _random_codeword(state: Any, first: int, mask: UInt64Array, packed: UInt64Array) -> None:
    """Draw coefficients and evaluate their polynomial: a Möbius transform on packed bits."""
    for i in range(len(mask)):
        x = _random(state, first + i) & mask[i]
        for k in range(6):
            x ^= (x & _LOW_HALVES[k]) << _u64(1 << k)
        packed[i] = x
    step = 1
    while step < len(mask):
        for i in range(len(mask)):
            if i & step:
                packed[i] ^= packed[i - step]
        step *= 2


@helper
def _box_muller(first: Pointer, second: Pointer) -> None:
    """Turn two vectors of random bits into two of standard normal values, out to 6.6 σ."""
    uniform = int_to_float(first[0] & bits(SIGN - 1)) + 0.5
    top = splat(2.0**31)
    radius = square_root(2.0 * log_ratio(top, uniform, top - uniform))
    angle = int_to_float(second[0]) * (pi / 2**32)  # From −π/2 to π/2; a spare bit mirrors it.
    q = angle * angle
    sine = 1 / 120 - q * (1 / 5040 - q * (1 / 362880 - q * (1 / 39916800)))
    sine = angle * (1.0 - q * (1 / 6 - q * sine))
    cosine = 1 / 720 - q * (1 / 40320 - q * (1 / 3628800 - q * (1 / 479001600)))
    cosine = 1.0 - q * (1 / 2 - q * (1 / 24 - q * cosine))
    first[0], second[0] = (radius * cosine) ^ (first[0] & bits(SIGN)), radius * sine


@kernel
def _transmit(
    key: Any,
    start: int,
    mask: UInt64Array,
    packed: UInt64Array,
    sigma: Any,
    gain: Any,
    noise: Float32Array,
    raw: NDArray[np.uint32],
    sent: BitArray,
    llr: Float32Array,
) -> None:
    words, n = sent.shape
    pairs, vectors = len(noise) // 2, vectors_of(noise)
    halves, normal = items_of(raw), items_of(noise)
    for word in range(words):
        state = _random(key, start + word)
        counter = state
        for i in range(pairs):  # As `_random(state, i)`, with one multiplication fewer.
            counter += _GOLDEN
            x = _mix(counter)
            halves[i], halves[pairs + i] = np.uint32(x), np.uint32(x >> _u64(32))
        for i in range(pairs // LANES):
            _box_muller(advance(vectors, i), advance(vectors, pairs // LANES + i))
        _random_codeword(state, pairs, mask, packed)
        codeword, received = advance(items_of(sent), word * n), advance(items_of(llr), word * n)
        for i in range(n // 8):
            as_uint64(codeword)[i] = _UNPACKED[(packed[i >> 3] >> _u64(i % 8 * 8)) & _u64(255)]
        for z in range(n % 8):  # RM(1,2) is shorter than a byte.
            codeword[z] = (packed[0] >> _u64(z)) & _u64(1)
        for z in range(n):
            received[z] = (np.float32(1 - 2 * np.int32(codeword[z])) + sigma * normal[z]) * gain
