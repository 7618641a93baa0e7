"""Reads a text for the window. A gold document gives the words of all its sentences."""

from contextlib import suppress
from itertools import islice
from pathlib import Path

from chunkwright.formats import Preview, ReadOptions, preview, read_corpus
from chunkwright.formats.detection import kind_of
from chunkwright.formats.reading import STREAM_FORMATS
from chunkwright.gui.workspace.state import Workspace
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import ChunkwrightError, Progress

PREVIEWED = 50


def read_text(path: Path, options: ReadOptions, progress: Progress | None = None) -> Corpus:
    if not _is_gold_document(path):
        return read_corpus(path, options, progress)
    from chunkwright.evaluation.gold.annotation import read_sentences

    return read_sentences(path, options)


def is_misread(workspace: Workspace) -> bool:
    """Whether the grammar would have the open text read otherwise. An analyser's output may be a stream too."""
    corpus, reading, cascade = workspace.corpus, workspace.reading, workspace.cascade
    if corpus is None or reading is None or cascade is None or reading.stream == cascade.presentation.stream:
        return False
    return corpus.format in STREAM_FORMATS or bool(reading.tagger)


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
