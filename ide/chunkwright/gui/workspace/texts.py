"""Reads a text for the window. A gold document gives the words of all its sentences."""

from contextlib import suppress
from itertools import islice
from pathlib import Path

from chunkwright.formats import Preview, ReadOptions, preview, read_corpus
from chunkwright.formats.detection import kind_of
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import ChunkwrightError, Progress

PREVIEWED = 50


def read_text(path: Path, options: ReadOptions, progress: Progress | None = None) -> Corpus:
    if not _is_gold_document(path):
        return read_corpus(path, options, progress)
    from chunkwright.evaluation.gold.annotation import read_sentences

    return read_sentences(path, options)


def preview_text(path: Path, options: ReadOptions, progress: Progress | None = None) -> Preview:
    if not _is_gold_document(path):
        return preview(path, options, PREVIEWED, progress)
    try:
        return Preview("gold", sentences=tuple(islice(read_text(path, options), PREVIEWED)))
    except ChunkwrightError as error:
        return Preview("gold", error=error)


def _is_gold_document(path: Path) -> bool:
    with suppress(OSError, ValueError):  # The reader reports it.
        return kind_of(path) == "gold"
    return False
