"""Raw pointers and bit counts for numba code.

Indexing a pointer costs no check for negative indices. Arrays must be contiguous.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from pcpa.kernels.vectors.simd import vector_type

Pointer = Any  # For readers: numba infers the real type.


def _point(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (kind,), (value,) = signature.args, arguments
    if isinstance(kind, types.Array):
        value = context.make_array(kind)(context, builder, value).data
    return builder.bitcast(value, context.get_value_type(signature.return_type))


def _advance(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.gep(arguments[0], [arguments[1]])


def _popcount(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.ctpop(arguments[0])


def _trailing_zeros(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.cttz(arguments[0], cgutils.true_bit)


items_of = intrinsic(lambda typing, array: (types.CPointer(array.dtype)(array), _point))
vectors_of = intrinsic(
    lambda typing, array: (types.CPointer(vector_type(array.dtype))(array), _point)
)
as_uint64 = intrinsic(lambda typing, pointer: (types.CPointer(types.uint64)(pointer), _point))
advance = intrinsic(lambda typing, pointer, count: (pointer(pointer, types.int64), _advance))
popcount = intrinsic(lambda typing, value: (types.int64(types.int64), _popcount))
trailing_zeros = intrinsic(lambda typing, value: (types.int64(types.int64), _trailing_zeros))
