"""Finds the earlier rules whose features, markers or tags led to a mistake, by parsing again without them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from chunkwright.engine import Engine
from chunkwright.evaluation.scoring.mistakes import Cause, Mistake
from chunkwright.evaluation.scoring.scores import Score, Scorer
from chunkwright.evaluation.variants import fired_in, matches_of, places, with_rule, without
from chunkwright.language import rules
from chunkwright.language.rules import Action, Cascade, Rule
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import ranges
from chunkwright.model.errors import Progress

MOST_TRIALS = 200
"""With more marking rules than this, as in a learned grammar, the last one to touch the words is taken on trust."""

_Key = tuple[str, int, str, int, int]


def marking_causes(
    engine: Engine,
    scorer: Scorer,
    analysis: Analysis,
    mistakes: Sequence[Mistake],
    upto: str | None,
    progress: Progress,
) -> dict[int, list[Cause]]:
    """For each mistake, by index, the rules without whose marks it would not have been made, the last first."""
    in_sentence: dict[int, list[int]] = defaultdict(list)
    for number, mistake in enumerate(mistakes):
        in_sentence[mistake.sentence].append(number)
    faulty = np.array(sorted(in_sentence), np.int32)
    markers = [
        rule for rule in reversed(engine.cascade.rules) if deed(rule) and len(matches_of(analysis, rule.name)[0])
    ]
    if len(markers) > MOST_TRIALS:
        return _last_to_touch(markers, analysis, mistakes, scorer.kind == "dependencies")
    causes: dict[int, list[Cause]] = defaultdict(list)
    for done, rule in enumerate(markers):
        progress(done / len(markers))
        indices = np.intersect1d(fired_in(analysis, rule.name), faulty)
        if len(indices):
            part = scorer.select(indices)
            trial = Engine(_unmarked(engine.cascade, rule), engine).parse(part.corpus, upto)
            left, cause = _mistake_keys(part.score(trial)), Cause(rule.name, deed(rule))
            for place, index in enumerate(indices.tolist()):
                for number in in_sentence[index]:
                    own = mistakes[number]
                    if (own.kind, place, own.label, own.first, own.second) not in left:
                        causes[number].append(cause)
    return causes


def deed(rule: Rule) -> str:
    """What a rule does besides building phrases and relations, or nothing."""
    return ", ".join(dict.fromkeys(filter(None, map(_deed, rule.actions))))


def _deed(action: Action) -> str:
    match action:
        case rules.Set(_, assignments) | rules.Group(_, _, assignments) if assignments:
            return "set " + " ".join(name for name, _ in assignments)
        case rules.Unset(_, features):
            return "unset " + " ".join(features)
        case rules.Relabel(_, label):
            return f"relabelled as {label}"
        case rules.Insert(label):
            return f"inserted {label}"
        case rules.Delete():
            return "deleted a marker"
        case rules.Unwrap():
            return "unwrapped a phrase"
        case rules.Remove() | rules.Keep():
            return "removed readings"
        case rules.Relate(name, _, True):
            return f"took back {name}"
        case rules.Group() | rules.Set() | rules.Extend() | rules.Relate() | rules.Emit() | rules.Fill():
            return ""


def _unmarked(cascade: Cascade, rule: Rule) -> Cascade:
    """The rule still takes its matches, so that no rival fires in its place, but it leaves no marks."""
    bare = [replace(action, assignments=()) if isinstance(action, rules.Group) else action for action in rule.actions]
    unmarked = replace(rule, actions=tuple(action for action in bare if not _deed(action)))
    return with_rule(without(cascade, {rule.name}), unmarked, *places(cascade)[rule.name])


def _mistake_keys(score: Score) -> set[_Key]:
    keys: set[_Key] = set()
    for kind, units in (("wrong", score.found.where(~score.right)), ("missed", score.gold.where(~score.recalled))):
        sentences = score.scorer.sentence_of[units.first]
        offset = score.scorer.corpus.bounds[sentences]
        rows = np.column_stack((sentences, units.label, units.first - offset, units.second - offset)).tolist()
        keys.update((kind, index, units.labels[label], first, second) for index, label, first, second in rows)
    return keys


def _last_to_touch(
    markers: list[Rule], analysis: Analysis, mistakes: Sequence[Mistake], arcs: bool
) -> dict[int, list[Cause]]:
    bounds, on_word = analysis.corpus.bounds.tolist(), defaultdict[int, list[int]](list)
    for number, own in enumerate(mistakes):
        for word in (own.first, own.second) if arcs else range(own.first, own.second + 1):
            if (place := bounds[own.sentence] + word) < bounds[own.sentence + 1]:
                on_word[place].append(number)
    causes: dict[int, list[Cause]] = {}
    for rule in markers:
        starts, ends = matches_of(analysis, rule.name)
        # Rules that fire all over the text, such as those that turn tags into phrases, say nothing about one mistake.
        if len(starts) > max(len(analysis) // 4, 10):
            continue
        for place in ranges(starts, np.maximum(ends - starts, 0 if arcs else 1)).tolist():
            for number in on_word.get(place, ()):
                if rule.name != mistakes[number].rule:
                    causes.setdefault(number, [Cause(rule.name, deed(rule))])
    return causes
