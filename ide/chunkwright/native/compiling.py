"""Compiles an entry point, with all the kernels that it reaches, to one object file. It runs as a process of its own.

Numba optimises each function together with all that it calls, which for two hundred kernels takes minutes. So here each
kernel is translated on its own, with its callees only declared, and llvmlite links and optimises them once. A call
follows the convention in Numba's manual: pointers for the result and for an exception come first, and the value
returned is a status, which is positive if the callee has raised.
"""

import gc
import importlib
import os
import re
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache, partial, wraps
from multiprocessing import get_context
from pathlib import Path
from typing import Any, get_args

import llvmlite.binding as llvm
from llvmlite import ir

from chunkwright.native import KERNELS
from chunkwright.native.code import ENTRY, checks_bounds, store, target_machine

Kernel = Callable[..., Any]
_KERNELS_A_PROCESS, _MOST_PROCESSES = 20, 6


@cache
def _reached(module: str, name: str) -> list[Kernel]:
    found = [getattr(importlib.import_module(module), name)]
    for kernel in found:
        named = [
            *map(kernel.__globals__.get, kernel.__code__.co_names),
            *(it.cell_contents for it in kernel.__closure__ or ()),
        ]
        found += [it for it in dict.fromkeys(filter(callable, named)) if it in KERNELS and it not in found]
    return found


def _symbol(index: int, kernel: Kernel) -> str:
    return f"{kernel.__name__}.{index}" if index else ENTRY


def _signature(kernel: Kernel) -> Any:
    """A truth value is passed as an integer, and an array as a pointer."""
    from numba import from_dtype, types

    from chunkwright.native.bounds import CheckedArray

    array: Any = CheckedArray if checks_bounds() else types.CPointer

    def numba_type(annotation: Any) -> Any:
        if get_args(annotation):
            return array(from_dtype(get_args(get_args(annotation)[1])[0]))
        others = {None: types.none, range: types.range_state64_type, memoryview: array(types.int64)}
        return others.get(annotation, types.int64)

    *arguments, result = map(numba_type, kernel.__annotations__.values())
    return result(*arguments)


def _declare(symbol: str, kernel: Kernel) -> None:
    from numba.extending import lower_builtin, type_callable

    signature = _signature(kernel)

    def call(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        with builder.goto_entry_block():
            result = builder.alloca(context.get_value_type(signature.return_type))
        values = [result, builder.function.args[1], *arguments]
        kind = ir.FunctionType(ir.IntType(32), [value.type for value in values])
        status = builder.call(builder.module.globals.get(symbol) or ir.Function(builder.module, kind, symbol), values)
        with builder.if_then(builder.icmp_signed(">", status, status.type(0)), likely=False):
            builder.ret(status)
        return builder.load(result)

    type_callable(kernel)(lambda context: wraps(kernel)(lambda *arguments: signature))
    lower_builtin(kernel, *signature.args)(call)
    llvm.add_symbol(symbol, 1)  # Numba loads what it has compiled, though that is never run.


@cache
def _declare_all(module: str, name: str) -> None:
    for index, kernel in enumerate(_reached(module, name)):
        _declare(_symbol(index, kernel), kernel)


def _translated(module: str, name: str, index: int) -> bytes:
    """One kernel as bitcode."""
    _declare_all(module, name)
    from numba import njit

    kernel = _reached(module, name)[index]
    signature = _signature(kernel)
    compiled = njit(signature, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)(kernel)
    wish = " alwaysinline {" if KERNELS[kernel] else " {"
    unit = llvm.parse_assembly(re.sub(r"(?m)^(define .*) \{$", rf"\1{wish}", compiled.inspect_llvm(signature.args)))
    (function,) = [it for it in unit.functions if not it.is_declaration and it.linkage == llvm.Linkage.external]
    assert len(list(function.arguments)) == 2 + len(signature.args)
    function.name = _symbol(index, kernel)
    return bytes(unit.as_bitcode())


def object_code(module: str, name: str, in_processes: bool = False) -> bytes:
    count, machine = len(_reached(module, name)), target_machine()
    processes = min(os.cpu_count() or 1, 1 + count // _KERNELS_A_PROCESS, _MOST_PROCESSES)
    pool = ProcessPoolExecutor(processes, get_context("spawn"), gc.disable) if in_processes else ThreadPoolExecutor(1)
    with pool:
        whole, *others = map(llvm.parse_bitcode, pool.map(partial(_translated, module, name), range(count)))
    for unit in others:
        whole.link_in(unit)
    for part in (*whole.functions, *whole.global_variables):
        if not part.is_declaration and part.name != ENTRY:
            part.linkage = "internal"
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    options.loop_vectorization = options.loop_interleaving = options.loop_unrolling = False  # Loops here are short.
    builder = llvm.create_pass_builder(machine, options)
    builder.getModulePassManager().run(whole, builder)
    whole.verify()
    assert not [it.name for it in whole.functions if it.is_declaration and not it.name.startswith("llvm.")]
    return bytes(machine.emit_object(whole))


if __name__ == "__main__":
    file = Path(sys.argv[3])
    os.environ["NUMBA_OPT"] = "0"
    try:
        store(file, object_code(sys.argv[1], sys.argv[2], in_processes=True))
    finally:
        file.with_suffix(".busy").unlink(missing_ok=True)
