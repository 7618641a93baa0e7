"""Decides when an entry point is worth its machine code, and gets that from the cache or from the compiler.

The compiler's process finishes its work even if the one that started it does not last so long.
"""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from chunkwright.native import KERNELS

if TYPE_CHECKING:
    from chunkwright.native.code import CodeCache

WORTH_LOADING = 0.03
WORTH_COMPILING = 1.0
"""Seconds of plain Python. Loading takes about as long as the first."""
LONGEST_COMPILE = 180
"""Another process that has been at it for longer is taken to have died."""


class EntryPoint:
    """With `NUMBA_BOUNDSCHECK=1`, or if the compiler's process fails, Numba compiles and runs it in this process."""

    work: ClassVar[float] = 0
    """The seconds that this process has been asked to spend in kernels, if they run as plain Python."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.loaded: Callable[..., Any] | None = None
        self._compiler: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    @classmethod
    def expect(cls, seconds: float) -> None:
        cls.work += seconds

    @cached_property
    def _cache(self) -> "CodeCache":
        from chunkwright.native.code import CodeCache

        return CodeCache(self.function)

    def ready(self) -> Callable[..., Any] | None:
        """The machine code, if it is worth having and needs no waiting for the compiler."""
        if not self.loaded and self.work >= WORTH_LOADING and not _checks_bounds():
            with self._lock:
                self.loaded = self.loaded or self._cache.load()
                if not self.loaded and self.work >= WORTH_COMPILING:
                    self._is_compiling()
        return self.loaded

    def awaited(self, pulse: Callable[[], object] = lambda: None) -> Callable[..., Any]:
        """The machine code, however long it takes. `pulse` is called meanwhile, and may raise to end the wait."""
        while not self.loaded:
            with self._lock:
                self.loaded = self.loaded or (None if _checks_bounds() else self._cache.load())
                if not self.loaded and (_checks_bounds() or not self._is_compiling()):
                    self.loaded = (None if _checks_bounds() else self._cache.load()) or _in_numba(self.function)
            if not self.loaded:
                time.sleep(0.05)
                pulse()
        return self.loaded

    def _is_compiling(self) -> bool:
        """Starts the compiler, once. A file in the cache tells other processes that it is under way."""
        file = self._cache.file
        if file and sys.executable and not self._compiler:
            with suppress(OSError):
                if time.time() - file.with_suffix(".busy").stat().st_mtime < LONGEST_COMPILE:
                    return True
            paths = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)])
            names, quiet = [self.function.__module__, self.function.__name__, str(file)], subprocess.DEVNULL
            with suppress(OSError):
                self._compiler = subprocess.Popen(
                    [sys.executable, "-P", "-m", "chunkwright.native.compiling", *names],
                    stdin=quiet,
                    stdout=quiet,
                    stderr=quiet,
                    env=os.environ | {"PYTHONPATH": paths},
                    start_new_session=True,
                )
                file.with_suffix(".busy").touch()
        return self._compiler is not None and self._compiler.poll() is None


def _checks_bounds() -> bool:
    return os.environ.get("NUMBA_BOUNDSCHECK", "0") not in ("", "0")


@cache
def _register(kernel: Callable[..., Any]) -> None:
    from numba.extending import register_jitable

    register_jitable(error_model="numpy")(kernel)


def _in_numba(function: Callable[..., Any]) -> Any:
    from numba import njit

    for kernel in list(KERNELS):
        _register(kernel)
    return njit(nogil=True, error_model="numpy")(function)
