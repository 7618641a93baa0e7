"""An analysis as flat arrays, from which writers make text without building a sentence."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chunkwright.formats.memo import Memo
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus, offsets, ranges
from chunkwright.model.items import PHRASE, WORD
from chunkwright.model.words import Ints, Lexicon, Word

Texts = NDArray[np.object_]


class Placed(NamedTuple):
    """Items at every depth, shallowest first, with the position of each one's first word."""

    item: Ints
    start: Ints
    depth: Ints


def placed(analysis: Analysis, kind: int) -> Placed:
    """All the words, all the phrases or all the markers."""
    columns = analysis.items.columns()
    numbers = analysis.row[analysis.row != 0]
    starts = offsets(columns.width[numbers])[:-1]
    layers: list[tuple[Ints, ...]] = []
    while True:
        kinds = columns.kind[numbers]
        chosen = np.flatnonzero(kinds == kind)
        layers.append((numbers[chosen], starts[chosen], np.full(len(chosen), len(layers), np.int32)))
        chosen = chosen if kind == PHRASE else np.flatnonzero(kinds == PHRASE)
        if not len(chosen):
            return Placed(*map(np.concatenate, zip(*layers, strict=True)))
        numbers, starts = numbers[chosen], starts[chosen]
        counts = columns.child_start[numbers + 1] - columns.child_start[numbers]
        shifts = np.repeat(starts - offsets(columns.width[numbers])[:-1], counts)
        numbers = columns.children[ranges(columns.child_start[numbers], counts)]
        starts = shifts + offsets(columns.width[numbers])[:-1]


def word_faces(analysis: Analysis) -> Ints:
    """The number of each word's face."""
    words = placed(analysis, WORD)
    faces = np.empty(len(words.item), np.int32)
    faces[words.start] = analysis.items.columns().face[words.item]
    return faces


def texts(strings: Sequence[str]) -> Texts:
    return np.fromiter(strings, object, len(strings))


def per_number(numbers: Ints, text: Callable[[int], str]) -> Texts:
    """A text for each of many small numbers, worked out once for each distinct one."""
    counts = np.bincount(numbers)
    table, used = np.empty(len(counts), object), np.flatnonzero(counts)
    table[used] = texts([text(number) for number in used.tolist()])
    return table[numbers]


class FormTexts:
    """Each word's form as a format writes it. The work is kept from batch to batch."""

    def __init__(self, text: Callable[[str], str]) -> None:
        self._text = text
        self._lexicon: Lexicon | None = None
        self._table = texts([])

    def __call__(self, corpus: Corpus) -> Texts:
        if corpus.lexicon is not self._lexicon:
            self._lexicon, self._table = corpus.lexicon, texts([])
        text, new = self._text, corpus.lexicon.words[len(self._table) :]
        self._table = np.concatenate((self._table, texts([text(word.form) for word in new])))
        return self._table[corpus.word_ids]


class ReadingTexts:
    """A text for words with their readings under faces, worked out once for each distinct pair."""

    def __init__(self, text: Callable[[Word], str]) -> None:
        self._text = text
        self._owners: tuple[object, object] = (None, None)
        self._memo: Memo[int, str] = Memo(str)

    def __call__(self, analysis: Analysis, positions: Ints | slice, faces: Ints) -> Texts:
        lexicon, items = analysis.corpus.lexicon, analysis.items
        if self._owners[0] is not lexicon or self._owners[1] is not items:
            text, restore = self._text, analysis.restore

            def make(pair: int) -> str:
                word, face = divmod(pair, 1 << 32)
                return text(Word(lexicon.words[word].form, restore(word, items.faces[face])))

            self._owners, self._memo = (lexicon, items), Memo(make)
        pairs = analysis.corpus.word_ids[positions].astype(np.int64) << 32 | faces
        return np.fromiter(map(self._memo.__getitem__, pairs.tolist()), object, len(pairs))
