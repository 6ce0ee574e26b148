"""Writing integer vector code as plain Python, which runs once, at compile time.

Each operation on `Integers` emits an instruction, and `Emitter.range` emits a loop whose body is
written once. Python's own loops are unrolled. Every vector carries a bound on its values, and has
the narrowest lanes that hold it, so a sum widens from int8 to int16 to int32 and cannot overflow.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba.core import cgutils

LANES = 32
INT64 = ir.IntType(64)
_STAGGER = 5 * 64  # Bytes between buffers, so that equal indices fall in different cache sets.


def lane_bits(bound: int) -> int:
    return next(bits for bits in (8, 16, 32) if bound < 1 << bits - 1)


def _vector_type(bound: int) -> Any:
    return ir.VectorType(ir.IntType(lane_bits(bound)), LANES)


@dataclass(frozen=True)
class Integers:
    """One integer for each of 32 words, from −bound to bound."""

    builder: Any
    value: Any
    bound: int

    def within(self, bound: int) -> "Integers":
        """The same values under another bound. The caller vouches for a smaller one."""
        wider = lane_bits(bound) > lane_bits(self.bound)
        convert = self.builder.sext if wider else self.builder.trunc
        return Integers(self.builder, convert(self.value, _vector_type(bound)), bound)

    def __add__(self, other: "Integers") -> "Integers":
        return self._apply(self.builder.add, other, self.bound + other.bound)

    def __sub__(self, other: "Integers") -> "Integers":
        return self._apply(self.builder.sub, other, self.bound + other.bound)

    def __mul__(self, other: "Integers") -> "Integers":
        return self._apply(self.builder.mul, other, self.bound * other.bound)

    def __xor__(self, other: "Integers") -> "Integers":
        return self._apply(self.builder.xor, other)

    def __and__(self, other: "Integers") -> "Integers":
        return self._apply(self.builder.and_, other)

    def __or__(self, other: "Integers") -> "Integers":
        return self._apply(self.builder.or_, other)

    def __rshift__(self, other: "Integers | int") -> "Integers":
        return self._apply(self.builder.ashr, other)

    def __abs__(self) -> "Integers":
        value = self._intrinsic("abs", self.value, cgutils.false_bit)
        return Integers(self.builder, value, self.bound)

    def minimum(self, other: "Integers | int") -> "Integers":
        return self._apply(lambda a, b: self._intrinsic("smin", a, b), other)

    def maximum(self, other: "Integers | int") -> "Integers":
        return self._apply(lambda a, b: self._intrinsic("smax", a, b), other)

    def saturated(self, bound: int) -> "Integers":
        """Limited to `bound`, for values that are not negative."""
        if self.bound <= bound:
            return self
        # With a lower limit too, this is one packing instruction.
        limited = self._intrinsic("smin", self.value, self.value.type([bound] * LANES))
        limited = self._intrinsic("smax", limited, self.value.type([~bound] * LANES))
        return Integers(self.builder, limited, self.bound).within(bound)

    def sign_mask(self) -> "Integers":
        """−1 in the negative lanes, and 0 in the others."""
        flags = self.builder.icmp_signed("<", self.value, self.value.type(None))
        return Integers(self.builder, self.builder.sext(flags, _vector_type(1)), 1)

    def negated_where(self, mask: "Integers") -> "Integers":
        return (self ^ mask)._apply(self.builder.sub, mask)

    def exceeds(self, other: "Integers") -> Any:
        """Flags for `replaced_where`."""
        bound = max(self.bound, other.bound)
        return self.builder.icmp_signed(">", self.within(bound).value, other.within(bound).value)

    def replaced_where(self, flags: Any, other: "Integers") -> "Integers":
        return self._apply(lambda a, b: self.builder.select(flags, b, a), other)

    def _apply(self, operation: Any, other: "Integers | int", bound: int = 0) -> "Integers":
        if isinstance(other, int):
            other = Integers(self.builder, _vector_type(abs(other))([other] * LANES), abs(other))
        bound = max(bound, self.bound, other.bound)
        value = operation(self.within(bound).value, other.within(bound).value)
        return Integers(self.builder, value, bound)

    def _intrinsic(self, name: str, a: Any, b: Any) -> Any:
        symbol = f"llvm.{name}.v{LANES}{a.type.element}"
        signature = ir.FunctionType(a.type, [a.type, b.type])
        function = cgutils.get_or_insert_function(self.builder.module, signature, symbol)
        return self.builder.call(function, [a, b])


@dataclass(frozen=True)
class Index:
    """The index of a vector in a `Buffer`. It is kept times LANES, as addresses need it."""

    builder: Any
    offset: Any

    def __add__(self, other: "Index | int") -> "Index":
        step = other.offset if isinstance(other, Index) else INT64(other * LANES)
        return Index(self.builder, self.builder.add(self.offset, step))

    def __xor__(self, other: "Index") -> "Index":
        return Index(self.builder, self.builder.xor(self.offset, other.offset))

    @property
    def number(self) -> Any:
        return self.builder.udiv(self.offset, INT64(LANES))


@dataclass(frozen=True)
class Buffer:
    """Vectors in memory. Whoever stores one vouches that it is within `bound`."""

    builder: Any
    pointer: Any
    bound: int
    skip: int = 0
    """Bytes from `pointer` to the first vector."""

    def __getitem__(self, index: Index | int) -> Integers:
        value = self.builder.load(self._address(index), align=LANES)
        return Integers(self.builder, value, self.bound)

    def __setitem__(self, index: Index | int, vector: Integers) -> None:
        self.builder.store(vector.within(self.bound).value, self._address(index), align=LANES)

    def _address(self, index: Index | int) -> Any:
        vector, builder = _vector_type(self.bound), self.builder
        offset = index.offset if isinstance(index, Index) else INT64(index * LANES)
        start = builder.gep(builder.bitcast(self.pointer, cgutils.voidptr_t), [INT64(self.skip)])
        items = builder.bitcast(start, vector.element.as_pointer())
        return builder.bitcast(builder.gep(items, [offset]), vector.as_pointer())


class Emitter:
    """Loops, constants and working memory. `memory` points to `size` aligned bytes."""

    def __init__(self, builder: Any, memory: Any, size: int) -> None:
        self.builder, self._memory, self._size, self._used = builder, memory, size, 0

    def range(self, stop: int, step: int = 1) -> Iterator[Index]:
        """Emit a loop. Python's `for` runs its body once."""
        if stop <= step:
            yield Index(self.builder, INT64(0))
        else:
            for offset in self.count(INT64(0), INT64(stop * LANES), INT64(step * LANES)):
                yield Index(self.builder, offset)

    def count(self, start: Any, stop: Any, step: Any) -> Iterator[Any]:
        """Like `range`, between LLVM's own integers."""
        with cgutils.for_range_slice(self.builder, start, stop, step) as (counter, _):
            yield counter

    def repeat(self, number: Any, bound: int) -> Integers:
        """A Python or LLVM integer in every lane."""
        vector, builder = _vector_type(bound), self.builder
        if isinstance(number, int):
            return Integers(builder, vector([number] * LANES), bound)
        first = builder.insert_element(
            vector(None), builder.trunc(number, vector.element), INT64(0)
        )
        zeros = ir.VectorType(ir.IntType(32), LANES)(None)
        return Integers(builder, builder.shuffle_vector(first, first, zeros), bound)

    def buffer(self, length: int, bound: int) -> Buffer:
        buffer = Buffer(self.builder, self._memory, bound, self._used)
        self._used += length * LANES * lane_bits(bound) // 8 + _STAGGER
        assert self._used <= self._size
        return buffer

    def variable(self, start: int, bound: int) -> Buffer:
        """A buffer of one vector, which stays in registers from one turn of a loop to the next."""
        slot = cgutils.alloca_once(self.builder, _vector_type(bound))
        variable = Buffer(self.builder, slot, bound)
        variable[0] = self.repeat(start, bound)
        return variable
