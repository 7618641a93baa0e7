"""Compiles patterns to terms over numbered tests."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import count

from chunkwright.engine import terms as t
from chunkwright.engine.alphabets import Alphabet
from chunkwright.engine.choices import Choices, Edge, Symbol, step
from chunkwright.engine.gazetteers import Gazetteer
from chunkwright.engine.predicates import Predicate, predicate
from chunkwright.engine.signature import Signature
from chunkwright.language import patterns as p
from chunkwright.model.items import MARKER, Face, Item
from chunkwright.model.words import Numbering

SPELLED_OUT = 1000
"""In a level that ignores items, up to so many long entries are spelled out, so that they may be interrupted."""


class Atoms:
    """Gives each test on an item a bit, and remembers which tests each face passes."""

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.terms = t.Terms()
        self.tests: Numbering[p.Test] = Numbering()
        self.predicates: list[Predicate] = []
        self.deep = 0
        """The tests that look at children, and so depend on more than a face."""
        self.gazetteers: dict[p.Entries, Gazetteer] = {}
        self._matchers: dict[tuple[p.Pattern, bool], Matcher] = {}
        self._passed: dict[Face, list[int]] = {}

    def number(self, test: p.Test) -> int:
        number = self.tests.get(test)
        if number is None:
            holds = predicate(test, self.signature, self._children)
            number = self.tests[test]
            self.predicates.append(holds)
            self.deep |= any(isinstance(part, p.Children) for part in p.walk(test, False)) << number
        return number

    def matcher(self, pattern: p.Pattern, ignoring: bool = False) -> "Matcher":
        key = (pattern, ignoring)
        return self._matchers.get(key) or self._matchers.setdefault(key, Matcher(self, pattern, ignoring))

    def passed(self, item: Item, wanted: int, tests: Sequence[tuple[int, Predicate]]) -> list[int]:
        """For each reading, which of the `tests` it passes. `wanted` has all their bits."""
        views = item.face.views
        masks = self._passed.get(item.face)
        if masks is None:
            masks = self._passed[item.face] = [0] * (len(views) + 1)  # The last says which tests are known.
        if missing := wanted & ~masks[-1]:
            lasting = not missing & self.deep
            masks = masks[:]
            for bit, holds in tests:
                if bit & missing:
                    for index, view in enumerate(views):
                        if holds(view, item):
                            masks[index] |= bit
            masks[-1] |= missing
            self._passed[item.face] = masks if lasting else [mask & ~self.deep for mask in masks]
        return [mask & wanted for mask in masks[:-1]]

    def _children(self, pattern: p.Pattern) -> Callable[[Item], bool]:
        matcher = self.matcher(pattern)
        return lambda item: matcher.matches(item.children, True, True)


class State:
    """A state of the automaton that tests whole stretches. `moves` are by symbol number, and by face or item."""

    def __init__(self, terms: frozenset[t.Term], at_start: bool) -> None:
        self.terms, self.at_start = terms, at_start
        self.accepts = [any(term.endings[2 * at_start + at_end] is not None for term in terms) for at_end in (0, 1)]
        self.moves: dict[Item | Face | int, State] = {}


class Matcher:
    """One pattern: its term, and the choices behind each distinct stretch that it matches."""

    def __init__(self, atoms: Atoms, pattern: p.Pattern, ignoring: bool) -> None:
        self.atoms, self.pattern, self._ignoring = atoms, pattern, ignoring
        self._numbers: set[int] = set()
        self._features: set[str] = set()
        self._agreements = count()
        self.anchored = self.repeats = False
        self.strict = True
        """Whether it takes only readings that pass one of its tests."""
        self.term = self._compile(pattern, False)
        self.alphabet = Alphabet(atoms, self._numbers, self._features, self.strict)
        atoms.signature.features |= self._features
        self.captures = p.captures_in(pattern)
        self._symbols: Numbering[Symbol] = Numbering()
        self._symbol_of: dict[Item | Face, int] = {}
        self._firsts = [State(frozenset([self.term]), at_start) for at_start in (False, True)]
        self._states: dict[frozenset[t.Term], State] = {}
        self._choices: dict[tuple[int, ...], Choices] = {}
        self._steps: dict[tuple[tuple[t.Term, ...], int, bool], tuple[list[Edge], tuple[t.Term, ...]]] = {}

    @cached_property
    def backwards(self) -> t.Term:
        """The term for the same rows read from right to left."""
        return self._compile(self.pattern, True)

    def symbol(self, item: Item) -> Symbol:
        return self._symbols.seen[self._symbol_number(item)]

    def matches(self, items: Sequence[Item], at_start: bool, at_end: bool) -> bool:
        state = self._firsts[at_start]
        for item in items:
            key = item if self.alphabet.deep else item.face
            following = state.moves.get(key)
            if following is None:
                following = state.moves[key] = self._following(state, self._symbol_number(item))
            if not following.terms:
                return False
            state = following
        return state.accepts[at_end]

    def _following(self, state: State, symbol: int) -> State:
        if symbol not in state.moves:
            letters = self._symbols.seen[symbol].letters
            terms = frozenset(w.rest for term in state.terms for x in letters for w in term.ways(x, state.at_start))
            state.moves[symbol] = self._states.get(terms) or self._states.setdefault(terms, State(terms, False))
        return state.moves[symbol]

    def choices(self, items: Sequence[Item], at_start: bool, at_end: bool) -> Choices:
        """For a stretch that is known to match."""
        key = (*map(self._symbol_number, items), (2 * at_start + at_end) * self.anchored)
        found = self._choices.get(key)
        if found is None:
            symbols, layers, at_start = [], [], at_start and self.anchored
            nodes: tuple[t.Term, ...] = (self.term,)
            for number in key[:-1]:
                symbols.append(self._symbols.seen[number])
                known = self._steps.get((nodes, number, at_start))
                if known is None:
                    known = self._steps[nodes, number, at_start] = step(nodes, symbols[-1].letters, at_start)
                layers.append(known[0])
                nodes, at_start = known[1], False
            found = self._choices[key] = Choices(layers, symbols, at_end)
        return found

    def _symbol_number(self, item: Item) -> int:
        key = item if self.alphabet.deep else item.face
        number = self._symbol_of.get(key)
        if number is None:
            symbol = Symbol(self.alphabet.letters(item), item.face.kind == MARKER)
            number = self._symbol_of[key] = self._symbols[symbol]
        return number

    def _compile(self, pattern: p.Pattern, backwards: bool) -> t.Term:
        terms = self.atoms.terms
        match pattern:
            case p.One(test):
                number = self.atoms.number(test)
                self._numbers.add(number)
                parts = p.walk(test, False) if self.atoms.deep >> number & 1 else []
                nested = tuple(part for part in parts if isinstance(part, p.Children) and p.captures_in(part))
                return terms.make(t.Atom, 1 << number, test == p.Always(), nested)
            case p.Entries():
                return self._compile(self._entries(pattern), backwards)
            case p.Edge(end):
                self.anchored = True
                return terms.make(t.Anchor, end != backwards)
            case p.Sequence(steps):
                rest: t.Term = terms.empty
                for part in steps if backwards else reversed(steps):
                    rest = terms.then(self._compile(part, backwards), rest)
                return rest
            case p.Either(options):
                return terms.make(t.Choice, *[self._compile(option, backwards) for option in options])
            case p.Repeat(body, least, most):
                self.repeats |= most is None or most > 8
                return terms.repeat(self._compile(body, backwards), least, most)
            case p.Both(left, right):
                return terms.make(t.Meet, self._compile(left, backwards), self._compile(right, backwards))
            case p.Complement(body):
                self.repeats, self.strict = True, False
                return terms.make(t.Neither, frozenset([self._compile(body, backwards)]))
            case p.Capture(name, body):
                inner = self._compile(body, backwards)
                return inner if backwards else terms.wrap(t.Named, inner, name)
            case p.Agree(features, body):
                self._features.update(features)
                inner = self._compile(body, backwards)
                return terms.wrap(t.Agreeing, inner, next(self._agreements), frozenset(features), None)
            case p.Free(body):
                return terms.wrap(t.Exempt, self._compile(body, backwards))

    def _entries(self, entries: p.Entries) -> p.Pattern:
        """Longer entries come first, so that captures prefer them."""
        rows: list[list[p.Test]]
        if self._ignoring and len(entries.entries) <= SPELLED_OUT:
            rows = [
                [p.AllOf((p.IsWord(), p.OneOf("form", frozenset([word]), entries.flags))) for word in entry]
                for entry in sorted(entries.entries, key=lambda entry: (len(entry), entry))
            ]
        else:
            if entries not in self.atoms.gazetteers:
                self.atoms.gazetteers[entries] = Gazetteer(entries)
            lengths = self.atoms.gazetteers[entries].lengths
            rows = [[p.InEntry(entries, index, length) for index in range(length)] for length in lengths]
        return p.Either(tuple(p.Sequence(tuple(map(p.One, row))) for row in reversed(rows)))
