"""Keeps compiled kernels in a cache, and loads them.

Numba's own cache needs Numba, whose import takes as long as parsing half a million words. This one needs only llvmlite.
"""

import ctypes
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib.util import source_hash
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm

from chunkwright.model.saving import save

Shape = tuple[Any, ...]
"""Of some arguments: for each, the type of an array's elements, None for an integer, or the shape of a tuple."""
Function = Callable[[bytes, bytes], int]
"""Takes the same 64-bit words twice: for each argument in turn, an array's address and length, or an integer."""

ENTRY = "entry"
_PROTOTYPE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p, ctypes.c_char_p)
_CHECK_BYTES = len(source_hash(b""))


class Library:
    """The kernels' machine code for this processor."""

    def __init__(self) -> None:
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        self._processor = llvm.get_host_cpu_name(), ""
        with suppress(RuntimeError):
            self._processor = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
        own = [Path(__file__).with_name(name).read_bytes() for name in ("compiling.py", "library.py")]
        self._version = b"".join(own) + repr((llvmlite.__version__, self._processor)).encode()
        self._owners: list[object] = []
        """The code lives as long as these do."""

    def cached(self, kernel: Callable[..., Any], shape: Shape) -> Function | None:
        for path in self._paths(kernel, shape):
            with suppress(OSError):
                data = path.read_bytes()
                if source_hash(data[_CHECK_BYTES:]) == data[:_CHECK_BYTES]:
                    return self._loaded(data[_CHECK_BYTES:])
        return None

    def compiled(self, kernel: Callable[..., Any], shape: Shape) -> Function:
        from chunkwright.native.compiling import compile_kernel, object_code

        function = compile_kernel(kernel, shape)
        code = object_code(function, self._machine())
        if code is None:
            self._owners.append(function)
            return _PROTOTYPE(function.address)
        for path in self._paths(kernel, shape):
            with suppress(OSError):
                path.parent.mkdir(parents=True, exist_ok=True)
                save(path, source_hash(code) + code)
                break
        return self._loaded(code)

    def _loaded(self, code: bytes) -> Function:
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), self._machine())
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        self._owners.append((engine, code))
        return _PROTOTYPE(engine.get_function_address(ENTRY))

    def _machine(self) -> Any:
        target = llvm.Target.from_triple(llvm.get_process_triple())
        relocation = "static" if target.name.startswith("x86") else "pic" if "ppc" in target.name else "default"
        return target.create_target_machine(*self._processor, opt=3, reloc=relocation, jit=True)

    def _paths(self, kernel: Callable[..., Any], shape: Shape) -> Iterator[Path]:
        """In the places where Numba would keep it."""
        source = Path(kernel.__globals__["__file__"]).read_bytes()
        name = f"{kernel.__name__}.{source_hash(self._version + source + repr(shape).encode()).hex()}.code"
        if chosen := os.environ.get("NUMBA_CACHE_DIR"):
            yield Path(chosen, name)
            return
        yield Path(__file__).with_name("__pycache__") / name
        from platformdirs import user_cache_path

        yield user_cache_path("chunkwright", appauthor=False) / name
