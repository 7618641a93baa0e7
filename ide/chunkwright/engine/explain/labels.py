"""Says in rule syntax which readings lead from a term to each of the next."""

from itertools import product

from chunkwright.engine.compile.terms import NO_PAIRS, Matcher, Term
from chunkwright.engine.lint.possible import CATEGORY, OTHER, decide
from chunkwright.language import patterns as p
from chunkwright.language.printing import Relations, show_test

MOST_COMBINED = 6
"""Under `&`, `-` and `~`, every combination of up to so many tests is tried. Of more, each test is tried alone."""


class Labels:
    def __init__(self, matcher: Matcher, relations: Relations, names: p.Names) -> None:
        self._tests = matcher.tests
        self._relations, self._names = relations, names
        self._always = sum(bit for bit, test in self._tests.items() if test == p.Always())
        self._combines = any(isinstance(part, p.Both | p.Complement) for part in p.walk(matcher.pattern, False))

    def is_partial(self, term: Term) -> bool:
        return self._combines and (term.first & ~self._always).bit_count() > MOST_COMBINED

    def leaving(self, term: Term, at_start: bool) -> dict[Term, tuple[str, ...]]:
        always = self._always * self._combines
        bits = [bit for bit in self._tests if bit & term.first & ~always]
        exact = self._combines and not self.is_partial(term)
        possible = self._possible(bits) if exact else {}
        found: dict[tuple[Term, frozenset[str], bool], list[int]] = {}
        masks = dict.fromkeys(mask for masks in possible.values() for mask in masks) or [0] * self._combines + bits
        ways = [(way, mask) for mask in masks for way in term.ways((mask | always, NO_PAIRS), at_start)]
        for way, mask in sorted(ways, key=lambda pair: pair[0].rank):
            found.setdefault((way.move.rest, way.move.captures, way.move.free), []).append(mask)
        labels: dict[Term, dict[str, None]] = {}
        for (rest, captures, free), passing in found.items():
            each = self._described(set(passing), possible, bits) if exact else [self._chosen(it, 0) for it in passing]
            for tests in each:
                text = self._text(tests, bool(captures) and not free)
                text = "".join(f"{name}=" for name in sorted(captures)) + (f"free({text})" if free else text)
                labels.setdefault(rest, {})[text] = None
        return {rest: tuple(texts) for rest, texts in labels.items()}

    def _possible(self, bits: list[int]) -> dict[str | None, list[int]]:
        """For each category, the sets of tests that a reading could pass. None is a category that no test names."""
        parts = [part for bit in bits for part in p.walk(self._tests[bit], False)]
        possible: dict[str | None, list[int]] = {}
        for category in (*sorted({it.name for it in parts if isinstance(it, p.Category) and not it.regex}), None):
            verdicts = {bit: decide(self._tests[bit], {CATEGORY: category or OTHER}) for bit in bits}
            options = [(bit * holds,) if isinstance(holds, bool) else (0, bit) for bit, holds in verdicts.items()]
            possible[category] = [sum(choice) for choice in product(*options)]
        return possible

    def _described(
        self, passing: set[int], possible: dict[str | None, list[int]], bits: list[int]
    ) -> list[list[p.Test]]:
        """Conjunctions that just the passing sets of tests satisfy: a list of categories, where that will do."""
        if any(len(masks) > 1 for masks in possible.values()):
            every = [mask for masks in possible.values() for mask in masks]
            return [self._chosen(held, failed) for held, failed in _covering(passing, every, bits)]
        others = possible[None][0] in passing
        named = [name for name, (mask,) in possible.items() if name is not None and (mask in passing) != others]
        test = p.Category(named[0]) if len(named) == 1 else p.AnyOf(tuple(map(p.Category, named)))
        return [[p.Not(test) if others else test] if named else []]

    def _chosen(self, held: int, failed: int) -> list[p.Test]:
        return [test if bit & held else p.Not(test) for bit, test in self._tests.items() if bit & (held | failed)]

    def _text(self, tests: list[p.Test], bound: bool) -> str:
        texts = [show_test(test, self._relations, 3, self._names) for test in tests]
        if bound or len(texts) > 1:
            texts = [f"({text})" if " | " in text and text[0] != "!" else text for text in texts]
        return " & ".join(texts) or "."


def _covering(passing: set[int], possible: list[int], bits: list[int]) -> list[tuple[int, int]]:
    """Few and short conjunctions, each the tests that hold and those that fail, for just the passing sets."""

    def covered(mask: int, asked: int) -> set[int]:
        return {other for other in possible if other & asked == mask & asked}

    conjunctions, left = [], set(passing)
    while left:
        mask, asked = min(left), sum(bits)
        for bit in sorted(bits, key=lambda bit: bit & mask):
            if covered(mask, asked & ~bit) <= passing:
                asked &= ~bit
        conjunctions.append((mask & asked, ~mask & asked))
        left -= covered(mask, asked)
    return conjunctions
