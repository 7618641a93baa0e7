"""Gathers drafts of every kind, measures them, and ranks those that help."""

from collections.abc import Iterator, Sequence

import numpy as np

from chunkwright.evaluation.mistakes import Mistake
from chunkwright.evaluation.scores import Scorer
from chunkwright.evaluation.units import Bools
from chunkwright.learning.suggestions.agreement import added_agreement
from chunkwright.learning.suggestions.bench import Bench, Suggestion
from chunkwright.learning.suggestions.loosening import loosened_rules
from chunkwright.learning.suggestions.narrowing import added_contexts, one_item_rules
from chunkwright.learning.suggestions.new_phrases import NewRule, new_phrase_rules
from chunkwright.learning.suggestions.source import Draft, Source
from chunkwright.model.errors import Progress

MOST_NEW_RULES = 14
_TYPICAL_DRAFTS = 55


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
    tried: dict[Draft, None] = {}
    bench = Bench(source, scorer, upto, focus, lambda: progress(float(np.tanh(1.5 * len(tried) / _TYPICAL_DRAFTS))))
    found: list[tuple[Suggestion, Bools]] = []
    for draft in _drafts(bench) if len(bench.missed.first) or len(bench.wrong.first) else ():
        if draft in tried:
            continue
        tried[draft] = None
        if (trial := bench.try_draft(draft)) and trial.score.f1 > bench.score.f1:
            found.append((bench.measured(draft, trial), bench.mended(trial.score)))
    found.sort(key=lambda pair: -pair[0].gain)
    kept: list[tuple[Suggestion, Bools]] = []
    for suggestion, mended in found:
        rivals = [theirs for other, theirs in kept if other.draft.kind == suggestion.draft.kind]
        if mended.any() and all((mended & theirs).sum() < 0.7 * mended.sum() for theirs in rivals):
            kept.append((suggestion, mended))
    return [suggestion for suggestion, _ in kept]


def _drafts(bench: Bench) -> Iterator[Draft]:
    """Small edits come first, and so win ties."""
    yield from added_agreement(bench)
    if bench.scorer.kind != "dependencies":
        yield from loosened_rules(bench)
    yield from added_contexts(bench)
    if bench.scorer.kind != "dependencies":
        for rank, rule in enumerate(_varied(new_phrase_rules(bench))):
            yield from rule.drafts if rank < 4 else rule.drafts[-1:]
    yield from one_item_rules(bench)


def _varied(rules: list[NewRule]) -> list[NewRule]:
    """The likeliest rules, with no more than two for the same phrases: the estimate may be wrong about one."""
    kept: list[NewRule] = []
    for rule in rules:
        alike = sum(len(rule.covers & other.covers) > 0.7 * len(rule.covers) for other in kept)
        if alike < 2 and len(kept) < MOST_NEW_RULES and (rule.merit > 0 or len(kept) < 3):
            kept.append(rule)
    return kept
