"""Gathers candidates of every kind, measures them, and ranks those that help."""

import math
from collections.abc import Iterable, Sequence

from chunkwright.evaluation.scoring.mistakes import Mistake, mistake_keys
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.evaluation.scoring.units import Bools
from chunkwright.learning.suggestions.agreement import added_agreement
from chunkwright.learning.suggestions.experiment import Experiment, Suggestion
from chunkwright.learning.suggestions.loosening import loosened_rules
from chunkwright.learning.suggestions.narrowing import added_contexts, one_item_rules
from chunkwright.learning.suggestions.new_phrases import NewRule, candidates_of, new_phrase_rules
from chunkwright.learning.suggestions.reattaching import reattachments
from chunkwright.learning.suggestions.source import Candidate, GrammarText, Replacement
from chunkwright.model.errors import Progress

MOST_NEW_RULES = 14
MOST_TEAMS = 3
MOST_JOINERS = 4
FAIR_SHARE = 0.08
RELATED_SHARE = 0.3
"""Of the chosen errors, or of all that an edit mends. A fault often counts twice, as a wrong and a missed phrase."""
_TYPICAL_CANDIDATES = 40


def suggest(
    source: GrammarText,
    scorer: Scorer,
    upto: str | None = None,
    focus: Sequence[Mistake] | None = None,
    progress: Progress = lambda share: None,
) -> list[Suggestion]:
    """Edits that raise F on the whole corpus, best first. Each is measured alone.

    With a `focus`, only those that are about these mistakes, and first the one that mends most of them.
    One that mends much the same errors as a better one of its kind is left out.
    """
    search = _CandidateSearch(source, scorer, upto, focus, progress)
    experiment = search.experiment
    if len(experiment.missed.first) or len(experiment.wrong.first):
        phrases = scorer.kind != "dependencies"
        # Small edits come first, and so win ties.
        search.best(added_agreement(experiment))
        search.best(loosened_rules(experiment) if phrases else ())
        search.best(added_contexts(experiment))
        search.new_rules(new_phrase_rules(experiment) if phrases else [])
        search.best(one_item_rules(experiment))
        search.best(() if phrases else reattachments(experiment))
    return search.ranked() if focus is None else _about(focus, search.ranked())


def _about(focus: Sequence[Mistake], found: list[Suggestion]) -> list[Suggestion]:
    """An edit made for other errors often mends one of these by the way, and is no answer to them."""
    keys, kept = {mistake.key for mistake in focus}, []
    blamed = {rule for mistake in focus for rule in (mistake.rule, *(cause.rule for cause in mistake.causes))}
    for suggestion in found:
        mended = mistake_keys(suggestion.was) - mistake_keys(suggestion.now)
        own = len(mended & keys)
        if own and (suggestion.candidate.rule in blamed or own >= RELATED_SHARE * min(len(keys), len(mended))):
            kept.append((own, suggestion))
    return [suggestion for _, suggestion in sorted(kept, key=lambda pair: -pair[0])]


class _CandidateSearch:
    def __init__(
        self, source: GrammarText, scorer: Scorer, upto: str | None, focus: Sequence[Mistake] | None, progress: Progress
    ) -> None:
        self._gains: dict[Replacement, float] = {}
        self._helpful: list[tuple[Suggestion, Bools]] = []
        self.experiment = Experiment(
            source, scorer, upto, focus, lambda: progress(math.tanh(len(self._gains) / _TYPICAL_CANDIDATES))
        )

    def best(self, candidates: Iterable[Candidate]) -> float:
        """Measures the candidates, and gives the greatest gain among them."""
        return max(map(self._gain, candidates), default=0)

    def _gain(self, candidate: Candidate) -> float:
        if candidate.edit not in self._gains:
            experiment, trial = self.experiment, self.experiment.try_candidate(candidate)
            self._gains[candidate.edit] = trial.score.f1 - experiment.score.f1 if trial else 0
            if trial and self._gains[candidate.edit] > 0:
                self._helpful.append((experiment.measured(candidate, trial), experiment.mended(trial.score)))
        return self._gains[candidate.edit]

    def new_rules(self, rules: list[NewRule]) -> None:
        """Tries the likeliest rules, and then the best of them together with others that go with them."""
        gains = {}
        for rank, rule in enumerate(_varied(rules)):
            candidates = candidates_of(self.experiment, [rule])
            gains[rule] = self.best(candidates if rank < 4 else candidates[-1:])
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
                if (joint := self.best(candidates_of(self.experiment, [*team, rule])[-1:])) > gain * (1 + FAIR_SHARE):
                    team, covered, gain = [*team, rule], covered | rule.covers, joint
        tried, self._helpful = self._helpful[known:], self._helpful[:known]
        self._helpful += [pair for pair in tried if pair[0].gain == gain][: len(team) > 1]

    def ranked(self) -> list[Suggestion]:
        kept: list[tuple[Suggestion, Bools]] = []
        for suggestion, mended in sorted(self._helpful, key=lambda pair: -pair[0].gain):
            rivals = [theirs for other, theirs in kept if other.candidate.kind == suggestion.candidate.kind]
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
