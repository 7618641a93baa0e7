"""Counts the tag sequences among the words that no phrase has taken."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chunkwright.evaluation.variants import sentences_of
from chunkwright.model.analysis import Analysis
from chunkwright.model.errors import Progress
from chunkwright.model.words import Ints, Numbering

LONGEST, MOST = 4, 200


class Gap(NamedTuple):
    """The tags that each word of a sequence may have, how often it occurs, and where it first does."""

    tags: tuple[tuple[str, ...], ...]
    occurrences: int
    sentence: int
    start: int


class Coverage(NamedTuple):
    """Punctuation does not count. `gaps` go from the most words to the fewest."""

    words: int
    outside: int
    gaps: list[Gap]


def coverage(analysis: Analysis, progress: Progress) -> Coverage:
    corpus, loose = analysis.corpus, analysis.loose_words()
    spelled = np.array([any(map(str.isalnum, form)) for form in corpus.lexicon.forms.seen], bool)
    counts = spelled[corpus.lexicon.parts()[corpus.word_ids, 0]]
    positions = loose[counts[loose]]
    codes, tags = _tags_of(analysis, positions)
    sentences = sentences_of(corpus, positions)
    joined = np.append((np.diff(positions) == 1) & (np.diff(sentences) == 0), False)
    gaps, starts, keys = [], np.arange(len(codes)), codes
    for length in range(1, LONGEST + 1):
        progress(length / LONGEST)
        _, first, keys, found = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
        for chosen in np.argsort(-found, kind="stable")[:MOST].tolist():
            at = starts[first[chosen]]
            sequence, sentence = tuple(tags[code] for code in codes[at : at + length]), int(sentences[at])
            gaps.append(Gap(sequence, int(found[chosen]), sentence, int(positions[at] - corpus.bounds[sentence])))
        longer = joined[starts + length - 1]
        starts = starts[longer]
        keys = keys[longer] * len(tags) + codes[starts + length]
    gaps.sort(key=lambda gap: -gap.occurrences * len(gap.tags))
    return Coverage(int(counts.sum()), len(positions), gaps)


def _tags_of(analysis: Analysis, positions: Ints) -> tuple[NDArray[np.int64], list[tuple[str, ...]]]:
    """A number for the set of tags that each of these words has left, and those sets."""
    (numbers, tags), sets = analysis.tags(), Numbering[tuple[str, ...]]()
    return np.array([sets[tuple(sorted(each))] for each in tags], np.int64)[numbers[positions]], sets.seen
