"""The kernels' terms as Python objects, for those who reason about a pattern. The kernels work out every step."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

from chunkwright.engine.compile.patterns import Patterns
from chunkwright.engine.run import layout as f
from chunkwright.language import patterns as p
from chunkwright.model.memo import Memo
from chunkwright.model.words import Feats

Pairs = frozenset[tuple[str, str]]
NO_PAIRS: Pairs = frozenset()
Letter = tuple[int, Pairs]
"""A reading as terms see it: the bit set of the tests that it passes, and its values of agreeing features."""


class Move(NamedTuple):
    """`agreed` has the values so far of each `agree` that the item is in."""

    rest: "Term"
    captures: frozenset[str]
    free: bool
    agreed: tuple[Feats, ...]


class Way(NamedTuple):
    """Lower ranks come first: alternatives left to right, repeats greedy."""

    rank: tuple[int, ...]
    move: Move


class Terms:
    """Gives one object for each term."""

    def __init__(self, patterns: Patterns) -> None:
        self.patterns, self.machine = patterns, patterns.machine
        self.at = Memo[int, Term](lambda address: Term(self, address), 1 << 62)
        self.moves, self.ways = Memo(self._move), Memo(self._ways)
        self.letters = Memo(self._letter)
        self.rewritten: dict[frozenset[str] | None, dict[int, int]] = {}
        self._matchers = Memo[tuple[p.Pattern, bool], Matcher](lambda key: Matcher(self, *key))

    def matcher(self, pattern: p.Pattern, ignoring: bool = False) -> "Matcher":
        return self._matchers[pattern, ignoring]

    def feature(self, slot: int) -> str:
        return self.patterns.signature.features.seen[slot - f.CATEGORY_SLOT - 1]

    def _ways(self, address: int) -> tuple[Way, ...]:
        cells = self.machine.cells(address)
        pairs = zip(cells[::2], cells[1::2], strict=True)
        return tuple([Way(tuple(self.machine.chain(rank)), self.moves[move]) for rank, move in pairs])

    def _move(self, move: int) -> Move:
        m, cells, names = self.machine.m, self.machine.cells, self.patterns.signature.names.seen
        notes = self.machine.chain(m[move + f.MOVE_NOTES])
        captures = frozenset(names[m[note + f.CAPTURE_SYMBOL]] for note in notes if m[note + f.TAG] == f.CAPTURE_NOTE)
        agreed = tuple(
            tuple((self.feature(slot), names[value]) for slot, value in zip(slots[1:], values, strict=True) if value)
            for note in notes
            if m[note + f.TAG] == f.AGREED_NOTE
            for slots, values in [(cells(m[note + f.SPEC]), cells(m[note + f.AGREED]))]
        )
        return Move(self.at[m[move + f.LEFT_OVER]], captures, bool(m[move + f.FREE]), agreed)

    def _letter(self, key: tuple[int, Pairs, bool, int]) -> int:
        (mask, pairs, at_start, _), signature, values = key, self.patterns.signature, dict(key[1])
        bundle = [0, *[signature.names[values[name]] if name in values else 0 for name in signature.features]]
        tests = [self.patterns.test_records[number] for number in numbers_in(mask)]
        return self.machine.put_list([at_start, self.machine.put_list(bundle) if pairs else 0, *tests])


class Term:
    """`endings[2 * at_start + at_end]` says whether it can end there. If `strict`, a step needs one of its tests."""

    def __init__(self, terms: Terms, address: int) -> None:
        self.terms, self.address, m = terms, address, terms.machine.m
        self.endings = tuple(map(bool, m[address + f.ENDINGS : address + f.ENDINGS + 4]))
        self.anchored, self.agrees = bool(m[address + f.FLAGS] & f.ANCHORED), bool(m[address + f.FLAGS] & f.AGREES)
        self.strict = not m[address + f.STARTS] & f.ANYTHING
        self._known: dict[tuple[int, Pairs, bool, int], tuple[Way, ...]] = {}

    @cached_property
    def first(self) -> int:
        """The bit set of the tests that its next step depends on."""
        machine = self.terms.machine
        return sum(
            1 << machine.m[test + f.TEST_NUMBER] for test in machine.cells(machine.call(f.LIST_TESTS, self.address))
        )

    def ways(self, letter: Letter, at_start: bool) -> tuple[Way, ...]:
        mask, terms = letter[0] & self.first, self.terms
        if not mask and self.strict:
            return ()
        features = len(terms.patterns.signature.features)
        key = (mask, letter[1] if self.agrees else NO_PAIRS, at_start and self.anchored, features)
        if key not in self._known:
            self._known[key] = terms.ways[terms.machine.call(f.DERIVE, self.address, terms.letters[key])]
        return self._known[key]

    def ways_over(self, node: int, reading: int, at_start: bool) -> tuple[Way, ...]:
        """For a reading that is in the kernels' memory."""
        return self.terms.ways[self.terms.machine.call(f.TAKE_READING, self.address, at_start, node, reading)]

    def agreeing_in(self, features: frozenset[str]) -> "Term":
        """This term with agreement in only these features. What stands under a complement is left alone."""
        terms, machine = self.terms, self.terms.machine

        def restricted(body: int, spec: int, values: int) -> int:
            number, *slots = machine.cells(spec)
            kept = [index for index, slot in enumerate(slots) if terms.feature(slot) in features]
            values = values and machine.interned(f.PLAIN, [machine.cells(values)[index] for index in kept])
            spec = machine.interned(f.PLAIN, [number, *[slots[index] for index in kept]])
            return terms.patterns.make(f.AGREE, body, spec, values)

        return self._rewritten(terms.rewritten.setdefault(features, {}), restricted)

    def without_agreement(self) -> "Term":
        return self._rewritten(self.terms.rewritten.setdefault(None, {}), lambda body, spec, values: body)

    def _rewritten(self, known: dict[int, int], agree: Callable[[int, int, int], int]) -> "Term":
        machine, make, pending = self.terms.machine, self.terms.patterns.make, [self.address]
        while self.address not in known:
            term = pending[-1]
            kind, a, b, c = machine.m[term : term + f.C + 1].tolist()
            is_leaf = kind in (f.EMPTY, f.ANCHOR, f.ATOM, f.NEITHER)
            parts = (
                [] if is_leaf else machine.cells(a) if kind == f.CHOICE else [a, b] if kind in (f.THEN, f.MEET) else [a]
            )
            if missing := [part for part in parts if part not in known]:
                pending += missing
                continue
            new = [known[part] for part in parts]
            if kind == f.AGREE or new == parts:
                known[pending.pop()] = agree(new[0], b, c) if kind == f.AGREE else term
            elif kind == f.CHOICE:
                known[pending.pop()] = make(kind, machine.interned(f.PLAIN, new))
            else:
                known[pending.pop()] = make(kind, *new, *(b, c)[len(new) - 1 :])
        return self.terms.at[known[self.address]]


class Matcher:
    """One pattern: its term, its tests by their bits, and the features in which it agrees."""

    def __init__(self, terms: Terms, pattern: p.Pattern, ignoring: bool) -> None:
        self._terms, self.pattern, self._ignoring, patterns = terms, pattern, ignoring, terms.patterns
        self.term = terms.at[patterns.term(pattern, False, ignoring).address]
        parts = p.walk(pattern, False)
        parts += [
            it for each in parts if isinstance(each, p.Entries) for it in p.walk(patterns.spelled(each, ignoring))
        ]
        numbers = sorted({patterns.tests[part.test] for part in parts if isinstance(part, p.One)})
        self.tests = {1 << number: patterns.tests.seen[number] for number in numbers}
        self.features = frozenset(name for part in parts if isinstance(part, p.Agree) for name in part.features)
        self.anchored = any(isinstance(part, p.Edge) for part in parts)

    @property
    def backwards(self) -> Term:
        return self._terms.at[self._terms.patterns.term(self.pattern, True, self._ignoring).address]


def numbers_in(mask: int) -> Iterable[int]:
    while bit := mask & -mask:
        yield bit.bit_length() - 1
        mask ^= bit
