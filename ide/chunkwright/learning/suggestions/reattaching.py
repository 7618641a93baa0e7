"""Rules that give a word its head before a later rule gives it a wrong one.

In a grammar whose rules attach only what has no head yet, that overrides the later rule.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chunkwright.evaluation.scoring.scores import Score
from chunkwright.evaluation.variants import matches_of
from chunkwright.language.printing import show_test
from chunkwright.learning.names import category
from chunkwright.learning.suggestions.conditions import AROUND, FIRST, Condition, Cue, contexts, item_test, narrow
from chunkwright.learning.suggestions.experiment import Experiment, Floats
from chunkwright.learning.suggestions.source import Candidate, Replacement
from chunkwright.model.corpus import ranges
from chunkwright.model.words import Ints

MOST_PLACES, MOST_SEEDS, FAR = 3, 12, 3
CUES = (Cue(FIRST, "form"), Cue(FIRST, "first_word"), *AROUND)


class _Seed(NamedTuple):
    """Before level number `level`, a `dependent` takes the `head` that is `distance` items on. `FAR` is the nearest."""

    level: int
    label: str
    dependent: str
    head: str
    distance: int


def reattachments(experiment: Experiment) -> Iterator[Candidate]:
    before = _worth(experiment, experiment.score)
    for seed in _seeds(experiment):
        broad = _candidate(experiment, seed, ())
        if broad and (trial := experiment.try_candidate(broad)):
            row, sites = experiment.row(seed.level), matches_of(trial.analysis, broad.rule)
            first, end = row.locate(sites.start, sites.end)
            gained = np.append(0, np.cumsum(_worth(experiment, trial.score) - before))
            if (seen := first >= 0).any():
                worth = (gained[sites.end] - gained[sites.start])[seen]
                found = narrow(row, first[seen], end[seen], worth, CUES, experiment.price)
                if found.merit > 0 and (candidate := _candidate(experiment, seed, found.conditions)):
                    yield candidate


def _worth(experiment: Experiment, score: Score) -> Floats:
    """Of each word's arcs."""
    each = np.where(score.right, experiment.reward, -experiment.fine)
    return np.bincount(score.found.first, each, len(experiment.scorer.sentence_of)).astype(np.float64)


def _seeds(experiment: Experiment) -> list[_Seed]:
    """The commonest kinds of wrongly attached word, each at the last place where a rule can still reach both ends."""
    missed, wrong, count = experiment.missed, experiment.wrong, experiment.count
    taken = np.full(len(experiment.scorer.sentence_of), -1)
    taken[wrong.first] = _levels_of(experiment, wrong.rules)[wrong.rule]
    missed = missed.where((taken[missed.first] >= 0) & (missed.first != missed.second))
    hidden = _hidden_by(experiment)
    latest = np.minimum.reduce([taken[missed.first], hidden[missed.first], hidden[missed.second]])
    open_levels = np.maximum.accumulate([level if _placing(experiment, "", level) else -1 for level in range(count)])
    levels, counts = open_levels[latest], Counter[_Seed]()
    for level, _ in Counter(levels[levels >= 0].tolist()).most_common(MOST_PLACES):
        row, own = experiment.row(level), missed.where(levels == level)
        dependents, heads = row.holding(own.first), row.holding(own.second)
        columns = own.label, row.category[dependents], row.category[heads], np.clip(heads - dependents, -FAR, FAR)
        for label, dependent, head, distance in np.column_stack(columns)[dependents != heads].tolist():
            counts[_Seed(level, own.labels[label], row.names[dependent], row.names[head], distance)] += 1
    return [seed for seed, _ in counts.most_common(MOST_SEEDS)]


def _levels_of(experiment: Experiment, rules: Sequence[str]) -> Ints:
    return np.array([experiment.places.get(name, (0, 0))[0] for name in rules], np.int32)


def _hidden_by(experiment: Experiment) -> Ints:
    """For each word, the number of the first level that puts it into a phrase with another head."""
    phrases = experiment.analysis.phrases
    lengths = phrases.end - phrases.start
    words, levels = ranges(phrases.start, lengths), _levels_of(experiment, experiment.analysis.names.seen)[phrases.rule]
    inner = words != phrases.head.repeat(lengths)
    hidden = np.full(len(experiment.scorer.sentence_of), experiment.count, np.int32)
    np.minimum.at(hidden, words[inner], levels.repeat(lengths)[inner])
    return hidden


def _placing(experiment: Experiment, rule: str, level: int) -> tuple[str, Replacement] | None:
    """Only in the grammar's own file: other languages may share the included ones."""
    source = experiment.source
    own = [it for it in source.placings(rule, level, experiment.count) if it[1].file == source.file]
    return own[-1] if own else source.above_include(rule, level)


def _candidate(experiment: Experiment, seed: _Seed, conditions: Sequence[Condition]) -> Candidate | None:
    if not (relating := experiment.relating(seed.label)):
        return None
    source, (relation, action) = experiment.source, relating
    test = item_test(seed.dependent, conditions, source.defined)
    head = show_test(category(seed.head, source.defined))
    gap = (" ", " . ", f" (!{head}){{2,6}} ")[abs(seed.distance) - 1]
    context = f"_{gap}h={head}" if seed.distance > 0 else f"h={head}{gap}_"
    name = source.fresh_name(f"early_{relation}")
    item = f"x=({show_test(test)} & [!*.dependent])"
    text = f"{name}: {item} -> {action} || {context}{contexts(conditions, source.defined)};"
    placing = _placing(experiment, text, seed.level)
    return placing and Candidate("new rule", f"An earlier rule for {relation}, {placing[0]}", name, placing[1])
