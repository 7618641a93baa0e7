"""What each rule does for and against the others on a corpus, found by switching it off.

The terms are Kiparsky's ("Linguistic universals and linguistic change", 1968): a rule feeds another if it makes that
one's input, and bleeds it if it takes that input away. They are measured, not proved, since almost any two rules could
interact and only a corpus shows which do.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from chunkwright.engine import Engine
from chunkwright.evaluation.diff.fingerprints import analysis_prints
from chunkwright.evaluation.scoring.scores import Counts, Score, Scorer
from chunkwright.evaluation.scoring.units import Longs
from chunkwright.evaluation.variants import effective_in, fired_in, matches_of, places, scans, sentences_of, without
from chunkwright.model.analysis import Analysis, Matches
from chunkwright.model.corpus import Corpus, ranges
from chunkwright.model.errors import Progress
from chunkwright.model.words import Ints

MOST_EXAMPLES = 50
Kind = Literal["feeds", "bleeds", "shadows"]


class Stretch(NamedTuple):
    """Some words of a sentence."""

    sentence: int
    start: int
    end: int


@dataclass(frozen=True, eq=False)
class Interaction:
    """`rule` makes `count` matches of `other` possible (feeds), or takes them away from a later scan (bleeds) or
    from the same one (shadows). `examples` are the first of those matches, and `sentences` hold them all.

    With gold, `causes` counts the errors that those sentences would lose without `rule`, and `prevents` those that
    they would gain.
    """

    rule: str
    kind: Kind
    other: str
    count: int
    examples: tuple[Stretch, ...]
    sentences: Ints
    causes: int = 0
    prevents: int = 0

    def __str__(self) -> str:
        return f"{self.rule} {self.kind} {self.other}"


@dataclass(frozen=True, eq=False)
class RuleEffect:
    """What happens without one rule: the sentences `changed`, and with gold the score `off` and its `gain` in F."""

    rule: str
    matches: int
    changed: Ints
    interactions: tuple[Interaction, ...]
    off: Counts | None = None
    gain: float = 0.0


def rule_effects(
    engine: Engine,
    data: Scorer | Corpus,
    upto: str | None = None,
    progress: Progress | None = None,
    changes: bool = True,
) -> Iterator[RuleEffect]:
    """One effect for each rule, in the grammar's order, as they are worked out. A corpus needs no gold.

    Without `changes` it is quicker, and lists no sentences as changed.
    """
    ablation = _Ablation(engine, data, upto)
    rules = engine.cascade.rules
    for done, rule in enumerate(rules):
        if progress:
            progress(done / len(rules))
        yield ablation.switch_off(rule.name, changes)


def ranked_interactions(effects: list[RuleEffect]) -> list[Interaction]:
    return sorted((own for effect in effects for own in effect.interactions), key=lambda own: -own.count)


class _Ablation:
    def __init__(self, engine: Engine, data: Scorer | Corpus, upto: str | None) -> None:
        self.engine, self.upto = engine, upto
        self.corpus = data.corpus if isinstance(data, Scorer) else data
        self.analysis = engine.parse(self.corpus, upto)
        self.score = data.score(self.analysis) if isinstance(data, Scorer) else None
        self.scans, self.places = scans(engine.cascade), places(engine.cascade)

    def switch_off(self, rule: str, changes: bool) -> RuleEffect:
        """Only the sentences in which the rule fired can change, so only they are parsed."""
        indices = fired_in(self.analysis, rule)
        if not len(indices):
            return RuleEffect(rule, 0, indices, (), self.score.total if self.score else None)
        part = self.score.scorer.select(indices) if self.score else None
        corpus = part.corpus if part else self.corpus.select(indices)
        trial = Engine(without(self.engine.cascade, {rule}), self.engine).parse(corpus, self.upto)
        changed = indices[analysis_prints(trial) != analysis_prints(self.analysis)[indices]] if changes else indices[:0]
        interactions = tuple(self._interactions(rule, trial, indices))
        matches = len(effective_in(self.analysis, rule).start)
        if self.score is None or part is None:
            return RuleEffect(rule, matches, changed, interactions)
        score = part.score(trial)
        off, excess = patched(self.score, indices, score), self.score.errors[indices] - score.errors
        interactions = tuple(_weighed(own, excess[np.isin(indices, own.sentences)]) for own in interactions)
        return RuleEffect(rule, matches, changed, interactions, off, off.f1 - self.score.f1)

    def _interactions(self, rule: str, trial: Analysis, indices: Ints) -> Iterator[Interaction]:
        bounds = self.corpus.bounds
        whole = np.append(ranges(bounds[indices], bounds[indices + 1] - bounds[indices]), bounds[indices[-1] + 1])
        chosen = np.zeros(bounds[-1] + 1, np.bool_)
        chosen[whole[:-1]] = True
        level = self.places[rule][0]
        for other, (other_level, _) in self.places.items():
            again = other_level == level and self.engine.cascade.levels[level].repeat
            if other == rule or (self.scans[other] < self.scans[rule] and not again):
                continue
            on, off = matches_of(self.analysis, other), matches_of(trial, other)
            on = Matches(on.start[chosen[on.start]], on.end[chosen[on.start]])
            off = Matches(whole[off.start], whole[off.start] + off.end - off.start)
            rivals = self.scans[other] == self.scans[rule]
            if not rivals or again:
                yield from self._interaction(rule, "feeds", other, _uncovered(on, off))
            yield from self._interaction(rule, "shadows" if rivals else "bleeds", other, _uncovered(off, on))

    def _interaction(self, rule: str, kind: Kind, other: str, matches: Matches) -> Iterator[Interaction]:
        if len(matches.start):
            firsts = np.argsort(matches.start, kind="stable")[:MOST_EXAMPLES]
            sentences = sentences_of(self.corpus, matches.start[firsts])
            offset = self.corpus.bounds[sentences]
            rows = np.column_stack((sentences, matches.start[firsts] - offset, matches.end[firsts] - offset))
            examples = tuple(Stretch(*row) for row in rows.tolist())
            everywhere = np.unique(sentences_of(self.corpus, matches.start))
            yield Interaction(rule, kind, other, len(matches.start), examples, everywhere)


def _weighed(interaction: Interaction, excess: Longs) -> Interaction:
    return replace(interaction, causes=int(excess[excess > 0].sum()), prevents=-int(excess[excess < 0].sum()))


def patched(score: Score, indices: Ints, part: Score) -> Counts:
    """The whole corpus's counts, if these sentences scored as in `part`."""
    correct, found, gold = (score.sentences.sum(0) - score.sentences[indices].sum(0) + part.sentences.sum(0)).tolist()
    return Counts(correct, found, gold, score.total.candidates)


def _uncovered(ours: Matches, theirs: Matches) -> Matches:
    """Our matches that lie within none of theirs. A match that merely shrank was not lost."""
    if not len(ours.start) or not len(theirs.start):
        return ours
    order = np.argsort(theirs.start, kind="stable")
    reach = np.concatenate(([-1], np.maximum.accumulate(theirs.end[order])))
    alone = reach[np.searchsorted(theirs.start[order], ours.start, "right")] < ours.end
    return Matches(ours.start[alone], ours.end[alone])
