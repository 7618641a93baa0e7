"""The top items of a whole corpus at some point of the cascade, as columns."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from chunkwright.language.patterns import fold
from chunkwright.learning.names import spellings
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus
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

    `category` and `first_child` index `names`, and `form` the head word among `forms.texts`. So does `first_word`, for
    a phrase whose first child is a word.
    """

    def __init__(self, analysis: Analysis, forms: Forms) -> None:
        self.forms, nodes, bounds = forms, analysis.nodes, analysis.corpus.bounds
        (tag_numbers, tags), labels = analysis.tags(), analysis.names.seen
        used = np.unique(nodes.label).tolist()
        self.names = sorted({"", *(min(each) for each in tags), *(labels[label] for label in used)})
        of_word = np.array([self.names.index(min(each)) for each in tags], np.int32)[tag_numbers]
        of_label = np.zeros(len(labels), np.int32)
        of_label[used] = [self.names.index(labels[label]) for label in used]
        top, loose = np.flatnonzero(nodes.depth == 0).astype(np.int32), analysis.loose_words()
        outer, inner = nodes.where(top), nodes.where(np.minimum(top + 1, len(nodes.start) - 1).astype(np.int32))
        solid, nested = outer.start < outer.end, (inner.depth == 1) & (inner.start == outer.start)
        firsts = np.where(nested, of_label[inner.label], of_word.take(outer.start, mode="clip"))
        heads = np.where(solid, forms.values.take(outer.head, mode="clip"), EDGE)
        # The items are the edges of sentences, then the outermost phrases and markers, then the words outside those.
        sentences = np.concatenate((np.arange(len(bounds)), outer.sentence, bounds.searchsorted(loose, "right") - 1))
        starts = np.concatenate((bounds, outer.start, loose))
        order = np.lexsort((starts, sentences))

        def column(of_nodes: NDArray[np.generic], of_words: Ints | int) -> Ints:
            parts = np.full(len(bounds), EDGE), of_nodes, np.broadcast_to(of_words, len(loose))
            return np.concatenate(parts).astype(np.int32)[order]

        self.start: Ints = np.append(starts[order], bounds[-1]).astype(np.int32)
        self.is_phrase = column(solid, 0) > 0
        self.category, self.first_child = column(of_label[outer.label], of_word[loose]), column(firsts * solid, EDGE)
        self.form = column(heads, forms.values[loose])
        self.first_word = column(forms.values.take(outer.start, mode="clip") * (solid & ~nested), EDGE)

    def __len__(self) -> int:
        return len(self.category)

    def holding(self, words: Ints) -> Ints:
        """The item that each word is in."""
        return (np.searchsorted(self.start, words, "right") - 1).astype(np.int32)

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
