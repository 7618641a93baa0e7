"""Reads and writes corpora, one module a format.

A format's module has `read(source)`, which yields the text in parts, or a `Writer`, or both.
"""

from chunkwright.formats.columns import ROLES as COLUMN_ROLES
from chunkwright.formats.previewing import Preview, preview
from chunkwright.formats.reading import read_batches, read_corpus, read_string
from chunkwright.formats.registry import READABLE, WRITABLE
from chunkwright.formats.source import ReadOptions
from chunkwright.formats.writing import show, write, writer
from chunkwright.model.corpus import document_starts

__all__ = [
    "COLUMN_ROLES",
    "READABLE",
    "WRITABLE",
    "Preview",
    "ReadOptions",
    "document_starts",
    "preview",
    "read_batches",
    "read_corpus",
    "read_string",
    "show",
    "write",
    "writer",
]
