"""What every format's writer is, and what writers share."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import TextIO

from chunkwright.formats.core.notation import one_line
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Origin, Presentation, Sentence

Batch = Corpus | Analysis
PLAIN = Presentation()


class Writer(ABC):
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

    def write_file(self, texts: Iterable[str], out: TextIO) -> None:
        header = self.header  # Held back, so that an input that cannot be read at all leaves no output.
        for text in texts:
            out.write(header + text)
            out.flush()
            header = ""
        out.write(header + self.footer)


def corpus_of(batch: Batch) -> Corpus:
    return batch.corpus if isinstance(batch, Analysis) else batch


def shown_heads(sentence: Sentence, presentation: Presentation) -> set[int]:
    """The words that `show head` marks."""
    return {phrase.head for phrase in sentence.phrases} if presentation.show_head else set()


def comment_lines(origin: Origin | None) -> str:
    """The start of a document and the sentence's name, as CoNLL-U writes them."""
    comments = "# newdoc\n" if origin and origin.starts_document else ""
    return f"{comments}# sent_id = {one_line(origin.id)}\n" if origin and origin.id is not None else comments


def presentation_of(batch: Batch) -> Presentation:
    return batch.presentation if isinstance(batch, Analysis) else PLAIN
