"""Two simple chunkers to compare a grammar with: the most frequent chunk tag, and Church's noun-group bracketer.

The first is the baseline of the CoNLL-2000 shared task (Tjong Kim Sang and Buchholz). The second is from Church, "A
stochastic parts program and noun phrase parser for unrestricted text", 1988. Both see only tags, and so show how much
of a grammar's score the tags alone would give.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chunkwright.evaluation.scoring.scores import Counts, Score, Scorer
from chunkwright.language.patterns import fold
from chunkwright.learning.chunk_tags import OUTSIDE, chunks_of, most_frequent, tags_of
from chunkwright.learning.learner import annotated
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress, input_error
from chunkwright.model.words import Ints, Numbering

NOUN_GROUPS = ("NP", "NG", "GN", "NC", "NX", "SN")
"""The first of these labels that the gold has is taken for its noun groups."""

FOLDS = 10
_BEGIN, _INSIDE = 1, 2
_NONE_OUTSIDE, _OPEN, _CLOSE, _CLOSE_OPEN, _NONE_INSIDE = range(5)


class ChunkerScore(NamedTuple):
    """A row to show beside a grammar's scores. With a `label`, only chunks with that label count."""

    name: str
    label: str | None
    counts: Counts

    @property
    def title(self) -> str:
        return f"{self.name}, {self.label} only" if self.label else self.name

    def as_json(self) -> dict[str, Any]:
        return {"name": self.name, "label": self.label} | self.counts.as_json()


class _Text(NamedTuple):
    """For each word: its part of speech (from 1), its chunk tag, and its sentence."""

    parts: Ints
    tags: Ints
    sentences: Ints

    def where(self, chosen: NDArray[np.bool_]) -> "_Text":
        return _Text(*(column[chosen] for column in self))


_Chunker = Callable[[_Text, _Text, int], Ints]


def comparison_rows(
    scorer: Scorer, training: Corpus | None = None, progress: Progress = lambda share: None
) -> list[ChunkerScore]:
    """Scores both chunkers on the scorer's gold. Without `training`, each tenth is chunked from the other nine.

    Raises InputError if the gold or the training text has no chunks, or too few.
    """
    if scorer.kind == "dependencies":
        raise input_error("this gold has dependencies, and no chunks for other chunkers to find", scorer.corpus.file)
    teacher = Scorer(annotated(scorer.corpus if training is None else training), outermost=True)
    labels = sorted(label for label in teacher.gold.used_labels() if scorer.only is None or label in scorer.only)
    parts: Numbering[frozenset[str]] = Numbering()
    chunks = scorer if scorer.kind == "chunks" else Scorer(scorer.corpus, outermost=True)

    def run(chunker: _Chunker, labels: list[str], done: float) -> Score:
        text = _text(chunks, labels, parts)
        if training is not None:
            tags = chunker(_text(teacher, labels, parts), text, len(parts) + 1)
        else:
            tags = _cross_validated(chunker, text, len(parts) + 1, lambda share: progress(done + share / 2))
        return scorer.score_table(chunks_of(tags, scorer.corpus.bounds, labels))

    frequent = run(_most_frequent_tag, labels, 0)
    rows = [ChunkerScore("most frequent tag", None, frequent.total)]
    if noun := next((label for label in NOUN_GROUPS if label in labels and label in frequent.labels), None):
        if len(labels) > 1:
            rows.append(ChunkerScore("most frequent tag", noun, frequent.labels[noun]))
        rows.append(
            ChunkerScore("Church's bracketer", noun, run(_church, [noun], 0.5).labels.get(noun, Counts(0, 0, 0)))
        )
    return rows


def _text(scorer: Scorer, labels: list[str], parts: Numbering[frozenset[str]]) -> _Text:
    lexicon = scorer.corpus.lexicon
    numbers = [parts[frozenset(fold(tag, "") for tag, _, _ in readings)] + 1 for readings in lexicon.morphologies.seen]
    found = np.array(numbers, np.int32)[lexicon.parts()[:, 2][scorer.corpus.word_ids]]
    return _Text(found, tags_of(scorer.gold, labels, len(found)), scorer.sentence_of)


def _cross_validated(chunker: _Chunker, text: _Text, size: int, progress: Progress) -> Ints:
    folds = text.sentences.astype(np.int64) * FOLDS // (text.sentences.max() + 1)
    tags = np.zeros_like(text.tags)
    for number in np.unique(folds).tolist():
        progress(number / FOLDS)
        tags[folds == number] = chunker(text.where(folds != number), text.where(folds == number), size)
    return tags


def _most_frequent_tag(training: _Text, text: _Text, size: int) -> Ints:
    return most_frequent(training.parts, training.tags, size)[text.parts]


def _church(training: _Text, text: _Text, size: int) -> Ints:
    """The likeliest well-formed brackets, where each gap's bracket depends on the two tags beside it."""
    parts, places = _with_edges(training)
    tags = np.full(len(parts), OUTSIDE)
    tags[places] = training.tags
    opens, was_inside = tags[1:] == _BEGIN, tags[:-1] != OUTSIDE
    gaps = np.where(tags[1:] == _INSIDE, _NONE_INSIDE, opens * _OPEN + was_inside * _CLOSE)
    pairs = parts[:-1].astype(np.int64) * size + parts[1:]
    parts, places = _with_edges(text)
    wanted, of_gap = np.unique(parts[:-1].astype(np.int64) * size + parts[1:], return_inverse=True)
    # An unseen pair of tags falls back on what each tag does alone.
    alone = (_tally(pairs // size, gaps, wanted // size) + 0.1) * (_tally(pairs % size, gaps, wanted % size) + 0.1)
    alone /= np.bincount(gaps, minlength=5) + 1
    counts = _tally(pairs, gaps, wanted) + alone / alone.sum(axis=1, keepdims=True)
    chances = np.log(counts / counts.sum(axis=1, keepdims=True))
    chances[np.ix_(wanted % size == 0, [_OPEN, _CLOSE_OPEN, _NONE_INSIDE])] = -np.inf
    return _best_path(chances.tolist(), of_gap.tolist())[places - 1]


def _with_edges(text: _Text) -> tuple[Ints, Ints]:
    """The parts of speech with a 0 before and after each sentence, and the place of each word among them."""
    places = (np.arange(len(text.parts)) + np.cumsum(np.diff(text.sentences, prepend=-1) > 0)).astype(np.int32)
    parts = np.zeros(places.max(initial=0) + 2, np.int32)
    parts[places] = text.parts
    return parts, places


def _tally(keys: NDArray[np.int64], gaps: NDArray[np.int64], wanted: NDArray[np.int64]) -> NDArray[np.float64]:
    """For each wanted key, how often it came with each kind of gap."""
    cells, asked = np.sort(keys * 5 + gaps), wanted[:, None] * 5 + np.arange(5)
    return (np.searchsorted(cells, asked, "right") - np.searchsorted(cells, asked)).astype(np.float64)


def _best_path(chances: list[list[float]], gaps: list[int]) -> Ints:
    """Viterbi's search over two states, outside and inside a noun group. Gives the tag after each gap."""
    outside, inside = 0.0, -np.inf
    steps = []
    for gap in gaps:
        stay_out, opening, closing, both, stay_in = chances[gap]
        out = max((outside + stay_out, _NONE_OUTSIDE), (inside + closing, _CLOSE))
        within = max((outside + opening, _OPEN), (inside + both, _CLOSE_OPEN), (inside + stay_in, _NONE_INSIDE))
        outside, inside = out[0], within[0]
        steps.append((out[1], within[1]))
    tags, is_inside = [], False
    for step in reversed(steps):
        kind = step[is_inside]
        tags.append(OUTSIDE if not is_inside else _INSIDE if kind == _NONE_INSIDE else _BEGIN)
        is_inside = kind >= _CLOSE
    return np.array(tags[::-1], np.int32)
