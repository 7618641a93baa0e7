"""Writes a corpus with its gold annotation, or an analysis, in any format."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TextIO

from chunkwright.formats.registry import WRITABLE, format_module
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Presentation, Sentence
from chunkwright.model.templates import merge_templates

Batch = Corpus | Analysis
PLAIN = Presentation()


class BaseWriter(ABC):
    """A file is `header`, the text of each batch, and `footer`. Any writer may take any of the batches."""

    header = ""
    footer = ""
    prints_templates = False

    @abstractmethod
    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        """One sentence, with the line breaks after it."""

    def merges_templates(self, presentation: Presentation) -> bool:
        """If so, batches cannot be written apart, since a document may run on into the next."""
        return self.prints_templates and bool(presentation.template_keys)

    def batch(self, batch: Batch) -> str:
        """All the sentences. A format may have a faster way to the same text."""
        presentation = presentation_of(batch)
        return "".join([self.sentence(sentence, presentation) for sentence in batch])


def writer(format: str) -> BaseWriter:
    made: BaseWriter = format_module(format, WRITABLE).Writer()
    return made


def write(batches: Iterable[Batch], format: str, out: TextIO) -> None:
    chosen = writer(format)
    header = chosen.header  # Held back, so that an input that cannot be read at all leaves no output.
    for text in _texts(iter(batches), chosen):
        out.write(header + text)
        header = ""
    out.write(header + chosen.footer)


def _texts(batches: Iterator[Batch], chosen: BaseWriter) -> Iterator[str]:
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


def corpus_of(batch: Batch) -> Corpus:
    return batch.corpus if isinstance(batch, Analysis) else batch


def presentation_of(batch: Batch) -> Presentation:
    return batch.presentation if isinstance(batch, Analysis) else PLAIN
