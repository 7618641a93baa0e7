"""Opens an input, picks its reader, and joins the parts that the reader yields."""

import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from chunkwright.formats.core.source import ReadOptions, TextSource
from chunkwright.formats.detection import detect_format
from chunkwright.formats.registry import reader_of
from chunkwright.model.corpus import Corpus, CorpusBuilder, offsets
from chunkwright.model.errors import Progress, input_error
from chunkwright.model.origins import JoinedOrigins
from chunkwright.model.text import Decoder, open_binary

PIECE_BYTES = 1 << 17
BATCH_WORDS = 100_000
LEXICON_WORDS = 200_000
DETECT = ReadOptions()


def read_corpus(path: str | Path, options: ReadOptions = DETECT, progress: Progress | None = None) -> Corpus:
    """The whole of a file, or of standard input for "-"."""
    with opened(path, options, progress) as source:
        return read_source(source)


def read_string(
    text: str, format: str | None = "tagged", file: str = "<text>", options: ReadOptions = DETECT
) -> Corpus:
    """Reads text that is in memory. With `format` None, it is that of the options, or is detected."""
    pieces = Decoder(file, "utf-8").pieces(io.BytesIO(text.encode("utf-8", "replace")), PIECE_BYTES)
    return read_source(TextSource(pieces, file, replace(options, format=format or options.format)))


def read_batches(path: str | Path, options: ReadOptions = DETECT) -> Iterator[Corpus]:
    """An input of any length in flat memory. No batch is empty; most share the lexicon of the one before."""
    with opened(path, options) as source:
        yield from batches_of(source)


def batches_of(source: TextSource) -> Iterator[Corpus]:
    format = detect_format(source)
    held: list[Corpus] = []
    skipped = 0
    for part in read_parts(source, format):
        held.append(part)
        if sum(len(each.word_ids) + len(each) for each in held) >= BATCH_WORDS:
            batch, held = _joined(held, source, format, skipped), []
            skipped += len(batch)
            yield batch
            if len(source.lexicon) > LEXICON_WORDS:
                source.renew_lexicon()
    if held:
        yield _joined(held, source, format, skipped)


def read_source(source: TextSource) -> Corpus:
    format = detect_format(source)
    return _joined(list(read_parts(source, format)), source, format, 0)


@contextmanager
def opened(path: str | Path, options: ReadOptions, progress: Progress | None = None) -> Iterator[TextSource]:
    piped = str(path) == "-"
    file = "<stdin>" if piped else str(path)
    if piped and sys.stdin is None:
        raise input_error("standard input is closed", file)
    with nullcontext(sys.stdin.buffer) if piped else open_binary(path) as stream:
        pieces = Decoder(file, options.encoding).pieces(stream, PIECE_BYTES)
        yield TextSource(_reported(pieces, stream, progress) if progress else pieces, file, options)


def _reported(pieces: Iterator[bytes], stream: BinaryIO, progress: Progress) -> Iterator[bytes]:
    size = os.fstat(stream.fileno()).st_size if stream.seekable() else 0
    for piece in pieces:
        progress(min(stream.tell() / size, 1.0) if size else 0.0)
        yield piece


def read_parts(source: TextSource, format: str) -> Iterator[Corpus]:
    """The text in the stretches that its reader yields."""
    found = filter(len, reader_of(format)(source))
    if (tagger := source.options.tagger) and format != "text":
        from chunkwright.formats.text import with_tags

        return (with_tags(part, tagger) for part in found)
    return found


def _joined(parts: Sequence[Corpus], source: TextSource, format: str, skipped: int) -> Corpus:
    if not parts:
        return CorpusBuilder(source.file, format).build()
    return Corpus(
        source.lexicon,
        np.concatenate([part.word_ids for part in parts], dtype=np.int32),
        offsets(np.concatenate([np.diff(part.bounds) for part in parts], dtype=np.int32)),
        np.concatenate([part.lines for part in parts], dtype=np.int32),
        parts[0].origins if len(parts) == 1 else JoinedOrigins([part.origins for part in parts]),
        source.file,
        format,
        next((part.gold_kind for part in parts if part.gold_kind), None),
        skipped,
    )
