"""Lists the kinds of reading that some tests can tell apart, without any corpus.

It may list kinds that no real reading has, but leaves none out, so what holds for all of them is proved.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import lru_cache

from chunkwright.engine.compile.checks import regex_check, text_check
from chunkwright.language import patterns as p

CATEGORY = ("category",)
ABSENT, OTHER, ANOTHER = "", "\0other", "\0another"
LARGEST_SET = 50

Known = Mapping[Hashable, str | bool]
"""What is settled about a reading: its category, its attributes, and the truth of tests that are not looked into."""


def cases(tests: Sequence[p.Test], features: Sequence[str], known: Known, domains: "Domains") -> Iterator[Known]:
    """The ways to settle more, until each test is decided and each feature has a value or is absent."""
    for index, test in enumerate(tests):
        verdict = decide(test, known)
        if not isinstance(verdict, bool):
            for value in domains.values(verdict[0]):
                yield from cases(tests[index:], features, {**known, verdict[0]: value}, domains)
            return
    for index, feature in enumerate(features):
        if feature not in known:
            for value in domains.values(feature):
                yield from cases((), features[index + 1 :], {**known, feature: value}, domains)
            return
    yield known


class Domains:
    """The values worth trying: those that the tests name, and stand-ins for all others."""

    def __init__(self, tests: Sequence[p.Test], agreeing: frozenset[str]) -> None:
        self.agreeing = agreeing
        self._named: dict[Hashable, set[str]] = {}
        for part in (part for test in tests for part in p.walk(test, False)):
            if isinstance(part, p.Category) and not part.regex:
                self._named.setdefault(CATEGORY, set()).add(part.name)
            elif isinstance(part, p.OneOf) and _is_plain(part):
                self._named.setdefault(part.attribute, set()).update(part.texts)

    def values(self, variable: Hashable) -> Sequence[str | bool]:
        if variable == CATEGORY:
            return [OTHER, *sorted(self._named.get(variable, ()))]
        if isinstance(variable, str):
            others = [OTHER, ANOTHER] if variable in self.agreeing else [OTHER]
            return [ABSENT, *others, *sorted(self._named.get(variable, ()))]
        return [False, True]


def decide(test: p.Test, known: Known) -> bool | tuple[Hashable]:
    """The test's truth, or what must be settled first."""
    match test:
        case p.Always():
            return True
        case p.Not(inner):
            verdict = decide(inner, known)
            return not verdict if isinstance(verdict, bool) else verdict
        case p.AllOf(parts) | p.AnyOf(parts):
            decisive = isinstance(test, p.AnyOf)
            result: bool | tuple[Hashable] = not decisive
            for part in parts:
                verdict = decide(part, known)
                if verdict is decisive:
                    return decisive
                if isinstance(result, bool):
                    result = verdict
            return result
        case p.SomeReading(inner):
            verdict = decide(inner, known)
            if verdict is not False:
                return verdict
        case p.Category() | p.OneOf() | p.Like() | p.Has():
            variable = CATEGORY if isinstance(test, p.Category) else test.attribute
            if variable not in known:
                return (variable,)
            value = str(known[variable])
            if value not in (OTHER, ANOTHER):
                return _holds(test, value)
            if isinstance(test, p.Has) or _is_plain(test):
                return isinstance(test, p.Has)
    return bool(known[test]) if test in known else (test,)


def _is_plain(test: p.Test) -> bool:
    if isinstance(test, p.OneOf):
        return not test.flags and len(test.texts) <= LARGEST_SET
    return isinstance(test, p.Category) and not test.regex


@lru_cache(10_000)
def _holds(test: p.Category | p.OneOf | p.Like | p.Has, value: str) -> bool:
    if isinstance(test, p.Category):
        return value == test.name or (test.regex and regex_check(test.name)(value))
    return text_check(test)(value)
