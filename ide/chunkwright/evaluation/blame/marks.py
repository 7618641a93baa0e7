"""Finds the earlier rules whose features, markers or tags led to a mistake, by parsing again without them.

This is an ablation, one rule at a time. That a mistake then goes away is not enough: without a rule that marks clauses,
no wrong subject is found, but no right one either. So the sentence must also come out better.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from chunkwright.engine import Engine
from chunkwright.evaluation.scoring.mistakes import Cause, Mistake, mistake_keys
from chunkwright.evaluation.scoring.scores import Score
from chunkwright.evaluation.variants import fired_in, matches_of, places, with_rule, without
from chunkwright.language import rules
from chunkwright.language.rules import Action, Cascade, Rule
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import ranges
from chunkwright.model.errors import Progress

MOST_TRIALS = 200
"""With more marking rules than this, as in a learned grammar, the last one to touch the words is taken on trust."""


def marking_causes(
    engine: Engine,
    score: Score,
    analysis: Analysis,
    mistakes: Sequence[Mistake],
    upto: str | None,
    progress: Progress,
) -> dict[int, list[Cause]]:
    """For each mistake, by index, the rules without whose marks it would have been mended, the last first."""
    in_sentence: dict[int, list[int]] = defaultdict(list)
    for number, mistake in enumerate(mistakes):
        in_sentence[mistake.sentence].append(number)
    faulty, arcs = np.array(sorted(in_sentence), np.int32), score.scorer.kind == "dependencies"
    markers = [
        rule for rule in reversed(engine.cascade.rules) if deed(rule) and len(matches_of(analysis, rule.name)[0])
    ]
    if len(markers) > MOST_TRIALS:
        return _last_to_touch(markers, analysis, mistakes, arcs)
    causes: dict[int, list[Cause]] = defaultdict(list)
    for done, rule in enumerate(markers):
        progress(done / len(markers))
        indices = np.intersect1d(fired_in(analysis, rule.name), faulty)
        if len(indices):
            part = score.scorer.select(indices)
            trial = part.score(Engine(_unmarked(engine.cascade, rule), engine).parse(part.corpus, upto))
            left, enabler = mistake_keys(trial), _is_everywhere(rule, analysis) or _only_narrows(rule)
            gained = trial.sentences[:, 0] - score.sentences[indices, 0]
            for place, index in enumerate(indices.tolist()):
                gone = {n: mistakes[n] for n in in_sentence[index] if (place, *mistakes[n].key[1:]) not in left}
                won = {at for own in gone.values() if own.kind == "missed" for at in own.places(arcs)}
                cleaner = not enabler and gained[place] >= 0 and trial.errors[place] < score.errors[index]
                for number, own in gone.items():
                    if cleaner or (gained[place] > 0 and not won.isdisjoint(own.places(arcs))):
                        causes[number].append(Cause(rule.name, deed(rule)))
    return causes


def _is_everywhere(rule: Rule, analysis: Analysis) -> bool:
    """A rule that fires all over the text, as one that turns tags into phrases does, says little about one mistake."""
    return len(matches_of(analysis, rule.name).start) > max(len(analysis) // 4, 10)


def _only_narrows(rule: Rule) -> bool:
    """The gold does not say which reading is right, so such a rule is at fault only where it loses something."""
    return all(_deed(action) == rules.NARROWED for action in rule.actions if _deed(action))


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
        case rules.PlainAction():
            return action.deed
        case rules.Keep() | rules.KeepAgreeing():
            return rules.NARROWED
        case rules.Retag():
            return "changed tags"
        case rules.Relate(name, _, True):
            return f"took back {name}"
        case rules.Group() | rules.Set() | rules.Relate() | rules.Emit() | rules.Fill():
            return ""


def _unmarked(cascade: Cascade, rule: Rule) -> Cascade:
    """The rule still takes its matches, so that no rival fires in its place, but it leaves no marks."""
    bare = [replace(action, assignments=()) if isinstance(action, rules.Group) else action for action in rule.actions]
    unmarked = replace(rule, actions=tuple(action for action in bare if not _deed(action)))
    return with_rule(without(cascade, {rule.name}), unmarked, *places(cascade)[rule.name])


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
        if _is_everywhere(rule, analysis) or _only_narrows(rule):
            continue
        for place in ranges(starts, np.maximum(ends - starts, 0 if arcs else 1)).tolist():
            for number in on_word.get(place, ()):
                if rule.name != mistakes[number].rule:
                    causes.setdefault(number, [Cause(rule.name, deed(rule))])
    return causes
