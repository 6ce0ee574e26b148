"""One subspace's projection and votes on 16 words, for soft verdicts and LLRs of any size.

Under the exact rule, a size |L| becomes the *parts* t = tanh(|L|/2) and u = 1 − t. Two of them
box-plus to t₁t₂ and u₁ + t₁u₂, in which nothing cancels. Where u would underflow, the box-plus is
−ln Σ e^−|L| instead. Signs go separately: votes are summed as they bear on the position's own sign.

`word` points to three rows of n vectors: the LLRs, t and u. A coset's `members` are ROW apart.
"""

from math import inf

from pcpa.kernels.jit import helper, subroutine
from pcpa.kernels.projection.coset_tables import GROUP, ROW, fill_table
from pcpa.kernels.vectors.elementary import SIGN, exp, log, size_from_tanh, tanh_and_rest
from pcpa.kernels.vectors.intrinsics import Pointer, advance
from pcpa.kernels.vectors.simd import (
    Vector,
    any_lane,
    bits,
    halves,
    join,
    maximum,
    minimum,
    select,
    splat,
)

WORD_ROWS = 3
STRONG = 50.0
"""The parts serve up to this size."""

Parts = tuple[Vector, Vector]


@helper
def members_of(subspace: int, first: int, coset_maps: Pointer, m: int, table: Pointer) -> Pointer:
    """A subspace's positions, coset by coset. Ask for the subspaces in order, from `first` on."""
    if subspace % GROUP == 0 or subspace == first:
        fill_table(advance(coset_maps, subspace // GROUP * (m + 1) * ROW), m, table)
    return advance(table, subspace % GROUP)


@helper
def parity_of(word: Pointer, members: Pointer, size: int) -> Vector:
    """The sign bit of the product of one coset's LLRs."""
    parity = word[members[0]]
    for i in range(1, size):
        parity ^= word[members[i * ROW]]
    return parity & bits(SIGN)


@helper
def two_sizes(a: Parts, b: Parts) -> tuple[Vector, Vector]:
    """From parts back to sizes, two at a time, so that the logarithms overlap in the processor."""
    return halves(size_from_tanh(*_joined(a, b)))  # type: ignore[no-any-return]


@helper
def _joined(a: Parts, b: Parts) -> Parts:
    return join(a[0], b[0]), join(a[1], b[1])


@helper
def _box_plus(a: Parts, b: Parts) -> Parts:
    return a[0] * b[0], a[1] + a[0] * b[1]


@helper
def _member(word: Pointer, n: int, members: Pointer, i: int) -> Parts:
    return word[n + members[i * ROW]], word[2 * n + members[i * ROW]]


@helper
def _pair(word: Pointer, n: int, members: Pointer, i: int) -> Parts:
    both: Parts = _box_plus(_member(word, n, members, i), _member(word, n, members, i + 1))
    return both


@helper
def coset_parts(word: Pointer, n: int, members: Pointer, size: int) -> Parts:
    """The box-plus of one coset's LLRs."""
    whole: Parts = _pair(word, n, members, 0)
    for i in range(2, size, 2):
        whole = _box_plus(whole, _pair(word, n, members, i))
    return whole


@helper
def outside_pairs(
    word: Pointer, n: int, members: Pointer, size: int, verdict: Parts, out: Pointer
) -> None:
    """For each pair of a coset's members, the box-plus of the verdict and all the other pairs."""
    for i in range(0, size - 2, 2):  # Those before it,
        out[i], out[i + 1] = verdict
        verdict = _box_plus(verdict, _pair(word, n, members, i))
    out[size - 2], out[size - 1] = verdict
    after = _pair(word, n, members, size - 2)
    for i in range(size - 4, -1, -2):  # and those after it.
        out[i], out[i + 1] = _box_plus((out[i], out[i + 1]), after)
        after = _box_plus(after, _pair(word, n, members, i))


@helper
def pair_votes(
    word: Pointer, n: int, members: Pointer, i: int, outside: Pointer
) -> tuple[Parts, Parts]:
    """The votes for members i and i + 1, from what `outside_pairs` gave."""
    rest = outside[i], outside[i + 1]
    first, second = _member(word, n, members, i), _member(word, n, members, i + 1)
    return _box_plus(rest, second), _box_plus(rest, first)


@subroutine
def _if_strong(
    result: Vector, word: Pointer, members: Pointer, size: int, left_out: int, extra: Vector
) -> Vector:
    """Correct a box-plus above STRONG. It is of a coset, with `extra` in one member's place."""
    if not any_lane(result > STRONG):
        return result
    least = abs(extra)
    for i in range(size):
        if i != left_out:
            least = minimum(abs(word[members[i * ROW]]), least)
    total = exp(least - abs(extra), 0.0)
    for i in range(size):
        if i != left_out:
            total += exp(least - abs(word[members[i * ROW]]), 0.0)
    return select(result > STRONG, least - log(total), result)


@helper
def project(word: Pointer, n: int, members: Pointer, size: int, strong: bool, out: Pointer) -> None:
    """The LLR of each coset's XOR. `strong` says whether any LLR is above STRONG."""
    for c in range(0, n // size, 2):
        a, b = advance(members, c * size * ROW), advance(members, (c + 1) * size * ROW)
        x, y = two_sizes(coset_parts(word, n, a, size), coset_parts(word, n, b, size))
        if strong:
            x = _if_strong(x, word, a, size, 0, word[a[0]])
            y = _if_strong(y, word, b, size, 0, word[b[0]])
        out[c], out[c + 1] = x | parity_of(word, a, size), y | parity_of(word, b, size)


@helper
def add_votes(
    word: Pointer,
    n: int,
    members: Pointer,
    size: int,
    strong: bool,
    verdicts: Pointer,
    certain: bool,
    weight: Vector,
    total: Pointer,
    work: Pointer,
) -> None:
    """Add `weight` times each vote to `total`. If `certain`, every verdict is ±∞."""
    for coset in range(n // size):
        own, verdict = advance(members, coset * size * ROW), verdicts[coset]
        signed = weight ^ parity_of(word, own, size) ^ (verdict & bits(SIGN))
        zero = verdict ^ verdict
        parts = (zero + 1.0, zero) if certain else tanh_and_rest(abs(verdict))
        outside_pairs(word, n, own, size, parts, work)
        for i in range(0, size, 2):
            a, b = two_sizes(*pair_votes(word, n, own, i, work))
            if strong:
                a = _if_strong(a, word, own, size, i, verdict)
                b = _if_strong(b, word, own, size, i + 1, verdict)
            total[own[i * ROW]] += signed * a
            total[own[(i + 1) * ROW]] += signed * b


@helper
def add_third_order_votes(
    word: Pointer, n: int, members: Pointer, verdicts: Pointer, weight: Vector, total: Pointer
) -> None:
    """`add_votes` for the commonest case: cosets of four, certain verdicts and no strong LLR."""
    for coset in range(n >> 2):
        own = advance(members, coset * 4 * ROW)
        signed = weight ^ parity_of(word, own, 4) ^ (verdicts[coset] & bits(SIGN))
        a, b = _member(word, n, own, 0), _member(word, n, own, 1)
        c, d = _member(word, n, own, 2), _member(word, n, own, 3)
        low, high = two_sizes(
            _box_plus(_box_plus(c, d), _joined(b, a)), _box_plus(_box_plus(a, b), _joined(d, c))
        )
        votes = halves(signed * low) + halves(signed * high)
        for i in range(4):
            total[own[i * ROW]] += votes[i]


@helper
def project_min_sum(word: Pointer, n: int, members: Pointer, size: int, out: Pointer) -> None:
    for coset in range(n // size):
        parity, least = bits(0), splat(inf)
        for i in range(coset * size, (coset + 1) * size):
            value = word[members[i * ROW]]
            parity, least = parity ^ value, minimum(least, abs(value))
        out[coset] = least | (parity & bits(SIGN))


@helper
def add_min_sum_votes(
    word: Pointer,
    n: int,
    members: Pointer,
    size: int,
    verdicts: Pointer,
    weight: Vector,
    total: Pointer,
) -> None:
    for coset in range(n // size):
        parity, least, second = verdicts[coset], abs(verdicts[coset]), splat(inf)
        for i in range(coset * size, (coset + 1) * size):
            value = word[members[i * ROW]]
            second = minimum(second, maximum(least, abs(value)))
            parity, least = parity ^ value, minimum(least, abs(value))
        signed = weight ^ (parity & bits(SIGN))
        for i in range(coset * size, (coset + 1) * size):
            z = members[i * ROW]
            total[z] += signed * select(abs(word[z]) == least, second, least)
