"""The sentences that two grammars analyse differently, and the edit behind each.

An edit's effects run on through all later levels, so the rules that fire otherwise are many, and mostly innocent.
Instead each edit is taken back alone, on just the sentences in which it fired: one step of delta debugging (Zeller,
"Yesterday, my program worked. Today, it does not. Why?", 1999).
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from chunkwright.engine import Engine
from chunkwright.evaluation.diff.fingerprints import analysis_prints
from chunkwright.evaluation.diff.pairing import RulePair, pair_rules, undoing
from chunkwright.evaluation.scoring.units import pair_up
from chunkwright.evaluation.variants import NO_MATCHES, fired_in, matches_of, places, scans, sentences_of
from chunkwright.language.rules import Cascade
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress, Span
from chunkwright.model.words import Ints

MOST_TRIALS = 60
"""With more edits than this in play, the two grammars are unrelated, and a sentence gets just its first edit."""


class Edit(NamedTuple):
    """`kind` is `added`, `removed`, `changed`, or `affected` for a rule that fires otherwise with the same text.

    `span` is in the new grammar, unless the rule was removed.
    """

    rule: str
    kind: str
    span: Span

    def __str__(self) -> str:
        return f"{self.rule} ({self.kind})"


class ChangedSentence(NamedTuple):
    """`edits` are in the order in which their rules run. There are none if only the words' readings came in changed."""

    sentence: int
    edits: tuple[Edit, ...]

    @property
    def rules(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(edit.rule for edit in self.edits))


@dataclass(frozen=True, eq=False)
class Diff:
    before: Analysis
    after: Analysis
    changes: tuple[ChangedSentence, ...]


def changed_sentences(before: Analysis, after: Analysis) -> Ints:
    """Where two analyses of one corpus differ in anything but the names of rules."""
    return np.flatnonzero(analysis_prints(before) != analysis_prints(after)).astype(np.int32)


def diff(old: Engine, new: Engine, corpus: Corpus, upto: str | None = None, progress: Progress | None = None) -> Diff:
    """An edit is behind a sentence if taking back that edit alone would change the sentence again."""
    report = progress or (lambda share: None)
    before = old.parse(corpus, upto, lambda share: report(share / 4))
    after = new.parse(corpus, upto, lambda share: report((1 + share) / 4))
    changed = changed_sentences(before, after)
    if not len(changed):
        return Diff(before, after, ())
    search = _EditSearch(old.cascade, new, corpus, upto, before, after, changed)
    causes = search.causes(lambda share: report((1 + share) / 2))
    return Diff(
        before, after, tuple(ChangedSentence(index, tuple(map(_edit, causes[index]))) for index in changed.tolist())
    )


def _edit(pair: RulePair) -> Edit:
    rule = pair.new or pair.old
    assert rule
    return Edit(rule.name, pair.edit or "affected", rule.span)


@dataclass
class _EditSearch:
    old: Cascade
    new: Engine
    corpus: Corpus
    upto: str | None
    before: Analysis
    after: Analysis
    changed: Ints

    def __post_init__(self) -> None:
        self.pairs = pair_rules(self.old, self.new.cascade)
        self.edited = [number for number, pair in enumerate(self.pairs) if pair.edit]
        self.rearranged = _rearranged(self.old, self.new.cascade, self.pairs)

    def causes(self, progress: Progress) -> dict[int, list[RulePair]]:
        suspects = self._suspects()
        found = self._confirmed(suspects, progress)
        unexplained = [index for index, numbers in found.items() if not numbers]
        if unexplained or self.rearranged:
            edited = set(self.edited)
            for index, firsts in self._first_differences().items():
                if not found[index]:
                    found[index] = [number for number in firsts if number in edited] or firsts
                elif self.rearranged and edited.isdisjoint(firsts) and min(firsts) < found[index][0]:
                    found[index] = firsts + found[index]
        return {index: [self.pairs[n] for n in numbers or suspects[index][:1]] for index, numbers in found.items()}

    def _suspects(self) -> dict[int, list[int]]:
        """For each changed sentence, the edited rules that fired in it, before or after."""
        suspects: dict[int, list[int]] = {index: [] for index in self.changed.tolist()}
        for number in self.edited:
            sides = zip((self.before, self.after), self.pairs[number], strict=True)
            fired = np.concatenate([fired_in(analysis, rule.name) for analysis, rule in sides if rule])
            for index in np.intersect1d(fired, self.changed).tolist():
                suspects[index].append(number)
        return suspects

    def _confirmed(self, suspects: dict[int, list[int]], progress: Progress) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {index: [] for index in suspects}
        trials: dict[int, list[int]] = {}
        for index, numbers in suspects.items():
            if len(numbers) == 1 and not self.rearranged:
                found[index] = numbers
            else:
                for number in numbers:
                    trials.setdefault(number, []).append(index)
        if len(trials) <= MOST_TRIALS:
            for done, (number, indices) in enumerate(sorted(trials.items())):
                progress(done / len(trials))
                variant = Engine(undoing(self.pairs[number], self.pairs, self.old, self.new.cascade), self.new)
                prints = analysis_prints(variant.parse(self.corpus.select(indices), self.upto))
                for place in np.flatnonzero(prints != analysis_prints(self.after)[indices]).tolist():
                    found[indices[place]].append(number)
        return found

    def _first_differences(self) -> dict[int, list[int]]:
        """For each changed sentence, the first rule to gain a match and the first to lose one.

        One of the two is left out if it runs after the other in both grammars, for then it is a consequence.
        """
        sides = ((1, scans(self.new.cascade)), (0, scans(self.old)))
        firsts: dict[int, dict[int, tuple[int, int, int]]] = {index: {} for index in self.changed.tolist()}
        for number, pair in enumerate(self.pairs):
            for (side, order), starts in zip(sides, self._own_matches(pair), strict=True):
                rule = pair[side]
                for start, index in zip(starts.tolist(), sentences_of(self.corpus, starts).tolist(), strict=True):
                    if rule and index in firsts:
                        entry = (order[rule.name], start, number)
                        firsts[index][side] = min(entry, firsts[index].get(side, entry))

        def follows(late: int, early: int) -> bool:
            pairs = [(order, self.pairs[late][side], self.pairs[early][side]) for side, order in sides]
            known = [order[a.name] > order[b.name] for order, a, b in pairs if a and b]
            return bool(known) and all(known)

        result = {}
        for index, entries in firsts.items():
            numbers = sorted({entry[2] for entry in entries.values()})
            if numbers:
                result[index] = [number for number in numbers if not any(follows(number, other) for other in numbers)]
        return result

    def _own_matches(self, pair: RulePair) -> tuple[Ints, Ints]:
        """The starts of the matches that only the new grammar has, and of those that only the old one has."""
        was = matches_of(self.before, pair.old.name) if pair.old else NO_MATCHES
        now = matches_of(self.after, pair.new.name) if pair.new else NO_MATCHES
        old_keys, new_keys = ((side.start.astype(np.int64) << 32) + side.end for side in (was, now))
        return now.start[pair_up(new_keys, old_keys) < 0], was.start[pair_up(old_keys, new_keys) < 0]


def _rearranged(old: Cascade, new: Cascade, pairs: list[RulePair]) -> bool:
    """Whether anything but the rules themselves has changed: their order, their levels or the input's readings."""

    def layout(cascade: Cascade, names: list[str]) -> list[object]:
        at = places(cascade)
        ranks = {level: rank for rank, level in enumerate(sorted({at[name][0] for name in names}))}
        options = [replace(own, name="", rules=()) for own in cascade.levels]
        order = sorted(range(len(names)), key=lambda number: at[names[number]])
        return [order, [(ranks[at[name][0]], options[at[name][0]]) for name in names], cascade.preparation]

    kept = [(pair.old.name, pair.new.name) for pair in pairs if pair.old and pair.new]
    return layout(old, [names[0] for names in kept]) != layout(new, [names[1] for names in kept])
