"""After an edit, runs only the sentences that it may change, and takes the others from the run before.

Both runs are the same up to the first match of a rule that only one of them has. So a sentence stands if no rule that
is gone matched in it, and no new rule can. The kernels tell the latter from its words (`run/prefilter.py`), which is
sound unless a rule has given them something since.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chunkwright.language import rules as r
from chunkwright.language.patterns import TEXT_ATTRIBUTES
from chunkwright.model.analysis import Analysis, Nodes, RelationTable
from chunkwright.model.corpus import Corpus
from chunkwright.model.words import Ints

_ADDING_NOTHING = (r.Keep, r.KeepAgreeing, r.Remove, r.Select, r.Insert, r.Delete, r.Relate, r.Emit, r.Fill)
_COMPARED_RULES = 400
"""In a level with more rules than this between its first change and its last, all those count as changed."""


class FinishedRun(NamedTuple):
    """`corpus` is the one that was given. `reporting` are the sentences with a template or a warning."""

    corpus: Corpus
    cascade: r.Cascade
    levels: int
    analysis: Analysis
    match_counts: Ints
    reporting: Sequence[int]


@dataclass
class RuleChanges:
    """A rule that has changed or moved is both removed and added."""

    removed: list[r.Rule] = field(default_factory=list)
    added: list[tuple[r.Rule, r.Level]] = field(default_factory=list)
    renamed: dict[str, str] = field(default_factory=dict)

    def compare(self, old: Sequence[r.Rule], level: r.Level) -> None:
        was, now = [rule.meaning for rule in old], [rule.meaning for rule in level.rules]
        head = _common(was, now)
        tail = _common(was[head:][::-1], now[head:][::-1])
        blocks = [(0, 0, head), (len(was) - tail, len(now) - tail, tail)]
        if len(now) - head - tail <= _COMPARED_RULES:
            matcher = SequenceMatcher(None, was[head : len(was) - tail], now[head : len(now) - tail], autojunk=False)
            blocks += [(head + a, head + b, size) for a, b, size in matcher.get_matching_blocks()]
        kept = {a + step: level.rules[b + step].name for a, b, size in blocks for step in range(size)}
        names = set(kept.values())
        self.removed += [rule for index, rule in enumerate(old) if index not in kept]
        self.added += [(rule, level) for rule in level.rules if rule.name not in names]
        self.renamed |= {old[index].name: name for index, name in kept.items() if old[index].name != name}


def _common(one: Iterable[object], other: Iterable[object]) -> int:
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False))))


def changes_since(earlier: FinishedRun, cascade: r.Cascade, count: int) -> RuleChanges | None:
    """None if more than rules has changed."""
    old, new = earlier.cascade.levels[: earlier.levels], cascade.levels[:count]
    options = [[replace(level, name="", rules=()) for level in side] for side in (old, new)]
    if options[0] != options[1] or earlier.cascade.preparation != cascade.preparation:
        return None
    changes = RuleChanges()
    for before, level in zip(old, new, strict=True):
        changes.compare(before.rules, level)
    return changes


def due_sentences(earlier: FinishedRun, changes: RuleChanges) -> NDArray[np.bool_]:
    """Those that must be run again, whatever their words are."""
    analysis, rules = earlier.analysis, list(changes.removed)
    if changes.added:
        sifting = any(rule.sifts for rule, _ in changes.added)
        rules += [it for it in earlier.cascade.rules for action in it.actions if _adds(action, sifting)]
    chosen = np.zeros(len(analysis.names), bool)
    chosen[[analysis.names[rule.name] for rule in rules if rule.name in analysis.names]] = True
    due = np.zeros(len(analysis), bool)
    due[np.repeat(np.arange(len(due)), earlier.match_counts)[chosen[analysis.fired[:, 0]]]] = True
    due[list(earlier.reporting)] = True
    return due


def _adds(action: r.Action, ambiguity_counts: bool) -> bool:
    """Whether it may give an item a lemma, an xpos or a stream tag that no word had; or else more readings."""
    if isinstance(action, _ADDING_NOTHING):
        return False
    if isinstance(action, r.Group | r.Set):
        return ambiguity_counts or any(name in TEXT_ATTRIBUTES for name, _ in action.assignments)
    if isinstance(action, r.Unset):
        return ambiguity_counts or any(name in TEXT_ATTRIBUTES for name in action.features)
    return ambiguity_counts or not isinstance(action, r.Extend | r.Unwrap | r.Relabel)


def completed(earlier: FinishedRun, changes: RuleChanges, new: Analysis, counts: Ints) -> tuple[Analysis, Ints]:
    """`new` lacks the sentences whose count of matches is -1. Gives the whole analysis, and its counts."""
    old, stands, bounds = earlier.analysis, counts < 0, new.corpus.bounds
    names = np.arange(len(new.names), dtype=np.int32)
    names[[new.names[name] for name in changes.renamed]] = [new.names[name] for name in changes.renamed.values()]

    def merged(was: Ints, in_old: Ints, now: Ints, in_new: Ints, rule_column: int) -> Ints:
        """Of two tables, each with the sentence of every row."""
        kept = was[stands[in_old]]
        kept[:, rule_column] = names[kept[:, rule_column]]
        order = np.argsort(np.concatenate((in_old[stands[in_old]], in_new)), kind="stable")
        return np.concatenate((kept, now)).take(order, axis=0)

    def links(table: RelationTable) -> tuple[Ints, Ints]:
        rows = np.full((len(table.type), 2 + new.relation_table.args.shape[1]), -1, np.int32)
        own = np.column_stack(table)[:, : rows.shape[1]]
        rows[:, : own.shape[1]] = own
        return rows, (bounds.searchsorted(rows[:, 2], "right") - 1).astype(np.int32)

    word_faces, sentences = old.word_faces.copy(), np.arange(len(counts), dtype=np.int32)
    word_faces[np.repeat(~stands, np.diff(bounds))] = new.word_faces
    nodes = merged(
        np.column_stack(old.nodes),
        old.nodes.sentence,
        np.column_stack(new.nodes),
        new.nodes.sentence,
        Nodes._fields.index("rule"),
    )
    related = merged(*links(old.relation_table), *links(new.relation_table), 1)
    fired = merged(old.fired, sentences.repeat(earlier.match_counts), new.fired, sentences.repeat(counts.clip(0)), 0)
    table = RelationTable(related[:, 0], related[:, 1], related[:, 2:])
    whole = replace(new, word_faces=word_faces, nodes=Nodes._make(nodes.T), relation_table=table, fired=fired)
    return whole, np.where(stands, earlier.match_counts, counts)
