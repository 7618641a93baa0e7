"""Reads and writes corpora. `registry` has a record for each format, and the sub-packages have their code."""

from chunkwright.formats.core.source import ReadOptions
from chunkwright.formats.previewing import Preview, preview
from chunkwright.formats.reading import read_batches, read_corpus, read_string
from chunkwright.formats.registry import FORMATS, READABLE, WRITABLE
from chunkwright.formats.writing import show, write, writer

__all__ = [
    "FORMATS",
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
