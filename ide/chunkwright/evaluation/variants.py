"""Cascades with a rule left out, put in or replaced, and where rules fired."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from chunkwright.language.rules import Cascade, Rule
from chunkwright.model.analysis import Analysis, Matches
from chunkwright.model.corpus import Corpus
from chunkwright.model.words import Ints

NO_MATCHES = Matches(np.zeros(0, np.int32), np.zeros(0, np.int32))


def without(cascade: Cascade, names: Collection[str]) -> Cascade:
    """With these rules switched off. The others keep their names."""
    levels = tuple(
        replace(level, rules=tuple(rule for rule in level.rules if rule.name not in names))
        if any(rule.name in names for rule in level.rules)
        else level
        for level in cascade.levels
    )
    return replace(cascade, levels=levels)


def with_rule(cascade: Cascade, rule: Rule, level: int, index: int) -> Cascade:
    """With this rule put in at `index` of the level with that number."""
    old = cascade.levels[level]
    new = replace(old, rules=(*old.rules[:index], rule, *old.rules[index:]))
    return replace(cascade, levels=(*cascade.levels[:level], new, *cascade.levels[level + 1 :]))


def places(cascade: Cascade) -> dict[str, tuple[int, int]]:
    """For each rule, the number of its level and its own number there."""
    return {rule.name: (a, b) for a, level in enumerate(cascade.levels) for b, rule in enumerate(level.rules)}


def scans(cascade: Cascade) -> dict[str, int]:
    """For each rule, a number that rises with the scan that it runs in. Rules with one number compete."""
    numbers: dict[str, int] = {}
    for level in cascade.levels:
        first = len(numbers)
        numbers |= {rule.name: first + index * level.in_order for index, rule in enumerate(level.rules)}
    return numbers


def matches_of(analysis: Analysis, rule: str) -> Matches:
    return analysis.matches.get(rule, NO_MATCHES)


def effective_in(analysis: Analysis, rule: str) -> Matches:
    """The rule's matches that changed something."""
    return analysis.effective.get(rule, NO_MATCHES)


def sentences_of(corpus: Corpus, positions: Ints) -> Ints:
    """The sentence that holds each of these word positions."""
    return np.minimum(np.searchsorted(corpus.bounds, positions, "right"), len(corpus)).astype(np.int32) - 1


def fired_in(analysis: Analysis, rule: str) -> Ints:
    """The sentences in which a rule fired. A match of markers alone, between two sentences, counts for both."""
    start, end = matches_of(analysis, rule)
    positions = np.concatenate((start, np.maximum(end[start == end] - 1, 0)))
    return np.unique(sentences_of(analysis.corpus, positions))
