"""Maximum-likelihood decoding of first-order Reed-Muller words by the fast Hadamard transform."""

from math import inf

from pcpa.kernels.jit import helper
from pcpa.kernels.vectors.elementary import SIGN
from pcpa.kernels.vectors.intrinsics import Pointer, advance, trailing_zeros
from pcpa.kernels.vectors.simd import Vector, bits, int_add, maximum, minimum, select, splat


@helper
def hadamard(x: Pointer, length: int) -> None:
    """Transform in place, two butterfly stages a pass."""
    step = 1
    while 4 * step <= length:
        for i in range(length >> 2):
            p = advance(x, 4 * i - 3 * (i & (step - 1)))
            a, b, c, d = p[0], p[step], p[2 * step], p[3 * step]
            a, b, c, d = a + b, a - b, c + d, c - d
            p[0], p[step], p[2 * step], p[3 * step] = a + c, b + d, a - c, b - d
        step *= 4
    if step < length:
        for i in range(step):
            a, b = x[i], x[i + step]
            x[i], x[i + step] = a + b, a - b


@helper
def peak(spectrum: Pointer, length: int) -> Vector:
    """The first entry of largest magnitude: its index in the low bits, and its sign bit."""
    largest, found = splat(-1.0), bits(0)
    for u in range(length):
        size = abs(spectrum[u])
        found = select(size > largest, (spectrum[u] & bits(SIGN)) | bits(u), found)
        largest = maximum(size, largest)
    return found


@helper
def add_pairs(plus: Pointer, minus: Pointer, length: int) -> None:
    """The FHT of pairs, in which a change of sign is a swap, so that nothing cancels."""
    step = 1
    while step < length:
        for pair in range(length >> 1):
            i = 2 * pair - (pair & (step - 1))
            a, b, c, d = plus[i], minus[i], plus[i + step], minus[i + step]
            plus[i], minus[i], plus[i + step], minus[i + step] = a + c, b + d, a + d, b + c
        step *= 2


@helper
def least_cost(plus: Pointer, minus: Pointer, length: int) -> Vector:
    """What `peak` gives, however much the LLRs differ in size.

    `plus` and `minus` start as what each position costs if it is decoded as +1, and as −1. The
    butterflies then only add costs, so a huge LLR cannot swamp those of the codewords that obey it.
    """
    add_pairs(plus, minus, length)
    least, found = splat(inf), bits(0)
    for u in range(length):
        cost = minimum(plus[u], minus[u])
        found = select(cost < least, select(cost < plus[u], bits(SIGN | u), bits(u)), found)
        least = minimum(cost, least)
    return found


@helper
def apply_codeword(found: Vector, values: Pointer, m: int, index_bits: Pointer) -> None:
    """Multiply 2^m values by the ±1 codeword that a `peak` names."""
    for k in range(m):
        # Adding 2^31 − 2^k carries bit k, alone, into the sign bit.
        index_bits[k] = int_add(found & bits(1 << k), bits(SIGN - (1 << k))) & bits(SIGN)
    sign = found & bits(SIGN)
    values[0] ^= sign
    for i in range(1, 1 << m):  # In Gray-code order, one index bit changes a step.
        sign ^= index_bits[trailing_zeros(i)]
        values[i ^ (i >> 1)] ^= sign
