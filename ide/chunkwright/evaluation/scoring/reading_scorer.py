"""The readings that a grammar leaves, as a `Score`, so that the searches can work on a disambiguation grammar."""

from dataclasses import replace

import numpy as np

from chunkwright.evaluation.scoring.readings import is_right
from chunkwright.evaluation.scoring.scores import Score, Scorer
from chunkwright.evaluation.scoring.units import Units
from chunkwright.language.rules import Cascade
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus
from chunkwright.model.memo import Memo
from chunkwright.model.words import Ints, Word


class ReadingScorer(Scorer):
    """For a corpus that was read with `retag`. A word's right reading spans the word, and each wrong one nothing."""

    def __init__(self, corpus: Corpus, cascade: Cascade) -> None:
        prepared = Memo(cascade.preparation.apply)
        self._cascade = cascade
        self._golds = [prepared[word] for it in corpus.origins if it and it.gold for word in it.gold.words]
        self._verdicts = Memo(_verdicts)
        known = [(at, at + 1) for at, gold in enumerate(self._golds) if gold.readings[0].tag]
        super().__init__(replace(corpus, gold_kind="brackets"), gold=_units(known))

    def select(self, indices: Ints) -> "ReadingScorer":
        return ReadingScorer(self.corpus.select(indices), self._cascade)

    def score(self, analysis: Analysis, cascade: Cascade | None = None) -> Score:
        pairs = zip((word for sentence in analysis for word in sentence.tokens), self._golds, strict=True)
        return self._compare(_units([(at, at + it) for at, pair in enumerate(pairs) for it in self._verdicts[pair]]))


def _verdicts(pair: tuple[Word, Word]) -> list[bool]:
    """Several right readings count as one, and a word that the gold does not know has none of either kind."""
    word, gold = pair
    verdicts = [is_right(reading, gold) for reading in word.readings if gold.readings[0].tag]
    return [True] * any(verdicts) + [False] * verdicts.count(False)


def _units(spans: list[tuple[int, int]]) -> Units:
    first, second = np.array(spans, np.int32).reshape(-1, 2).T
    return Units(first, second, np.zeros_like(first), np.zeros_like(first), ["reading"], [""])
