"""Searches the gold's relations and the grammar's, word by word: each hit is a dependent."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from chunkwright.evaluation.scoring.leniency import Leniency
from chunkwright.evaluation.scoring.units import Bools, Units, arc_units, gold_units, labelled_relations
from chunkwright.gui.concordance.hits import HEADS, LABELS, Layer, SearchedText, WordArcs
from chunkwright.language.patterns import fold
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import arc_ends
from chunkwright.model.words import Ints, Numbering

ANY, NONE = "", " none"
"""Choices that no label can be."""
Verdict = Literal["all", "agree", "differ"]


@dataclass(frozen=True)
class RelationQuery:
    """`gold` is a label, which takes in its subtypes. `ours` is a label or a relation's name.

    With `words`, one of them must be the form or the lemma of the dependent or of a head.
    """

    gold: str = ANY
    ours: str = ANY
    verdict: Verdict = "all"
    words: tuple[str, ...] = ()
    lenient: bool = False


class _Heads(NamedTuple):
    """For each word its head, or -1, and its label's number. Number 0 is no label."""

    head: Ints
    label: Ints


def choices(corpus: Corpus, analysis: Analysis) -> tuple[list[str], list[str]]:
    """The gold's labels with their bases; and the grammar's labels, followed by the names of its relations."""
    names = analysis.names.seen
    gold = gold_units(corpus, "dependencies").used_labels() if corpus.gold_kind == "dependencies" else []
    labels = {label for label, _, _ in labelled_relations(analysis.presentation).values()}
    made = {names[number] for number in np.unique(analysis.relation_table.type).tolist()}
    ours = dict.fromkeys([*sorted(labels), *sorted({*made, *analysis.presentation.relations})])
    return sorted({each for label in gold for each in (label, label.partition(":")[0])}), list(ours)


def find_relations(
    query: RelationQuery, corpus: Corpus, analysis: Analysis, text: SearchedText
) -> tuple[Ints, WordArcs]:
    """The dependents that fit, and what to show of each. `corpus` has the gold as it is now."""
    size, names = len(corpus.word_ids), Numbering[str]()
    names[""]
    declared = {label for label, _, _ in labelled_relations(analysis.presentation).values()}
    by_name = query.ours not in (ANY, NONE, *declared)
    has_gold = corpus.gold_kind == "dependencies"
    our_arcs = _named(analysis, query.ours) if by_name else arc_units(analysis)
    gold_arcs = gold_units(corpus, "dependencies") if has_gold else our_arcs.where(np.zeros(0, np.intp))
    if query.lenient and has_gold:
        leniency = Leniency(gold_arcs, size)
        gold_arcs, our_arcs = leniency.apply(gold_arcs), leniency.apply(our_arcs)
    gold = _by_word(gold_arcs, size, names)
    is_right = gold.head[our_arcs.first] == our_arcs.second
    ours = _by_word(our_arcs.where(np.argsort(is_right, kind="stable")), size, names)
    chosen = _fits(gold.label, query.gold, names, True) & _fits(
        ours.label, ANY if by_name else query.ours, names, False
    )
    chosen &= ours.head >= 0 if by_name else (gold.head >= 0) | (ours.head >= 0)
    if query.verdict != "all" and has_gold:
        scored = declared | set(our_arcs.labels)
        bases = [next((it for it in (name, name.partition(":")[0]) if it in scored), "") for name in names.seen]
        counted = np.array([names[name] for name in bases], np.int32)[gold.label]
        agrees = (counted == ours.label) & (gold.head == ours.head)
        chosen &= agrees & (counted > 0) if query.verdict == "agree" else ~agrees & (counted + ours.label > 0)
    if query.words:
        wanted = np.append(_among(text.forms, query.words) | _among(text.lemmas, query.words), False)
        chosen &= wanted[:-1] | wanted[gold.head] | wanted[ours.head]
    return np.flatnonzero(chosen).astype(np.int32), _shown(gold if has_gold else None, ours, names, text)


def _named(analysis: Analysis, name: str) -> Units:
    """All relations of one type, whether or not they are a word's first."""
    table, declared = analysis.relation_table, analysis.presentation.relations.get(name)
    rows = np.flatnonzero(table.type == analysis.names.get(name, -1))
    count = int(np.count_nonzero(table.args[rows[0]] >= 0)) if len(rows) else 1
    dependent, head = arc_ends(declared.roles if declared else (), count)
    first, second = (table.args[rows, at or 0] for at in (dependent, dependent if head is None else head))
    label = declared.label if declared and declared.label else name
    return Units(first, second, np.zeros_like(first), table.rule[rows], [label], analysis.names.seen)


def _by_word(arcs: Units, size: int, names: Numbering[str]) -> _Heads:
    """Of a word's several arcs, the last counts."""
    heads = _Heads(np.full(size, -1, np.int32), np.zeros(size, np.int32))
    heads.head[arcs.first] = arcs.second
    heads.label[arcs.first] = np.array([names[label] for label in arcs.labels], np.int32)[arcs.label]
    return heads


def _fits(labels: Ints, wanted: str, names: Numbering[str], subtypes: bool) -> Bools:
    wanted_here = "" if wanted == NONE else wanted
    fitting = [
        wanted == ANY or wanted_here in (name, name.partition(":")[0] if subtypes else name) for name in names.seen
    ]
    return np.array(fitting, np.bool_)[labels]


def _among(layer: Layer, words: tuple[str, ...]) -> Bools:
    wanted = {fold(word, "i") for word in words}
    return np.array([not wanted.isdisjoint(fold(text, "i").split("|")) for text in layer.texts], np.bool_)[
        layer.numbers
    ]


def _shown(gold: _Heads | None, ours: _Heads, names: Numbering[str], text: SearchedText) -> WordArcs:
    labels = [name or "none" for name in names.seen]
    head = ours.head if gold is None else np.where(gold.head >= 0, gold.head, ours.head)
    pairs = Layer(ours.label, labels)
    if gold is not None:
        keys, numbers = np.unique(gold.label * len(labels) + ours.label, return_inverse=True)
        texts = [f"gold {labels[key // len(labels)]}, ours {labels[key % len(labels)]}" for key in keys.tolist()]
        pairs = Layer(numbers.astype(np.int32), texts)
    sides = {"": ours} if gold is None else {"gold ": gold, "ours ": ours}
    return WordArcs(
        {side: (heads.head, Layer(heads.label, labels)) for side, heads in sides.items()},
        head,
        {HEADS: Layer(text.lemmas.numbers[head], text.lemmas.texts), LABELS: pairs},
    )
