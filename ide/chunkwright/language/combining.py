"""Builds tests and patterns in their simplest form."""

from collections.abc import Iterable

from chunkwright.language.patterns import (
    AllOf,
    Always,
    AnyOf,
    Complement,
    Either,
    IsWord,
    Not,
    One,
    OneOf,
    Pattern,
    Repeat,
    Sequence,
    Test,
)

EMPTY = Sequence(())
ANYTHING = Repeat(One(Always()), 0, None)
_FEW = 50


def negation(test: Test) -> Test:
    return test.test if isinstance(test, Not) else Not(test)


def all_of(tests: Iterable[Test]) -> Test:
    flat = [part for test in tests for part in (test.tests if isinstance(test, AllOf) else (test,))]
    flat = [test for test in flat if not isinstance(test, Always)]
    return Always() if not flat else flat[0] if len(flat) == 1 else AllOf(tuple(flat))


def any_of(tests: Iterable[Test]) -> Test:
    """Words written one by one, as in `"a" | "an"`, become a single test on the form."""
    flat: list[Test] = []
    forms: dict[str, tuple[int, set[str]]] = {}
    for test in tests:
        for part in test.tests if isinstance(test, AnyOf) else (test,):
            match part:
                case AllOf((IsWord(), OneOf("form", texts, flags))) if len(texts) < _FEW:
                    place, merged = forms.setdefault(flags, (len(flat), set()))
                    merged |= texts
                    if place < len(flat):
                        continue
            flat.append(part)
    for flags, (place, merged) in forms.items():
        flat[place] = AllOf((IsWord(), OneOf("form", frozenset(merged), flags)))
    return flat[0] if len(flat) == 1 else AnyOf(tuple(flat))


def alternatives(test: Test) -> list[Test]:
    """With each text of a set on its own."""
    found: list[Test] = []
    for part in test.tests if isinstance(test, AnyOf) else (test,):
        match part:
            case OneOf(attribute, texts, flags) | AllOf((IsWord(), OneOf(attribute, texts, flags))):
                own = [OneOf(attribute, frozenset([text]), flags) for text in sorted(texts)]
                found += own if isinstance(part, OneOf) else [AllOf((IsWord(), each)) for each in own]
            case _:
                found.append(part)
    return list(dict.fromkeys(found))


def sequence(patterns: Iterable[Pattern]) -> Pattern:
    flat = [part for inner in patterns for part in (inner.parts if isinstance(inner, Sequence) else (inner,))]
    return flat[0] if len(flat) == 1 else Sequence(tuple(flat))


def either(patterns: Iterable[Pattern]) -> Pattern:
    flat = [part for inner in patterns for part in (inner.parts if isinstance(inner, Either) else (inner,))]
    return flat[0] if len(flat) == 1 else Either(tuple(flat))


def restriction(body: Pattern, left: Pattern, right: Pattern) -> Pattern:
    """The rows in which no `body` lacks `left` before it or `right` after it."""
    offences = []
    if left != EMPTY:
        offences.append(sequence([Complement(sequence([ANYTHING, left])), body, ANYTHING]))
    if right != EMPTY:
        offences.append(sequence([ANYTHING, body, Complement(sequence([right, ANYTHING]))]))
    return Complement(either(offences)) if offences else ANYTHING
