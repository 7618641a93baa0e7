"""New rules for missed phrases. They are shaped against an estimate of their worth, which needs no engine."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chunkwright.evaluation.scoring.units import Units, phrase_units
from chunkwright.language import patterns as p
from chunkwright.language.combining import any_of, sequence
from chunkwright.language.printing import quote_name, show_pattern
from chunkwright.learning.names import category
from chunkwright.learning.suggestions import shapes
from chunkwright.learning.suggestions.conditions import AROUND, FIRST, LAST, Condition, Cue, contexts, narrow
from chunkwright.learning.suggestions.experiment import Experiment, Floats
from chunkwright.learning.suggestions.shapes import Shape
from chunkwright.learning.suggestions.source import Candidate
from chunkwright.learning.suggestions.top_items import EDGE, TopItems
from chunkwright.model.corpus import ranges
from chunkwright.model.words import Ints

MOST_SHAPES = 100
MOST_GROWN = 5
ENOUGH_EXAMPLES = 1500


class NewRule(NamedTuple):
    """A rule, without its name, for the row before level number `level`. It `covers` the phrases at these words."""

    merit: float
    label: str
    level: int
    text: str
    covers: frozenset[int]


def candidates_of(experiment: Experiment, rules: Sequence[NewRule]) -> list[Candidate]:
    """The ways of putting rules for one label and one level into the grammar together."""
    label, names = rules[0].label, experiment.source.fresh_names(f"more_{rules[0].label}")
    lines = {name: f"{name}: {rule.text}" for rule, name in zip(rules, names, strict=False)}
    title = f"A new rule for {label}" if len(rules) == 1 else f"{len(rules)} new rules for {label}"
    placings = experiment.source.placings("\n  ".join(lines.values()), rules[0].level, experiment.count)
    return [Candidate("new rule", f"{title}, {where}", next(iter(lines)), edit) for where, edit in placings]


class _Site:
    """One label on the row before one level: the missed phrases that could be built there, and a match's worth."""

    def __init__(self, experiment: Experiment, label: str, level: int, missed: Units) -> None:
        self.experiment, self.label, self.level = experiment, label, level
        self.row = row = experiment.row(level)
        first, end = row.locate(missed.first, missed.second)
        self.first, self.end = first[first >= 0], end[first >= 0]
        categories = row.category.tolist()
        pairs = zip(self.first.tolist(), self.end.tolist(), strict=True)
        self.examples = [example for a, b in pairs if EDGE not in (example := tuple(categories[a:b]))]
        score, words = experiment.score, len(experiment.scorer.sentence_of)
        own = score.gold.label == list(score.gold.labels).index(label)
        self._gold = np.sort(score.gold.first[own].astype(np.int64) * (words + 1) + score.gold.second[own])
        # A new chunk takes the place of all that it overlaps. Where gold nests, it only adds to them.
        worth = np.where(score.right, experiment.reward, -experiment.fine) * (experiment.scorer.kind == "chunks")
        self._begun = np.cumsum(np.bincount(score.found.first + 1, worth, words + 1))
        self._ended = np.cumsum(np.bincount(score.found.second, worth, words + 1))
        self._found = np.sort((score.found.first.astype(np.int64) * (words + 1) + score.found.second)[score.right])

    def worth(self, first: Ints, end: Ints) -> Floats:
        experiment, start, stop = self.experiment, self.row.start[first], self.row.start[end]
        keys = start.astype(np.int64) * len(self._begun) + stop
        right = self._gold.take(np.searchsorted(self._gold, keys), mode="clip") == keys
        worth: Floats = np.where(right, experiment.reward, -experiment.fine) - (self._begun[stop] - self._ended[start])
        if experiment.scorer.kind != "chunks":
            worth[right & np.isin(keys, self._found)] = 0
        return worth

    def grown(self) -> Iterator[Shape]:
        """A pattern for as many of the examples as can be had without harm."""
        items = self._sample()
        categories = self.row.category[items]
        price = self.experiment.price * max(1.5, min(len(self.examples), ENOUGH_EXAMPLES) / 400)
        known: dict[Shape, float] = {}

        def merit(shape: Shape) -> float:
            if shape not in known:
                self.experiment.tick()
                first, end = shapes.find(shape, categories)
                known[shape] = self.worth(items[first], items[end]).sum() - price * shapes.size(shape)
            return known[shape]

        counts = Counter(value for example in self.examples for value in set(example))
        useful = [
            value for value, count in counts.most_common(20) if count > price and count * 500 > len(self.examples)
        ]
        commonest = shapes.shape_of(Counter(self.examples).most_common(1)[0][0])[: shapes.MOST_STEPS]
        yield shapes.grow(max(shapes.outline(self.examples), commonest, key=merit), useful, merit)

    def _sample(self) -> Ints:
        """The items of evenly spread sentences that hold enough of the examples, with their edges."""
        edges = np.flatnonzero(self.row.category == EDGE).astype(np.int32)
        chosen = np.arange(0, len(edges) - 1, max(len(self.examples) // ENOUGH_EXAMPLES, 1))
        return np.append(ranges(edges[chosen], edges[chosen + 1] - edges[chosen]), edges[-1])

    def rule(self, shape: Shape) -> NewRule | None:
        experiment, row = self.experiment, self.row
        first, end = shapes.find(shape, row.category)
        if not len(first):
            return None
        ends = {FIRST: shape[0], LAST: shape[-1]} if len(shape) > 1 else {FIRST: shape[0]}
        places = [place for place, step in ends.items() if not (step.optional or step.repeated)]
        inside = [cue for place in places for cue in (Cue(place, "form"), Cue(place, "first_child"))]
        merit, conditions, kept = narrow(row, first, end, self.worth(first, end), (*inside, *AROUND), experiment.price)
        covered = np.isin(first * np.int64(len(row)) + end, self.first * np.int64(len(row)) + self.end) & kept
        if not covered.any():
            return None
        steps = _steps(shape, conditions, row, experiment.source.defined)
        pattern, action = self._building(shape, steps, first[kept], end[kept])
        text = f"{show_pattern(pattern)} -> {action}{contexts(conditions, experiment.source.defined)};"
        merit -= experiment.price * shapes.size(shape) / 8
        return NewRule(merit, self.label, self.level, text, frozenset(row.start[first[covered]].tolist()))

    def _building(self, shape: Shape, steps: list[p.Pattern], first: Ints, end: Ints) -> tuple[p.Pattern, str]:
        """The pattern and the action. A chunk is extended or relabelled, since later levels may look into it."""
        row, label = self.row, quote_name(self.label)
        if self.experiment.scorer.kind != "chunks":
            return sequence(steps), label
        own = row.is_phrase & (np.array(row.names) == self.label)[row.category]
        if len(shape) == 1 and not shape[0].repeated and row.is_phrase[first].all():
            return p.Capture("p", steps[0]), f"relabel p {label}"
        for index, items in ((0, first), (-1, end - 1)):
            if own[items].all() and not shape[index].optional:
                step = steps[index]
                core = p.Capture("p", step.body if isinstance(step, p.Repeat) else step)
                more = [replace(step, least=int(len(shape) == 1))] if isinstance(step, p.Repeat) else []
                return sequence([*steps[:-1], *more, core] if index else [core, *more, *steps[1:]]), "extend p"
        if own[first[end - first == 1]].any():
            return p.Both(
                sequence(steps), p.Complement(p.One(category(self.label, self.experiment.source.defined)))
            ), label
        return sequence(steps), label


def new_phrase_rules(experiment: Experiment) -> list[NewRule]:
    """The likeliest first."""
    sites = [site for site in _sites(experiment) if site.examples]
    counts: Counter[tuple[_Site, Shape]] = Counter()
    for site in sites:
        for example, count in Counter(site.examples).items():
            counts[site, shapes.shape_of(example)] += count
    seeds = [seed for seed, _ in counts.most_common() if len(seed[1]) <= shapes.MOST_STEPS][:MOST_SHAPES]
    for site in sorted(sites, key=lambda site: -len(site.examples))[:MOST_GROWN]:
        seeds += [(site, shape) for shape in site.grown()]
    rules = []
    for site, shape in dict.fromkeys(seeds):
        experiment.tick()
        if (rule := site.rule(shape)) and candidates_of(experiment, [rule]):
            rules.append(rule)
    return sorted(rules, key=lambda rule: -rule.merit)


def _sites(experiment: Experiment) -> Iterator[_Site]:
    """A missed phrase can be built after the last level, or before the level that first took some of its words."""
    missed, words = experiment.missed, len(experiment.scorer.sentence_of)
    table = phrase_units(experiment.analysis.phrase_table(), False)
    built = np.array([experiment.places.get(name, (experiment.count,))[0] for name in table.rules], np.int32)[
        table.rule
    ]
    levels = np.full((2, words + 1), experiment.count, np.int32)
    widths = table.second - table.first
    np.minimum.at(levels[0], ranges(table.first, widths), np.repeat(built, widths))
    for number in np.unique(built).tolist():
        levels[1, ranges(table.first[built == number], widths[built == number])] = number
    votes: defaultdict[tuple[str, int], int] = defaultdict(int)
    for label, first, end in zip(missed.label.tolist(), missed.first.tolist(), missed.second.tolist(), strict=True):
        for level in {experiment.count, *levels[:, first:end].min(axis=1, initial=experiment.count).tolist()}:
            votes[missed.labels[label], level] += 1
    for label, level in sorted(votes, key=lambda key: (-votes[key], key))[:24]:
        yield _Site(experiment, label, level, missed.where(missed.label == list(missed.labels).index(label)))


def _steps(shape: Shape, conditions: Sequence[Condition], row: TopItems, defined: frozenset[str]) -> list[p.Pattern]:
    tests = [any_of([category(row.names[value], defined) for value in sorted(step.categories)]) for step in shape]
    for condition in conditions:
        if condition.cue.place in (FIRST, LAST):
            index = -1 if condition.cue.place == LAST else 0
            tests[index] = condition.restricted(tests[index], defined)
    return [
        p.Repeat(p.One(test), int(not step.optional), None if step.repeated else 1)
        if step.optional or step.repeated
        else p.One(test)
        for test, step in zip(tests, shape, strict=True)
    ]
