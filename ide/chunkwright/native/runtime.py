"""Runs kernels: as plain Python until there has been enough work to repay loading them, then compiled."""

import threading
from array import array
from collections.abc import Callable
from ctypes import addressof, c_char
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from chunkwright.native.library import Function, Library, Shape

Kernel = Callable[..., Any]

WORTH_LOADING = 50_000
WORTH_COMPILING = 300_000
"""Items walked. Plain Python takes about as long over the first as loading takes; compiling takes seconds, but once."""

SMALL = 2_000
"""A job on fewer items never waits for either."""


class Runtime:
    def __init__(self) -> None:
        self.work = 0
        self._library: Library | None = None
        self._functions: dict[tuple[Kernel, Shape], Function | None] = {}
        """None for one that the cache lacks."""
        self._compiled: set[Kernel] = set()
        self._lock = threading.Lock()

    def expect(self, items: int) -> None:
        """Announces a walk over so many items. Small ones never add up to a reason to compile."""
        if items > 5_000:
            self.work += items

    def foresee(self, items: int) -> None:
        """Announces a run of many walks, so that one which repays compiled kernels has them from its start."""
        if items >= WORTH_LOADING:
            self.work = max(self.work, items)

    def is_compiled(self, kernel: Kernel) -> bool:
        return self.work >= WORTH_LOADING and kernel in self._compiled

    def call(self, kernel: Kernel, size: int, *arguments: Any) -> Any:
        return self.bind(kernel, size, *arguments)()

    def bind(self, kernel: Kernel, size: int, *arguments: Any) -> Callable[[], Any]:
        """The kernel with its arguments, for work on `size` items."""
        return self.compiled(kernel, size, *arguments) or partial(kernel, *_plain(arguments))

    def compiled(self, kernel: Kernel, size: int, *arguments: Any) -> Callable[[], int] | None:
        """Like `bind`, for a caller that has a quicker way than the plain kernel."""
        if self.work >= WORTH_LOADING and (size >= SMALL or kernel in self._compiled):
            words: list[int] = []
            shape = _laid_out(arguments, words)
            function = self._functions.get((kernel, shape))
            if function or (size >= SMALL and (function := self._function(kernel, shape))):
                data = array("q", words).tobytes()
                return partial(_holding, function, data, arguments)
        return None

    def _function(self, kernel: Kernel, shape: "Shape") -> "Function | None":
        from chunkwright.native.library import Library

        with self._lock:
            library = self._library = self._library or Library()
            if (kernel, shape) not in self._functions:
                self._functions[kernel, shape] = library.cached(kernel, shape)
            if self._functions[kernel, shape] is None and self.work >= WORTH_COMPILING:
                self._functions[kernel, shape] = library.compiled(kernel, shape)
            if function := self._functions[kernel, shape]:
                self._compiled.add(kernel)
            return function


def _holding(function: "Function", words: bytes, arguments: tuple[Any, ...]) -> int:
    """The arguments come along so that their arrays outlive the addresses."""
    return function(words, words)


def _laid_out(arguments: tuple[Any, ...], words: list[int]) -> "Shape":
    shape: list[Any] = []
    for part in arguments:
        if isinstance(part, np.ndarray):
            words += (_address(part), part.size)
            shape.append(part.dtype)
        elif type(part) is tuple:
            shape.append(_laid_out(part, words))
        else:
            words.append(part)
            shape.append(None)
    return tuple(shape)


def _address(numbers: Any) -> int:
    try:
        return addressof(c_char.from_buffer(numbers))  # Three times as quick as the other way.
    except (TypeError, ValueError):  # It is empty or read-only.
        assert numbers.flags.c_contiguous
        return int(numbers.ctypes.data)


def _plain(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """Memoryviews index several times faster than arrays do, and give Python's own integers."""
    return tuple(
        [
            part.data if isinstance(part, np.ndarray) else _plain(part) if type(part) is tuple else part
            for part in arguments
        ]
    )


runtime = Runtime()
