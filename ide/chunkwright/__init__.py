"""Chunkwright: cascaded finite-state grammars with agreement. docs/python.md describes the library.

Only the names in `__all__` are promised to last. The subpackages are internal.
"""

from typing import TYPE_CHECKING

from chunkwright.model.errors import ChunkwrightError

if TYPE_CHECKING:
    from chunkwright.library import load_grammar, read_corpus

__all__ = ["ChunkwrightError", "load_grammar", "read_corpus"]


def __getattr__(name: str) -> object:
    """Loads the engine on first use, so that commands which do not need it start quickly."""
    if name not in __all__:
        raise AttributeError(f"module 'chunkwright' has no attribute {name!r}")
    from chunkwright import library

    return getattr(library, name)


def __dir__() -> list[str]:
    return list(__all__)
