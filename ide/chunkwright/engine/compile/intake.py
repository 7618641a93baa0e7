"""Turns a corpus into the tokens that the kernels read. The work is done once for each distinct word."""

from dataclasses import replace
from itertools import accumulate, chain, count

import numpy as np
from numpy.typing import NDArray

from chunkwright.engine.compile.columns import PLAIN_ROW, TextColumn
from chunkwright.engine.compile.program import Program
from chunkwright.engine.compile.signature import Signature
from chunkwright.engine.run import layout as f
from chunkwright.language.patterns import InEntry
from chunkwright.language.tables.preparation import Preparation
from chunkwright.model.corpus import Corpus
from chunkwright.model.memo import Memo
from chunkwright.model.words import Feats, Ints, Lexicon, Numbering, Reading, Word, composed

Cells = NDArray[np.int64]
_epochs = count()


class Intake:
    """Reads the corpora that share one lexicon. `tokens` serves the corpus that `prepared` gave last."""

    def __init__(self, lexicon: Lexicon, preparation: Preparation, signature: Signature) -> None:
        self.lexicon, self.preparation, self.signature = lexicon, preparation, signature
        self._prepared_ids: list[int] = []
        self._examined = 0
        self.tokens = Tokens(lexicon, signature)

    def prepared(self, corpus: Corpus) -> Corpus:
        """After the grammar's tagsets and lexicons."""
        if not self._changes_words():
            return corpus
        lexicon, new = self.tokens.lexicon, self.lexicon.words[len(self._prepared_ids) :]
        self._prepared_ids += [lexicon.add(self.preparation.apply(word)) for word in new]
        return replace(corpus, lexicon=lexicon, word_ids=np.array(self._prepared_ids, np.int32)[corpus.word_ids])

    def _changes_words(self) -> bool:
        """Whether the preparation does anything to this lexicon. Few preparations look at a form or a lemma."""
        if self.preparation and self.tokens.lexicon is self.lexicon:
            for morphology in self.lexicon.morphologies.seen[self._examined :]:
                word = Word("", tuple([Reading(tag, "", feats, xpos) for tag, feats, xpos in morphology]))
                needs_text = self.preparation.additions or not all(reading.tag for reading in word.readings)
                if needs_text or self.preparation.apply(word) != word:
                    self.tokens = Tokens(Lexicon(), self.signature)
                    break
                self._examined += 1
        return self.tokens.lexicon is not self.lexicon


class Tokens:
    """A token for each word of a lexicon. It keeps what stays valid while that or the signature grows."""

    def __init__(self, lexicon: Lexicon, signature: Signature) -> None:
        self.lexicon, self._signature, self._epoch = lexicon, signature, next(_epochs)
        self._forms = TextColumn(signature.tests, "form", lexicon.forms.seen, lexicon.forms)
        self._lemmas, self._lemma_bounds = TextColumn(signature.tests, "lemma", []), [0]
        self._xposes: Numbering[str] = Numbering()
        self._xpos_column = TextColumn(signature.tests, "xpos", self._xposes.seen)
        self._morphologies: list[int] = []
        self._tag_tests, self._tag_count, self._xpos_rows = signature.tag_tests, 0, list[int]()
        self._entry_words: dict[object, Ints] = {}
        self._program: Program | None = None
        self._state: tuple[int, ...] = ()
        self._table: Cells = np.zeros(0, np.int64)

    def load(self, program: Program, words: Ints, bounds: Ints, due: Ints) -> None:
        """Makes these sentences the kernels' input. `due` has a cell for each: see `NEW_RULES`."""
        machine, table = program.machine, self._words(program)
        flagged = self._flagged_forms(table, words, bounds) if self._signature.gazetteers else None
        program.tables.update()
        machine.drain(f.TOKENS_IN)
        machine.drain(f.BOUNDS_IN)
        cells = np.concatenate((bounds, due))
        first, at = machine.reserve(len(cells), f.BOUNDS_IN), machine.reserve(len(words) * f.TOKEN_SIZE, f.TOKENS_IN)
        machine.array[first : first + len(cells)], machine.m[f.EPOCH] = cells, self._epoch
        tokens = machine.array[at : machine.m[f.TOKENS_IN]].reshape(-1, f.TOKEN_SIZE)
        table.take(words, axis=0, out=tokens, mode="clip")
        if flagged is not None:
            tokens[:, f.FORM_ROW] = flagged

    def _words(self, program: Program) -> Cells:
        state = (len(self.lexicon), len(self._signature.tests.numbers), len(self._signature.features))
        if program is not self._program or state != self._state:
            parts = self.lexicon.parts()
            if state[1:] != self._state[1:]:
                self._epoch = next(_epochs)
                self._tag_tests.update()
                if self._tag_count != self._tag_tests.count:
                    self._tag_count, self._morphologies = self._tag_tests.count, []
            if program is not self._program or state[2] != self._state[2]:
                self._program, self._morphologies = program, []
                self._lists = Memo[tuple[int, ...], int](program.machine.put_list)
                self._bundles = Memo[tuple[str, Feats], int](self._bundle)
            self._state = (-1, -1, state[2])  # A regular expression may yet be refused.
            columns = (
                self._forms.rows()[parts[:, 0]],
                self._lemma_rows()[parts[:, 1]],
                self._all_morphologies()[parts[:, 2]],
            )
            self._table, self._state = np.column_stack((np.arange(len(parts)), *columns)), state
        return self._table

    def _lemma_rows(self) -> Cells:
        """For each tuple of lemmas, their one row, or else a list."""
        if not any(getattr(test, "attribute", "") == "lemma" for test in self._signature.tests.numbers):
            return np.full(len(self.lexicon.lemmas), PLAIN_ROW)
        bounds, new = self._lemma_bounds, self.lexicon.lemmas.seen[len(self._lemma_bounds) - 1 :]
        self._lemmas.texts += chain.from_iterable(new)
        bounds[-1:] = accumulate(map(len, new), initial=bounds[-1])
        rows = self._lemmas.rows()
        if len(rows) == len(bounds) - 1:
            return rows
        starts = np.array(bounds[:-1])
        found: Cells = np.minimum.reduceat(rows, starts)
        for index in np.flatnonzero(found != np.maximum.reduceat(rows, starts)).tolist():
            found[index] = self._lists[tuple(rows[bounds[index] : bounds[index + 1]].tolist())]
        return found

    def _all_morphologies(self) -> Cells:
        known, xposes, seen = len(self._xpos_rows), self._xposes, self.lexicon.morphologies.seen
        for morphology in seen[len(self._morphologies) :]:
            for _, _, xpos in morphology:
                xposes[xpos]
        rows = self._xpos_column.rows().tolist()
        if self._morphologies and rows[:known] != self._xpos_rows:
            self._morphologies = []
        self._xpos_rows = rows
        bundles, featured = self._bundles, bool(self._signature.features)
        for morphology in seen[len(self._morphologies) :]:
            cells: list[int] = []
            for tag, feats, xpos in morphology:
                row = self._with_tags(rows[xposes[xpos]], tag, feats) if self._tag_tests.count else rows[xposes[xpos]]
                cells += bundles[tag, feats if featured else ()], row
            self._morphologies.append(self._lists[tuple(cells)])
        return np.array(self._morphologies, np.int64)

    def _with_tags(self, row: int, tag: str, feats: Feats) -> int:
        return self._signature.tests.with_bits(row, self._tag_tests.masks[tag, feats])

    def made(self, reading: Reading) -> list[int]:
        """The first fields of a reading that a rule has made. Its bundle has yet to be interned."""
        tag, lemma, feats, xpos = reading
        number, signature = self._xposes[xpos], self._signature
        row = self._with_tags(self._xpos_column.rows().item(number), tag, feats)
        return [-self._bundles[tag, feats], signature.names[composed(lemma)], row, signature.faces.origin_of(reading)]

    def _bundle(self, reading: tuple[str, Feats]) -> int:
        signature = self._signature
        cells = [signature.category(composed(reading[0]))] + [0] * len(signature.features)
        for name, value in reading[1]:
            if (index := signature.features.get(composed(name))) is not None:
                cells[1 + index] = signature.names[composed(value)]
        return -self._lists[tuple(cells)]

    def _flagged_forms(self, table: Cells, words: Ints, bounds: Ints) -> Cells:
        """The rows of the words' forms, with a test for each place that a word has in the entries of a list."""
        tests = self._signature.tests
        rows: Cells = table[words, f.FORM_ROW]
        forms = self.lexicon.parts()[words, 0]
        places = np.arange(len(words)) + np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
        laid = np.zeros(len(words) + len(bounds), np.int32)
        for entries, gazetteer in self._signature.gazetteers.items():
            if len(self._entry_words.get(gazetteer, ())) != len(self._forms.texts) or not len(words):
                self._entry_words[gazetteer] = gazetteer.numbers(self._forms)
            laid[places] = self._entry_words[gazetteer][forms]
            for length, starts in gazetteer.occurrences(laid):
                first = places.searchsorted(starts)
                for index in range(length):
                    bit = 1 << tests.numbers[InEntry(entries, index, length)]
                    rows[first + index] = tests.all_with_bits(rows[first + index], bit)
        return rows
