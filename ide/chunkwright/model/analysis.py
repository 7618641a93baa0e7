"""What a grammar made of a corpus: arrays, from which sentences are built on request."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chunkwright.model.corpus import Corpus, document_starts
from chunkwright.model.errors import Diagnostic
from chunkwright.model.faces import Faces
from chunkwright.model.memo import Memo
from chunkwright.model.sentences import Marker, Phrase, Presentation, Relation, Sentence, Template
from chunkwright.model.templates import Document
from chunkwright.model.words import Ints, Numbering, Reading, Word


class Nodes(NamedTuple):
    """Phrases and markers as columns, from left to right, outer before inner. A marker has `start == end`."""

    start: Ints
    end: Ints
    head: Ints
    label: Ints
    rule: Ints
    depth: Ints
    face: Ints
    sentence: Ints

    def where(self, chosen: np.typing.NDArray[np.bool_] | Ints | slice) -> "Nodes":
        return Nodes._make(column[chosen] for column in self)


class PhraseTable(NamedTuple):
    """Phrases as columns, shallowest first. Labels and rules index `names`."""

    start: Ints
    end: Ints
    head: Ints
    label: Ints
    rule: Ints
    depth: Ints
    names: Sequence[str]


class RelationTable(NamedTuple):
    """Relations as columns, each sentence's in the order in which rules made them. `args` are padded with -1."""

    type: Ints
    rule: Ints
    args: Ints


class Matches(NamedTuple):
    """Where one rule fired."""

    start: Ints
    end: Ints


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """A corpus after some or all levels of a grammar. It never changes, and any thread may read it.

    `corpus` is the input as the grammar read it, after its tagsets and lexicons. Positions count its words, and labels,
    types and rules are numbers of `names`. `fired` has each match's rule, start and end, and whether it changed
    anything. `templates` come with their sentence's index.
    """

    corpus: Corpus
    faces: Faces
    word_faces: Ints
    nodes: Nodes
    relation_table: RelationTable
    fired: Ints
    templates: tuple[tuple[int, Template], ...]
    presentation: Presentation
    warnings: tuple[Diagnostic, ...] = ()

    def __len__(self) -> int:
        return len(self.corpus)

    def __repr__(self) -> str:
        return f"<Analysis of {self.corpus!r}>"

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __iter__(self) -> Iterator[Sentence]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: int) -> Sentence:
        index = range(len(self))[index]
        corpus, names, restored = self.corpus, self.names.seen, self._restored
        ids, words, first = corpus.ids_of(index), corpus.lexicon.words, corpus.bounds.item(index)
        faces = zip(ids, self.word_faces[first : first + len(ids)].tolist(), strict=True)
        tokens = [Word(words[word].form, restored[word, face]) if face else words[word] for word, face in faces]
        phrases: list[Phrase] = []
        markers: list[Marker] = []
        around: dict[int, int] = {}
        mine = slice(*self._node_bounds[index : index + 2])
        for start, end, head, label, rule, depth, face, _ in zip(
            *[it[mine].tolist() for it in self.nodes], strict=True
        ):
            if start == end:
                markers.append(Marker(names[label], start - first, names[rule], depth, around.get(depth - 1)))
                continue
            around[depth] = len(phrases)
            feats = tuple(dict.fromkeys([reading.feats for reading in restored[ids[head - first], face]]))
            phrases.append(Phrase(names[label], start - first, end - first, head - first, names[rule], feats, depth))
        return Sentence(
            corpus.sentence_id(index),
            tuple(tokens),
            tuple(phrases),
            self.relations(index),
            tuple(markers),
            tuple(self._templates.get(index, ())),
            corpus.origins[index],
        )

    @property
    def names(self) -> Numbering[str]:
        return self.faces.names

    def readings(self, word: int, face: int) -> tuple[Reading, ...]:
        """Those of an item with this face, whose head is this word of the lexicon."""
        return self.faces.readings(self.corpus.lexicon.words[word], face)

    def relations(self, index: int) -> tuple[Relation, ...]:
        """A sentence's relations, in the order in which rules made them."""
        mine, first, names = (
            slice(*self._relation_bounds[index : index + 2]),
            self.corpus.bounds.item(index),
            self.names,
        )
        return tuple(
            Relation(names.seen[kind], tuple([arg - first for arg in args if arg >= 0]), names.seen[rule])
            for kind, rule, args in zip(*[column[mine].tolist() for column in self.relation_table], strict=True)
        )

    def count(self, label: str) -> int:
        """The number of phrases with this label, at any depth."""
        nodes = self.nodes
        return int(np.count_nonzero((nodes.label == self.names.get(label, -1)) & (nodes.start < nodes.end)))

    @cached_property
    def phrases(self) -> Nodes:
        solid = self.nodes.start < self.nodes.end
        return self.nodes if solid.all() else self.nodes.where(solid)

    def phrase_table(self, outermost: bool = False) -> PhraseTable:
        depths = self.phrases.depth
        order = np.flatnonzero(depths == 0) if outermost else np.argsort(depths.astype(np.uint8), kind="stable")
        start, end, head, label, rule, depth = (column[order] for column in self.phrases[:6])
        return PhraseTable(start, end, head, label, rule, depth, self.names.seen)

    def loose_words(self) -> Ints:
        """The positions of the words that are in no phrase."""
        size, phrases = len(self.word_faces) + 1, self.phrases
        around = np.cumsum(np.bincount(phrases.start, minlength=size) - np.bincount(phrases.end, minlength=size))
        return np.flatnonzero(around[:-1] == 0).astype(np.int32)

    def tags(self) -> tuple[Ints, list[tuple[str, ...]]]:
        """A number for the tags that each word has left, in the input's order, and the tags for each number."""
        words, found = self.corpus.word_ids, Numbering[tuple[str, ...]]()
        keys = self.corpus.lexicon.parts()[words, 2].astype(np.int64) << 32 | self.word_faces
        _, first, which = np.unique(keys, return_index=True, return_inverse=True)
        examples = map(self.readings, words[first].tolist(), self.word_faces[first].tolist())
        numbers = [found[tuple(dict.fromkeys([reading.tag for reading in readings]))] for readings in examples]
        return np.array(numbers, np.int32)[which], found.seen

    @cached_property
    def matches(self) -> Mapping[str, Matches]:
        """For each rule that fired."""
        return self._by_rule(self.fired)

    @cached_property
    def effective(self) -> Mapping[str, Matches]:
        """Just the matches that changed something, which are those that users count."""
        return self._by_rule(self.fired[self.fired[:, 3] != 0])

    def _by_rule(self, fired: Ints) -> Mapping[str, Matches]:
        rules, starts, ends, _ = fired.T
        order = np.argsort(rules.astype(np.int64) << 32 | starts, kind="stable")
        rules, starts, ends = rules[order], starts[order], ends[order]
        bounds = [*np.flatnonzero(np.diff(rules, prepend=-1)).tolist(), len(rules)]
        return {self.names.seen[rules[a]]: Matches(starts[a:b], ends[a:b]) for a, b in pairwise(bounds)}

    @cached_property
    def _restored(self) -> Memo[tuple[int, int], tuple[Reading, ...]]:
        faces, words = self.faces, self.corpus.lexicon.words
        return Memo(lambda pair: faces.readings(words[pair[0]], pair[1]))

    @cached_property
    def _node_bounds(self) -> Ints:
        return self.nodes.sentence.searchsorted(np.arange(len(self) + 1)).astype(np.int32)

    @cached_property
    def _relation_bounds(self) -> Ints:
        return np.maximum.accumulate(self.relation_table.args[:, 0]).searchsorted(self.corpus.bounds).astype(np.int32)

    @cached_property
    def _templates(self) -> dict[int, list[Template]]:
        """By sentence, and merged within each document."""
        keys = self.presentation.template_keys
        starts = document_starts(self.corpus) if keys else []
        documents: dict[int, Document] = {}
        for index, template in self.templates:
            documents.setdefault(bisect_right(starts, index), Document(keys)).add(index, template)
        return {index: found for each in documents.values() for index, found in each.by_sentence().items()}
