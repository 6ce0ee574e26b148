"""A vector of 16 float32 lanes for numba code. The decoders keep one word in each lane.

`+ - * /`, `abs` and comparisons work lane by lane, and a number stands for 16 copies of itself.
`& | ^` act on the floats' bits. LLVM splits the vector on CPUs with narrower registers.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from pcpa.arrays import Singles

LANES = 16

# For readers: numba infers the real types.
Vector = Any
Pointer = Any

_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_INTS = ir.VectorType(ir.IntType(32), LANES)
_FLAGS = ir.VectorType(ir.IntType(1), LANES)


def scratch(vectors: int) -> Singles:
    """Zeroed memory for so many vectors, aligned as `vectors_of` requires."""
    memory = np.zeros((vectors + 1) * LANES, np.float32)
    skip = -memory.ctypes.data % (4 * LANES) // 4
    return memory[skip : skip + vectors * LANES]


def _register(name: str, llvm_type: Any) -> Any:
    numba_class = type(name, (types.Type,), {"__module__": __name__})
    register_model(numba_class)(lambda dmm, kind: models.PrimitiveModel(dmm, kind, llvm_type))
    return numba_class


VectorType = _register("VectorType", _FLOATS)
MaskType = _register("MaskType", _FLAGS)
_vector, _mask = VectorType("float32x16"), MaskType("boolx16")


def _spread(builder: Any, scalar: Any, vector_type: Any) -> Any:
    first = builder.insert_element(vector_type(None), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _INTS(None))


def _lowering(build: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap `build(builder, *values)`, spreading any plain number over all lanes first."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = [
            _spread(builder, context.cast(builder, value, kind, types.float32), _FLOATS)
            if isinstance(kind, types.Number)
            else value
            for value, kind in zip(arguments, signature.args, strict=True)
        ]
        return build(builder, *values)

    return lower


def _binary(function: Any, result: Any, build: Callable[..., Any], operand: Any = _vector) -> Any:
    def typer(a: Any, b: Any) -> Any:
        return result if operand in (a, b) else None

    type_callable(function)(lambda context: typer)
    kind = type(operand)
    for pair in ((kind, kind), (kind, types.Number), (types.Number, kind)):
        lower_builtin(function, *pair)(_lowering(build))


def _on_bits(instruction: str) -> Callable[..., Any]:
    def build(builder: Any, a: Any, b: Any) -> Any:
        bits = getattr(builder, instruction)(builder.bitcast(a, _INTS), builder.bitcast(b, _INTS))
        return builder.bitcast(bits, _FLOATS)

    return build


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _extreme(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(symbol, a, b), a, b)


def _builtin(name: str) -> Callable[..., Any]:
    def build(builder: Any, value: Any) -> Any:
        signature, symbol = ir.FunctionType(_FLOATS, [_FLOATS]), f"llvm.{name}.v{LANES}f32"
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
    _binary(getattr(operator, f"__{_name}__"), _vector, _build)
    _binary(getattr(operator, f"__i{_name}__"), _vector, _build)
for _function, _symbol in ((operator.lt, "<"), (operator.gt, ">"), (operator.eq, "==")):
    _binary(_function, _mask, _comparison(_symbol))
_binary(operator.and_, _mask, ir.IRBuilder.and_, _mask)
_binary(operator.or_, _mask, ir.IRBuilder.or_, _mask)
type_callable(abs)(lambda context: lambda a: _vector if a == _vector else None)
lower_builtin(abs, VectorType)(_lowering(_builtin("fabs")))


def _unary(result: Any, build: Callable[..., Any]) -> Any:
    return intrinsic(lambda typing, a: (result(a), _lowering(build)))


def _pairwise(build: Callable[..., Any]) -> Any:
    return intrinsic(lambda typing, a, b: (_vector(a, b), _lowering(build)))


def _any(builder: Any, mask: Any) -> Any:
    bits = builder.bitcast(mask, ir.IntType(LANES))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def _from_bits(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    pattern = context.cast(builder, arguments[0], signature.args[0], types.uint32)
    return builder.bitcast(_spread(builder, pattern, _INTS), _FLOATS)


def _data(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(data, context.get_value_type(signature.return_type))


def _advance(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.gep(arguments[0], [arguments[1]])


def _widen(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.bitcast(arguments[0], context.get_value_type(signature.return_type))


def _trailing_zeros(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.cttz(arguments[0], cgutils.true_bit)


def _population(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.ctpop(arguments[0])


splat = _unary(_vector, lambda builder, a: a)
square_root = _unary(_vector, _builtin("sqrt"))
any_lane = _unary(types.boolean, _any)
minimum, maximum = _pairwise(_extreme("<")), _pairwise(_extreme(">"))
select = intrinsic(
    lambda typing, mask, a, b: (_vector(mask, a, b), _lowering(ir.IRBuilder.select))
)

# These read or write a lane's bits as an int32.
bits = intrinsic(lambda typing, pattern: (_vector(types.int64), _from_bits))
int_add, int_sub = _pairwise(_on_bits("add")), _pairwise(_on_bits("sub"))
int_to_float = _unary(_vector, lambda b, a: b.sitofp(b.bitcast(a, _INTS), _FLOATS))
float_to_int = _unary(_vector, lambda b, a: b.bitcast(b.fptosi(a, _INTS), _FLOATS))

# Raw pointers into contiguous arrays: indexing them costs no check for negative indices.
vectors_of = intrinsic(lambda typing, array: (types.CPointer(_vector)(array), _data))
items_of = intrinsic(lambda typing, array: (types.CPointer(array.dtype)(array), _data))
as_uint64 = intrinsic(lambda typing, pointer: (types.CPointer(types.uint64)(pointer), _widen))
advance = intrinsic(lambda typing, pointer, count: (pointer(pointer, types.int64), _advance))

# Bit counts of one integer.
population = intrinsic(lambda typing, value: (types.int64(types.int64), _population))
trailing_zeros = intrinsic(lambda typing, value: (types.int64(types.int64), _trailing_zeros))
