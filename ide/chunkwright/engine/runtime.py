"""Runs kernels: as plain Python until there has been enough work to repay loading Numba, then compiled."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from chunkwright.engine import kernels

WORTH_COMPILING = 600_000
"""Items walked. Plain Python takes about as long over this many as Numba takes to load."""


class Runtime:
    def __init__(self) -> None:
        self.work = 0
        self._compiled: dict[Callable[..., Any], Callable[..., Any]] = {}
        self._lock = threading.Lock()

    def expect(self, items: int) -> None:
        """Announces a walk over so many items. Small ones never add up to a reason to compile."""
        if items > 5_000:
            self.work += items

    def call(self, kernel: Callable[..., Any], size: int, *arguments: Any) -> Any:
        return self.bind(kernel, size, *arguments)()

    def bind(self, kernel: Callable[..., Any], size: int, *arguments: Any) -> Callable[[], Any]:
        """The kernel with its arguments, for work on `size` items. A small job never waits for the compiler."""
        if self.work < WORTH_COMPILING or (size < 2_000 and kernel not in self._compiled):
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
                    register_jitable(_nrt=False)(helper)
            try:
                compiled = numba.njit(nogil=True, cache=True, _nrt=False)(kernel)
                compiled.compile(tuple(map(numba.typeof, arguments)))
            except (RuntimeError, OSError):  # No folder for the cache can be written.
                compiled = numba.njit(nogil=True, _nrt=False)(kernel)
                compiled.compile(tuple(map(numba.typeof, arguments)))
            return self._compiled.setdefault(kernel, compiled)


def _plain(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """Memoryviews index several times faster than arrays do, and give Python's own integers."""
    return tuple(
        [
            part.data if isinstance(part, np.ndarray) else _plain(part) if type(part) is tuple else part
            for part in arguments
        ]
    )


runtime = Runtime()
