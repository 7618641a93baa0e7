"""The rules that could have given an item what a test asks of it, each with the match that it would have needed."""

from collections.abc import Iterator
from typing import NamedTuple

from chunkwright.engine.compile.checks import text_check
from chunkwright.engine.explain.alignment import Goal, Pin
from chunkwright.engine.explain.history import changes
from chunkwright.engine.explain.item_tests import ItemTests
from chunkwright.engine.explain.items import Item
from chunkwright.engine.explain.obstacles import Unmet
from chunkwright.language import patterns as p
from chunkwright.language import rules as r


class Maker(NamedTuple):
    """`deed` follows "would"."""

    goal: Goal
    deed: str


def pin(ref: r.Ref, word: int, as_head: bool = True) -> Pin:
    """A field leads to an item somewhere inside the captured one."""
    return Pin(ref.capture, word, as_head and not ref.path)


def for_test(rule: r.Rule, unmet: Unmet, as_head: bool, tests: ItemTests) -> Iterator[Maker]:
    """Without `as_head`, any phrase around the item will do."""
    item, test, wanted, _ = unmet
    word, words = item.head, item.scene.quoted(item.head, item.head + 1)
    for action in rule.actions if item.kind != "marker" else ():
        match action, test:
            case r.Relabel(target, label), p.Category() if wanted and _accepts(test, label):
                yield Maker(Goal((pin(target, word),)), f"relabel {words} as {label}")
            case r.Group(label), p.Category() if wanted and _accepts(test, label):
                yield Maker(Goal(_around(rule, action, word, as_head)), f"put {words} in a new {label}")
            case r.Set() | r.Group(), p.OneOf() | p.Like() | p.Has() if wanted and changes(action, test):
                value = dict(action.assignments)[test.attribute]
                values = [each for each in value if text_check(test)(each)] if isinstance(value, tuple) else None
                deed = f"set {test.attribute}" + (f"={values[0]}" if values else "")
                if values != [] and isinstance(action, r.Set):
                    yield Maker(Goal((pin(action.target, word),)), deed)
                elif values != [] and isinstance(action, r.Group) and action.label == item.label:
                    yield Maker(Goal(_around(rule, action, word, True)), deed)
            case r.Unset(target), _ if not wanted and changes(action, test):
                yield Maker(Goal((pin(target, word),)), f"take that feature from {words}")
            case r.Remove(target, sifted) | r.Select(target, sifted), _ if not wanted and len(item.readings) > 1:
                own, selects = sifted or _test_of(rule.pattern), isinstance(action, r.Select)
                if own and any(
                    tests.passes(test, item, it) and tests.passes(own, item, it) != selects for it in item.readings
                ):
                    yield Maker(Goal((pin(target, word),)), f"remove that reading of {words}")
            case r.Relate(kind, args, False), p.Role(relation, index) if wanted and kind == relation:
                yield Maker(Goal((pin(args[index], word),)), f"record that {kind}")


def _test_of(pattern: p.Pattern) -> p.Test | None:
    return pattern.body.test if isinstance(pattern, p.Capture) and isinstance(pattern.body, p.One) else None


def for_marker(rule: r.Rule, label: str, at: int) -> Iterator[Maker]:
    for action in rule.actions:
        if isinstance(action, r.Insert) and action.label == label and at >= action.after:
            goal = Goal(end=at) if action.after else Goal(start=at)
            yield Maker(
                Goal((pin(action.target, at - action.after, False),)) if action.target else goal,
                f"insert {label} there",
            )


def for_wider(rule: r.Rule, phrase: Item, word: int, test: p.Test | None) -> Iterator[Maker]:
    """For a phrase that has the word as well: one like this, or of another label that the test names."""
    words = phrase.scene.quoted(word, word + 1)
    for action in rule.actions:
        if isinstance(action, r.Group) and (action.label == phrase.label or _names(test, action.label)):
            pins = (*_around(rule, action, phrase.head, True), *_around(rule, action, word, False))
            yield Maker(
                Goal(pins), f"take {words} into {'that' if action.label == phrase.label else 'a new'} {action.label}"
            )
        elif isinstance(action, r.Extend):
            yield Maker(Goal((pin(action.target, phrase.head), Pin(None, word))), f"extend it to {words}")


def _around(rule: r.Rule, action: r.Group, word: int, as_head: bool) -> tuple[Pin, ...]:
    if action.target:
        return (pin(action.target, word, False),)
    return (Pin("head" if as_head and _always_captures_head(rule.pattern) else None, word),)


def _always_captures_head(pattern: p.Pattern) -> bool:
    """Roughly: no part that can be left out has the capture."""
    parts = p.walk(pattern, False)
    optional = [part.body for part in parts if isinstance(part, p.Repeat) and not part.least]
    choices = [["head" in p.captures_in(it) for it in part.parts] for part in parts if isinstance(part, p.Either)]
    sometimes = any("head" in p.captures_in(body) for body in optional) or any(len(set(it)) > 1 for it in choices)
    return "head" in p.captures_in(pattern) and not sometimes


def _names(test: p.Test | None, label: str) -> bool:
    if isinstance(test, p.AllOf | p.AnyOf):
        return any(_names(part, label) for part in test.tests)
    return isinstance(test, p.Category) and _accepts(test, label)


def _accepts(test: p.Category, label: str) -> bool:
    return label == test.name or (test.regex and text_check(p.Like("", test.name))(label))
