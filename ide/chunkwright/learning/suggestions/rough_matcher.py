"""A rough and quick matcher, to choose which of many variants of a rule are worth a run of the engine.

It knows an item's category and head word, and takes any other test to hold. A set of places is the bits of a number.

So one shift moves a match on in all the examples at once, as in Parabix (Cameron and others, "Bitwise data parallelism
in regular expression matching", 2014).
"""

from functools import reduce
from operator import and_, or_

import numpy as np
import regex

from chunkwright.evaluation.scoring.units import Bools
from chunkwright.language import patterns as p
from chunkwright.learning.suggestions.top_items import TopItems
from chunkwright.model.corpus import offsets, ranges
from chunkwright.model.words import Ints

HOLE = "any_category_"
"""A category that stands for the one given as `hole`. As a hole itself, it stands for any."""


def _bits(flags: Bools) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


class RoughMatcher:
    """Some stretches of a row, laid end to end with an empty place after each."""

    def __init__(self, row: TopItems, first: Ints, end: Ints) -> None:
        items, laid = ranges(first, end - first + 1), offsets(end - first + 1)
        places = np.arange(len(items))
        self._starts, self._ends = _bits(np.isin(places, laid)), _bits(np.isin(places, laid - 1))
        self._items = (1 << len(items)) - 1 & ~self._ends
        self._row, self._forms = row, row.form[items]
        categories = row.category[items]
        self.categories = {
            row.names[value]: mask
            for value in np.unique(categories).tolist()
            if (mask := _bits(categories == value) & self._items)
        }
        self._masks: dict[p.Test, int] = {}
        self._hole = ""
        self._pattern: p.Pattern | None = None
        self._ones: dict[int, int] = {}
        self._with_hole: set[int] = set()

    def matched(self, pattern: p.Pattern, hole: str = "") -> int:
        """A bit for each stretch that the pattern matches whole."""
        if pattern is not self._pattern:
            ones = [part.test for part in p.walk(pattern, False) if isinstance(part, p.One)]
            self._with_hole = {id(test) for test in ones if p.Category(HOLE) in p.walk(test)}
            self._pattern, self._ones = pattern, {}
        self._hole = hole
        for key in self._with_hole:
            self._ones.pop(key, None)
        return self._after(pattern, self._starts) & self._ends

    def categories_in(self, stretches: int, most: int) -> list[str]:
        """The categories that most of these stretches have."""
        # Adding a stretch's items to a mask of all items carries a bit into the empty place after it.
        counts = {name: (self._items + mask & stretches).bit_count() for name, mask in self.categories.items()}
        return sorted(filter(counts.__getitem__, counts), key=lambda name: -counts[name])[:most]

    def _after(self, pattern: p.Pattern, places: int) -> int:
        if not places:
            return 0
        match pattern:
            case p.One(test):
                if id(test) not in self._ones:
                    self._ones[id(test)] = self._passing(test)[1]
                return (places & self._ones[id(test)]) << 1
            case p.Sequence(parts):
                return reduce(lambda found, part: self._after(part, found), parts, places)
            case p.Either(parts):
                return reduce(or_, [self._after(part, places) for part in parts], 0)
            case p.Repeat(body, least, most):
                for _ in range(least):
                    places = self._after(body, places)
                new, count = places, least
                while new and count != most:
                    new, count = self._after(body, new) & ~places, count + 1
                    places |= new
                return places
            case p.Both(body, _) | p.Capture(_, body) | p.Agree(_, body) | p.Free(body):
                return self._after(body, places)
            case p.Edge():
                return places
            case p.Entries() | p.Complement():
                return 0

    def _passing(self, test: p.Test) -> tuple[int, int]:
        """The items that surely pass, and those that may."""
        match test:
            case p.Category(name, False) if name == HOLE == self._hole:
                return 0, self._items
            case p.Category(name, False):
                mask = self.categories.get(self._hole if name == HOLE else name, 0)
                return mask, mask
            case p.Not(inner):
                surely, maybe = self._passing(inner)
                return self._items & ~maybe, self._items & ~surely
            case p.AllOf(tests) | p.AnyOf(tests):
                join, start = (and_, self._items) if isinstance(test, p.AllOf) else (or_, 0)
                parts = [self._passing(part) for part in tests]
                return reduce(join, [own[0] for own in parts], start), reduce(join, [own[1] for own in parts], start)
            case p.SomeReading(inner):
                return self._passing(inner)
            case p.Always() | p.IsWord():
                return self._items, self._items
            case p.Category() | p.OneOf("form"):
                if test not in self._masks:
                    self._masks[test] = self._mask(test)
                return self._masks[test], self._masks[test]
            case p.OneOf() | p.Like() | p.Has() | p.Role() | p.Children() | p.InEntry():
                return 0, self._items
            case p.InField() | p.Beside() | p.First() | p.StreamTag():
                return 0, self._items

    def _mask(self, test: p.Category | p.OneOf) -> int:
        if isinstance(test, p.Category):
            fits = [mask for name, mask in self.categories.items() if regex.fullmatch(test.name, name, timeout=5)]
            return reduce(or_, fits, 0)
        texts, known = {p.fold(text, "i") for text in test.texts}, self._row.forms.texts
        values = [value for value in np.unique(self._forms).tolist() if p.fold(known[value], test.flags + "i") in texts]
        return _bits(np.isin(self._forms, values)) & self._items
