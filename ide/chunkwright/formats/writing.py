"""Writes a corpus with its gold annotation, or an analysis, in any format."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TextIO

from chunkwright.formats.core.writer import PLAIN, Batch, Writer, presentation_of
from chunkwright.formats.registry import writer_of
from chunkwright.model.sentences import Presentation, Sentence
from chunkwright.model.templates import merge_templates


def writer(format: str) -> Writer:
    return writer_of(format)()


def write(batches: Iterable[Batch], format: str, out: TextIO) -> None:
    chosen = writer(format)
    chosen.write_file(_texts(iter(batches), chosen), out)


def _texts(batches: Iterator[Batch], chosen: Writer) -> Iterator[str]:
    for batch in batches:
        presentation = presentation_of(batch)
        if chosen.merges_templates(presentation):
            sentences = merge_templates(chain(batch, chain.from_iterable(batches)), presentation.template_keys)
            yield from (chosen.sentence(sentence, presentation) for sentence in sentences)
        else:
            yield chosen.batch(batch)


def show(sentence: Sentence, format: str = "brackets", presentation: Presentation = PLAIN) -> str:
    """One sentence, without the file's header and footer or a final line break."""
    return writer(format).sentence(sentence, presentation).rstrip("\n")
