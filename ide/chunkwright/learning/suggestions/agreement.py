"""A missing `agree`: features that clash in a rule's wrong matches far more often than in its right ones."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from chunkwright.evaluation.scoring.units import Units
from chunkwright.language import patterns as p
from chunkwright.language.printing import quote_name
from chunkwright.language.rules import Relate, Rule
from chunkwright.learning.suggestions.elements import pattern_tokens
from chunkwright.learning.suggestions.experiment import Experiment
from chunkwright.learning.suggestions.narrowing import culprits
from chunkwright.learning.suggestions.source import Candidate, Replacement

MOST_FEATURES = 3
MOST_EXAMPLES = 1000


def added_agreement(experiment: Experiment) -> Iterator[Candidate]:
    found, right = experiment.score.found, experiment.score.right
    if not any(feats for readings in experiment.analysis.corpus.lexicon.morphologies.seen for _, feats, _ in readings):
        return
    for name in culprits(experiment):
        own = np.array([rule == name for rule in found.rules])[found.rule]
        bad, good = _clashes(experiment, found.where(own & ~right)), _clashes(experiment, found.where(own & right))
        features = [feature for feature, share in bad.most_common() if share > 1.5 * good[feature]][:MOST_FEATURES]
        if not features:
            features = _jointly(experiment, found.where(own & ~right))
            choices = [features]
        else:
            choices = [features[:count] for count in range(len(features), 1, -1)] + [[one] for one in features]
        for chosen in filter(None, choices):
            if edit := _edit(experiment, experiment.rules[name], chosen):
                yield Candidate("agreement", f"In {name}, require agreement in {', '.join(chosen)}", name, edit)


def _values(experiment: Experiment, units: Units) -> Iterator[list[list[dict[str, str]]]]:
    """For some of the phrases or arcs, the features of each reading of each word."""
    corpus, arcs = experiment.analysis.corpus, experiment.scorer.kind == "dependencies"
    for first, second in zip(units.first[:MOST_EXAMPLES].tolist(), units.second[:MOST_EXAMPLES].tolist(), strict=True):
        numbers = corpus.word_ids[[first, second]] if arcs else corpus.word_ids[first:second]
        yield [[dict(reading.feats) for reading in corpus.lexicon.words[n].readings] for n in numbers.tolist()]


def _clashes(experiment: Experiment, units: Units) -> Counter[str]:
    """For each feature, the number per thousand of the units whose words can share no value of it."""
    counts: Counter[str] = Counter()
    for words in _values(experiment, units):
        for feature in sorted({name for word in words for reading in word for name in reading}):
            options = [{r[feature] for r in word} for word in words if all(feature in r for r in word)]
            counts[feature] += bool(options) and not set.intersection(*options)
    size = min(len(units.first), MOST_EXAMPLES)
    return Counter({feature: 1000 * count // size for feature, count in counts.items() if count})


def _jointly(experiment: Experiment, units: Units) -> list[str]:
    """Ambiguous words may clash only in whole tuples. These are the features that ambiguous words most often have."""
    words = [word for words in _values(experiment, units) for word in words if len(word) > 1]
    counts = Counter(name for word in words for name in word[0])
    return [name for name, _ in counts.most_common(MOST_FEATURES)]


def _edit(experiment: Experiment, rule: Rule, features: Sequence[str]) -> Replacement | None:
    file, text = rule.span.file, experiment.source.text(rule.span.file)
    names = " ".join(map(quote_name, features))
    relate = next((action for action in rule.actions if isinstance(action, Relate)), None)
    if relate and experiment.scorer.kind == "dependencies":
        captures = ", ".join(dict.fromkeys(ref.capture for ref in relate.args))
        return Replacement(file, rule.span.end - 1, rule.span.end - 1, f" if agree({names}: {captures})")
    *pattern, _ = pattern_tokens(text, rule.span)
    if isinstance(rule.pattern, p.Agree) and pattern[0].text == "agree":
        more = "".join(f" {quote_name(feature)}" for feature in features if feature not in rule.pattern.features)
        at = next(token.start for token in pattern if token.text == ":")
        return Replacement(file, at, at, more) if more else None
    start, end = pattern[0].start, pattern[-1].end
    return Replacement(file, start, end, f"agree({names}: {text[start:end]})")
