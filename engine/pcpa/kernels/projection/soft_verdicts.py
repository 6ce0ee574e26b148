"""What a first-order word says of each of its cosets, on 16 words at once."""

from pcpa.kernels.jit import helper
from pcpa.kernels.projection.first_order import add_pairs, hadamard
from pcpa.kernels.vectors.elementary import exp, log
from pcpa.kernels.vectors.intrinsics import Pointer
from pcpa.kernels.vectors.simd import Vector, maximum, minimum, splat

REACH = 130.0
"""`likelihoods` gives ratios rightly up to e to this power, and a larger one stays larger."""
_HEADROOM = 100.0  # The likeliest codeword is put at 2 to this power.


@helper
def likelihoods(projected: Pointer, length: int, zero: Pointer, one: Pointer) -> None:
    """For each coset, the summed likelihoods of the codewords with a 0 there, and with a 1."""
    for i in range(length):
        zero[i] = projected[i] * 0.5
    hadamard(zero, length)
    best = splat(0.0)
    for i in range(length):
        best = maximum(abs(zero[i]), best)
    for i in range(length):
        zero[i], one[i] = exp(zero[i] - best, _HEADROOM), exp((0.0 - best) - zero[i], _HEADROOM)
    add_pairs(zero, one, length)


@helper
def least_costs(
    projected: Pointer, length: int, min_sum: bool, zero: Pointer, one: Pointer
) -> None:
    """For each coset, the least cost of a codeword with a 0 there, and with a 1, at any size.

    A codeword's cost is the sum of the |L| that it contradicts. Under the exact rule, the least of
    two costs is −ln(e^−a + e^−b).
    """
    for i in range(length):
        zero[i], one[i] = maximum(0.0 - projected[i], 0.0), maximum(projected[i], 0.0)
    add_pairs(zero, one, length)
    step = 1
    while step < length:
        for pair in range(length >> 1):
            i = 2 * pair - (pair & (step - 1))
            a, b, c, d = zero[i], one[i], zero[i + step], one[i + step]
            zero[i], one[i] = _least(a, c, min_sum), _least(b, d, min_sum)
            zero[i + step], one[i + step] = _least(a, d, min_sum), _least(b, c, min_sum)
        step *= 2


@helper
def _least(a: Vector, b: Vector, min_sum: bool) -> Vector:
    if min_sum:
        return minimum(a, b)
    return minimum(a, b) - log(1.0 + exp(0.0 - abs(a - b), 0.0))
