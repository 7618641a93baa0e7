"""Transformation-based learning, from a gold corpus to rules and a learning curve.

Chunking is treated as tagging: each word starts with a chunk tag, and the rule that mends most errors is added again
and again (Brill, "Transformation-based error-driven learning and natural language processing", 1995; Ramshaw and
Marcus, "Text chunking using transformation-based learning", 1995). Unlike a model's weights, the result is an ordered
list of rules, which `writing.py` turns into a grammar that can be read and edited.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chunkwright.evaluation.scoring.scores import Counts, Scorer
from chunkwright.language.patterns import OneOf, Test
from chunkwright.learning.attributes import UNTAGGED, Attribute, attribute
from chunkwright.learning.chunk_tags import chunks_of, most_frequent, tag_names, tags_of
from chunkwright.learning.start import Start, run_start
from chunkwright.learning.templates import FEATURE, RuleTemplate, TemplateTest, load_templates
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress, input_error
from chunkwright.model.words import Ints

FEWEST_CHUNKS = 20
FEWEST_HELD_OUT = 5
"""A score on fewer sentences would say nothing, so they are learned from instead."""


@dataclass(frozen=True)
class Options:
    """`held_out` is the share of the sentences, taken from the end, that is only scored."""

    templates: Sequence[RuleTemplate] | None = None
    start: Start | None = None
    least_gain: int = 2
    most_rules: int | None = None
    held_out: float = 0.05


class Point(NamedTuple):
    """The chunk scores after so many rules."""

    rules: int
    training: Counts
    held_out: Counts | None


class LearnedRule(NamedTuple):
    """A test of None asks for the place just outside the sentence. The counts are of words in the training text."""

    tests: tuple[tuple[TemplateTest, Test | None], ...]
    new: str
    fixed: int
    broken: int


def annotated(corpus: Corpus) -> Corpus:
    """The sentences that have gold chunks, or that are known to have none. Raises InputError if there are too few."""
    if corpus.gold_kind == "dependencies":
        cause = "this file has dependencies but no chunk tags; learning needs chunk tags in a third column, or brackets"
        raise input_error(cause, corpus.file)
    golds = {index: origin.gold for index, origin in enumerate(corpus.origins) if origin and origin.gold}
    count = sum(not phrase.depth for gold in golds.values() for phrase in gold.phrases)
    if corpus.gold_kind is None or not count:
        cause = "there are no chunk tags to learn from: give each word one in a third column, as in `dog NN I-NP`"
        raise input_error(f"{cause}, or put brackets around the chunks", corpus.file)
    if count < FEWEST_CHUNKS:
        cause = f"there are too few chunk tags to learn from: they mark {count} of the {FEWEST_CHUNKS} chunks"
        raise input_error(f"{cause} that are needed at the very least", corpus.file)
    return corpus if len(golds) == len(corpus) else corpus.select(list(golds))


class Learner:
    """Holds a text with its current chunk tags. `learn` adds to `rules` and `curve`, and may be left at any point.

    `first_guess` gives, for each chunk tag but `O`, the tests for the words that get it before any rule.
    With a start grammar it is empty.
    """

    def __init__(self, corpus: Corpus, options: Options | None = None, progress: Progress = lambda share: None) -> None:
        self.options = options = options or Options()
        self.corpus = corpus = annotated(corpus)
        held = int(len(corpus) * options.held_out)
        self.held_out = held if held >= FEWEST_HELD_OUT else 0
        parts = np.split(np.arange(len(corpus), dtype=np.int32), [len(corpus) - self.held_out])
        scorer = Scorer(corpus, outermost=True)
        self._scorers = [scorer.select(part) for part in parts]
        if len(self._scorers[0].gold.first) < FEWEST_CHUNKS:
            cause = "too few chunk tags are left to learn from once the last sentences are held out: hold out less"
            raise input_error(cause, corpus.file)
        self.started = run_start(options.start, scorer, progress) if options.start else None
        self.labels = sorted({*scorer.gold.used_labels(), *(self.started.chunks.used_labels() if self.started else ())})
        self.templates = tuple(options.templates or load_templates())
        self.rules: list[LearnedRule] = []
        self.finished = False
        self.first_guess: dict[str, list[Test]] = {}
        self._names = tag_names(self.labels)
        self._cut = int(corpus.bounds[len(corpus) - self.held_out])
        self._lay_out(tags_of(scorer.gold, self.labels, len(corpus.word_ids)), scorer.sentence_of)
        self.curve = [self._point()]

    def learn(self, progress: Progress = lambda share: None) -> Iterator[Point]:
        """Learns until no rule gains enough, and gives each new point of the curve. Call it once."""
        try:
            for _ in self._steps(progress):
                count = len(self.rules)
                if count % (1 if count <= 10 else 10 if count <= 200 else 50) == 0:
                    self.curve.append(self._point())
                    yield self.curve[-1]
            self.finished = True
        finally:
            if self.curve[-1].rules != len(self.rules):
                self.curve.append(self._point())

    def tagging(self) -> list[str]:
        """The chunk tag that the rules so far give each word."""
        return [self._names[tag] for tag in self._columns["chunk"][self._places].tolist()]

    def _steps(self, progress: Progress) -> Iterator[None]:
        from chunkwright.learning.transformations import TransformationSearch, matches

        options, columns = self.options, self._columns
        if options.most_rules == 0:
            return
        training, held = np.split(self._places, [self._cut])
        tags, least = len(self._names) + 1, options.least_gain
        search = TransformationSearch(
            columns, self._gold, training, tags, self.templates, least, lambda share: progress(share / 5)
        )
        done = 0.0
        while len(self.rules) != options.most_rules and (step := search.step()):
            columns["chunk"][matches(step.tests, columns, held)] = step.new
            tests = tuple((slot, self._test(slot.attribute, value)) for slot, value in step.tests)
            self.rules.append(LearnedRule(tests, self._names[step.new], step.fixed, step.broken))
            yield
            # The gain of the nth rule is near 1/n of the first one's, which tells how many are still to come.
            by_gain = min(len(self.rules) / 20, 1) * (least / (step.fixed - step.broken + 0.5)) ** 0.7
            done = max(done, by_gain, len(self.rules) / (options.most_rules or np.inf))
            progress(0.2 + 0.8 * done)

    def _test(self, name: str, value: int) -> Test | None:
        known = self._attributes[name]
        return known.test(value) if value < known.size else None

    def _lay_out(self, gold: Ints, sentence_of: Ints) -> None:
        """Lays the sentences end to end, so far apart that no template sees two of them."""
        words, defined = (self.started.words, self.started.defined) if self.started else (self.corpus, frozenset())
        slots = [slot for template in self.templates for slot in template.slots]
        gap = max(max(-slot.first, slot.last) for slot in slots) + 2
        self._places: Ints = np.arange(len(gold), dtype=np.int32) + gap * (sentence_of + 1)
        bounds = self.corpus.bounds + gap * np.arange(len(self.corpus) + 1, dtype=np.int32)

        def padded(values: Ints, edge: int) -> Ints:
            column = np.full(bounds[-1] + gap, -1, np.int32)
            column[bounds[1:]] = column[bounds[:-1] + gap - 1] = edge
            column[self._places] = values
            return column

        names = {"tag", *(slot.attribute for slot in slots)} - {"chunk"}
        self._attributes = {name: attribute(name, words, defined) for name in names}
        tags = tags_of(self.started.chunks, self.labels, len(gold)) if self.started else self._guess(gold)
        self._attributes["chunk"] = Attribute(tags, len(self._names), _chunk_test(self._names))
        self._columns = {name: padded(known.values, known.size) for name, known in self._attributes.items()}
        self._gold = padded(gold, -1)

    def _guess(self, gold: Ints) -> Ints:
        """The chunk tag that each word's part of speech has most often."""
        values, size, test = self._attributes["tag"]
        best = most_frequent(values[: self._cut] + 1, gold[: self._cut], size + 1)
        for value, tag in enumerate(best.tolist(), -1):
            if tag:
                self.first_guess.setdefault(self._names[tag], []).append(test(value) if value >= 0 else UNTAGGED)
        return best[values + 1]

    def _point(self) -> Point:
        parts = np.split(self._columns["chunk"][self._places], [self._cut])
        training, held_out = (
            scorer.score_table(chunks_of(tags, scorer.corpus.bounds, self.labels)).total
            for scorer, tags in zip(self._scorers, parts, strict=True)
        )
        return Point(len(self.rules), training, held_out if self.held_out else None)


def _chunk_test(names: Sequence[str]) -> Callable[[int], Test]:
    return lambda number: OneOf(FEATURE, frozenset([names[number]]))
