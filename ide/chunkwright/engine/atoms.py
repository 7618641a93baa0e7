"""Numbers the tests on items, and holds what all patterns share."""

from collections.abc import Callable, Hashable
from functools import lru_cache

from chunkwright.engine.gazetteers import Gazetteer
from chunkwright.engine.matchers import Matcher
from chunkwright.engine.predicates import Predicate, looks_at_children, predicate
from chunkwright.engine.signature import Signature
from chunkwright.engine.terms import Pairs, Terms
from chunkwright.language import patterns as p
from chunkwright.model.items import Face, Item, View
from chunkwright.model.memo import Memo
from chunkwright.model.words import Feats, Numbering


class Cores(dict[Face, tuple[int, ...]]):
    """For each reading of a face, the number of its *core*: its tag, features, lemma and xpos."""

    def __init__(self) -> None:
        self.examples: list[View] = []
        self._numbers: dict[Hashable, int] = {}

    def __missing__(self, face: Face) -> tuple[int, ...]:
        numbers, examples = [], self.examples
        for view in face.views:
            numbers.append(self._numbers.setdefault(view[1:5], len(examples)))
            if numbers[-1] == len(examples):
                examples.append(view)
        cores = self[face] = tuple(numbers)
        return cores


class Atoms:
    """Gives each test on an item a bit, and remembers which tests each reading passes."""

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.terms = Terms()
        self.tests: Numbering[p.Test] = Numbering()
        self.deep = 0
        """The tests that look at children, and so depend on more than a face."""
        self.gazetteers: dict[p.Entries, Gazetteer] = {}
        self.cores = Cores()
        self.values = Memo[frozenset[str], Memo[Feats, Pairs]](_only)
        """For some features: a reading's values of just those."""
        self._predicates: list[Predicate] = []
        self._matchers: dict[tuple[p.Pattern, bool], Matcher] = {}
        self._passed: dict[tuple[Face, int], tuple[int, int]] = {}

    def number(self, test: p.Test) -> int:
        number = self.tests.get(test)
        if number is None:
            holds = predicate(test, self.signature, self._children)
            number = self.tests[test]
            self._predicates.append(holds)
            self.deep |= looks_at_children(test) << number
        return number

    def predicate(self, test: p.Test) -> Predicate:
        return self._predicates[self.number(test)]

    def matcher(self, pattern: p.Pattern, ignoring: bool = False) -> Matcher:
        key = (pattern, ignoring)
        return self._matchers.get(key) or self._matchers.setdefault(key, Matcher(self, pattern, ignoring))

    def passed(self, item: Item, reading: int, wanted: int) -> int:
        """Which of the wanted tests one of the item's readings passes."""
        known, mask = self._passed.get((item.face, reading), (0, 0))
        if missing := wanted & ~known:
            view, predicates = item.face.views[reading], self._predicates
            while missing:
                number = missing.bit_length() - 1
                missing ^= 1 << number
                if predicates[number](view, item):
                    mask |= 1 << number
            self._passed[item.face, reading] = (known | wanted) & ~self.deep, mask & ~self.deep
        return mask & wanted

    def _children(self, pattern: p.Pattern) -> Callable[[Item], bool]:
        matcher = self.matcher(pattern)
        return lru_cache(1024)(lambda item: matcher.matches(item.children, True, True))


def _only(features: frozenset[str]) -> Memo[Feats, Pairs]:
    known: dict[Pairs, Pairs] = {}

    def pairs(feats: Feats) -> Pairs:
        found = frozenset([pair for pair in feats if pair[0] in features])
        return known.setdefault(found, found)

    return Memo(pairs)
