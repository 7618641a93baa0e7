"""Gathers drafts of every kind, measures them, and ranks those that help."""

import math
from collections.abc import Iterable, Sequence

from chunkwright.evaluation.scoring.mistakes import Mistake
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.evaluation.scoring.units import Bools
from chunkwright.learning.suggestions.agreement import added_agreement
from chunkwright.learning.suggestions.bench import Bench, Suggestion
from chunkwright.learning.suggestions.loosening import loosened_rules
from chunkwright.learning.suggestions.narrowing import added_contexts, one_item_rules
from chunkwright.learning.suggestions.new_phrases import NewRule, drafts_of, new_phrase_rules
from chunkwright.learning.suggestions.source import Draft, Edit, Source
from chunkwright.model.errors import Progress

MOST_NEW_RULES = 14
MOST_TEAMS = 3
MOST_JOINERS = 4
FAIR_SHARE = 0.08
_TYPICAL_DRAFTS = 40


def suggest(
    source: Source,
    scorer: Scorer,
    upto: str | None = None,
    focus: Sequence[Mistake] | None = None,
    progress: Progress = lambda share: None,
) -> list[Suggestion]:
    """Edits that raise F on the whole corpus, best first. With a `focus`, each mends some of those mistakes.

    Each is measured alone. One that mends much the same errors as a better one of its kind is left out.
    """
    search = _Search(source, scorer, upto, focus, progress)
    bench = search.bench
    if len(bench.missed.first) or len(bench.wrong.first):
        phrases = scorer.kind != "dependencies"
        # Small edits come first, and so win ties.
        search.best(added_agreement(bench))
        search.best(loosened_rules(bench) if phrases else ())
        search.best(added_contexts(bench))
        search.new_rules(new_phrase_rules(bench) if phrases else [])
        search.best(one_item_rules(bench))
    return search.ranked()


class _Search:
    def __init__(
        self, source: Source, scorer: Scorer, upto: str | None, focus: Sequence[Mistake] | None, progress: Progress
    ) -> None:
        self._gains: dict[Edit, float] = {}
        self._helpful: list[tuple[Suggestion, Bools]] = []
        self.bench = Bench(source, scorer, upto, focus, lambda: progress(math.tanh(len(self._gains) / _TYPICAL_DRAFTS)))

    def best(self, drafts: Iterable[Draft]) -> float:
        """Measures the drafts, and gives the greatest gain among them."""
        return max(map(self._gain, drafts), default=0)

    def _gain(self, draft: Draft) -> float:
        if draft.edit not in self._gains:
            bench, trial = self.bench, self.bench.try_draft(draft)
            self._gains[draft.edit] = trial.score.f1 - bench.score.f1 if trial else 0
            if trial and self._gains[draft.edit] > 0:
                self._helpful.append((bench.measured(draft, trial), bench.mended(trial.score)))
        return self._gains[draft.edit]

    def new_rules(self, rules: list[NewRule]) -> None:
        """Tries the likeliest rules, and then the best of them together with others that go with them."""
        gains = {}
        for rank, rule in enumerate(_varied(rules)):
            drafts = drafts_of(self.bench, [rule])
            gains[rule] = self.best(drafts if rank < 4 else drafts[-1:])
        leaders = {(rule.label, rule.level): rule for rule in sorted(gains, key=gains.__getitem__) if gains[rule] > 0}
        for leader in sorted(leaders.values(), key=lambda rule: -gains[rule])[:MOST_TEAMS]:
            self._team_up(leader, gains[leader], [rule for rule in rules if gains.get(rule, 1) > 0])

    def _team_up(self, leader: NewRule, gain: float, rules: list[NewRule]) -> None:
        """A further rule joins if it adds a fair share to the gain. Only the finished team stays on the list."""
        team, covered, tries, known = [leader], leader.covers, 0, len(self._helpful)
        for rule in rules:
            fits = (rule.label, rule.level) == (leader.label, leader.level) and rule.merit > leader.merit * FAIR_SHARE
            if fits and len(rule.covers - covered) > max(len(rule.covers) / 2, 1) and tries < MOST_JOINERS:
                tries += 1
                if (joint := self.best(drafts_of(self.bench, [*team, rule])[-1:])) > gain * (1 + FAIR_SHARE):
                    team, covered, gain = [*team, rule], covered | rule.covers, joint
        tried, self._helpful = self._helpful[known:], self._helpful[:known]
        self._helpful += [pair for pair in tried if pair[0].gain == gain][: len(team) > 1]

    def ranked(self) -> list[Suggestion]:
        kept: list[tuple[Suggestion, Bools]] = []
        for suggestion, mended in sorted(self._helpful, key=lambda pair: -pair[0].gain):
            rivals = [theirs for other, theirs in kept if other.draft.kind == suggestion.draft.kind]
            if mended.any() and all((mended & theirs).sum() < 0.7 * mended.sum() for theirs in rivals):
                kept.append((suggestion, mended))
        return [suggestion for suggestion, _ in kept]


def _varied(rules: list[NewRule]) -> list[NewRule]:
    """The likeliest rules, with no more than two for the same phrases: the estimate may be wrong about one."""
    kept: list[NewRule] = []
    for rule in rules:
        alike = sum(len(rule.covers & other.covers) > 0.7 * len(rule.covers) for other in kept)
        if alike < 2 and len(kept) < MOST_NEW_RULES and (rule.merit > 0 or len(kept) < 3):
            kept.append(rule)
    return kept
