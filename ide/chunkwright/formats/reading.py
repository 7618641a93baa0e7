"""Runs the reader of each file of an input, and joins the parts that it yields."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from chunkwright.formats import inputs
from chunkwright.formats.core.source import ReadOptions, TextSource
from chunkwright.formats.detection import detect_format
from chunkwright.formats.registry import reader_of
from chunkwright.model.corpus import Corpus, CorpusBuilder, offsets
from chunkwright.model.errors import Progress, input_error
from chunkwright.model.origins import JoinedOrigins
from chunkwright.model.subreadings import StreamRules
from chunkwright.model.text import Decoder
from chunkwright.model.words import Lexicon

BATCH_WORDS = 100_000
LEXICON_WORDS = 200_000
DETECT = ReadOptions()
STREAM_FORMATS = ("cg3", "apertium")


def read_corpus(path: str | Path, options: ReadOptions = DETECT, progress: Progress | None = None) -> Corpus:
    """The whole of a file or a folder, or of standard input for "-"."""
    lexicon, files = Lexicon(), []
    for source, format in inputs.sources([path], options, progress):
        source.lexicon = lexicon
        files.append(_joined(list(read_parts(source, format)), source.file, format))
    if len(files) == 1 and files[0].file in (str(path), "<stdin>"):
        return files[0]
    files = list(filter(len, files))
    kinds = {file.gold_kind: file.file for file in files if file.gold_kind}
    if options.gold and "dependencies" in kinds and len(kinds) > 1:
        named = " and ".join(f"{file} has {kind}" for kind, file in kinds.items())
        raise input_error(f"the gold of these files cannot be scored as one: {named}", str(path))
    formats = {file.format for file in files}
    whole = _joined(files, str(path), formats.pop() if len(formats) == 1 else "")
    return replace(whole, gold_kind="chunks") if "chunks" in kinds else whole


def read_string(
    text: str, format: str | None = "tagged", file: str = "<text>", options: ReadOptions = DETECT
) -> Corpus:
    """Reads text that is in memory. With `format` None, it is that of the options, or is detected."""
    source = _in_memory(text, file, replace(options, format=format or options.format))
    format = detect_format(source)
    return _joined(list(read_parts(source, format)), file, format)


def read_batches(
    paths: str | Path | Sequence[str | Path],
    options: ReadOptions = DETECT,
    wordless: Callable[[str, str], object] | None = None,
) -> Iterator[Corpus]:
    """Files or folders of any length, in flat memory. For `wordless`, see `TextSource`.

    No batch is empty or has sentences of two files. Most share the lexicon of the one before.
    """
    lexicon, skipped = Lexicon(), 0
    for source, format in inputs.sources([paths] if isinstance(paths, str | Path) else paths, options):
        source.lexicon, source.wordless = lexicon, wordless or source.wordless
        for parts in _gathered(source, format):
            batch = _joined(parts, source.file, format, skipped)
            skipped += len(batch)
            yield batch
            if len(source.lexicon) > LEXICON_WORDS:
                source.renew_lexicon()
        lexicon = source.lexicon


def _gathered(source: TextSource, format: str) -> Iterator[list[Corpus]]:
    held: list[Corpus] = []
    for part in read_parts(source, format):
        held.append(part)
        if source.flushed or sum(len(each.word_ids) + len(each) for each in held) >= BATCH_WORDS:
            yield held
            held = []
    if held:
        yield held


def read_parts(source: TextSource, format: str) -> Iterator[Corpus]:
    """The text in the stretches that its reader yields."""
    options = source.options
    if options.tagger or options.tagset or options.retag or (options.grammar and format == "text"):
        from chunkwright.formats.analysers.applying import tagged_parts

        return filter(len, tagged_parts(source, None if format == "text" else reader_of(format)))
    return filter(len, reader_of(format)(source))


def retagged(corpus: Corpus, options: ReadOptions) -> Corpus:
    """Applies `retag` and `tagset` to a corpus that has been read."""
    if not (options.retag or options.tagset):
        return corpus
    from chunkwright.formats.analysers.applying import tagged_parts

    source = TextSource([], corpus.file, options if options.retag else replace(options, tagger=None))
    return _joined(list(filter(len, tagged_parts(source, lambda _: [corpus]))), corpus.file, corpus.format)


def read_again(corpus: Corpus, stream: StreamRules) -> Corpus:
    """A CG-3 or Apertium stream as a grammar wants it read. Any other corpus, or one since retagged, stays as it is."""
    if corpus.format not in STREAM_FORMATS or not len(corpus):
        return corpus
    documents: list[list[str]] = []
    for origin in corpus.origins:
        if not origin or origin.format != corpus.format or origin.gold:
            return corpus
        documents += [[]] * (origin.starts_document or not documents)
        documents[-1].append(origin.raw)
    lexicon, parts = Lexicon(), list[Corpus]()
    for texts in documents:
        source = _in_memory("".join(texts), corpus.file, ReadOptions(corpus.format, gold=False, stream=stream))
        source.lexicon = lexicon
        parts += read_parts(source, corpus.format)
    return _joined(parts, corpus.file, corpus.format, corpus.skipped)


def _in_memory(text: str, file: str, options: ReadOptions) -> TextSource:
    data, size = text.encode("utf-8", "replace"), inputs.PIECE_BYTES
    pieces = Decoder(file, "utf-8", flushes=True).pieces(data[at : at + size] for at in range(0, len(data), size))
    return TextSource(pieces, file, options)


def _joined(parts: Sequence[Corpus], file: str, format: str, skipped: int = 0) -> Corpus:
    if not parts:
        return CorpusBuilder(file, format).build()
    return Corpus(
        parts[0].lexicon,
        np.concatenate([part.word_ids for part in parts], dtype=np.int32),
        offsets(np.concatenate([np.diff(part.bounds) for part in parts], dtype=np.int32)),
        np.concatenate([part.lines for part in parts], dtype=np.int32),
        parts[0].origins if len(parts) == 1 else JoinedOrigins([part.origins for part in parts]),
        file,
        format,
        next((part.gold_kind for part in parts if part.gold_kind), None),
        skipped,
    )
