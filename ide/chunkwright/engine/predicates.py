"""Tests on one item as functions of one of its readings."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import repeat
from typing import cast

from chunkwright.engine.signature import Signature, TextTest, regex_check, text_check
from chunkwright.language import patterns as p
from chunkwright.model.items import PHRASE, WORD, Item, View

Predicate = Callable[[View, Item], bool]
SimpleTest = p.IsWord | p.Category | p.OneOf | p.Like | p.Has | p.Role | p.InEntry
ChildMatcher = Callable[[p.Pattern], Callable[[Item], bool]]
NO_ITEM = cast(Item, None)
"""For a test that looks only at a reading."""


def predicate(test: p.Test, signature: Signature, children: ChildMatcher) -> Predicate:
    """Compiles a test, and enters what it looks at in the signature."""
    match test:
        case p.Always():
            return lambda view, item: True
        case p.IsWord():
            return lambda view, item: item.face.kind == WORD
        case p.Category(name, False):
            return lambda view, item: view.tag == name
        case p.Category(name):
            like = cache(regex_check(name))
            return lambda view, item: view.tag == name or like(view.tag)
        case p.OneOf() | p.Like() | p.Has():
            return _on_text(test, signature) if test.attribute in p.TEXT_ATTRIBUTES else _on_feature(test, signature)
        case p.InEntry():
            flag = 1 << signature.texts[test]
            return lambda view, item: item.face.kind == WORD and item.face.form & flag != 0
        case p.Role(relation, index):
            role = 1 << signature.roles[relation, index]
            return lambda view, item: item.face.roles & role != 0
        case p.Children(pattern):
            fits = children(pattern)
            return lambda view, item: item.face.kind == PHRASE and fits(item)
        case p.Not(inner):
            holds = predicate(inner, signature, children)
            return lambda view, item: not holds(view, item)
        case p.SomeReading(inner):
            holds = predicate(inner, signature, children)
            return lambda view, item: any(map(holds, item.face.views, repeat(item)))
        case p.AllOf(tests):
            return _until(False, [predicate(part, signature, children) for part in tests])
        case p.AnyOf(tests) if all(isinstance(part, p.Category) and not part.regex for part in tests):
            names = {part.name for part in tests if isinstance(part, p.Category)}
            return lambda view, item: view.tag in names
        case p.AnyOf(tests):
            return _until(True, [predicate(part, signature, children) for part in merged_forms(tests)])


def _until(decisive: bool, parts: list[Predicate]) -> Predicate:
    def holds(view: View, item: Item) -> bool:
        for part in parts:
            if part(view, item) == decisive:
                return decisive
        return not decisive

    return holds


def merged_forms(tests: tuple[p.Test, ...]) -> list[p.Test]:
    """`"a" | "b"` as one test, so that the two words stay one kind of item."""
    forms: dict[str, set[str]] = {}
    others: list[p.Test] = []
    for test in tests:
        match test:
            case p.AllOf((p.IsWord(), p.OneOf("form", texts, flags))) if len(texts) < 1000:
                forms.setdefault(flags, set()).update(texts)
            case _:
                others.append(test)
    return others + [p.AllOf((p.IsWord(), p.OneOf("form", frozenset(texts), flags))) for flags, texts in forms.items()]


def simple_tests(test: p.Test) -> list[SimpleTest]:
    """Those of which the test is made, outside any `{ }`."""
    if isinstance(test, SimpleTest):
        return [test]
    parts = merged_forms(test.tests) if isinstance(test, p.AnyOf) else p.parts_of(test)
    return [simple for part in parts if isinstance(part, p.Test) for simple in simple_tests(part)]


def looks_at_children(test: p.Test) -> bool:
    return any(isinstance(part, p.Children) for part in p.walk(test, False))


def guarded_questions(test: p.Test, guards: list[p.Test]) -> Iterator[tuple[p.Children, list[p.Test]]]:
    """Each `{ }` in the test, with the plain tests that a phrase must pass for it to matter, after `guards`."""
    if isinstance(test, p.Children):
        yield test, guards
        return
    parts = [part for part in p.parts_of(test) if isinstance(part, p.Test)]
    plain = [part for part in parts if not looks_at_children(part)]
    for part in filter(looks_at_children, parts):
        yield from guarded_questions(part, guards + plain if isinstance(test, p.AllOf) else guards)


def looks_at_reading(test: SimpleTest) -> bool:
    """Rather than at its item."""
    return isinstance(test, p.Category) or (isinstance(test, TextTest) and test.attribute != "form")


def _on_text(test: TextTest, signature: Signature) -> Predicate:
    bit = 1 << signature.texts[test]
    if test.attribute == "form":
        return lambda view, item: item.face.form & bit != 0
    check, is_lemma = text_check(test), test.attribute == "lemma"

    def holds(view: View, item: Item) -> bool:
        text = view.lemma if is_lemma else view.xpos
        return check(text) if isinstance(text, str) else text & bit != 0

    return holds


def _on_feature(test: TextTest, signature: Signature) -> Predicate:
    feature = test.attribute
    signature.features.add(feature)
    check: Callable[[str], bool] = (lambda value: True) if isinstance(test, p.Has) else cache(text_check(test))

    def holds(view: View, item: Item) -> bool:
        for name, value in view.feats:
            if name == feature:
                return check(value)
        return False

    return holds
