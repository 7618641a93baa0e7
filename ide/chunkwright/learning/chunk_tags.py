"""Chunks as one IOB2 tag a word, and back. Tag 0 is `O`; label n has the tags 2n + 1 (`B-`) and 2n + 2 (`I-`)."""

from collections.abc import Sequence

import numpy as np

from chunkwright.evaluation.scoring.units import Units
from chunkwright.model.analysis import PhraseTable
from chunkwright.model.corpus import ranges
from chunkwright.model.words import Ints

OUTSIDE = 0


def tag_names(labels: Sequence[str]) -> list[str]:
    return ["O", *(f"{prefix}-{label}" for label in labels for prefix in "BI")]


def tags_of(chunks: Units, labels: Sequence[str], words: int) -> Ints:
    """The tag of each of so many words. Chunks with other labels than these are left out."""
    numbers = {label: number for number, label in enumerate(labels)}
    label = np.array([numbers.get(name, -1) for name in chunks.labels], np.int32)[chunks.label]
    chosen = (label >= 0) & (chunks.second > chunks.first)
    first, widths, label = chunks.first[chosen], (chunks.second - chunks.first)[chosen], label[chosen]
    tags = np.full(words, OUTSIDE, np.int32)
    tags[ranges(first, widths)] = np.repeat(2 * label + 2, widths)
    tags[first] -= 1
    return tags


def chunks_of(tags: Ints, bounds: Ints, labels: Sequence[str]) -> PhraseTable:
    """As conlleval reads tags: an `I-` that continues nothing begins a chunk. `bounds` are the sentences' starts."""
    label = (tags - 1) // 2
    breaks = np.ones(len(tags) + 1, np.bool_)
    breaks[1:-1] = (label[1:] != label[:-1]) | (tags[1:] % 2 == 1)
    breaks[bounds] = True
    edges = np.flatnonzero(breaks).astype(np.int32)
    inside = label[edges[:-1]] >= 0
    start, end = edges[:-1][inside], edges[1:][inside]
    no_rule = np.full(len(start), len(labels), np.int32)
    return PhraseTable(start, end, end - 1, label[start], no_rule, np.zeros_like(start), [*labels, ""])


def most_frequent(keys: Ints, tags: Ints, size: int) -> Ints:
    """For each key below `size` the tag that it has most often: the lowest of equals, and `O` for an unseen key."""
    width = int(tags.max(initial=0)) + 1
    counts = np.bincount(keys.astype(np.int64) * width + tags, minlength=size * width)
    best: Ints = counts.reshape(size, width).argmax(axis=1).astype(np.int32)
    return best
