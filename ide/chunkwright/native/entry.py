"""Decides when an entry point is worth its machine code, and gets that from the cache or from the compiler.

The compiler's process finishes its work even if the one that started it does not last so long.
"""

import os
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

if TYPE_CHECKING:
    from chunkwright.native.code import CodeCache

WORTH_LOADING = 0.1
WORTH_COMPILING = 1.0
"""Seconds of plain Python. Loading takes about as long as the first."""
LONGEST_COMPILE = 180
"""Another process that has been at it for longer is taken to have died."""


class EntryPoint:
    """If the compiler's process fails, this one compiles it; and if that fails too, it runs as plain Python."""

    work: ClassVar[float] = 0
    """The seconds that this process has been asked to spend in kernels, if they run as plain Python."""
    listeners: ClassVar[list[Callable[[str], object]]] = []
    """They are told when a job starts to wait for the compiler."""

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
        if not self.loaded and self.work >= WORTH_LOADING:
            with self._lock:
                self.loaded = self.loaded or self._cache.load()
                if not self.loaded and self.work >= WORTH_COMPILING:
                    self._is_compiling()
        return self.loaded

    def prepare(self) -> None:
        """For a program that is likely to need it soon: loads the machine code, or starts the compiler."""
        self.expect(WORTH_COMPILING)
        self.ready()

    def awaited(self, pulse: Callable[[], object] = lambda: None) -> Callable[..., Any]:
        """The machine code, however long it takes. `pulse` is called meanwhile, and may raise to end the wait."""
        listeners = self.listeners[:]
        while not self.loaded:
            with self._lock:
                self.loaded = self.loaded or self._cache.load()
                if not self.loaded and not self._is_compiling():
                    self.loaded = self._cache.load() or self._compiled_here()
            if not self.loaded:
                while listeners:
                    listeners.pop()("The engine is being compiled for this computer. That takes up to a minute, once.")
                time.sleep(0.05)
                pulse()
        return self.loaded

    def _compiled_here(self) -> Callable[..., Any]:
        from chunkwright.native.code import Loaded
        from chunkwright.native.compiling import object_code

        function = self.function
        try:
            return Loaded(object_code(function.__module__, function.__name__), function.__code__.co_argcount)
        except Exception as error:
            warnings.warn(f"Numba cannot compile the engine, which now runs slowly: {error}", stacklevel=1)
            return lambda *arguments: function(*[it if isinstance(it, int) else it.data for it in arguments]) or 0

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
