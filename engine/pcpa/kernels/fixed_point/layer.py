"""The kernel that applies one layer of subspaces to a batch. Hard PCPA has a single layer."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from pcpa.kernels.fixed_point.emitter import INT64, LANES, Buffer, Emitter, Index, Integers
from pcpa.kernels.fixed_point.subspace import Cosets, Entry, Word, add_votes, transform
from pcpa.kernels.jit import kernel
from pcpa.kernels.vectors.intrinsics import items_of

TILE = 16
"""Positions that move between rows and lanes at once. Shorter words are padded to this."""
LARGEST_CHANGE = 256
"""A larger ω·sum saturates every LLR."""
_BYTES_PER_POSITION = 32 * LANES


class Shape(NamedTuple):
    """All that is compiled into a kernel."""

    r: int
    m: int
    soft: bool
    llr_bound: int
    sum_bound: int

    @property
    def row_length(self) -> int:
        return max(1 << self.m, TILE)

    @property
    def memory_size(self) -> int:
        """In bytes, with room to spare. `Emitter.buffer` checks that it is enough."""
        return (2 * TILE + (1 << self.m)) * _BYTES_PER_POSITION


class _Arguments(NamedTuple):
    """The kernel's arguments, as LLVM's integers and pointers."""

    llr: Any
    rows: Any
    row_count: Any
    bases: Any
    subspaces: Any
    largest: Any
    shift: Any
    gain: Any
    unfinished: Any
    memory: Any
    cancel: Any


@cache
def compiled(shape: Shape) -> Callable[..., None]:
    """Update `llr[rows]` with ω = gain/2^shift, and flag the rows that are then no codewords."""
    r, m, soft, llr_bound, sum_bound = shape

    def layer(llr, rows, bases, largest, shift, gain, unfinished, memory, cancel):  # type: ignore[no-untyped-def]
        _emit(
            r, m, soft, llr_bound, sum_bound,
            (items_of(llr), items_of(rows), len(rows), items_of(bases), len(bases), largest, shift,
             gain, items_of(unfinished), items_of(memory), items_of(cancel)),
        )  # fmt: skip

    # A cache file of its own: processes that add to one file at once can mix up its entries.
    layer.__qualname__ = "_".join(["layer", *map(str, shape)])
    return kernel(layer)


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def _emit(typing: Any, r: Any, m: Any, soft: Any, llr_bound: Any, sum_bound: Any, rest: Any) -> Any:
    constants = (r, m, soft, llr_bound, sum_bound)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        shape = Shape(*(constant.literal_value for constant in constants))
        given = _Arguments(*cgutils.unpack_tuple(builder, arguments[-1]))
        _layer(Emitter(builder, given.memory, shape.memory_size), shape, given)
        return context.get_dummy_value()

    return types.void(*constants, rest), lower


def _layer(emit: Emitter, shape: Shape, given: _Arguments) -> None:
    builder, n, bound = emit.builder, 1 << shape.m, shape.llr_bound
    llr, sums = emit.buffer(shape.row_length, bound), emit.buffer(n, shape.sum_bound)
    # Votes add up in narrow lanes for as many subspaces as fit, and only then join the sums.
    votes = emit.buffer(n, 127 if 4 * bound <= 127 else 32767)
    word = Word(emit.buffer(n, bound), emit.buffer(n, 1), votes)
    zero, one = emit.repeat(0, 1), INT64(1)

    for first in emit.count(INT64(0), given.row_count, INT64(LANES)):
        rows = _Rows(emit, shape, given, first)
        rows.load(llr)
        for z in emit.range(n):
            word.sizes[z], word.signs[z] = abs(llr[z]), llr[z].sign_mask()
            votes[z] = sums[z] = zero

        group = builder.udiv(INT64(votes.bound), given.largest)
        for start in emit.count(INT64(0), given.subspaces, group):
            stop = _least(builder, builder.add(start, group), given.subspaces)
            cancelled = builder.load_atomic(given.cancel, "monotonic", 1)
            with builder.if_then(cgutils.is_null(builder, cancelled)):
                for subspace in emit.count(start, stop, one):
                    row = builder.gep(given.bases, [builder.mul(subspace, INT64(shape.m))])
                    entries = (builder.load(builder.gep(row, [INT64(k)])) for k in range(shape.m))
                    basis = [Index(builder, builder.zext(entry, INT64)) for entry in entries]
                    add_votes(emit, word, Cosets(emit, basis, shape.r - 1), shape.soft)
                for z in emit.range(n):
                    sums[z] += votes[z]
                    votes[z] = zero

        for z in emit.range(n):
            change = _weighted(emit, sums[z], given).negated_where(word.signs[z])
            new = llr[z] + change if shape.soft else change
            largest = emit.repeat(given.largest, bound)
            llr[z] = new.minimum(largest).maximum(zero - largest)
        rows.store(llr)
        flags = Buffer(builder, given.unfinished, 1)
        flags[Index(builder, first)] = _outside_code(emit, shape, llr)


def _weighted(emit: Emitter, total: Integers, given: _Arguments) -> Integers:
    """round(ω·total), with halves away from zero, as far as it can matter."""
    builder, size = emit.builder, abs(total)
    doubled = (size + size) >> emit.repeat(given.shift, 31)
    rounded = (doubled + emit.repeat(1, 1)) >> 1
    room = emit.repeat(builder.udiv(INT64(LARGEST_CHANGE), given.gain), LARGEST_CHANGE)
    gain = emit.repeat(given.gain, LARGEST_CHANGE)
    product = (rounded.minimum(room).within(LARGEST_CHANGE) * gain).within(LARGEST_CHANGE)
    return product.negated_where(total.sign_mask())


def _outside_code(emit: Emitter, shape: Shape, llr: Buffer) -> Integers:
    """−1 in the lanes whose signs are a polynomial of a degree above r, and 0 in the others."""

    def moebius(a: Entry, b: Entry) -> tuple[Entry, Entry]:
        return a, [a[0] ^ b[0]]

    builder, n = emit.builder, 1 << shape.m
    coefficients = transform(emit, lambda z: [llr[z]], n, range(shape.m), moebius, 3)
    excess = emit.variable(0, llr.bound)
    for z in emit.range(n):
        with builder.if_then(builder.icmp_signed(">", builder.ctpop(z.offset), INT64(shape.r))):
            excess[0] |= coefficients(z)[0]
    return excess[0].sign_mask()


class _Rows:
    """Moves 32 rows of the batch to lanes and back. Spare lanes repeat the last row."""

    def __init__(self, emit: Emitter, shape: Shape, given: _Arguments, first: Any) -> None:
        self.emit, self.length, builder = emit, shape.row_length, emit.builder
        self.starts, last = [], builder.sub(given.row_count, INT64(1))
        for lane in range(LANES):
            entry = _least(builder, builder.add(first, INT64(lane)), last)
            row = builder.load(builder.gep(given.rows, [entry]))
            self.starts.append(builder.gep(given.llr, [builder.mul(row, INT64(self.length))]))

    def load(self, llr: Buffer) -> None:
        builder = self.emit.builder
        for z in self.emit.range(self.length, TILE):
            tiles = [builder.load(self._tile(lane, z), align=1) for lane in range(LANES)]
            pairs = [self._shuffle(*tiles[i::TILE], range(LANES)) for i in range(TILE)]
            for i, vector in enumerate(self._transposed(pairs)):
                llr[z + i] = Integers(builder, vector, llr.bound)

    def store(self, llr: Buffer) -> None:
        for z in self.emit.range(self.length, TILE):
            for i, pair in enumerate(self._transposed([llr[z + i].value for i in range(TILE)])):
                for half in (0, TILE):
                    tile = self._shuffle(pair, pair, range(half, half + TILE))
                    self.emit.builder.store(tile, self._tile(half + i, z), align=1)

    def _tile(self, lane: int, z: Index) -> Any:
        builder, tile = self.emit.builder, ir.VectorType(ir.IntType(8), TILE)
        return builder.bitcast(builder.gep(self.starts[lane], [z.number]), tile.as_pointer())

    def _transposed(self, vectors: list[Any]) -> list[Any]:
        """Transpose the 16 × 16 bytes in each half of 16 vectors, by interleaving four times."""
        low = [half + i // 2 + i % 2 * LANES for half in (0, TILE) for i in range(TILE)]
        picks = low, [lane + TILE // 2 for lane in low]
        for _ in range(4):
            vectors = [
                self._shuffle(*vectors[i // 2 :: TILE // 2], picks[i % 2]) for i in range(TILE)
            ]
        return vectors

    def _shuffle(self, *vectors_and_lanes: Any) -> Any:
        a, b, lanes = vectors_and_lanes
        picks = ir.VectorType(ir.IntType(32), len(lanes))(list(lanes))
        return self.emit.builder.shuffle_vector(a, b, picks)


def _least(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.icmp_signed("<", a, b), a, b)
