"""One sentence a line: `the/DT dog/NN`."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from chunkwright.formats.core import notation
from chunkwright.formats.core.source import Broken, TextSource
from chunkwright.formats.core.splitting import Splitter
from chunkwright.formats.core.writer import Writer
from chunkwright.model.corpus import Corpus, offsets
from chunkwright.model.errors import InputError
from chunkwright.model.memo import Memo
from chunkwright.model.sentences import Presentation, Sentence
from chunkwright.model.words import Word

LINE_END, NOTHING = -1, -2
# Bytes that UTF-8 never has stand in for these escapes, so that a plain split finds the words.
_HIDDEN = {b"\\\\": b"\xfd", b"\\ ": b"\xfe", b"\\\t": b"\xff"}


def read(source: TextSource, parse_word: Callable[[str], Word] = notation.parse_word) -> Iterator[Corpus]:
    def number(token: bytes) -> int:
        try:
            text = token.decode()
        except UnicodeDecodeError:
            text = _revealed(token)
        if text == "\0":
            return LINE_END
        return NOTHING if text.isspace() else source.lexicon.add(parse_word(text))

    def blame(first: int, block: bytes, tokens: list[bytes], index: int, fault: Broken) -> InputError:
        line, broken = tokens[:index].count(b"\0"), _revealed(tokens[index])
        placed = notation.placed_tokens(block.split(b"\n")[line].decode())
        return source.error(fault, first + line, next((at for at, token in placed if token == broken), 0))

    splitter = Splitter(source, number, False)
    for first, block in source.blocks():
        codes = splitter.codes(_hidden(block).replace(b"\n", b" \0 "), partial(blame, first, block)).astype(np.int32)
        codes = codes[codes != NOTHING]
        lengths = np.diff(np.flatnonzero(codes == LINE_END), prepend=-1) - 1
        lines = np.flatnonzero(lengths).astype(np.int32)
        yield Corpus(source.lexicon, codes[codes >= 0], offsets(lengths[lines]), first + lines, [None] * len(lines))


def _hidden(block: bytes) -> bytes:
    for escape, stand_in in _HIDDEN.items() if b"\\" in block else ():
        block = block.replace(escape, stand_in)
    return block


def _revealed(token: bytes) -> str:
    for escape, stand_in in _HIDDEN.items():
        token = token.replace(stand_in, escape)
    return token.decode()


class TaggedWriter(Writer):
    def __init__(self) -> None:
        self._words = Memo(notation.show_word)

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        return " ".join(map(self._words.__getitem__, sentence.tokens)) + "\n"
