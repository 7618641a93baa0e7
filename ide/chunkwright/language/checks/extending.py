"""Finds each `extend` that can never act, because its capture is never a phrase."""

from collections.abc import Iterator, Sequence
from typing import assert_never

from chunkwright.language import patterns as p
from chunkwright.language.regexes import may_match
from chunkwright.language.rules import Extend, Group, Ref, Relabel, Rule


def idle_extends(rules: Sequence[Rule]) -> Iterator[tuple[Rule, str]]:
    """Each such rule, with the capture's name."""
    extending = [(rule, action) for rule in rules for action in rule.actions if isinstance(action, Extend)]
    labels = _phrase_labels(rules) if extending else set()
    for rule, action in extending:
        if not _may_name_phrase(rule, action.target, labels):
            yield rule, action.target.capture


def _phrase_labels(rules: Sequence[Rule]) -> set[str]:
    labels = {action.label for rule in rules for action in rule.actions if isinstance(action, Group)}
    relabelling = [(rule, action) for rule in rules for action in rule.actions if isinstance(action, Relabel)]
    while more := {
        action.label
        for rule, action in relabelling
        if action.label not in labels and _may_name_phrase(rule, action.target, labels)
    }:
        labels |= more
    return labels


def _may_name_phrase(rule: Rule, target: Ref, labels: set[str]) -> bool:
    if target.path or any(isinstance(action, Group) for action in rule.actions):
        return True
    captures = [node for node in p.walk(rule.pattern) if isinstance(node, p.Capture) and node.name == target.capture]
    return any(_may_take_phrase(capture, labels) for capture in captures)


def _may_take_phrase(pattern: p.Pattern, labels: set[str]) -> bool:
    """False only where that is certain."""
    known: dict[p.Pattern | p.Test, bool] = {}
    for node in reversed(p.walk(pattern)):
        match node:
            case p.IsWord() | p.Entries() | p.Edge():
                known[node] = False
            case p.Category(name, regex):
                known[node] = name in labels or (regex and any(may_match(name, label) for label in labels))
            case p.Not(p.SomeReading(p.Not(test))):  # This is `all(test)`.
                known[node] = known[test]
            case p.AllOf() | p.Both():
                known[node] = all(known[part] for part in p.parts_of(node))
            case p.One() | p.AnyOf() | p.SomeReading() | p.Sequence() | p.Either() | p.Repeat():
                known[node] = any(known[part] for part in p.parts_of(node))
            case p.Capture() | p.Agree() | p.Free():
                known[node] = known[node.body]
            case p.Not() | p.Complement() | p.Children() | p.Always() | p.InField() | p.Beside() | p.First():
                known[node] = True
            case p.OneOf() | p.Like() | p.Has() | p.Role() | p.InEntry() | p.StreamTag():
                known[node] = True
            case _:
                assert_never(node)
    return known[pattern]
