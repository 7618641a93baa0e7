"""Raw text, through the tokeniser and perhaps a tagger."""

from collections.abc import Iterable, Iterator
from itertools import chain

from chunkwright.formats.core.source import InputSentence, ReadOptions, TextSource
from chunkwright.formats.core.written_text import WrittenText
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Origin
from chunkwright.model.words import Word
from chunkwright.tagging import RawSentence, Tagger, tag_text
from chunkwright.tagging.conventions import guess_language


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(raw_sentences((line for _, line in source.lines()), None, source.options))


def language_of(source: TextSource) -> str:
    return source.options.language or guess_language(source.sample.split(maxsplit=300)[:300])


def raw_sentences(lines: Iterable[str], tagger: Tagger | None, options: ReadOptions) -> Iterator[InputSentence]:
    """Each sentence waits for the next, which shows where the space after it ends."""
    text = WrittenText()
    kept = (text.keep(line + "\n") for line in lines)
    held: tuple[RawSentence, list[Word]] | None = None
    for following in chain(tag_text(kept, tagger, options.language, options.by_line), [None]):
        start = text.find(following[0].text.split(" ")) if following else None
        if held:
            raw, words = held
            yield InputSentence(words, raw.line, Origin(None, False, None, "text", text.take(start), raw.contractions))
        held = following
