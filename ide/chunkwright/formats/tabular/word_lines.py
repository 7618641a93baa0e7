"""Sentences from a format in which a line alone gives a word."""

from collections.abc import Callable, Iterator

from chunkwright.formats.core.source import InputSentence, TextSource
from chunkwright.model.memo import Memo
from chunkwright.model.words import Word


def word_a_line(
    source: TextSource, word_of: Callable[[str], Word | None], ends: Callable[[str], bool]
) -> Iterator[InputSentence]:
    """`ends` knows the line after a sentence. `word_of` gives None for any other line that is no word."""
    known, words, first = Memo(word_of), list[Word](), 0
    for number, line in source.lines():
        if not ends(line):
            with source.at(number):
                word = known[line]
            first = first if words else number
            words += [word] if word else []
        elif words:
            yield InputSentence(words, first)
            words = []
    if words:
        yield InputSentence(words, first)
