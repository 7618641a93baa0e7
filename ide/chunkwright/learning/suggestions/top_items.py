"""The top items of a whole corpus at some point of the cascade, as columns."""

from functools import cached_property

import numpy as np

from chunkwright.language.patterns import fold
from chunkwright.learning.names import spellings
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus, offsets
from chunkwright.model.items import MARKER, PHRASE
from chunkwright.model.words import Ints, Numbering

EDGE = 0
"""The category of the place between two sentences, and the form or the child of an item that has none."""


class Forms:
    """A corpus's words without letter case: `values` has an index into `texts` for each."""

    def __init__(self, corpus: Corpus) -> None:
        numbering: Numbering[str] = Numbering()
        numbering[""]
        numbers = np.array([numbering[fold(form, "i")] for form in corpus.lexicon.forms.seen], np.int32)
        self.values: Ints = numbers[corpus.lexicon.parts()[:, 0][corpus.word_ids]]
        spelled = spellings(corpus.lexicon.forms.seen)
        self.texts = [spelled.get(text, text) for text in numbering.seen]


class TopItems:
    """Item n covers the words from `start[n]` to `start[n + 1]`. An ambiguous word counts as its first tag.

    `category` and `first_child` index `names`, and `form` the head word among `forms.texts`.
    """

    def __init__(self, analysis: Analysis, forms: Forms) -> None:
        columns, numbers = analysis.items.columns(), analysis.row
        self.forms = forms
        self.start: Ints = offsets(columns.width[numbers])
        self.is_phrase = columns.kind[numbers] == PHRASE
        children = np.append(columns.children, 0)[columns.child_start[numbers]]
        both = np.concatenate((numbers, np.where(self.is_phrase, children, 0)))
        used, inverse = np.unique(columns.label[both], return_inverse=True)
        known = [analysis.items.names.seen[number] for number in used.tolist()]
        self.names = sorted({"", *known})
        categories = np.array([self.names.index(name) for name in known], np.int32)[inverse]
        self.category: Ints = categories[: len(numbers)]
        self.first_child: Ints = categories[len(numbers) :]
        heads = forms.values.take(self.start[:-1] + columns.head[numbers], mode="clip")
        self.form: Ints = np.where(columns.kind[numbers] == MARKER, EDGE, heads).astype(np.int32)

    def __len__(self) -> int:
        return len(self.category)

    def locate(self, first: Ints, end: Ints) -> tuple[Ints, Ints]:
        """The first item and the end of each stretch of words: -1 for both where it cuts a phrase."""
        starts, ends = self._starting[first], self._ending[end]
        whole = (starts >= 0) & (ends > starts)
        return np.where(whole, starts, -1), np.where(whole, ends, -1)

    @cached_property
    def _solid(self) -> Ints:
        return np.flatnonzero(np.diff(self.start)).astype(np.int32)

    @cached_property
    def _starting(self) -> Ints:
        found = np.full(self.start[-1] + 1, -1, np.int32)
        found[self.start[self._solid]] = self._solid
        return found

    @cached_property
    def _ending(self) -> Ints:
        found = np.full(self.start[-1] + 1, -1, np.int32)
        found[self.start[self._solid + 1]] = self._solid + 1
        return found
