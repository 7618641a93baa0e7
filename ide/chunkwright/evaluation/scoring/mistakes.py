"""Wrong and missed phrases and relations, and their ranked groups."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, Literal, NamedTuple

import numpy as np

from chunkwright.evaluation.scoring.scores import Score
from chunkwright.model.analysis import Analysis

NO_RULE = "no rule"
BY_TAGGER = "right with the gold tags"
MistakeKey = tuple[int, str, str, int, int]
"""What tells mistakes apart: the sentence, the kind, the label and the two positions."""


class Cause(NamedTuple):
    """An earlier rule that led to a mistake, and what it did, as in `set Func` or `inserted S1`."""

    rule: str
    deed: str

    def __str__(self) -> str:
        return f"{self.rule} ({self.deed})"


@dataclass(frozen=True, slots=True)
class Mistake:
    """`first` and `second` count the sentence's words: a phrase's start and end, or an arc's dependent and head.

    `rule` is the rule to blame, or None if a rule is lacking. `pattern` gives the tags at the place of the fault,
    and `words` the words that have those tags.
    """

    kind: Literal["wrong", "missed"]
    sentence: int
    label: str
    first: int
    second: int
    rule: str | None
    reason: str
    pattern: str
    words: str
    causes: tuple[Cause, ...] = ()

    @property
    def key(self) -> MistakeKey:
        return self.sentence, self.kind, self.label, self.first, self.second

    def places(self, arcs: bool) -> Sequence[int]:
        """The words of a phrase, or the two ends of an arc."""
        return (self.first, self.second) if arcs else range(self.first, self.second)

    def as_json(self, arcs: bool) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "sentence": self.sentence + 1,
            "label": self.label,
            "dependent" if arcs else "start": self.first,
            "head" if arcs else "end": self.second,
            "rule": self.rule,
            "reason": self.reason,
            "pattern": self.pattern,
            "words": self.words,
            "causes": [cause._asdict() for cause in self.causes],
        }


@dataclass(frozen=True)
class MistakeGroup:
    """Mistakes with something in common. `rule` is the one that most of them are blamed on."""

    title: str
    mistakes: tuple[Mistake, ...]

    def __len__(self) -> int:
        return len(self.mistakes)

    @property
    def rule(self) -> str | None:
        return Counter(mistake.rule for mistake in self.mistakes).most_common(1)[0][0]

    @property
    def summary(self) -> str:
        kinds = Counter(mistake.kind for mistake in self.mistakes)
        return ", ".join(f"{kinds[kind]:,} {kind}" for kind in ("wrong", "missed") if kinds[kind])

    @property
    def causes(self) -> list[tuple[Cause, int]]:
        return Counter(cause for mistake in self.mistakes for cause in mistake.causes).most_common()

    @property
    def words(self) -> list[tuple[str, int]]:
        return Counter(mistake.words.lower() for mistake in self.mistakes).most_common()

    def by_pattern(self) -> list["MistakeGroup"]:
        return grouped(self.mistakes, lambda mistake: [f"{mistake.kind} {mistake.pattern}: {mistake.reason}"])


@dataclass(frozen=True, eq=False)
class Blame:
    """Every mistake of one analysis, in text order. Its groups come largest first."""

    analysis: Analysis
    score: Score
    mistakes: tuple[Mistake, ...]

    @property
    def arcs(self) -> bool:
        return self.score.scorer.kind == "dependencies"

    @cached_property
    def by_rule(self) -> list[MistakeGroup]:
        def title(mistake: Mistake) -> list[str]:
            return ["the tagger" if mistake.reason == BY_TAGGER else mistake.rule or f"{NO_RULE} for {mistake.label}"]

        return grouped(self.mistakes, title)

    @cached_property
    def by_pattern(self) -> list[MistakeGroup]:
        return MistakeGroup("", self.mistakes).by_pattern()

    @cached_property
    def by_cause(self) -> list[MistakeGroup]:
        """Titled with the earlier rule. A mistake may have several causes, or none."""
        return grouped(self.mistakes, lambda mistake: {cause.rule for cause in mistake.causes})

    def involving(self, rule: str) -> "Blame":
        """Just the mistakes that this rule made or led to."""
        own = [m for m in self.mistakes if m.rule == rule or any(cause.rule == rule for cause in m.causes)]
        return Blame(self.analysis, self.score, tuple(own))

    def confusing(self, gold: str | None, found: str | None) -> list[Mistake]:
        """The mistakes behind one cell of the confusion table."""
        labels = {(str(m.kind), m.sentence, m.first, m.second): m.label for m in self.mistakes}
        kind, label, other_kind, other = ("missed", gold, "wrong", found) if gold else ("wrong", found, "missed", None)
        own = [m for m in self.mistakes if (m.kind, m.label) == (kind, label)]
        return [m for m in own if labels.get((other_kind, m.sentence, m.first, m.second)) == other]


def mistake_keys(score: Score) -> set[MistakeKey]:
    keys: set[MistakeKey] = set()
    for kind, units in (("wrong", score.found.where(~score.right)), ("missed", score.gold.where(~score.recalled))):
        sentences = score.scorer.sentence_of[units.first]
        offset = score.scorer.corpus.bounds[sentences]
        rows = np.column_stack((sentences, units.label, units.first - offset, units.second - offset)).tolist()
        keys.update((index, kind, units.labels[label], first, second) for index, label, first, second in rows)
    return keys


def folded(groups: Iterable[MistakeGroup], most: int, arcs: bool) -> list[list[MistakeGroup]]:
    """The first `most` faults. One fault often shows as both a missed and a wrong phrase, so a group whose mistakes
    mostly lie on the words of a larger group is listed with that one.
    """

    def words(mistake: Mistake) -> set[tuple[int, int]]:
        return {(mistake.sentence, at) for at in mistake.places(arcs)}

    faults: list[tuple[list[MistakeGroup], set[tuple[int, int]]]] = []
    for group in islice(groups, 4 * most):
        places = list(map(words, group.mistakes))
        for members, covered in faults:
            if 3 * sum(not covered.isdisjoint(own) for own in places) >= 2 * len(places):
                members.append(group)
                break
        else:
            if len(faults) < most:
                faults.append(([group], set().union(*places)))
    return [members for members, _ in faults]


def grouped(mistakes: Iterable[Mistake], titles: Callable[[Mistake], Iterable[str]]) -> list[MistakeGroup]:
    groups: dict[str, list[Mistake]] = {}
    for mistake in mistakes:
        for title in titles(mistake):
            groups.setdefault(title, []).append(mistake)
    ranked = sorted(groups.items(), key=lambda entry: (-len(entry[1]), entry[0]))
    return [MistakeGroup(title, tuple(own)) for title, own in ranked]
