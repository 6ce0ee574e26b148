"""Straight-line code on vectors of 16 int16 lanes, written as plain Python.

A function marked `@unrolled` runs once, at compile time, and each operation on a `Shorts` emits one
instruction. So its loops, lists and recursion cost nothing when the kernel runs, and LLVM keeps
the values in registers as far as they fit. Arithmetic wraps round.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from pcpa.kernels.vectors.simd import LANES

_VECTOR = ir.VectorType(ir.IntType(16), LANES)
_INDEX, _WIDE = ir.IntType(32), ir.IntType(64)


def _operation(name: str) -> Callable[["Shorts", "Shorts | int"], "Shorts"]:
    return lambda a, b: Shorts(a.builder, getattr(a.builder, name)(a.value, a.operand(b)))


@dataclass(frozen=True)
class Shorts:
    """A vector. A comparison gives −1 in the lanes where it holds, and 0 in the others."""

    builder: Any
    value: Any

    __add__, __sub__, __mul__ = _operation("add"), _operation("sub"), _operation("mul")
    __and__, __or__, __xor__ = _operation("and_"), _operation("or_"), _operation("xor")
    __lshift__, __rshift__ = _operation("shl"), _operation("ashr")

    def operand(self, other: "Shorts | int") -> Any:
        return other.value if isinstance(other, Shorts) else _VECTOR([other] * LANES)

    def constant(self, number: int) -> "Shorts":
        return Shorts(self.builder, self.operand(number))

    def __neg__(self) -> "Shorts":
        return self.constant(0) - self

    def __abs__(self) -> "Shorts":
        return self._call("abs", cgutils.false_bit)

    def minimum(self, other: "Shorts") -> "Shorts":
        return self._call("smin", other.value)

    def maximum(self, other: "Shorts") -> "Shorts":
        return self._call("smax", other.value)

    def exceeds(self, other: "Shorts") -> "Shorts":
        return self._compare(">", other)

    def equals(self, other: "Shorts") -> "Shorts":
        return self._compare("==", other)

    def select(self, if_set: "Shorts", if_clear: "Shorts") -> "Shorts":
        """Choose by the result of a comparison."""
        flags = self.builder.icmp_signed("!=", self.value, self.operand(0))
        return Shorts(self.builder, self.builder.select(flags, if_set.value, if_clear.value))

    def sign(self) -> "Shorts":
        """±1, and +1 for 0."""
        return (self >> 15) | 1

    def plus_squares(self, other: "Shorts") -> "Shorts":
        """Take this vector as 8 int32 sums, and add the squares of two lanes to each."""
        builder, wide = self.builder, ir.VectorType(_INDEX, LANES // 2)
        sums = builder.bitcast(self.value, wide)
        values = builder.sext(other.value, ir.VectorType(_INDEX, LANES))
        squares = builder.mul(values, values)
        even, odd = (
            builder.shuffle_vector(squares, squares, wide(list(range(first, LANES, 2))))
            for first in (0, 1)
        )
        return Shorts(builder, builder.bitcast(builder.add(sums, builder.add(even, odd)), _VECTOR))

    def shuffle(self, other: "Shorts", lanes: Sequence[int]) -> "Shorts":
        """The lanes named, with the other's numbered from 16."""
        picks = ir.VectorType(_INDEX, LANES)(list(lanes))
        return Shorts(self.builder, self.builder.shuffle_vector(self.value, other.value, picks))

    def _compare(self, symbol: str, other: "Shorts") -> "Shorts":
        flags = self.builder.icmp_signed(symbol, self.value, other.value)
        return Shorts(self.builder, self.builder.sext(flags, _VECTOR))

    def _call(self, name: str, argument: Any) -> "Shorts":
        signature = ir.FunctionType(_VECTOR, [_VECTOR, argument.type])
        symbol = f"llvm.{name}.v{LANES}i16"
        function = cgutils.get_or_insert_function(self.builder.module, signature, symbol)
        return Shorts(self.builder, self.builder.call(function, [self.value, argument]))


@dataclass(frozen=True)
class Memory:
    """Vectors, which need no alignment. They are consecutive, or begin at the items listed."""

    builder: Any
    pointer: Any
    starts: Any = None

    def __getitem__(self, index: int) -> Shorts:
        return Shorts(self.builder, self.builder.load(self._address(index), align=2))

    def __setitem__(self, index: int, vector: Shorts) -> None:
        self.builder.store(vector.value, self._address(index), align=2)

    def read(self, count: int) -> list[Shorts]:
        return [self[i] for i in range(count)]

    def write(self, vectors: Sequence[Shorts]) -> None:
        for i, vector in enumerate(vectors):
            self[i] = vector

    def _address(self, index: int) -> Any:
        builder, start = self.builder, _INDEX(index * LANES)
        if self.starts is not None:
            start = builder.zext(builder.load(builder.gep(self.starts, [_INDEX(index)])), _WIDE)
        items = builder.bitcast(self.pointer, _VECTOR.element.as_pointer())
        return builder.bitcast(builder.gep(items, [start]), _VECTOR.as_pointer())


def unrolled(function: Callable[..., None]) -> Callable[..., None]:
    """Make a function callable from kernels.

    A pointer to int16 reaches it as `Memory`, and so does a pair of that and a pointer to the
    vectors' starts. An integer reaches it as `Shorts` with that value in every lane.
    """

    def wrap(builder: Any, kind: Any, value: Any) -> Any:
        if isinstance(kind, types.BaseTuple):
            return Memory(builder, *cgutils.unpack_tuple(builder, value))
        if isinstance(kind, types.CPointer):
            return Memory(builder, value)
        first = builder.insert_element(
            _VECTOR(None), builder.trunc(value, _VECTOR.element), _INDEX(0)
        )
        return Shorts(builder, first).shuffle(Shorts(builder, first), [0] * LANES)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        given = zip(signature.args[0], cgutils.unpack_tuple(builder, arguments[0]), strict=True)
        function(*(wrap(builder, kind, value) for kind, value in given))
        return context.get_dummy_value()

    def typer(typing: Any, *arguments: Any) -> Any:
        return types.void(types.StarArgTuple.from_types(arguments)), lower

    compiled: Callable[..., None] = intrinsic(typer)
    return compiled
