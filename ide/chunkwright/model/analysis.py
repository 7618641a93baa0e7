"""What a grammar made of a corpus: arrays, from which sentences are built on request."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from chunkwright.model.corpus import Corpus, document_starts, offsets, ranges
from chunkwright.model.errors import Diagnostic
from chunkwright.model.items import MARKER, PHRASE, Face, Item, Items
from chunkwright.model.links import Links, standing
from chunkwright.model.sentences import Marker, Phrase, Presentation, Relation, Sentence, Template
from chunkwright.model.templates import Document
from chunkwright.model.words import Ints, Reading, Word


class PhraseTable(NamedTuple):
    """Phrases as columns, shallowest first. Positions count the corpus's words; labels and rules index `names`."""

    start: Ints
    end: Ints
    head: Ints
    label: Ints
    rule: Ints
    depth: Ints
    names: Sequence[str]


class Placed(NamedTuple):
    """Items at every depth, shallowest first, with the position of each one's first word."""

    item: Ints
    start: Ints
    depth: Ints


class Matches(NamedTuple):
    """Where one rule fired, as positions among the corpus's words."""

    start: Ints
    end: Ints


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """A corpus after some or all levels of a grammar. It never changes, and any thread may read it.

    `row` holds the top items of all sentences, with a 0 before and after each sentence. `corpus` is the input
    as the grammar read it, after its tagsets and lexicons. `restore` gives a word's whole readings under a face.
    `templates` come with their sentence's index. `matches` says where each rule fired, by rule name.
    """

    corpus: Corpus
    items: Items
    row: Ints
    restore: Callable[[int, Face], tuple[Reading, ...]]
    links: tuple[Links, ...]
    templates: tuple[tuple[int, Template], ...]
    matches: Mapping[str, Matches]
    presentation: Presentation
    warnings: tuple[Diagnostic, ...] = ()

    def __len__(self) -> int:
        return len(self.corpus)

    def __repr__(self) -> str:
        return f"<Analysis of {self.corpus!r}>"

    def __iter__(self) -> Iterator[Sentence]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: int) -> Sentence:
        index = range(len(self))[index]
        corpus, restore = self.corpus, self.restore
        ids, words = corpus.ids_of(index), corpus.lexicon.words
        tokens: list[Word] = []
        phrases: list[Phrase] = []
        markers: list[Marker] = []
        pending: list[tuple[Item, int, int | None]] = [(item, 0, None) for item in reversed(self.top_items(index))]
        while pending:
            item, depth, parent = pending.pop()
            face, at = item.face, len(tokens)
            if face.kind == PHRASE:
                feats = tuple(dict.fromkeys([reading.feats for reading in restore(ids[at + item.head], face)]))
                pending += [(child, depth + 1, len(phrases)) for child in reversed(item.children)]
                phrases.append(Phrase(face.label, at, at + item.width, at + item.head, item.stamp[0], feats, depth))
            elif face.kind == MARKER:
                markers.append(Marker(face.label, at, item.stamp[0], depth, parent))
            else:
                tokens.append(Word(words[ids[at]].form, restore(ids[at], face)))
        return Sentence(
            corpus.sentence_id(index),
            tuple(tokens),
            tuple(phrases),
            self.relations(index),
            tuple(markers),
            tuple(self._templates.get(index, ())),
            corpus.origins[index],
        )

    def top_items(self, index: int) -> list[Item]:
        numbers = self.row[self._edges[index] + 1 : self._edges[index + 1]]
        return [self.items.items[number] for number in numbers.tolist()]

    def relations(self, index: int) -> tuple[Relation, ...]:
        """A sentence's relations, in the order in which rules made them."""
        if not self.links:
            return ()
        links, order, bounds = self._links_by_sentence
        first = int(self.corpus.bounds[index])
        mine = order[bounds[index] : bounds[index + 1]]
        names = self.items.names.seen
        return tuple(
            Relation(names[kind], tuple([arg - first for arg in args if arg >= 0]), names[rule])
            for kind, args, rule in zip(
                links.type[mine].tolist(), links.args[mine].tolist(), links.rule[mine].tolist(), strict=True
            )
        )

    @cached_property
    def relation_table(self) -> Links:
        """All relations as columns, in the order in which rules made them. Types and rules index `items.names`."""
        return standing(self.links)

    def count(self, label: str) -> int:
        """The number of phrases with this label, at any depth."""
        table = self.phrase_table()
        return int(np.count_nonzero(table.label == self.items.names.get(label, -1)))

    def phrase_table(self, outermost: bool = False) -> PhraseTable:
        columns, (numbers, starts, depths) = self.items.columns(), self.placed(PHRASE, outermost)
        ends, heads = starts + columns.width[numbers], starts + columns.head[numbers]
        labels, rules = columns.label[numbers], columns.rule[numbers]
        return PhraseTable(starts, ends, heads, labels, rules, depths, self.items.names.seen)

    def placed(self, kind: int, outermost: bool = False) -> Placed:
        """All the words, all the phrases or all the markers; with `outermost`, only those outside any phrase."""
        columns = self.items.columns()
        numbers = self.row[self.row != 0]
        starts = offsets(columns.width[numbers])[:-1]
        layers: list[tuple[Ints, ...]] = []
        while True:
            kinds = columns.kind[numbers]
            chosen = np.flatnonzero(kinds == kind)
            layers.append((numbers[chosen], starts[chosen], np.full(len(chosen), len(layers), np.int32)))
            chosen = chosen if kind == PHRASE else np.flatnonzero(kinds == PHRASE)
            if outermost or not len(chosen):
                return Placed(*map(np.concatenate, zip(*layers, strict=True)))
            numbers, starts = numbers[chosen], starts[chosen]
            counts = columns.child_start[numbers + 1] - columns.child_start[numbers]
            shifts = np.repeat(starts - offsets(columns.width[numbers])[:-1], counts)
            numbers = columns.children[ranges(columns.child_start[numbers], counts)]
            starts = shifts + offsets(columns.width[numbers])[:-1]

    @cached_property
    def _edges(self) -> Ints:
        return np.flatnonzero(self.row == 0).astype(np.int32)

    @cached_property
    def _links_by_sentence(self) -> tuple[Links, Ints, Ints]:
        links = self.relation_table
        sentences = np.searchsorted(self.corpus.bounds, links.args[:, 0], "right") - 1
        order = np.argsort(sentences, kind="stable").astype(np.int32)
        return links, order, np.searchsorted(sentences[order], np.arange(len(self) + 1)).astype(np.int32)

    @cached_property
    def _templates(self) -> dict[int, list[Template]]:
        """By sentence, and merged within each document."""
        keys = self.presentation.template_keys
        starts = document_starts(self.corpus) if keys else []
        documents: dict[int, Document] = {}
        for index, template in sorted(self.templates, key=lambda placed: placed[0]):
            documents.setdefault(bisect_right(starts, index), Document(keys)).add(index, template)
        return {index: found for each in documents.values() for index, found in each.by_sentence().items()}
