"""Runs kernels: as plain Python until there has been enough work to repay loading Numba, then compiled."""

import pickle
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from chunkwright.engine import kernels

WORTH_COMPILING = 300_000
"""Items walked. Plain Python takes about as long over this many as Numba takes to load."""

SMALL = 2_000
"""A job on fewer items never waits for the compiler."""

QUICK_LOADING = ("0.68.",)
"""The releases of Numba with which `_loaded_quickly`, which reaches into its private parts, has been tried."""


class Runtime:
    def __init__(self) -> None:
        self.work = 0
        self._compiled: dict[Callable[..., Any], Callable[..., Any]] = {}
        self._lock = threading.Lock()

    def expect(self, items: int) -> None:
        """Announces a walk over so many items. Small ones never add up to a reason to compile."""
        if items > 5_000:
            self.work += items

    def compiles(self, size: int) -> bool:
        """Whether work on so many items is done by compiled kernels."""
        return self.work >= WORTH_COMPILING and size >= SMALL

    def call(self, kernel: Callable[..., Any], size: int, *arguments: Any) -> Any:
        return self.bind(kernel, size, *arguments)()

    def bind(self, kernel: Callable[..., Any], size: int, *arguments: Any) -> Callable[[], Any]:
        """The kernel with its arguments, for work on `size` items."""
        if not self.compiles(SMALL if kernel in self._compiled else size):
            views = _plain(arguments)
            return lambda: kernel(*views)
        compiled = self._compiled.get(kernel) or self._compile(kernel, arguments)
        return lambda: compiled(*arguments)

    def _compile(self, kernel: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[..., Any]:
        with self._lock:
            import numba
            from numba.extending import register_jitable

            if not self._compiled:
                for helper in kernels.HELPERS:
                    register_jitable(_nrt=False, forceinline=helper in kernels.INLINED)(helper)
            signature = tuple(map(numba.typeof, arguments))
            try:
                compiled = numba.njit(nogil=True, cache=True, _nrt=False)(kernel)
                if not (numba.__version__.startswith(QUICK_LOADING) and _loaded_quickly(compiled, signature)):
                    compiled.compile(signature)
            except (RuntimeError, OSError, EOFError, pickle.UnpicklingError):  # The cache is unwritable or damaged.
                compiled = numba.njit(nogil=True, _nrt=False)(kernel)
                compiled.compile(signature)
            return self._compiled.setdefault(kernel, compiled)


def _loaded_quickly(dispatcher: Any, signature: tuple[Any, ...]) -> bool:
    """Takes a kernel from Numba's cache without first importing Numba's whole library, as `compile` would.

    The kernels call nothing in that library, and importing it costs more than parsing a million words.
    """
    from numba.core.compiler_lock import global_compiler_lock

    with global_compiler_lock:
        result = dispatcher._cache._load_overload(signature, dispatcher.targetctx)
        if result is not None:
            dispatcher.add_overload(result)
    return result is not None


def _plain(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """Memoryviews index several times faster than arrays do, and give Python's own integers."""
    return tuple(
        [
            part.data if isinstance(part, np.ndarray) else _plain(part) if type(part) is tuple else part
            for part in arguments
        ]
    )


runtime = Runtime()
