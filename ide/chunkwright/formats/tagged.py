"""One sentence a line: `the/DT dog/NN`."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from chunkwright.formats import notation
from chunkwright.formats.memo import Memo
from chunkwright.formats.source import Broken, Source, look_up
from chunkwright.formats.writing import BaseWriter
from chunkwright.model.corpus import Corpus, offsets
from chunkwright.model.errors import InputError
from chunkwright.model.sentences import Presentation, Sentence
from chunkwright.model.words import Word

LINE_END, NOTHING = -1, -2


def read(source: Source, parse_word: Callable[[str], Word] = notation.parse_word) -> Iterator[Corpus]:
    def number(token: str) -> int:
        if token.isspace() or not token:
            return LINE_END if token == "\n" else NOTHING
        return source.lexicon.add(parse_word(token))

    def blame(first: int, block: str, tokens: list[str], index: int, fault: Broken) -> InputError:
        line = tokens[:index].count("\n")
        placed = notation.placed_tokens(block.split("\n")[line])
        return source.error(fault, first + line, next((at for at, token in placed if token == tokens[index]), 0))

    numbers = source.numbering(number)
    for first, block in source.blocks():
        tokens = notation.tokens(block)
        codes = look_up(numbers, tokens, partial(blame, first, block, tokens)).astype(np.int32)
        codes = codes[codes != NOTHING]
        lengths = np.diff(np.flatnonzero(codes == LINE_END), prepend=-1) - 1
        lines = np.flatnonzero(lengths).astype(np.int32)
        yield Corpus(source.lexicon, codes[codes >= 0], offsets(lengths[lines]), first + lines, [None] * len(lines))


class Writer(BaseWriter):
    def __init__(self) -> None:
        self._words = Memo(notation.show_word)

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        return " ".join(map(self._words.__getitem__, sentence.tokens)) + "\n"
