"""The iteration of `iteration.py` for LLRs of any size, in float32 or float64 lanes.

tanh(|L|/2) rounds to 1 for a strong LLR, so its distance from 1 is kept too: each size becomes the
*parts* t, u and k, with t = tanh(|L|/2) and 1 − t = u · 2^−k. Two sizes at the same k box-plus to
t₁t₂ and u₁ + t₁u₂, in which nothing cancels. Signs go separately.
"""

from math import inf

from pcpa.kernels.jit import helper, macro
from pcpa.kernels.projection.coset_tables import GROUP, ROW, fill_table
from pcpa.kernels.projection.first_order import apply_codeword, least_cost
from pcpa.kernels.projection.iteration import LEAST_EXPONENT
from pcpa.kernels.vectors.elementary import (
    SIGN,
    exponent,
    power_of_two,
    size_from_parts,
    tanh_parts,
)
from pcpa.kernels.vectors.intrinsics import Pointer, advance
from pcpa.kernels.vectors.simd import (
    Vector,
    any_lane,
    bits,
    maximum,
    minimum,
    narrow,
    select,
    smallest_normal,
    splat,
)
from pcpa.limits import MAX_LLR

PART_ROWS = 4  # `prepare` fills this many times n vectors: |L|, t, u and k.

_NEGLIGIBLE = 30.0  # A term this many octaves below another is lost in their sum.
_LINEAR_OCTAVES = 16.0  # Below 2^−16, tanh(x) is x.
_STEP_OCTAVES, _STEPS = 100.0, 11  # Lifting goes in steps that float32 holds, over all of float64.


@helper
def prepare(
    llr: Pointer, parts: Pointer, n: int, min_sum: bool, clip: float, scale_exponent: Vector
) -> Vector:
    """Fill in the parts. A tiny word is lifted, and the level returned, as on the fast path."""
    largest, level = splat(0.0), scale_exponent
    for z in range(n):
        parts[z] = minimum(abs(llr[z]), clip)
        largest = maximum(parts[z], largest)
    for _ in range(_STEPS):
        excess = exponent(narrow(largest)) + _LINEAR_OCTAVES
        step = minimum(minimum(maximum(excess, -_STEP_OCTAVES), _STEP_OCTAVES), 0.0 - level)
        if not any_lane(abs(step) > 0.0):
            break
        gain = power_of_two(0.0 - step)
        largest, level = largest * gain, level + step
        for z in range(n):
            parts[z] *= gain
    if not min_sum:
        for z in range(n):
            parts[n + z], parts[2 * n + z], parts[3 * n + z] = tanh_parts(parts[z])
    return level


@helper
def _shifted(u: Vector, octaves: Vector) -> Vector:
    return u * power_of_two(narrow(maximum(octaves, -2 * _NEGLIGIBLE)))


@helper
def box_plus_size(parts: Pointer, n: int, a: int, b: int) -> Vector:
    """The size of the exact box-plus of positions a and b."""
    t, u, k = advance(parts, n), advance(parts, 2 * n), advance(parts, 3 * n)
    least = minimum(k[a], k[b])
    distance = _shifted(u[a], least - k[a]) + t[a] * _shifted(u[b], least - k[b])
    return size_from_parts(t[a] * t[b], distance, least)


@helper
def _two_least(values: Pointer, members: Pointer, size: int) -> tuple[Vector, Vector]:
    least = second = splat(inf)
    for i in range(size):
        value = values[members[i * ROW]]
        least, second = minimum(least, value), minimum(second, maximum(least, value))
    return least, second


@helper
def _exact_parts(
    parts: Pointer,
    n: int,
    members: Pointer,
    size: int,
    others: Pointer,
    whole: Pointer,
    stride: int,
) -> None:
    """The parts of one coset's box-plus without each member in turn, and with all of them.

    Both results go in rows that are `stride` apart. All members are brought to the weakest one's k,
    but a wide gap to the runner-up is narrowed, since the weakest's own vote needs the rest.
    """
    t, u, k = advance(parts, n), advance(parts, 2 * n), advance(parts, 3 * n)
    least, second = _two_least(k, members, size)
    gap = minimum(second - least, _NEGLIGIBLE)
    product, distance = splat(1.0), splat(0.0)
    for i in range(size):  # The members before each,
        z = members[i * ROW]
        own = _shifted(u[z], select(k[z] == least, 0.0, (second - k[z]) - gap))
        others[i], others[stride + i], others[2 * stride + i] = product, distance, own
        product, distance = product * t[z], distance + product * own
    whole[0], whole[stride], whole[2 * stride] = product, distance, least
    product, distance = splat(1.0), splat(0.0)
    for i in range(size - 1, -1, -1):  # and those after it.
        z, before, own = members[i * ROW], others[i], others[2 * stride + i]
        others[i], others[stride + i] = before * product, others[stride + i] + before * distance
        others[2 * stride + i] = select(k[z] == least, second - gap, least)
        product, distance = product * t[z], own + t[z] * distance


@macro
def _sizes(
    parts: Pointer, n: int, members: Pointer, size: int, min_sum: bool, votes: Pointer
) -> None:
    """The sizes of one subspace's votes, coset by coset, and after them those of its projection."""
    cosets, stride = n // size, 2 * n
    projected = advance(votes, n)
    if min_sum:
        for coset in range(cosets):
            own = advance(members, coset * size * ROW)
            projected[coset], second = _two_least(parts, own, size)
            for i in range(size):
                weakest = parts[own[i * ROW]] == projected[coset]
                votes[coset * size + i] = select(weakest, second, projected[coset])
    elif size == 2:
        for coset in range(cosets):
            a, b = members[2 * coset * ROW], members[(2 * coset + 1) * ROW]
            projected[coset] = box_plus_size(parts, n, a, b)
            votes[2 * coset], votes[2 * coset + 1] = parts[b], parts[a]
    else:
        for coset in range(cosets):
            own, others = advance(members, coset * size * ROW), advance(votes, coset * size)
            _exact_parts(parts, n, own, size, others, advance(projected, coset), stride)
        for i in range(n + cosets):
            votes[i] = size_from_parts(votes[i], votes[stride + i], votes[2 * stride + i])


@helper
def iterate(
    llr: Pointer,
    out: Pointer,
    scale_exponent: Vector,
    coset_maps: Pointer,
    subspaces: int,
    m: int,
    s: int,
    min_sum: bool,
    clip: float,
    weight: float,
    work: Pointer,
    table: Pointer,
    cancel: Pointer,
) -> Vector:
    """As `iteration.iterate`, and in the same working memory."""
    n, size, cosets = 1 << m, 1 << s, 1 << (m - s)
    parts, total, votes = work, advance(work, PART_ROWS * n), advance(work, (PART_ROWS + 1) * n)
    plus, minus, signs = advance(votes, n), advance(votes, 2 * n), advance(votes, 3 * n)
    level = prepare(llr, parts, n, min_sum, clip, scale_exponent)
    for z in range(n):
        total[z] = splat(0.0)

    for subspace in range(subspaces):
        if cancel[0]:
            break
        if subspace % GROUP == 0:
            fill_table(advance(coset_maps, subspace // GROUP * (m + 1) * ROW), m, table)
        members = advance(table, subspace % GROUP)
        _sizes(parts, n, members, size, min_sum, votes)
        for coset in range(cosets):
            parity = bits(0)
            for i in range(coset * size, (coset + 1) * size):
                parity ^= llr[members[i * ROW]]
            signs[coset] = parity & bits(SIGN)
            projected = plus[coset] | signs[coset]
            plus[coset], minus[coset] = maximum(0.0 - projected, 0.0), maximum(projected, 0.0)
        apply_codeword(least_cost(plus, minus, cosets), signs, m - s, plus)
        for i in range(n):  # Summed as they bear on each position's own sign.
            total[members[i * ROW]] += votes[i] | signs[i >> s]

    for z in range(n):
        # As on the fast path, a position whose votes come to 0 keeps its sign.
        value = maximum(minimum(total[z] * weight, MAX_LLR), -MAX_LLR)
        faint = select(llr[z] == 0.0, 0.0, smallest_normal(value))
        out[z] = select(value == 0.0, faint, value) ^ (llr[z] & bits(SIGN))
    return maximum(level * (1 if min_sum else size - 1), LEAST_EXPONENT)
