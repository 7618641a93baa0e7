"""The things that are scored, phrases or labelled arcs, as columns."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chunkwright.formats.tabular.conllu import arcs_of
from chunkwright.language.patterns import fold
from chunkwright.language.rules import Cascade, Extend, Relabel, Rule
from chunkwright.model.analysis import Analysis, PhraseTable
from chunkwright.model.corpus import Corpus, GoldKind
from chunkwright.model.sentences import Presentation, Relation
from chunkwright.model.words import Ints, Numbering

Bools = NDArray[np.bool_]
Longs = NDArray[np.int64]


class Unit(NamedTuple):
    """A phrase or an arc, placed in its sentence. Only the grammar's phrases have a `head` and a `depth`."""

    first: int
    second: int
    label: str
    rule: str = ""
    head: int = 0
    depth: int = 0


class Units(NamedTuple):
    """Phrases (`first` is the start, `second` the end) or arcs (the dependent and the head), over a corpus's words.

    `label` indexes `labels` and `rule` indexes `rules`. A root is its own head.
    """

    first: Ints
    second: Ints
    label: Ints
    rule: Ints
    labels: Sequence[str]
    rules: Sequence[str]

    def where(self, chosen: Bools | NDArray[np.integer]) -> "Units":
        return Units(self.first[chosen], self.second[chosen], self.label[chosen], self.rule[chosen], *self[4:])

    def renamed(self, names: Mapping[str, str | None], numbering: Numbering[str]) -> "Units":
        """Just the units whose label has a new name, with that name's number."""
        new = [-1 if (name := names.get(label)) is None else numbering[name] for label in self.labels]
        units = self._replace(label=np.array(new, np.int32).take(self.label), labels=numbering.seen)
        return units if units.label.min(initial=0) >= 0 else units.where(units.label >= 0)

    def in_sentence(self, corpus: Corpus, index: int) -> list[Unit]:
        """Those of one sentence, with their places and labels only."""
        start, end = corpus.bounds[index : index + 2].tolist()
        own = self.where(np.flatnonzero((start <= self.first) & (self.first < end)))
        rows = np.column_stack((own.first - start, own.second - start, own.label)).tolist()
        return [Unit(first, second, self.labels[label]) for first, second, label in rows]

    def used_labels(self) -> list[str]:
        return [self.labels[number] for number in np.flatnonzero(np.bincount(self.label)).tolist()]


def gold_units(corpus: Corpus, kind: GoldKind) -> Units:
    labels: Numbering[str] = Numbering()
    rows: list[int] = []
    for origin, (offset, end) in zip(corpus.origins, pairwise(corpus.bounds.tolist()), strict=True):
        if origin is None or origin.gold is None:
            continue
        if kind == "dependencies":
            for arc in origin.gold.relations:
                rows += (offset + arc.args[0], offset + arc.args[-1], labels[arc.type])
            loose = set(range(end - offset)).difference([arc.args[0] for arc in origin.gold.relations])
            if len(loose) == 1:
                rows += (*[offset + loose.pop()] * 2, labels["root"])
        else:
            for phrase in origin.gold.phrases:
                if kind == "brackets" or not phrase.depth:
                    rows += (offset + phrase.start, offset + phrase.end, labels[phrase.label])
    first, second, label = np.array(rows, np.int32).reshape(-1, 3).T.copy()
    return Units(first, second, label, np.zeros_like(label), [fold(name, "") for name in labels.seen], [""])


def phrase_units(table: PhraseTable, outermost: bool) -> Units:
    names = list(table.names)
    units = Units(table.start, table.end, table.label, table.rule, names, names)
    return units.where(table.depth == 0) if outermost and table.depth.any() else units


def arc_units(analysis: Analysis) -> Units:
    """Each word's first labelled relation as a dependent: what the CoNLL-U output holds."""
    links, names = analysis.relation_table, list(analysis.names.seen)
    labels: Numbering[str] = Numbering()
    dependent, head, label = (np.full(len(links.type), -1, np.int32) for _ in range(3))
    for name, (conllu_label, dependent_role, head_role) in labelled_relations(analysis.presentation).items():
        rows = np.flatnonzero(links.type == analysis.names.get(name, -1))
        if len(rows):
            dependent[rows], head[rows] = links.args[rows, dependent_role], links.args[rows, head_role]
            label[rows] = labels[conllu_label]
    rows = np.flatnonzero((dependent >= 0) & (head >= 0))
    _, firsts = np.unique(dependent[rows], return_index=True)
    return Units(dependent, head, label, links.rule, labels.seen, names).where(rows[firsts])


def labelled_relations(presentation: Presentation) -> dict[str, tuple[str, int, int]]:
    """For each relation with a CoNLL-U label: the label, and which arguments are its dependent and its head."""
    return {
        name: (label, dependent, dependent if head < 0 else head)
        for name, declared in presentation.relations.items()
        for dependent, (head, label) in arcs_of(
            [Relation(name, tuple(range(len(declared.roles))))], presentation
        ).items()
    }


def credit_last_rule(units: Units, analysis: Analysis, cascade: Cascade) -> Units:
    """Gives a phrase that was extended or relabelled to the rule that did so, in place of the one that built it."""
    shapers = [rule for rule in cascade.rules if _reshapes(rule) and rule.name in analysis.matches]
    if not shapers:
        return units
    rules = [*units.rules, *(rule.name for rule in shapers)]
    order = {rule.name: number for number, rule in enumerate(cascade.rules)}
    position = np.array([order.get(name, -1) for name in rules], np.int32)
    credited = units.rule.copy()
    for number, rule in enumerate(shapers, len(units.rules)):
        shaped = _shaped_by(rule, units, analysis)
        credited[shaped[position[credited[shaped]] < position[number]]] = number
    return units._replace(rule=credited, rules=rules)


def _reshapes(rule: Rule) -> bool:
    return any(isinstance(action, Extend | Relabel) for action in rule.actions)


def _shaped_by(rule: Rule, units: Units, analysis: Analysis) -> NDArray[np.intp]:
    """The phrases that have the very span of an `extend`, or lie in a `relabel`'s match and have its label."""
    matches = analysis.matches[rule.name]
    shaped = np.zeros(len(units.first), np.bool_)
    if len(matches.start):
        order = np.lexsort((matches.end, matches.start))
        starts, ends = matches.start[order], np.maximum.accumulate(matches.end[order])
        labels = {action.label for action in rule.actions if isinstance(action, Relabel)}
        if any(isinstance(action, Extend) for action in rule.actions):
            end_from = np.zeros(len(analysis.corpus.word_ids) + 1, np.int32)
            end_from[starts] = matches.end[order]
            shaped = end_from.take(units.first) == units.second
        if labels:
            rows = np.flatnonzero(np.array([name in labels for name in units.labels], np.bool_).take(units.label))
            before = np.searchsorted(starts, units.first[rows], "right") - 1
            shaped[rows[(before >= 0) & (ends[before] >= units.second[rows])]] = True
    return np.flatnonzero(shaped)


def pair_up(ours: Longs, theirs: Longs) -> NDArray[np.intp]:
    """For each of our keys the index of an equal one of theirs, or -1. None of theirs is used twice."""
    partner = np.full(len(ours), -1, np.intp)
    if len(ours) and len(theirs):
        our_order, their_order = np.argsort(ours, kind="stable"), np.argsort(theirs, kind="stable")
        ours, theirs = ours[our_order], theirs[their_order]
        places = np.searchsorted(theirs, ours)
        if (ours[1:] == ours[:-1]).any():
            places += np.arange(len(ours)) - np.searchsorted(ours, ours)
        equal = np.append(theirs, -1).take(places, mode="clip") == ours
        partner[our_order[equal]] = their_order[places[equal]]
    return partner
