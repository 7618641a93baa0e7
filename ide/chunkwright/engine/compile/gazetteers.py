"""Finds where the entries of word lists occur in a text, before any level runs.

An entry of several words is not spelled out in an automaton. Its words are flagged in the text instead, and the
automaton only asks for the flags, so its size does not depend on the list's.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from chunkwright.engine.compile.columns import TextColumn
from chunkwright.language.patterns import Entries
from chunkwright.model.words import Ints, Numbering


class Gazetteer:
    """A trie in arrays. An edge's code is its node times `size`, plus its word's number; word 0 is in no entry."""

    def __init__(self, entries: Entries) -> None:
        self._flags = entries.flags
        self.words: Numbering[Any] = Numbering()
        self.words[None]
        lengths = np.array(list(map(len, entries.entries)), np.int64)
        flat = np.array([self.words[word] for entry in entries.entries for word in entry], np.int64)
        self.size = len(self.words)
        self.lengths: list[int] = np.unique(lengths).tolist()
        self._depths = []
        places, nodes = np.cumsum(lengths) - lengths, np.zeros(len(lengths), np.int64)
        while len(places):
            codes, nodes = np.unique(nodes * self.size + flat[places], return_inverse=True)
            lengths = lengths - 1
            ends = np.zeros(len(codes), np.bool_)
            ends[nodes[lengths == 0]] = True
            self._depths.append((codes, ends))
            places, nodes, lengths = places[lengths > 0] + 1, nodes[lengths > 0], lengths[lengths > 0]

    def numbers(self, forms: TextColumn) -> Ints:
        """Each form's number among the entries' words."""
        numbers = np.zeros(len(forms.texts), np.int32)
        found = forms.find(self.words, self._flags, 0, len(numbers))
        numbers[[place for place, _ in found]] = [self.words[form] for _, form in found]
        return numbers

    def occurrences(self, row: Ints) -> Iterator[tuple[int, Ints]]:
        """Each length, with the positions at which an entry of that length starts. The row ends with a 0."""
        if not self._depths:
            return
        first = np.full(self.size, -1, np.int32)
        first[self._depths[0][0]] = np.arange(len(self._depths[0][0]))
        listed = row > 0
        starts = np.flatnonzero(listed[:-1] & listed[1:])
        nodes = first.take(row[starts])
        starts, nodes = starts[nodes >= 0], nodes[nodes >= 0]
        for depth, (codes, ends) in enumerate(self._depths[1:], 1):
            wanted = nodes.astype(np.int64) * self.size + row[starts + depth]
            places = np.minimum(np.searchsorted(codes, wanted), len(codes) - 1)
            known = codes[places] == wanted
            starts, nodes = starts[known], places[known].astype(np.int32)
            if ends[nodes].any():
                yield depth + 1, starts[ends[nodes]].astype(np.int32)
