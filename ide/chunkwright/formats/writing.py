"""Writes a corpus with its gold annotation, or an analysis, in any format."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import TextIO

from chunkwright.formats.registry import WRITABLE, format_module
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Presentation, Sentence

Batch = Corpus | Analysis
PLAIN = Presentation()


class BaseWriter(ABC):
    """A file is `header`, the text of each batch, and `footer`. Any writer may take any of the batches."""

    header = ""
    footer = ""

    @abstractmethod
    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        """One sentence, with the line breaks after it."""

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
    for batch in batches:
        out.write(header + chosen.batch(batch))
        header = ""
    out.write(header + chosen.footer)


def show(sentence: Sentence, format: str = "brackets", presentation: Presentation = PLAIN) -> str:
    """One sentence, without the file's header and footer or a final line break."""
    return writer(format).sentence(sentence, presentation).rstrip("\n")


def corpus_of(batch: Batch) -> Corpus:
    return batch.corpus if isinstance(batch, Analysis) else batch


def presentation_of(batch: Batch) -> Presentation:
    return batch.presentation if isinstance(batch, Analysis) else PLAIN
