"""An analysis as flat arrays, from which writers make text without building a sentence."""

from array import array
from collections.abc import Callable
from itertools import accumulate
from typing import Generic, TypeGuard

import numpy as np

from chunkwright.formats.core.kernels import COPY_PIECES
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus, offsets, ranges
from chunkwright.model.memo import Memo, V
from chunkwright.model.words import Ints, Lexicon, Word


class PerReading(Generic[V]):
    """Something made from words with their readings under faces, once for each distinct pair."""

    def __init__(self, make: Callable[[Word], V]) -> None:
        self._make = make
        self._analysis: Analysis | None = None
        self._memo = Memo(self._of_pair)

    def __call__(self, analysis: Analysis, positions: Ints | slice, faces: Ints) -> list[V]:
        before, self._analysis = self._analysis, analysis
        if before and (before.corpus.lexicon is not analysis.corpus.lexicon or before.faces is not analysis.faces):
            self._memo.clear()
        pairs = analysis.corpus.word_ids[positions].astype(np.int64) << 32 | faces
        return list(map(self._memo.__getitem__, pairs.tolist()))

    def _of_pair(self, pair: int) -> V:
        analysis, (word, face) = self._analysis, divmod(pair, 1 << 32)
        assert analysis is not None
        readings = analysis.readings(word, face)
        return self._make(Word(analysis.corpus.lexicon.words[word].form, readings))


class Pieces:
    """Numbered pieces of text, which array operations can lay end to end. It serves one lexicon."""

    def __init__(self, lexicon: Lexicon, show_form: Callable[[str], str]) -> None:
        self.lexicon, self._show_form = lexicon, show_form
        self._bytes = bytearray()
        self._starts = array("i", [0])
        self._forms = np.zeros(0, np.int32)
        self.number: Memo[str, int] = Memo(lambda text: int(self._add([text])[0]))

    def forms(self, corpus: Corpus) -> Ints:
        """The number of each word's form."""
        show, new = self._show_form, self.lexicon.words[len(self._forms) :]
        self._forms = np.concatenate((self._forms, self._add([show(word[0]) for word in new])))
        return self._forms[corpus.word_ids]

    def each(self, numbers: Ints, text: Callable[[int], str]) -> Ints:
        """The number of a text for each of many small numbers."""
        counts = np.bincount(numbers)
        table, used = np.zeros(len(counts), np.int32), np.flatnonzero(counts)
        table[used] = [self.number[text(number)] for number in used.tolist()]
        return table[numbers]

    def join(self, numbers: Ints, line_ends: Ints | None = None) -> str:
        """The pieces as one text. Those at the indices `line_ends` get a line break for their last character."""
        bounds = np.frombuffer(self._starts, np.int32)
        pool, lengths = np.frombuffer(self._bytes, np.uint8), np.diff(bounds).take(numbers)
        laid = offsets(lengths)
        text = np.empty(laid[-1], np.uint8)
        if copy := COPY_PIECES.ready():
            copy(np.ascontiguousarray(numbers, np.int32), len(numbers), bounds, pool, text)
        else:
            text = pool.take(ranges(bounds.take(numbers), lengths))
        if line_ends is not None:
            text[laid[1:][line_ends] - 1] = ord("\n")
        return str(text.data, "utf-8", "surrogatepass")

    def _add(self, texts: list[str]) -> Ints:
        first, encoded = len(self._starts) - 1, [text.encode("utf-8", "surrogatepass") for text in texts]
        self._starts.extend(accumulate(map(len, encoded), initial=self._starts.pop()))
        self._bytes += b"".join(encoded)
        return np.arange(first, first + len(texts), dtype=np.int32)


def is_flat(batch: Corpus | Analysis) -> TypeGuard[Analysis]:
    """Whether this is an analysis in which every sentence has a last word, after which to end its line."""
    return isinstance(batch, Analysis) and len(batch) > 0 and bool(np.diff(batch.corpus.bounds).all())
