"""Which rule of a new grammar is which rule of an old one, and the edits that lie between them.

A diff of the texts would miss a rule that changed through a definition, and report one that was only renamed. So rules
are paired by a series of keys, from the surest to the weakest, each of which takes what the earlier ones left.
"""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import NamedTuple

from chunkwright.evaluation.variants import places, with_rule, without
from chunkwright.language.rules import Cascade, Rule


class RulePair(NamedTuple):
    """One rule on both sides. An added rule has no `old`, and a removed one no `new`."""

    old: Rule | None
    new: Rule | None

    @property
    def name(self) -> str:
        rule = self.new or self.old
        assert rule
        return rule.name

    @property
    def edit(self) -> str:
        """`added`, `removed`, `changed` (through a definition or a list too), or nothing."""
        if self.old is None or self.new is None:
            return "added" if self.new else "removed"
        return "" if meaning(self.old) == meaning(self.new) else "changed"


def meaning(rule: Rule) -> Hashable:
    return (rule.pattern, rule.actions, rule.contexts, rule.agreements)


def pair_rules(old: Cascade, new: Cascade) -> list[RulePair]:
    """In the new grammar's order, with each removed rule after the rule that it followed.

    Unnamed rules are numbered by position, so it is their meaning that says which is which.
    """
    level_of = {id(rule): level.name for side in (old, new) for level in side.levels for rule in level.rules}

    def given_name(rule: Rule) -> str | None:
        return None if "." in rule.name else rule.name

    keys: list[Callable[[Rule], Hashable]] = [
        lambda rule: given_name(rule) and (rule.name, meaning(rule)),
        lambda rule: given_name(rule) if "#" not in rule.name else None,
        lambda rule: (level_of[id(rule)], meaning(rule)),
        meaning,
        given_name,
        lambda rule: None if given_name(rule) else (level_of[id(rule)], rule.actions),
        lambda rule: None if given_name(rule) else (level_of[id(rule)], rule.pattern),
        lambda rule: None if given_name(rule) else level_of[id(rule)],
    ]
    partner: dict[str, Rule] = {}
    free = {rule.name: rule for rule in old.rules}
    for key in keys:
        waiting: dict[Hashable, list[Rule]] = {}
        for rule in free.values():
            waiting.setdefault(key(rule), []).append(rule)
        waiting.pop(None, None)
        for rule in new.rules:
            if rule.name not in partner and (found := waiting.get(key(rule))):
                partner[rule.name] = free.pop(found.pop(0).name)
    return _in_order(old, [RulePair(partner.get(rule.name), rule) for rule in new.rules], free)


def _in_order(old: Cascade, kept: list[RulePair], removed: dict[str, Rule]) -> list[RulePair]:
    followers: dict[str, list[RulePair]] = {"": []}
    last = ""
    for rule in old.rules:
        if rule.name in removed:
            followers.setdefault(last, []).append(RulePair(rule, None))
        else:
            last = rule.name
    pairs = followers[""]
    for pair in kept:
        pairs += [pair, *(followers.get(pair.old.name, []) if pair.old else [])]
    return pairs


def undoing(pair: RulePair, pairs: list[RulePair], old: Cascade, new: Cascade) -> Cascade:
    """The new grammar with this one edit taken back."""
    new_places = places(new)
    if pair.new:
        rest = without(new, {pair.new.name})
        return with_rule(rest, replace(pair.old, name=pair.name), *new_places[pair.name]) if pair.old else rest
    assert pair.old
    rule, old_places = replace(pair.old, name=f"{pair.name} (removed)"), places(old)
    level, index = old_places[pair.name]
    kept = sorted((old_places[p.old.name], new_places[p.new.name]) for p in pairs if p.old and p.new)
    before = [(was, now) for was, now in kept if was < (level, index)]
    if before and before[-1][0][0] == level:
        return with_rule(new, rule, before[-1][1][0], before[-1][1][1] + 1)
    if after := [now for was, now in kept if was[0] == level]:
        return with_rule(new, rule, *after[0])
    names = [own.name for own in new.levels]
    if old.levels[level].name in names:
        return with_rule(new, rule, names.index(old.levels[level].name), 0)
    at = before[-1][1][0] + 1 if before else 0
    return replace(new, levels=(*new.levels[:at], replace(old.levels[level], rules=(rule,)), *new.levels[at:]))
