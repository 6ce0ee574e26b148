"""Moving words between rows of a batch and lanes of vectors, and telling codewords apart."""

from pcpa.kernels.jit import helper
from pcpa.kernels.vectors.elementary import SIGN
from pcpa.kernels.vectors.intrinsics import Pointer, advance, popcount
from pcpa.kernels.vectors.simd import LANES, Vector, bits, select, splat


@helper
def load(words: Pointer, chosen: Pointer, count: int, n: int, block: Pointer) -> None:
    """Copy the `count` chosen rows into lanes. Spare lanes repeat the last, to cost no extra."""
    for lane in range(LANES):
        row = advance(words, chosen[min(lane, count - 1)] * n)
        for z in range(0, n, 2):
            block[z * LANES + lane], block[(z + 1) * LANES + lane] = row[z], row[z + 1]


@helper
def store(block: Pointer, chosen: Pointer, count: int, n: int, words: Pointer) -> None:
    for lane in range(count):
        row = advance(words, chosen[lane] * n)
        for z in range(0, n, 2):
            row[z], row[z + 1] = block[z * LANES + lane], block[(z + 1) * LANES + lane]


@helper
def outside_code(llr: Pointer, r: int, m: int, work: Pointer) -> Vector:
    """1 in the lanes whose signs are no codeword of RM(r, m), and 0 in the others."""
    n = 1 << m
    for z in range(n):
        work[z] = select(llr[z] < 0.0, bits(SIGN), bits(0))
    for k in range(m):  # The Möbius transform gives the polynomial's coefficients.
        for i in range(n >> 1):
            low = 2 * i - (i & ((1 << k) - 1))
            work[low + (1 << k)] ^= work[low]
    excess = splat(1.0)
    for z in range(n):
        if popcount(z) > r:
            excess |= work[z]
    return select(excess < 0.0, 1.0, 0.0)
