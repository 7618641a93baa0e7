"""For `NUMBA_BOUNDSCHECK=1`: an array whose every index is checked. It is a pointer to an address and a length."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from chunkwright.native.code import OUT_OF_BOUNDS


class CheckedArray(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"checked({dtype})")


def _cell(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    header = builder.bitcast(arguments[0], ir.IntType(64).as_pointer())
    index = context.cast(builder, arguments[1], signature.args[1], types.int64)
    length = builder.load(builder.gep(header, [index.type(1)]))
    with builder.if_then(builder.icmp_unsigned(">=", index, length), likely=False):
        builder.ret(ir.IntType(32)(OUT_OF_BOUNDS))
    cells = builder.inttoptr(builder.load(header), context.get_value_type(signature.args[0].dtype).as_pointer())
    return builder.gep(cells, [index])


def _get(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_cell(context, builder, signature, arguments))


def _set(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    value = context.cast(builder, arguments[2], signature.args[2], signature.args[0].dtype)
    builder.store(value, _cell(context, builder, signature, arguments))


register_model(CheckedArray)(models.OpaqueModel)
type_callable(operator.getitem)(lambda _: lambda it, index: it.dtype if isinstance(it, CheckedArray) else None)
type_callable(operator.setitem)(lambda _: lambda it, index, value: types.none if isinstance(it, CheckedArray) else None)
lower_builtin(operator.getitem, CheckedArray, types.Integer)(_get)
lower_builtin(operator.setitem, CheckedArray, types.Integer, types.Any)(_set)
