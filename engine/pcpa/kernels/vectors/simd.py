"""Vectors of float32 lanes for numba code. The decoders keep one word in each of 16 lanes.

`+ - * /`, `abs` and comparisons work lane by lane, and `& | ^` act on the floats' bits. A number
or a narrower vector is repeated to fit. LLVM splits vectors that are wider than the CPU's
registers and interleaves the pieces, so `join` is also how a long chain of dependent operations
is given a second one to overlap with.

A vector read from a float64 array has float64 lanes, and whatever meets it is widened to match.
So one function serves both precisions, provided that its only bit pattern is the sign.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    register_model,
    type_callable,
)
from numpy.typing import DTypeLike, NDArray

LANES = 16

# For readers: numba infers the real type.
Vector = Any
_Build = Callable[..., Any]

_FLOAT, _INT = ir.FloatType(), ir.IntType(32)


def scratch(vectors: int, dtype: DTypeLike = np.float32) -> NDArray[Any]:
    """Zeroed memory for so many vectors, aligned as `vectors_of` requires."""
    memory = np.zeros((vectors + 1) * LANES, dtype)
    skip = -memory.ctypes.data % (memory.itemsize * LANES) // memory.itemsize
    return memory[skip : skip + vectors * LANES]


class _Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"{type(self).__name__}{width}")


class VectorType(_Lanes):
    element = _FLOAT


class DoubleVectorType(VectorType):
    element = ir.DoubleType()

    def unify(self, context: Any, other: Any) -> Any:
        return self if other == VectorType(self.width) else None

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.promote if other == VectorType(self.width) else None


class MaskType(_Lanes):
    element = ir.IntType(1)


for _class in (VectorType, DoubleVectorType, MaskType):
    register_model(_class)(
        lambda dmm, kind: models.PrimitiveModel(dmm, kind, ir.VectorType(kind.element, kind.width))
    )


def _width(*kinds: Any) -> int:
    return max(getattr(kind, "width", LANES) for kind in kinds)


def _common(*kinds: Any) -> VectorType:
    """The type of vector that holds any of these."""
    double = any(isinstance(kind, DoubleVectorType) for kind in kinds)
    return (DoubleVectorType if double else VectorType)(_width(*kinds))


@lower_cast(VectorType, DoubleVectorType)  # type: ignore[untyped-decorator]
def _widen(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    return builder.fpext(value, ir.VectorType(target.element, source.width))


def _lanes(builder: Any, first: Any, second: Any, indices: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INT, len(indices))(indices))


def _as(builder: Any, value: Any, element: Any) -> Any:
    return builder.bitcast(value, ir.VectorType(element, value.type.count))


def _repeat(builder: Any, value: Any, width: int) -> Any:
    if not isinstance(value.type, ir.VectorType):
        value = builder.insert_element(ir.VectorType(value.type, 1)(None), value, _INT(0))
    if value.type.count == width:
        return value
    return _lanes(builder, value, value, [i % value.type.count for i in range(width)])


def _lowering(build: _Build) -> _Build:
    """Wrap `build(builder, *values)`, first bringing all values to the same type."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        common, values = _common(*signature.args), []
        number = types.float64 if isinstance(common, DoubleVectorType) else types.float32
        for value, kind in zip(arguments, signature.args, strict=True):
            if isinstance(kind, types.Number):
                value = context.cast(builder, value, kind, number)
            elif isinstance(kind, VectorType):
                value = context.cast(builder, value, kind, type(common)(kind.width))
            values.append(_repeat(builder, value, common.width))
        return build(builder, *values)

    return lower


def _operator(function: Any, result: type, build: _Build, operand: type = VectorType) -> None:
    def typer(a: Any, b: Any) -> Any:
        if not isinstance(a, operand) and not isinstance(b, operand):
            return None
        return _common(a, b) if result is VectorType else MaskType(_width(a, b))

    type_callable(function)(lambda context: typer)
    for pair in ((operand, operand), (operand, types.Number), (types.Number, operand)):
        lower_builtin(function, *pair)(_lowering(build))


def _on_bits(instruction: str) -> _Build:
    def build(builder: Any, a: Any, b: Any) -> Any:
        whole = ir.IntType(_precision(a))
        result = getattr(builder, instruction)(_as(builder, a, whole), _as(builder, b, whole))
        return builder.bitcast(result, a.type)

    return build


def _precision(value: Any) -> int:
    return 32 if value.type.element == _FLOAT else 64


def _comparison(symbol: str) -> _Build:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _extreme(symbol: str) -> _Build:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(symbol, a, b), a, b)


def _builtin(name: str) -> _Build:
    def build(builder: Any, value: Any) -> Any:
        signature = ir.FunctionType(value.type, [value.type])
        symbol = f"llvm.{name}.v{value.type.count}f{_precision(value)}"
        function = cgutils.get_or_insert_function(builder.module, signature, symbol)
        return builder.call(function, [value])

    return build


for _name, _build in {
    "add": ir.IRBuilder.fadd,
    "sub": ir.IRBuilder.fsub,
    "mul": ir.IRBuilder.fmul,
    "truediv": ir.IRBuilder.fdiv,
    "and": _on_bits("and_"),
    "or": _on_bits("or_"),
    "xor": _on_bits("xor"),
}.items():
    _operator(getattr(operator, f"__{_name}__"), VectorType, _build)
    _operator(getattr(operator, f"__i{_name}__"), VectorType, _build)
for _function, _symbol in ((operator.lt, "<"), (operator.gt, ">"), (operator.eq, "==")):
    _operator(_function, MaskType, _comparison(_symbol))
_operator(operator.or_, MaskType, ir.IRBuilder.or_, MaskType)
type_callable(abs)(lambda context: lambda a: a if isinstance(a, VectorType) else None)
lower_builtin(abs, VectorType)(_lowering(_builtin("fabs")))


def _unary(build: _Build) -> Any:
    return intrinsic(lambda typing, a: (_common(a)(a), _lowering(build)))


def _pairwise(build: _Build) -> Any:
    return intrinsic(lambda typing, a, b: (_common(a, b)(a, b), _lowering(build)))


def _any(builder: Any, mask: Any) -> Any:
    flags = builder.bitcast(mask, ir.IntType(mask.type.count))
    return builder.icmp_unsigned("!=", flags, flags.type(0))


def _join(builder: Any, a: Any, b: Any) -> Any:
    return _lanes(builder, a, b, list(range(2 * a.type.count)))


def _halves(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (whole,), half = arguments, signature.args[0].width // 2
    parts = [_lanes(builder, whole, whole, list(range(i, i + half))) for i in (0, half)]
    return context.make_tuple(builder, signature.return_type, parts)


def _from_bits(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _as(builder, _repeat(builder, builder.trunc(arguments[0], _INT), LANES), _FLOAT)


def _narrow(builder: Any, value: Any) -> Any:
    return builder.fptrunc(value, ir.VectorType(_FLOAT, value.type.count))


def _smallest_normal(builder: Any, value: Any) -> Any:
    return value.type([float(np.finfo(f"float{_precision(value)}").tiny)] * value.type.count)


def _total(builder: Any, value: Any) -> Any:
    while half := value.type.count // 2:
        parts = (_lanes(builder, value, value, list(range(i, i + half))) for i in (0, half))
        value = builder.fadd(*parts)
    return builder.extract_element(value, _INT(0))


def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    vector = context.get_value_type(signature.return_type)
    return builder.load(builder.bitcast(arguments[0], vector.as_pointer()), align=1)


def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    pointer, value = arguments
    item = signature.args[0].dtype
    vector = ir.VectorType(context.get_value_type(item), LANES)
    if isinstance(item, types.Integer):
        value = builder.fptosi(value, vector)
    builder.store(value, builder.bitcast(pointer, vector.as_pointer()), align=1)
    return context.get_dummy_value()


def vector_type(item: Any) -> VectorType:
    return (DoubleVectorType if item == types.float64 else VectorType)(LANES)


# These need no alignment. Storing to integers drops the fractions.
load = intrinsic(lambda typing, pointer: (vector_type(pointer.dtype)(pointer), _load))
store = intrinsic(lambda typing, pointer, a: (types.void(pointer, a), _store))
total = intrinsic(lambda typing, a: (types.float32(a), _lowering(_total)))  # Of float32 lanes.
smallest_normal = _unary(_smallest_normal)  # Of the argument's type.
narrow = intrinsic(lambda typing, a: (VectorType(a.width)(a), _lowering(_narrow)))
splat = _unary(lambda builder, a: a)
square_root, floor = _unary(_builtin("sqrt")), _unary(_builtin("floor"))
minimum, maximum = _pairwise(_extreme("<")), _pairwise(_extreme(">"))
any_lane = intrinsic(lambda typing, mask: (types.boolean(mask), _lowering(_any)))
select = intrinsic(
    lambda typing, mask, a, b: (_common(mask, a, b)(mask, a, b), _lowering(ir.IRBuilder.select))
)
join = intrinsic(lambda typing, a, b: (type(a)(2 * a.width)(a, b), _lowering(_join)))
halves = intrinsic(lambda typing, a: (types.UniTuple(type(a)(a.width // 2), 2)(a), _halves))

# These read or write a float32 lane's bits as an int32.
bits = intrinsic(lambda typing, pattern: (VectorType(LANES)(types.int64), _from_bits))
int_add, int_sub = _pairwise(_on_bits("add")), _pairwise(_on_bits("sub"))
int_to_float = _unary(lambda builder, a: builder.sitofp(_as(builder, a, _INT), a.type))
float_to_int = _unary(
    lambda builder, a: _as(builder, builder.fptosi(a, ir.VectorType(_INT, a.type.count)), _FLOAT)
)
