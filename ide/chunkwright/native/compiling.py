"""Compiles a kernel with Numba, to machine code that runs without it."""

import sys
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count
from types import ModuleType
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from numba import types
from numba.extending import register_jitable

from chunkwright.native.library import ENTRY, Shape

_OPTIONS = {"_nrt": False, "error_model": "numpy"}  # No kernel allocates or raises.


def compile_kernel(kernel: Callable[..., Any], shape: Shape) -> Any:
    """Numba's C function, whose arguments `library.Function` describes."""
    _register_helpers(sys.modules[kernel.__module__])
    call = f"kernel{_unpacking(shape, count())}"
    source = f"def {ENTRY}(addresses, numbers): " + (
        f"{call}; return 0" if kernel.__annotations__["return"] is None else f"return {call}"
    )
    scope = {"kernel": numba.njit(**_OPTIONS)(kernel), "carray": numba.carray, "np": np}
    exec(source, scope)
    return numba.cfunc(types.int64(types.CPointer(types.voidptr), types.CPointer(types.int64)), error_model="numpy")(
        scope[ENTRY]
    )


def object_code(function: Any, machine: Any) -> bytes | None:
    """With the function under the name `ENTRY`. None if it needs something from Numba after all."""
    module = llvm.parse_assembly(function.inspect_llvm())
    for part in (*module.functions, *module.global_variables):
        if not part.is_declaration:
            part.linkage = "external" if part.name == function.native_name else "internal"
    module.get_function(function.native_name).name = ENTRY
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=1))
    builder.getModulePassManager().run(module, builder)  # This drops the reporting of errors that cannot arise.
    parts = (*module.functions, *module.global_variables)
    if any(part.is_declaration and not part.name.startswith("llvm.") for part in parts):
        return None
    return bytes(machine.emit_object(module))


@cache
def _register_helpers(module: ModuleType) -> None:
    for helper in getattr(module, "HELPERS", ()):
        register_jitable(**_OPTIONS, forceinline=helper in module.INLINED)(helper)


def _unpacking(shape: Shape, places: Iterator[int]) -> str:
    parts = []
    for part in shape:
        if part is None:
            parts.append(f"numbers[{next(places)}]")
        elif isinstance(part, tuple):
            parts.append(_unpacking(part, places))
        else:
            parts.append(f"carray(addresses[{next(places)}], numbers[{next(places)}], np.{part.name})")
    return f"({', '.join(parts)},)"
