"""One iteration of projection, FHT and aggregation (the paper's Algorithms 1 and 2) on 16 words.

Subspaces are taken in groups. Each subspace of a group leaves one *message* for each coset: the
product of the coset's tanh(L/2), or its signed least magnitude under min-sum, times the decoded
±1. A position's vote is that message with the position's own share taken out again.

This is the fast path, for the words that float32 tanh(L/2) serves; `wide` takes the others.
"""

from math import inf

from pcpa.kernels.jit import helper
from pcpa.kernels.projection.coset_tables import GROUP, ROW, fill_table
from pcpa.kernels.projection.first_order import apply_codeword, hadamard, peak
from pcpa.kernels.vectors.elementary import (
    SIGN,
    exponent,
    log_ratio,
    power_of_two,
    tanh_half,
    two_atanh,
)
from pcpa.kernels.vectors.intrinsics import Pointer, advance, popcount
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

WORK_ROWS = 3 + GROUP  # `iterate` needs this many times n vectors of working memory.

# Products of 1, 3, 7 or 15 factors below these stay under 1e-5, where atanh(x) is x.
_LINEAR_BELOW = (1e-5, 0.021, 0.19, 0.46)
_HEADROOM = 2.0**118  # Eight factors, each from 6e-7 to 2, then stay inside float32.
_UNDERFLOWING = 2.0**-120
_IMPRECISE = 0.01  # A smaller sum of votes would drown in the products' rounding.
_FAINTEST = 1e-30
_SATURATED = 20.0  # From here on, tanh(L/2) is 1 in float32.
LEAST_EXPONENT = -2000.0  # Far below every float64, so no smaller scale_exponent is needed.


@helper
def prepare(
    llr: Pointer,
    t: Pointer,
    n: int,
    degree: int,
    min_sum: bool,
    clip: float,
    scale_exponent: Vector,
) -> Vector:
    """Fill t with tanh(L/2), or with L for min-sum, and lift words that are too small.

    True LLRs are llr · 2^scale_exponent, and the true t is t · 2^level for the level returned.
    A word is lifted only so far that products of `degree` factors stay in the linear range of
    atanh, so that no decision changes.
    """
    limit = clip if min_sum else min(clip, _SATURATED)
    largest = splat(0.0)
    for z in range(n):
        value = maximum(minimum(llr[z], limit), -limit)
        t[z] = value if min_sum else tanh_half(value)
        largest = maximum(abs(t[z]), largest)
    excess = exponent(largest / _LINEAR_BELOW[popcount(degree) - 1]) + 1.0
    level = minimum(scale_exponent + maximum(excess, -120.0), 0.0)
    if any_lane((level < 0.0) | (scale_exponent < 0.0)):
        gain = power_of_two(scale_exponent - level)
        for z in range(n):
            t[z] *= gain
    return level


@helper
def _project(
    t: Pointer,
    members: Pointer,
    cosets: int,
    size: int,
    min_sum: bool,
    projected: Pointer,
    messages: Pointer,
    runners_up: Pointer,
) -> None:
    """Box-plus each coset's LLRs: the paper's equation (5)."""
    if min_sum:
        for coset in range(cosets):
            least = second = splat(inf)
            sign = bits(0)
            for i in range(coset * size, (coset + 1) * size):
                value = t[members[i * ROW]]
                sign ^= value
                second = minimum(second, maximum(least, abs(value)))
                least = minimum(least, abs(value))
            projected[coset] = messages[coset] = least | (sign & bits(SIGN))
            runners_up[coset] = second
        return
    if size == 2:
        for coset in range(cosets):
            pair = advance(members, 2 * coset * ROW)
            messages[coset] = t[pair[0]] * t[pair[ROW]]
    else:
        for coset in range(cosets):
            messages[coset] = _product_of_four(t, advance(members, coset * size * ROW))
        for part in range(1, size >> 2):
            for coset in range(cosets):
                first = coset * size + 4 * part
                messages[coset] *= _product_of_four(t, advance(members, first * ROW))
    for c in range(0, cosets, 4):
        four = join(join(messages[c], messages[c + 1]), join(messages[c + 2], messages[c + 3]))
        low, high = halves(two_atanh(four))
        projected[c], projected[c + 1] = halves(low)
        projected[c + 2], projected[c + 3] = halves(high)


@helper
def _product_of_four(t: Pointer, members: Pointer) -> Vector:
    return (t[members[0]] * t[members[ROW]]) * (t[members[2 * ROW]] * t[members[3 * ROW]])


@helper
def _votes_one_by_one(
    t: Pointer, z: int, table: Pointer, messages: Pointer, count: int, size: int
) -> Vector:
    """The sums of a group's exact votes for positions z and z + 1, by their definition."""
    own, slots = join(t[z], t[z + 1]), advance(table, z * ROW + GROUP)
    total = own ^ own
    for j in range(count):
        message = join(messages[slots[j]], messages[slots[ROW + j]])
        others = join(splat(1.0), splat(1.0))
        for i in range(1, size):
            other = z ^ table[i * ROW + j]
            others *= join(t[other], t[other ^ 1])
        total += two_atanh(abs(others) | ((message ^ own) & bits(SIGN)))
    return total


@helper
def _add_exact_votes(
    t: Pointer, n: int, table: Pointer, messages: Pointer, count: int, size: int, total: Pointer
) -> None:
    """With x = message/t, a vote is ln((1 + x)/(1 − x)): one logarithm serves the whole group."""
    for z in range(0, n, 2):
        own, slots = join(t[z], t[z + 1]), advance(table, z * ROW + GROUP)
        pro = contra = join(splat(_HEADROOM), splat(_HEADROOM))
        for j in range(GROUP):
            message = join(messages[slots[j]], messages[slots[ROW + j]])
            pro *= own + message
            contra *= own - message
        votes = log_ratio(pro, contra, pro - contra)
        unsure = (minimum(pro, contra) < _UNDERFLOWING) | (abs(votes) < _IMPRECISE)
        if any_lane(unsure):
            votes = select(unsure, _votes_one_by_one(t, z, table, messages, count, size), votes)
        total[z], total[z + 1] = halves(join(total[z], total[z + 1]) + votes)


@helper
def _add_min_sum_votes(
    t: Pointer,
    n: int,
    table: Pointer,
    messages: Pointer,
    second: Pointer,
    count: int,
    total: Pointer,
) -> None:
    for z in range(n):
        own, votes = t[z], total[z]
        for j in range(count):
            slot = table[z * ROW + GROUP + j]
            least = abs(messages[slot])
            size = select(least == abs(own), second[slot], least)
            votes += size | ((messages[slot] ^ own) & bits(SIGN))
        total[z] = votes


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
    """Write the next LLRs to `out`, which may be `llr`, and return their exponent."""
    n, size, cosets = 1 << m, 1 << s, 1 << (m - s)
    t, total, spectrum = work, advance(work, n), advance(work, 2 * n)
    messages = advance(spectrum, cosets)
    runners_up = advance(messages, GROUP * cosets)
    degree = 1 if min_sum else size - 1
    level = prepare(llr, t, n, degree, min_sum, clip, scale_exponent)
    for z in range(n):
        total[z] = splat(0.0)

    for first in range(0, subspaces, GROUP):
        if cancel[0]:
            break
        count = min(GROUP, subspaces - first)
        fill_table(advance(coset_maps, first // GROUP * (m + 1) * ROW), m, table)
        for j in range(count):
            own, second = advance(messages, j * cosets), advance(runners_up, j * cosets)
            _project(t, advance(table, j), cosets, size, min_sum, spectrum, own, second)
            hadamard(spectrum, cosets)
            apply_codeword(peak(spectrum, cosets), own, m - s, spectrum)
        if min_sum:
            _add_min_sum_votes(t, n, table, messages, runners_up, count, total)
        else:
            for slot in range(count * cosets, GROUP * cosets):
                messages[slot] = splat(0.0)
            _add_exact_votes(t, n, table, messages, count, size, total)

    for z in range(n):
        # A position whose votes all underflowed keeps its sign, so no word decays to zeros.
        value = total[z] * weight
        faint = select(llr[z] == 0.0, 0.0, (llr[z] & bits(SIGN)) | _FAINTEST)
        out[z] = select(value == 0.0, faint, value)
    return maximum(level * degree, LEAST_EXPONENT)
