"""Penn Treebank chunk files: `[ the/DT dog/NN ] barks/VBZ`, where plain brackets hold noun phrases."""

import re
from collections.abc import Iterator

from chunkwright.formats.core import notation
from chunkwright.formats.core.source import Broken, InputSentence, TextSource
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Annotation, Origin, Phrase
from chunkwright.model.words import Word

_BREAK = re.compile(r"\s*(?:={3,}\s*|\*x\*.*)")
_WHOLE_SENTENCE = re.compile(r"\S[ \t]+\[[ \t]|[ \t]\][ \t]+\S|/\S+\][ \t]+\S")
_CLOSING_TAGS = ("''", ")", "-RRB-", "-RCB-", ".")


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(_sentences(source))


def _sentences(source: TextSource) -> Iterator[InputSentence]:
    """The treebank gives each chunk a line of its own, and its blank lines are only layout.

    Where chunks share lines, a line is a sentence. A blank line ends one only in a file with no full stop's tag.
    """
    by_blank = not re.search(r"/\.(?:\s|$)", source.sample)
    by_line = _WHOLE_SENTENCE.search(source.sample) is not None
    sentence = _PennSentence(source)
    for number, line in source.lines():
        if is_break := _BREAK.fullmatch(line) or (by_blank and not line.strip()):
            yield from sentence.finish()
        for column, token in () if is_break else _tokens(line):
            try:
                word = None if token in ("[", "]") else notation.parse_word(token)
                closing = token == "]" or (word is not None and word.readings[0].tag in _CLOSING_TAGS)
                if sentence.stopped and not (by_line or closing or sentence.opened):
                    yield from sentence.finish()
                sentence.take(word or token, number, column)
            except Broken as fault:
                raise source.error(fault, number, column) from None
        if by_line and not sentence.opened:
            yield from sentence.finish()
    yield from sentence.finish()


def _tokens(line: str) -> Iterator[tuple[int, str]]:
    """Brackets are tokens of their own, even in `[the/DT dog/NN]`."""
    for column, token in notation.placed_tokens(line):
        if token[0] == "[" and token[1:2] not in "/":
            yield column, "["
            column, token = column + 1, token[1:]
        closes = token[-1] == "]" and token[-2:-1] not in "/\\" and token.count("]") > token.count("[")
        yield from [(column, token[:-1]), (column + len(token) - 1, "]")] if closes else [(column, token)]


class _PennSentence:
    def __init__(self, source: TextSource) -> None:
        self._source = source
        self._words: list[Word] = []
        self._phrases: list[Phrase] = []
        self._line = self._start = 0
        self.opened: tuple[int, int] | None = None
        self.stopped = False

    def take(self, token: Word | str, line: int, column: int) -> None:
        self._line = self._line or line
        if isinstance(token, Word):
            self._words.append(token)
            self.stopped = token.readings[0].tag == "." or (self.stopped and token.readings[0].tag in _CLOSING_TAGS)
        elif token == "[":
            if self.opened:
                raise Broken(f"this [ stands inside the chunk that starts on line {self.opened[0]}, which has no ]")
            self.opened, self._start = (line, column), len(self._words)
        elif not self.opened:
            raise Broken("this ] closes no chunk")
        else:
            self.opened, end = None, len(self._words)
            self._phrases += [Phrase("NP", self._start, end, end - 1)] if end > self._start else []

    def finish(self) -> Iterator[InputSentence]:
        if self.opened:
            raise self._source.error("this [ is never closed", *self.opened)
        if self._words:
            yield InputSentence(self._words, self._line, Origin(gold=Annotation(tuple(self._phrases))), "chunks")
        self._words, self._phrases, self._line, self.stopped = [], [], 0, False
