"""The code for one subspace: project, decode the projection, and add the votes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import xor
from typing import TypeVar

from numba.core import cgutils

from pcpa.kernels.fixed_point.emitter import INT64, Buffer, Emitter, Index, Integers

Entry = list[Integers]
"""What a transform keeps at one index: a sum in the FHT, and two costs for soft verdicts."""
Reader = Callable[[Index], Entry]
Butterfly = Callable[[Entry, Entry], tuple[Entry, Entry]]
Verdict = Callable[[Index, int], tuple[Integers, Integers | None]]
"""From the low and high part of a coset's number to its verdict's sign mask and size, if finite."""
T = TypeVar("T", Index, Integers)


@dataclass(frozen=True)
class Word:
    """The LLRs by position, and the votes so far, which still lack each position's own sign."""

    sizes: Buffer
    signs: Buffer
    votes: Buffer


class Cosets:
    """A loop over the low bits of a coset's number. Up to three high bits are unrolled."""

    def __init__(self, emit: Emitter, basis: list[Index], s: int) -> None:
        """`basis` has the subspace's s vectors, and then those of its complement."""
        self.emit, self.bits = emit, len(basis) - s
        self.low_bits = max(self.bits - 3, 2)
        self._inside, self._high = basis[:s], basis[s + self.low_bits :]
        builder = emit.builder
        self._leaders = cgutils.alloca_once(builder, INT64, 1 << self.low_bits)
        for low, leader in enumerate(_span(Index(builder, INT64(0)), basis[s : s + self.low_bits])):
            builder.store(leader.offset, builder.gep(self._leaders, [INT64(low)]))

    def __iter__(self) -> Iterator[tuple[Index, list[list[Index]]]]:
        """The low bits, and for each value of the high bits the coset's positions."""
        builder = self.emit.builder
        for low in self.emit.range(1 << self.low_bits):
            leader = Index(builder, builder.load(builder.gep(self._leaders, [low.number])))
            yield low, [_span(first, self._inside) for first in _span(leader, self._high)]

    def number(self, low: Index, high: int) -> Index:
        return low + (high << self.low_bits)


def add_votes(emit: Emitter, word: Word, cosets: Cosets, soft: bool) -> None:
    count, limit = 1 << cosets.bits, word.sizes.bound
    parities, projected = emit.buffer(count, 1), emit.buffer(count, limit)
    sums = emit.buffer(count, limit << cosets.bits - cosets.low_bits)
    for low, group in cosets:
        entries = []
        for high, members in enumerate(group):
            parity = reduce(xor, (word.signs[z] for z in members))
            least = reduce(Integers.minimum, (word.sizes[z] for z in members))
            entries.append([least.negated_where(parity)])
            parities[cosets.number(low, high)] = parity
            if soft:
                projected[cosets.number(low, high)] = entries[-1][0]
        for high, (value,) in enumerate(_stages(entries, _add_and_subtract)):
            sums[cosets.number(low, high)] = value

    # The FHT's stages commute. The two lowest are left to the search for the peak.
    partial = transform(
        emit, lambda u: [sums[u]], count, range(2, cosets.low_bits), _add_and_subtract, 2
    )
    if soft:
        verdict = _soft_verdicts(emit, partial, projected, cosets)
    else:
        verdict = _hard_verdicts(emit, *_peak(emit, partial, count, limit), cosets)

    for low, group in cosets:
        for high, members in enumerate(group):
            sign, size = verdict(low, high)
            sign ^= parities[cosets.number(low, high)]
            others = _least_of_others([word.sizes[z] for z in members], size)
            for z, least in zip(members, others, strict=True):
                word.votes[z] += least.negated_where(sign)


def transform(
    emit: Emitter, read: Reader, length: int, stages: range, butterfly: Butterfly, per_pass: int
) -> Reader:
    """Apply the butterflies across these bits of the index, a few in each pass over memory."""
    if not stages:
        return read
    stride, radix = 1 << stages[0], 1 << len(stages[:per_pass])
    for block in emit.range(length, stride * radix):
        for first in emit.range(stride):
            indices = [block + first + j * stride for j in range(radix)]
            entries = _stages([read(index) for index in indices], butterfly)
            buffers = [emit.buffer(length, value.bound) for value in entries[0]]
            for index, entry in zip(indices, entries, strict=True):
                for buffer, value in zip(buffers, entry, strict=True):
                    buffer[index] = value
    rest = stages[per_pass:]
    return transform(emit, lambda i: [b[i] for b in buffers], length, rest, butterfly, per_pass)


def _peak(emit: Emitter, partial: Reader, count: int, limit: int) -> tuple[Integers, Integers]:
    """The first index of largest size in the spectrum, and the value there.

    The search goes by groups of four. The last stage is done for the best group alone, as the
    larger of |a + b| and |a − b| is |a| + |b|.
    """
    largest, group = emit.variable(0, count * limit), emit.variable(0, count - 1)
    kept = [emit.variable(0, count * limit // 4) for _ in range(4)]
    for u in emit.range(count, 4):
        a, b, c, d = inputs = [partial(u + j)[0] for j in range(4)]
        size = (abs(a + c) + abs(b + d)).maximum(abs(a - c) + abs(b - d))
        better = size.exceeds(largest[0])
        largest[0] = largest[0].maximum(size)
        group[0] = group[0].replaced_where(better, emit.repeat(u.number, count - 1))
        for variable, value in zip(kept, inputs, strict=True):
            variable[0] = variable[0].replaced_where(better, value)
    (value,), *others = _stages([[variable[0]] for variable in kept], _add_and_subtract)
    peak = group[0]
    for j, (other,) in enumerate(others, 1):
        better = abs(other).exceeds(abs(value))
        peak = peak.replaced_where(better, group[0] | emit.repeat(j, j))
        value = value.replaced_where(better, other)
    return peak, value


def _hard_verdicts(emit: Emitter, peak: Integers, value: Integers, cosets: Cosets) -> Verdict:
    """The first-order codeword that the peak names."""
    zero = emit.repeat(0, 1)
    masks = [(peak & emit.repeat(1 << k, 1 << k)) for k in range(cosets.bits)]
    masks = [zero.replaced_where(bit.exceeds(zero), emit.repeat(-1, 1)) for bit in masks]
    by_low = emit.buffer(1 << cosets.low_bits, 1)
    for low, sign in enumerate(_span(value.sign_mask(), masks[: cosets.low_bits])):
        by_low[low] = sign
    by_high = _span(zero, masks[cosets.low_bits :])
    return lambda low, high: (by_low[low] ^ by_high[high], None)


def _soft_verdicts(emit: Emitter, partial: Reader, projected: Buffer, cosets: Cosets) -> Verdict:
    """Max-log verdicts, from each codeword's cost: how far its correlation is below the best.

    No vote exceeds M, so a verdict matters only up to M, and a cost only up to 4M. Limited so,
    the costs mostly fit int8.
    """
    count, limit = 1 << cosets.bits, projected.bound
    spectrum, largest = emit.buffer(count, count * limit), emit.variable(0, count * limit)
    for u in emit.range(count, 4):
        for j, (value,) in enumerate(
            _stages([partial(u + j) for j in range(4)], _add_and_subtract)
        ):
            spectrum[u + j] = value
            largest[0] = largest[0].maximum(abs(value))
    best, ceiling = largest[0], max(4 * limit + 3, 127)

    def costs(u: Index) -> Entry:
        return [(best - spectrum[u]).saturated(ceiling), (best + spectrum[u]).saturated(ceiling)]

    least_costs = transform(emit, costs, count, range(cosets.bits), _least_costs, 3)

    def verdict(low: Index, high: int) -> tuple[Integers, Integers]:
        if_zero, if_one = least_costs(cosets.number(low, high))
        posterior = ((if_one - if_zero).within(ceiling) >> 1).within(ceiling // 2 + 1)
        value = posterior - projected[cosets.number(low, high)]
        return value.sign_mask(), abs(value).saturated(127)

    return verdict


def _add_and_subtract(a: Entry, b: Entry) -> tuple[Entry, Entry]:
    return [a[0] + b[0]], [a[0] - b[0]]


def _least_costs(a: Entry, b: Entry) -> tuple[Entry, Entry]:
    return [a[0].minimum(b[0]), a[1].minimum(b[1])], [a[0].minimum(b[1]), a[1].minimum(b[0])]


def _stages(entries: list[Entry], butterfly: Butterfly) -> list[Entry]:
    """A whole transform of a few entries, in registers."""
    if not (half := len(entries) // 2):
        return entries
    halves = _stages(entries[:half], butterfly), _stages(entries[half:], butterfly)
    pairs = [butterfly(a, b) for a, b in zip(*halves, strict=True)]
    return [pair[0] for pair in pairs] + [pair[1] for pair in pairs]


def _least_of_others(sizes: list[Integers], outside: Integers | None) -> list[Integers]:
    """For each size, the least of the others and of `outside`."""
    if not (half := len(sizes) // 2):
        assert outside is not None
        return [outside]
    result = []
    for own, other in ((sizes[:half], sizes[half:]), (sizes[half:], sizes[:half])):
        least = reduce(Integers.minimum, other)
        result += _least_of_others(own, least.minimum(outside) if outside else least)
    return result


def _span(first: T, vectors: list[T]) -> list[T]:
    """`first` plus each sum of the vectors, in the order of `gf2.span`."""
    result = [first]
    for vector in vectors:
        result += [each ^ vector for each in result]
    return result
