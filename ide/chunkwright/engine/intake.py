"""Turns a corpus into the rows that the first level reads."""

from dataclasses import dataclass, replace

import numpy as np

from chunkwright.engine import kernels
from chunkwright.engine.projection import Projected, Projector
from chunkwright.engine.rows import Rows
from chunkwright.engine.store import Store
from chunkwright.engine.values import Texts
from chunkwright.language.patterns import InEntry
from chunkwright.language.tables.preparation import Preparation
from chunkwright.model.corpus import Corpus
from chunkwright.model.words import Ints, Lexicon, Reading, Word
from chunkwright.native.runtime import runtime


@dataclass(frozen=True, eq=False)
class Input:
    """`corpus` is the text after the grammar's preparation."""

    corpus: Corpus
    projected: Projected
    rows: Rows

    def texts(self, start: int) -> Texts:
        ids, projected = self.corpus.word_ids, self.projected
        return Texts(
            lambda word: projected.words[ids.item(start + word)].form,
            lambda word, face: projected.restore(ids.item(start + word), face),
        )


class Intake:
    """Reads the corpora that share one lexicon."""

    def __init__(self, lexicon: Lexicon, preparation: Preparation, store: Store) -> None:
        self.lexicon, self.preparation, self.store = lexicon, preparation, store
        self._prepared_ids: list[int] = []
        self._examined = 0
        self._last: tuple[Corpus, tuple[int, int], Input] | None = None
        self._projector = Projector(lexicon, store.signature, store.items)

    def _changes_words(self) -> bool:
        """Whether the preparation does anything to this lexicon. Only for untagged words does the form matter."""
        if self.preparation and self._projector.lexicon is self.lexicon:
            for morphology in self.lexicon.morphologies.seen[self._examined :]:
                word = Word("", tuple([Reading(tag, "", feats, xpos) for tag, feats, xpos in morphology]))
                if not all(reading.tag for reading in word.readings) or self.preparation.apply(word) != word:
                    self._projector = Projector(Lexicon(), self.store.signature, self.store.items)
                    break
                self._examined += 1
        return self._projector.lexicon is not self.lexicon

    def read(self, corpus: Corpus) -> Input:
        """The same corpus gives the same rows for as long as grammars look at nothing new."""
        size = self.store.signature.size
        if self._last is None or self._last[0] is not corpus or self._last[1] != size:
            self._last = corpus, size, self._read(corpus)
        return self._last[2]

    def _read(self, corpus: Corpus) -> Input:
        if self._changes_words():
            lexicon, new = self._projector.lexicon, self.lexicon.words[len(self._prepared_ids) :]
            self._prepared_ids += [lexicon.add(self.preparation.apply(word)) for word in new]
            corpus = replace(corpus, lexicon=lexicon, word_ids=np.array(self._prepared_ids, np.int32)[corpus.word_ids])
        projected = self._projector.project()
        runtime.expect(len(corpus.word_ids))
        rows = Rows(self.store.items, _laid_out(corpus, projected.item_of), _plain(corpus.bounds[:-1]))
        self._flag_entries(corpus, rows.numbers)
        return Input(corpus, projected, rows)

    def _flag_entries(self, corpus: Corpus, numbers: Ints) -> None:
        items, bits = self.store.items, self.store.signature.texts
        for entries, gazetteer in self.store.atoms.gazetteers.items():
            word_of_form = gazetteer.numbers(self._projector.forms)
            row = _laid_out(corpus, word_of_form[corpus.lexicon.parts()[:, 0]])
            for length, starts in gazetteer.occurrences(row):
                for index in range(length):
                    flag, old = 1 << bits[InEntry(entries, index, length)], numbers[starts + index]
                    flagged = np.zeros(len(items.items), np.int32)
                    flagged[old] = 1
                    for number in np.flatnonzero(flagged).tolist():
                        face = items.items[number].face
                        flagged[number] = items.item(items.face(face.kind, face.views, face.form | flag)).number
                    numbers[starts + index] = flagged[old]


def _plain(array: Ints) -> Ints:
    """Kernels are compiled for one kind of array."""
    return np.require(array, np.int32, ["C", "W"])


def _laid_out(corpus: Corpus, number_of: Ints) -> Ints:
    numbers = np.empty(len(corpus.word_ids) + len(corpus) + 1, np.int32)
    runtime.call(kernels.lay_out, len(numbers), _plain(corpus.word_ids), _plain(corpus.bounds), number_of, numbers)
    return numbers
