"""Edits that are found by trial: a broad change runs on the engine, and is then held to where it did good."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chunkwright.evaluation.scoring.scores import Score
from chunkwright.evaluation.variants import matches_of, without
from chunkwright.language import patterns as p
from chunkwright.language.printing import quote_name, show_pattern, show_test
from chunkwright.learning.chunk_tags import tags_of
from chunkwright.learning.names import category
from chunkwright.learning.suggestions.conditions import AROUND, FIRST, Condition, Cue, contexts, item_test, narrow
from chunkwright.learning.suggestions.experiment import Experiment
from chunkwright.learning.suggestions.source import Candidate, Replacement
from chunkwright.learning.suggestions.top_items import TopItems
from chunkwright.model.analysis import Matches

MOST_RULES = 5
MOST_SEEDS = 4


class _Seed(NamedTuple):
    """A rule on one item, for the row before level number `level`. It captures the item as `x`."""

    name: str
    title: str
    category: str
    action: str
    level: int


def culprits(experiment: Experiment) -> list[str]:
    """The rules that made the most of the wrong phrases or relations."""
    counts = Counter(experiment.wrong.rules[number] for number in experiment.wrong.rule.tolist())
    known = [name for name, _ in counts.most_common() if name in experiment.rules]
    return [name for name in known if experiment.source.editable(experiment.rules[name].span.file)][:MOST_RULES]


def added_contexts(experiment: Experiment) -> Iterator[Candidate]:
    """Contexts that keep a rule from the places where the grammar does better without it."""
    for name in culprits(experiment):
        if trial := experiment.trial(without(experiment.cascade, [name])):
            row, sites = experiment.row(*experiment.places[name]), matches_of(experiment.analysis, name)
            span = experiment.rules[name].span
            for conditions in _conditions(experiment, row, sites, trial.score, experiment.score, AROUND):
                if conditions:
                    edit = Replacement(
                        span.file, span.end - 1, span.end - 1, contexts(conditions, experiment.source.defined)
                    )
                    yield Candidate("context", f"A context for {name}", name, edit)


def one_item_rules(experiment: Experiment) -> Iterator[Candidate]:
    """Rules that mend a word's tag, undo a wrong phrase, or add a relation."""
    makers: Sequence[Callable[[Experiment], Iterator[_Seed]]]
    makers = (_relations,) if experiment.scorer.kind == "dependencies" else (_retaggings, _unwrappings)
    for seed in (seed for maker in makers for seed in maker(experiment)):
        broad = _candidate(experiment, seed, ())
        if broad and (trial := experiment.try_candidate(broad)):
            sites, cues = matches_of(trial.analysis, broad.rule), (Cue(FIRST, "form"), *AROUND)
            for conditions in _conditions(
                experiment, experiment.row(seed.level), sites, experiment.score, trial.score, cues
            ):
                if candidate := _candidate(experiment, seed, conditions):
                    yield candidate


def _conditions(
    experiment: Experiment, row: TopItems, sites: Matches, off: Score, on: Score, cues: Sequence[Cue]
) -> Iterator[tuple[Condition, ...]]:
    """The conditions, if there are any under which the rule does good."""
    first, end = row.locate(sites.start, sites.end)
    if (seen := first >= 0).any():
        found = narrow(row, first[seen], end[seen], experiment.effects(off, on, sites)[seen], cues, experiment.price)
        if found.merit > 0:
            yield found.conditions


def _candidate(experiment: Experiment, seed: _Seed, conditions: Sequence[Condition]) -> Candidate | None:
    source = experiment.source
    test = item_test(seed.category, conditions, source.defined)
    name, item = source.fresh_name(seed.name), show_pattern(p.Capture("x", p.One(test)))
    text = f"{name}: {item} -> {seed.action}{contexts(conditions, source.defined)};"
    # The last placing is a scan of its own, in which the rule competes with no other.
    for where, edit in reversed(list(source.placings(text, seed.level, experiment.count))):
        return Candidate("new rule", f"{seed.title}, {where}", name, edit)
    return None


def _retaggings(experiment: Experiment) -> Iterator[_Seed]:
    """A word whose chunk tag is wrong may need the tag of the words that get that chunk tag rightly."""
    score, row = experiment.score, experiment.row(0)
    if experiment.scorer.kind != "chunks" or not experiment.count:
        return
    parts = row.category[np.diff(row.start) > 0]
    gold, found = ((tags_of(units, score.gold.labels, len(parts)) + 1) // 2 for units in (score.gold, score.found))
    concerned = tags_of(experiment.missed, score.gold.labels, len(parts)) + tags_of(
        experiment.wrong, score.gold.labels, len(parts)
    )
    right, astray = gold == found, (gold != found) & (concerned > 0)
    usual = Counter(zip(gold[right].tolist(), parts[right].tolist(), strict=True))
    pairs: Counter[tuple[int, int]] = Counter()
    for (label, part), count in Counter(zip(gold[astray].tolist(), parts[astray].tolist(), strict=True)).items():
        models = [new for (own, new), _ in usual.most_common() if own == label and new != part and new]
        pairs.update(dict.fromkeys([(part, new) for new in models[:1] if part and label], count))
    for (part, new), _ in pairs.most_common(MOST_SEEDS):
        old, tag = row.names[part], row.names[new]
        yield _Seed(f"as_{tag}", f"A new rule that reads some {old} as {tag}", old, f"relabel x {quote_name(tag)}", 0)


def _unwrappings(experiment: Experiment) -> Iterator[_Seed]:
    counts = Counter(experiment.wrong.labels[number] for number in experiment.wrong.label.tolist())
    for label, _ in counts.most_common(MOST_SEEDS // 2):
        yield _Seed(f"not_{label}", f"A new rule that undoes some {label}", label, "unwrap x", experiment.count)


def _relations(experiment: Experiment) -> Iterator[_Seed]:
    """Relates an item to the nearest item of some category on one side, as the missed relations most often do."""
    row, missed = experiment.row(experiment.count), experiment.missed
    dependents, heads = row.holding(missed.first), row.holding(missed.second)
    columns = (missed.label, row.category[dependents], row.category[heads], np.clip(heads - dependents, -2, 2))
    counts = Counter(map(tuple, np.column_stack(columns)[dependents != heads].tolist()))
    for (label, dependent, head, distance), _ in counts.most_common(2 * MOST_SEEDS):
        if relating := experiment.relating(missed.labels[label]):
            name, action = relating
            item = f"h={show_test(category(row.names[head], experiment.source.defined))}"
            gap = " .{0,4} " if abs(distance) > 1 else " "
            action += f" || _{gap}{item}" if distance > 0 else f" || {item}{gap}_"
            yield _Seed(f"more_{name}", f"A new rule for {name}", row.names[dependent], action, experiment.count)
