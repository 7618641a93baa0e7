"""A text as columns of numbers."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from chunkwright.model.origins import ChosenOrigins, starts_of_documents
from chunkwright.model.sentences import Annotation, Origin, Sentence
from chunkwright.model.words import Ints, Lexicon, Word

GoldKind = Literal["chunks", "brackets", "dependencies"]
"""What a file's annotation covers: outermost phrases only, all phrases, or one labelled head a word."""


@dataclass(frozen=True, eq=False, repr=False)
class Corpus:
    """Sentences that never change. Sentence n is `word_ids[bounds[n]:bounds[n + 1]]`.

    `lines` and `origins` have one entry a sentence. A batch of a longer text has `skipped` sentences before it.
    With `dependencies` as gold, each arc is a `Relation(DEPREL, (dependent, head))`; roots have none.
    """

    lexicon: Lexicon
    word_ids: Ints
    bounds: Ints
    lines: Ints
    origins: Sequence[Origin | None]
    file: str = ""
    format: str = ""
    gold_kind: GoldKind | None = None
    skipped: int = 0

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def __repr__(self) -> str:
        return f"<Corpus {self.file!r}: {len(self)} sentences, {len(self.word_ids)} words>"

    def __iter__(self) -> Iterator[Sentence]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: int) -> Sentence:
        index = range(len(self))[index]
        origin = self.origins[index]
        gold = origin.gold if origin and origin.gold else Annotation()
        words = tuple([self.lexicon.words[number] for number in self.ids_of(index)])
        return Sentence(
            self.sentence_id(index), words, gold.phrases, gold.relations, gold.markers, gold.templates, origin
        )

    def ids_of(self, index: int) -> list[int]:
        ids: list[int] = self.word_ids[self.bounds[index] : self.bounds[index + 1]].tolist()
        return ids

    def sentence_id(self, index: int) -> str:
        origin = self.origins[index]
        return origin.id if origin and origin.id is not None else str(self.skipped + index + 1)

    def select(self, indices: Sequence[int] | Ints) -> "Corpus":
        """Just these sentences, sharing the lexicon. Unnamed sentences are numbered on from the first."""
        chosen = np.asarray(indices, np.int32)
        starts = self.bounds[chosen]
        lengths = self.bounds[chosen + 1] - starts
        return Corpus(
            self.lexicon,
            self.word_ids[ranges(starts, lengths)],
            offsets(lengths),
            self.lines[chosen],
            ChosenOrigins(self.origins, chosen),
            self.file,
            self.format,
            self.gold_kind,
            self.skipped + (int(chosen[0]) if len(chosen) else 0),
        )


def sentence_alone(corpus: Corpus, index: int) -> Corpus:
    """With a lexicon of just its own words, so that a grammar need not test the others."""
    if len(corpus) == 1 and len(corpus.lexicon) <= len(corpus.word_ids):
        return corpus
    builder, words = CorpusBuilder(corpus.file, corpus.format, skipped=corpus.skipped + index), corpus.lexicon.words
    builder.gold_kind = corpus.gold_kind
    builder.add([words[number] for number in corpus.ids_of(index)], int(corpus.lines[index]), corpus.origins[index])
    return builder.build()


def document_starts(corpus: Corpus) -> list[int]:
    """The indices of the sentences that the input marks as the start of a document."""
    return starts_of_documents(corpus.origins)


def is_retagged(corpus: Corpus) -> bool:
    first = corpus.origins[0] if len(corpus) else None
    return bool(first and first.gold and first.gold.words)


def with_gold_tags(corpus: Corpus) -> Corpus:
    """The corpus with the tags that it came with. Unless it was tagged afresh, that is the corpus itself."""
    if not is_retagged(corpus):
        return corpus
    lexicon = Lexicon()
    words = [word for origin in corpus.origins if origin and origin.gold for word in origin.gold.words]
    return replace(corpus, lexicon=lexicon, word_ids=np.array(list(map(lexicon.add, words)), np.int32))


def offsets(lengths: Ints) -> Ints:
    """Where each of several stretches starts when they are laid end to end, and where the last one ends."""
    result = np.zeros(len(lengths) + 1, np.int32)
    np.cumsum(lengths, out=result[1:])
    return result


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """The concatenation of `range(start, start + length)` for each pair."""
    laid = offsets(lengths)
    result: Ints = np.repeat(starts - laid[:-1], lengths) + np.arange(laid[-1], dtype=np.int32)
    return result


class CorpusBuilder:
    """Collects sentences. Batches of one text may share a lexicon, so that work on a word is done once."""

    def __init__(self, file: str = "", format: str = "", lexicon: Lexicon | None = None, skipped: int = 0) -> None:
        self.file, self.format, self.skipped = file, format, skipped
        self.lexicon = Lexicon() if lexicon is None else lexicon
        self.gold_kind: GoldKind | None = None
        self.word_ids = array("i")
        self._bounds = array("i", [0])
        self._lines = array("i")
        self._origins: list[Origin | None] = []

    def __len__(self) -> int:
        return len(self._origins)

    def add(self, words: Iterable[Word], line: int = 0, origin: Origin | None = None) -> None:
        self.add_ids(map(self.lexicon.add, words), line, origin)

    def add_ids(self, word_ids: Iterable[int], line: int = 0, origin: Origin | None = None) -> None:
        self.word_ids.extend(word_ids)
        self._bounds.append(len(self.word_ids))
        self._lines.append(line)
        self._origins.append(origin)

    def build(self) -> Corpus:
        ids, bounds, lines = (np.array(column, np.int32) for column in (self.word_ids, self._bounds, self._lines))
        return Corpus(
            self.lexicon, ids, bounds, lines, self._origins[:], self.file, self.format, self.gold_kind, self.skipped
        )


@dataclass
class Inventory:
    """The tags, features and values of a text, each with the number of readings that have it."""

    tags: Counter[str] = field(default_factory=Counter)
    values: defaultdict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))

    def add(self, corpus: Corpus) -> "Inventory":
        morphologies = corpus.lexicon.morphologies.seen
        counts = np.bincount(corpus.lexicon.parts()[:, 2][corpus.word_ids])
        for number in np.flatnonzero(counts).tolist():
            count = int(counts[number])
            for tag, feats, _ in morphologies[number]:
                self.tags[tag] += count
                for name, value in feats:
                    self.values[name][value] += count
        return self

    def include(self, other: "Inventory") -> None:
        self.tags.update(other.tags)
        for name, values in other.values.items():
            self.values[name].update(values)
