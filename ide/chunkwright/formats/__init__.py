"""Reads and writes corpora, one module a format.

A format's module has `read(source)`, which yields the text in parts, or a `Writer`, or both.
"""

from chunkwright.formats.previewing import Preview, preview
from chunkwright.formats.reading import read_batches, read_corpus, read_string
from chunkwright.formats.registry import READABLE, WRITABLE
from chunkwright.formats.source import ReadOptions
from chunkwright.formats.writing import show, write, writer

__all__ = [
    "READABLE",
    "WRITABLE",
    "Preview",
    "ReadOptions",
    "preview",
    "read_batches",
    "read_corpus",
    "read_string",
    "show",
    "write",
    "writer",
]
