"""Compiles patterns to terms over numbered tests."""

from collections.abc import Sequence
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING

from chunkwright.engine import terms as t
from chunkwright.engine.alphabets import Alphabet
from chunkwright.engine.choices import Choices
from chunkwright.engine.fronts import Front, Step, Symbol, step
from chunkwright.engine.gazetteers import Gazetteer
from chunkwright.language import patterns as p
from chunkwright.model.items import MARKER, Face, Item

if TYPE_CHECKING:
    from chunkwright.engine.atoms import Atoms

SPELLED_OUT = 1000
"""In a level that ignores items, up to so many long entries are spelled out, so that they may be interrupted."""


class Matcher:
    """One pattern: its term, and the choices behind each distinct stretch that it matches."""

    def __init__(self, atoms: "Atoms", pattern: p.Pattern, ignoring: bool) -> None:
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
        self._symbols: list[Symbol] = []
        self._numbers_of_symbols: dict[tuple[tuple[t.Letter, ...], bool], int] = {}
        self._symbol_of: dict[Item | Face, int] = {}
        self._fronts: dict[tuple[t.Term, ...], Front] = {}
        self._choices: dict[tuple[int, ...], Choices] = {}

    @cached_property
    def backwards(self) -> t.Term:
        """The term for the same rows read from right to left."""
        return self._compile(self.pattern, True)

    @cached_property
    def _firsts(self) -> tuple[Front, Front]:
        midway = Front((self.term,), False)
        return midway, Front((self.term,), True) if self.anchored else midway

    def symbol(self, item: Item) -> Symbol:
        return self._symbols[self._symbol_numbers([item])[0]]

    def matches(self, items: Sequence[Item], at_start: bool, at_end: bool) -> bool:
        front, known, deep = self._firsts[at_start], self._symbol_of, self.alphabet.deep
        for item in items:
            number = known.get(item if deep else item.face)
            if number is None:
                number = self._enter(item)
            over = front.steps.get(number)
            front = (self._step(front, number) if over is None else over).front
            if not front.nodes:
                return False
        return bool(front.ends[at_end])

    def choices(self, items: Sequence[Item], at_start: bool, at_end: bool) -> Choices:
        """For a stretch that is known to match."""
        numbers = self._symbol_numbers(items)
        key = (*numbers, 2 * at_start + at_end) if self.anchored else tuple(numbers)
        found = self._choices.get(key)
        if found is None:
            front, steps, symbols = self._firsts[at_start], [], []
            for number in numbers:
                over = front.steps.get(number)
                if over is None:
                    over = self._step(front, number)
                steps.append(over)
                symbols.append(self._symbols[number])
                front = over.front
            layers, used, alive = [], [], front.ends[at_end]
            while steps:
                layer, mask, alive = steps.pop()[alive]
                layers.append(layer)
                used.append(mask)
            layers.reverse()
            used.reverse()
            found = self._choices[key] = Choices(layers, used, symbols)
        return found

    def _step(self, front: Front, number: int) -> Step:
        over = Step()
        over.edges, nodes = step(front.nodes, self._symbols[number].letters, front.at_start)
        over.front = self._fronts.get(nodes) or self._fronts.setdefault(nodes, Front(nodes, False))
        front.steps[number] = over
        return over

    def _symbol_numbers(self, items: Sequence[Item]) -> list[int]:
        known, deep, numbers = self._symbol_of, self.alphabet.deep, []
        for item in items:
            number = known.get(item if deep else item.face)
            numbers.append(self._enter(item) if number is None else number)
        return numbers

    def _enter(self, item: Item) -> int:
        letters, is_marker = self.alphabet.letters(item), item.face.kind == MARKER
        number = self._numbers_of_symbols.setdefault((letters, is_marker), len(self._symbols))
        if number == len(self._symbols):
            lacking, features = 0, len(self._features)
            for reading, (_, values) in enumerate(letters):
                lacking |= (len(values) < features) << reading
            self._symbols.append(Symbol(letters, is_marker, lacking))
        self._symbol_of[item if self.alphabet.deep else item.face] = number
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
