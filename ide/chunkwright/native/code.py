"""Keeps an entry point's machine code in a cache, and loads it.

Numba's own cache needs Numba, whose import takes as long as parsing half a million words, and a damaged file in it can
crash the process. This one needs only llvmlite, and each file starts with the hash of the rest.
"""

import atexit
import ctypes
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from importlib.util import source_hash
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numpy as np

from chunkwright.model.saving import save
from chunkwright.native import Halt

ENTRY, OUT_OF_BOUNDS = "entry", 2
_HASH_BYTES = len(source_hash(b""))


def checks_bounds() -> bool:
    return os.environ.get("NUMBA_BOUNDSCHECK", "0") not in ("", "0")


@cache
def _processor() -> tuple[str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    with suppress(RuntimeError):
        return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    return llvm.get_host_cpu_name(), ""


def target_machine() -> Any:
    processor, target = _processor(), llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "pic" if "ppc" in target.name else "default"
    return target.create_target_machine(*processor, opt=2, reloc=relocation, jit=True)


class Loaded:
    """Machine code as a function of integers and contiguous arrays. It runs without the interpreter's lock."""

    def __init__(self, code: bytes, arity: int) -> None:
        self._code, self._engine = code, llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        prototype = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_int64] * (2 + arity))
        self._function = prototype(self._engine.get_function_address(ENTRY))
        self._checks = checks_bounds()

    def __call__(self, *arguments: Any) -> int:
        results = (ctypes.c_int64 * 2)()
        result = ctypes.addressof(results)
        arrays = arguments
        if self._checks:
            arrays = tuple(it if isinstance(it, int) else np.array([it.ctypes.data, len(it)]) for it in arguments)
        status = self._function(result, result + 8, *[it if isinstance(it, int) else it.ctypes.data for it in arrays])
        if status > 0:
            raise IndexError("a kernel's index is out of bounds") if status == OUT_OF_BOUNDS else Halt
        return int(results[0])


class CodeCache:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._arity = function.__code__.co_argcount
        folders = Path(function.__code__.co_filename).parent, Path(__file__).parent
        sources = [path.read_bytes() for folder in folders for path in sorted(folder.glob("*.py"))]
        digest = source_hash(b"".join([repr((llvmlite.__version__, _processor(), checks_bounds())).encode(), *sources]))
        self._name = f"{function.__name__}.{digest.hex()}.code"

    def load(self) -> Loaded | None:
        for path in filter(None, [*(folder / self._name for folder in _folders()), vars(self).get("file")]):
            with suppress(OSError):
                data = path.read_bytes()
                if source_hash(data[_HASH_BYTES:]) == data[:_HASH_BYTES]:
                    return Loaded(data[_HASH_BYTES:], self._arity)
        return None

    @cached_property
    def file(self) -> Path | None:
        """In the first folder that can be written, or else in one that lasts as long as this process."""
        for folder in _folders():
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder / self._name
        with suppress(OSError):
            folder = Path(tempfile.mkdtemp(prefix="chunkwright-"))
            atexit.register(shutil.rmtree, folder, ignore_errors=True)
            return folder / self._name
        return None


def store(file: Path, code: bytes) -> None:
    save(file, source_hash(code) + code)


def _folders() -> Iterator[Path]:
    """Those that Numba itself would choose."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
        return
    yield Path(__file__).with_name("__pycache__")
    from platformdirs import user_cache_path

    yield user_cache_path("chunkwright", appauthor=False)
