"""Finds and reads the files that a grammar names. What was made of a table is kept until its file changes."""

import stat
from collections.abc import Callable, Hashable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar, cast

from chunkwright.language import limits
from chunkwright.language.typos import closest
from chunkwright.model.errors import Diagnostic, GrammarError, InputError, Span
from chunkwright.model.shipped import shipped_grammars
from chunkwright.model.text import read_text_file

T = TypeVar("T")


def is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def resolved(path: Path) -> str:
    try:
        return str(path.resolve())
    except (OSError, ValueError, RuntimeError):
        return str(path)


def stamp_of(path: Path) -> Hashable:
    """Changes when the file does, or when the path comes to mean another file."""
    status = path.stat()
    return resolved(path), status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


def locate(name_or_path: str | Path) -> Path:
    """The file of a grammar given by its path or, if there is no such file, by a shipped grammar's name."""
    path, names = Path(name_or_path), shipped_grammars()
    if is_file(path):
        return path
    if str(name_or_path) in names:
        return names[str(name_or_path)]
    message = "no such grammar file"
    if meant := closest(str(name_or_path), names):
        message += f": {meant}?"
    elif len(path.parts) == 1 and not path.suffix and names:
        message += f"; the shipped grammars are {', '.join(names)}"
    raise GrammarError(Diagnostic(Span(str(name_or_path)), message, suggestion=meant))


def read(path: Path, unpack: bool = False) -> str:
    """The text of a regular file. Raises GrammarError."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            problem = "not a regular file"
        elif (
            status.st_size > limits.FILE_BYTES
            or len(text := read_text_file(path, None, unpack).text) > limits.FILE_BYTES
        ):
            problem = f"a grammar's files may have at most {limits.FILE_BYTES // 1_000_000} MB each"
        else:
            return text
    except InputError as error:
        raise GrammarError(*error.diagnostics) from None
    except OSError as error:
        problem = error.strerror or str(error)
    raise GrammarError(Diagnostic(Span(str(path)), problem))


@lru_cache(maxsize=64)
def _remembered(path: Path, stamp: Hashable, make: Callable[..., Any], arguments: tuple[Hashable, ...]) -> Any:
    return make(read(path, unpack=True), *arguments)


class Files:
    """The files of one grammar. `overrides` are unsaved texts, by resolved path."""

    def __init__(self, overrides: Mapping[str, str]) -> None:
        self.overrides = overrides
        self.seen: dict[str, None] = {}

    def exists(self, path: Path) -> bool:
        return is_file(path) or resolved(path) in self.overrides

    def text(self, path: Path) -> str:
        key = resolved(path)
        self.seen[key] = None
        return self.overrides[key] if key in self.overrides else read(path)

    def table(self, path: Path, make: Callable[..., T], *arguments: Hashable) -> T:
        """`make(text, *arguments)`, which must depend on nothing else."""
        key = resolved(path)
        if key in self.overrides or not is_file(path):
            return make(self.text(path), *arguments)
        self.seen[key] = None
        return cast(T, _remembered(path, stamp_of(path), make, arguments))
