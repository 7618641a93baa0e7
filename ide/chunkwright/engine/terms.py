"""Patterns as terms with ordered partial derivatives.

The derivative of a term by one reading lists the ways in which the term can take that reading, each with the term
that is left. `agree` keeps the values seen so far inside the term, so agreement is part of an automaton's state.
Terms are interned: equal terms are the same object.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple, TypeVar

from chunkwright.engine import limits
from chunkwright.language.patterns import Children
from chunkwright.model.memo import Memo
from chunkwright.model.words import Feats

Pairs = frozenset[tuple[str, str]]
"""Features with their values. Unlike a tuple, a set keeps its hash."""
NO_PAIRS: Pairs = frozenset()

Letter = tuple[int, Pairs]
"""A reading as automata see it: the bit set of the tests that it passes, and its values of agreeing features."""

Rank = tuple[int, ...]
"""The decisions behind a way. Lower ranks come first: alternatives left to right, repeats greedy."""

T = TypeVar("T", bound="Term")


class Agreed(NamedTuple):
    """The state of one `agree` after an item. `opens` is true for its first item, and `binds` unless that is free."""

    number: int
    opens: bool
    binds: bool
    values: Feats


class Way(NamedTuple):
    """`nested` are the `{ }` tests with captures that the item passed."""

    rank: Rank
    rest: "Term"
    captures: frozenset[str] = frozenset()
    free: bool = False
    agreed: tuple[Agreed, ...] = ()
    nested: tuple[Children, ...] = ()


class Terms:
    """Makes and interns terms."""

    def __init__(self) -> None:
        self._made: dict[Hashable, Any] = {}
        self.ceiling = limits.TERMS
        self.allowance = limits.DERIVING
        self.empty = self.make(Empty)
        self.joins = Memo[tuple[frozenset[str], Feats], Memo[Pairs, Feats | None]](_joins)

    def __len__(self) -> int:
        return len(self._made)

    def make(self, kind: Callable[..., T], *parts: Hashable) -> T:
        key = (kind, parts)
        term: T | None = self._made.get(key)
        if term is None:
            if len(self._made) > self.ceiling:
                raise limits.TooLarge(f"its automaton grows past {limits.TERMS:,} parts")
            term = self._made[key] = kind(self, *parts)
        return term

    def renew_allowance(self) -> None:
        self.allowance = limits.DERIVING

    def then(self, first: "Term", second: "Term") -> "Term":
        return second if first is self.empty else first if second is self.empty else self.make(Then, first, second)

    def repeat(self, body: "Term", least: int, most: int | None) -> "Term":
        return self.empty if most == 0 else body if least == most == 1 else self.make(Loop, body, least, most)

    def wrap(self, kind: Callable[..., "Term"], body: "Term", *parts: Hashable) -> "Term":
        return body if body is self.empty else self.make(kind, body, *parts)


class Term:
    """`first` has the tests that its next step depends on and, if it is `strict`, needs one of. Only a reading that
    passes one of `freely` can be taken by a `free`, unless that is negative.

    `endings[2 * at_start + at_end]` ranks its empty way.
    """

    __slots__ = ("_ways", "agrees", "anchored", "endings", "first", "freely", "strict", "terms")

    def __init__(self, terms: Terms, inner: Iterable["Term"] = (), first: int = 0, anchored: bool = False) -> None:
        self.terms, self.first, self.anchored, self.agrees, self.strict = terms, first, anchored, False, True
        self.freely = 0
        for term in inner:
            self.first |= term.first
            self.freely |= term.freely
            self.agrees |= term.agrees
            self.strict &= term.strict
            self.anchored |= term.anchored
        self.endings = tuple(map(self.ending, range(4))) if self.anchored else (self.ending(0),) * 4
        self._ways: dict[Hashable, tuple[Way, ...]] = {}

    def ways(self, letter: Letter, at_start: bool) -> tuple[Way, ...]:
        key: Hashable = letter[0] & self.first
        if not key and self.strict:
            return ()
        if self.agrees or self.anchored:
            key = (key, letter[1], at_start and self.anchored)
        ways = self._ways.get(key)
        if ways is None:
            found = self.derive(letter, at_start)
            if len(found) > 1:
                self.terms.allowance -= len(found) * (20 + len(found[-1].rank) // 4)
                if self.terms.allowance < 0:
                    raise limits.TooLarge("it can take one word in too many ways: use * or + for long optional runs")
                distinct: dict[Hashable, Way] = {}
                for way in sorted(found, key=lambda way: way.rank):
                    distinct.setdefault(way[1:], way)
                found = list(distinct.values())
            ways = self._ways[key] = tuple(found)
        return ways

    def ending(self, edges: int) -> Rank | None:
        return None

    def derive(self, letter: Letter, at_start: bool) -> list[Way]:
        return []

    def agreeing_in(self, features: frozenset[str]) -> "Term":
        """This term with agreement in only these features. What stands under a complement is left alone."""
        return self


class Empty(Term):
    __slots__ = ()

    def ending(self, edges: int) -> Rank | None:
        return ()


class Anchor(Term):
    __slots__ = ("bit",)

    def __init__(self, terms: Terms, end: bool) -> None:
        self.bit = 1 if end else 2
        super().__init__(terms, anchored=True)

    def ending(self, edges: int) -> Rank | None:
        return () if edges & self.bit else None


class Atom(Term):
    __slots__ = ("always", "nested")

    def __init__(self, terms: Terms, bit: int, always: bool, nested: tuple[Children, ...]) -> None:
        self.always, self.nested = always, nested
        super().__init__(terms, first=bit)

    def derive(self, letter: Letter, at_start: bool) -> list[Way]:
        return [Way((), self.terms.empty, nested=self.nested)] if letter[0] & self.first else []


class Then(Term):
    __slots__ = ("left", "right")

    def __init__(self, terms: Terms, left: Term, right: Term) -> None:
        self.left, self.right = left, right
        super().__init__(terms, (left,) if left.endings.count(None) == 4 else (left, right))

    def ending(self, edges: int) -> Rank | None:
        return _joined(self.left.endings[edges], self.right.endings[edges])

    def derive(self, letter: Letter, at_start: bool) -> list[Way]:
        return _in_sequence(self.left, self.right, letter, at_start)

    def agreeing_in(self, features: frozenset[str]) -> Term:
        return self.terms.then(self.left.agreeing_in(features), self.right.agreeing_in(features))


class Choice(Term):
    __slots__ = ("parts",)

    def __init__(self, terms: Terms, *parts: Term) -> None:
        self.parts = parts
        super().__init__(terms, parts)

    def ending(self, edges: int) -> Rank | None:
        ranks = enumerate(part.endings[edges] for part in self.parts)
        return next(((index, *rank) for index, rank in ranks if rank is not None), None)

    def derive(self, letter: Letter, at_start: bool) -> list[Way]:
        return [
            Way((index, *way.rank), *way[1:])
            for index, part in enumerate(self.parts)
            for way in part.ways(letter, at_start)
        ]

    def agreeing_in(self, features: frozenset[str]) -> Term:
        return self.terms.make(Choice, *[part.agreeing_in(features) for part in self.parts])


class Loop(Term):
    """Turns beyond the least number each take at least one item."""

    __slots__ = ("body", "least", "most")

    def __init__(self, terms: Terms, body: Term, least: int, most: int | None) -> None:
        self.body, self.least, self.most = body, least, most
        super().__init__(terms, (body,))

    def ending(self, edges: int) -> Rank | None:
        once = self.body.endings[edges] if self.least else ()
        return None if once is None else once * self.least + ((1,) if self.most != self.least else ())

    def derive(self, letter: Letter, at_start: bool) -> list[Way]:
        more = self.terms.repeat(self.body, max(self.least - 1, 0), self.most and self.most - 1)
        if self.least:
            return _in_sequence(self.body, more, letter, at_start)
        return [
            Way((0, *way.rank), self.terms.then(way.rest, more), *way[2:]) for way in self.body.ways(letter, at_start)
        ]

    def agreeing_in(self, features: frozenset[str]) -> Term:
        return self.terms.repeat(self.body.agreeing_in(features), self.least, self.most)


class Meet(Term):
    __slots__ = ("left", "right")

    def __init__(self, terms: Terms, left: Term, right: Term) -> None:
        self.left, self.right = left, right
        super().__init__(terms, (left, right))

    def ending(self, edges: int) -> Rank | None:
        return _joined(self.left.endings[edges], self.right.endings[edges])

    def derive(self, letter: Letter, at_start: bool) -> list[Way]:
        return [
            Way(
                a.rank + b.rank,
                self.terms.make(Meet, a.rest, b.rest),
                a.captures | b.captures,
                a.free or b.free,
                a.agreed + b.agreed,
                a.nested + b.nested,
            )
            for a in self.left.ways(letter, at_start)
            for b in self.right.ways(letter, at_start)
        ]

    def agreeing_in(self, features: frozenset[str]) -> Term:
        return self.terms.make(Meet, self.left.agreeing_in(features), self.right.agreeing_in(features))


class Neither(Term):
    """The rows that none of the parts matches."""

    __slots__ = ("parts",)

    def __init__(self, terms: Terms, parts: frozenset[Term]) -> None:
        self.parts = parts
        super().__init__(terms, parts)
        self.strict = False

    def ending(self, edges: int) -> Rank | None:
        return (1,) if all(part.endings[edges] is None for part in self.parts) else None

    def derive(self, letter: Letter, at_start: bool) -> list[Way]:
        rests = frozenset([way.rest for part in self.parts for way in part.ways(letter, at_start)])
        return [] if any(map(_takes_everything, rests)) else [Way((0,), self.terms.make(Neither, rests))]


class Named(Term):
    __slots__ = ("body", "name")

    def __init__(self, terms: Terms, body: Term, name: str) -> None:
        self.body, self.name = body, name
        super().__init__(terms, (body,))

    def ending(self, edges: int) -> Rank | None:
        return self.body.endings[edges]

    def derive(self, letter: Letter, at_start: bool) -> list[Way]:
        return [
            Way(way.rank, self.terms.wrap(Named, way.rest, self.name), way.captures | {self.name}, *way[3:])
            for way in self.body.ways(letter, at_start)
        ]

    def agreeing_in(self, features: frozenset[str]) -> Term:
        return self.terms.wrap(Named, self.body.agreeing_in(features), self.name)


class Exempt(Term):
    __slots__ = ("body",)

    def __init__(self, terms: Terms, body: Term) -> None:
        self.body = body
        super().__init__(terms, (body,))
        self.freely = self.first if self.strict else -1

    def ending(self, edges: int) -> Rank | None:
        return self.body.endings[edges]

    def derive(self, letter: Letter, at_start: bool) -> list[Way]:
        return [
            Way(way.rank, self.terms.wrap(Exempt, way.rest), way.captures, True, *way[4:])
            for way in self.body.ways(letter, at_start)
        ]

    def agreeing_in(self, features: frozenset[str]) -> Term:
        return self.terms.wrap(Exempt, self.body.agreeing_in(features))


class Agreeing(Term):
    """`number` tells a pattern's `agree`s apart. `values` are those seen so far: None before the first item."""

    __slots__ = ("_joins", "body", "features", "number", "values")

    def __init__(self, terms: Terms, body: Term, number: int, features: frozenset[str], values: Feats | None) -> None:
        self.body, self.number, self.features, self.values = body, number, features, values
        super().__init__(terms, (body,))
        self.agrees = True
        self._joins = terms.joins[features, values or ()]

    def ending(self, edges: int) -> Rank | None:
        return self.body.endings[edges]

    def ways(self, letter: Letter, at_start: bool) -> tuple[Way, ...]:
        """Many letters take the body the same ways and leave the same values. Those ways are in order already."""
        mask, values = letter
        joined, body = self._joins[values], self.body
        if joined is None and not mask & self.freely and self.freely >= 0:
            return ()
        inner = body._ways.get(mask & body.first)  # That key is right, or absent.
        if inner is None:
            inner = body.ways(letter, at_start)
        if not inner:
            return inner
        key = (id(inner), id(joined))  # The body keeps the one alive, and `_joins` the other.
        ways = self._ways.get(key)
        if ways is None:
            ways = self._ways[key] = self._carrying(inner, joined)
        return ways

    def _carrying(self, inner: tuple[Way, ...], joined: Feats | None) -> tuple[Way, ...]:
        ways = []
        for rank, rest, captures, free, agreed, nested in inner:
            values = self.values or () if free else joined
            if values is not None:
                rest = self.terms.wrap(Agreeing, rest, self.number, self.features, values)
                state = Agreed(self.number, self.values is None, not free, values)
                ways.append(Way(rank, rest, captures, free, (*agreed, state), nested))
        return tuple(ways)

    def agreeing_in(self, features: frozenset[str]) -> Term:
        values = self.values and tuple(pair for pair in self.values if pair[0] in features)
        return self.terms.wrap(Agreeing, self.body.agreeing_in(features), self.number, self.features & features, values)


def unify(values: Feats, more: Iterable[tuple[str, str]]) -> Feats | None:
    """Both sets of values as one, sorted, or None if they clash."""
    joined = dict(values)
    for name, value in more:
        if joined.setdefault(name, value) != value:
            return None
    return values if len(joined) == len(values) else tuple(sorted(joined.items()))


def _joins(key: tuple[frozenset[str], Feats]) -> Memo[Pairs, Feats | None]:
    """For some features and their values so far: what each reading's values make of those."""
    features, values = key
    results: dict[Feats | None, Feats | None] = {}

    def joined(more: Pairs) -> Feats | None:
        result = unify(values, [pair for pair in more if pair[0] in features])
        return results.setdefault(result, result)

    return Memo(joined)


def _joined(left: Rank | None, right: Rank | None) -> Rank | None:
    return None if left is None or right is None else left + right


def _in_sequence(left: Term, right: Term, letter: Letter, at_start: bool) -> list[Way]:
    ways = [Way(way.rank, left.terms.then(way.rest, right), *way[2:]) for way in left.ways(letter, at_start)]
    skipped = left.endings[2 * at_start]
    if skipped is not None:
        ways += [Way(skipped + way.rank, *way[1:]) for way in right.ways(letter, at_start)]
    return ways


def _takes_everything(term: Term) -> bool:
    endless = isinstance(term, Loop) and term.least == 0 and term.most is None
    return endless and isinstance(term, Loop) and isinstance(term.body, Atom) and term.body.always
