"""Compiles tests to branching programs, and patterns to terms over those."""

from collections.abc import Sequence
from typing import NamedTuple, assert_never

from chunkwright.engine.compile import needs
from chunkwright.engine.compile.checks import TextTest
from chunkwright.engine.compile.gazetteers import Gazetteer
from chunkwright.engine.compile.machine import Machine
from chunkwright.engine.compile.needs import SUMMARY_BITS, Needs
from chunkwright.engine.compile.signature import Signature
from chunkwright.engine.run import layout as f
from chunkwright.language import patterns as p
from chunkwright.language.deep import descend
from chunkwright.model.words import Numbering

SPELLED_OUT = 1000
"""In a level that ignores items, up to so many long entries are spelled out, so that they may be interrupted."""
_SOURCES = {"form": f.ON_FORM, "lemma": f.ON_LEMMA, "xpos": f.ON_XPOS}
_CATEGORY = ""
"""As an attribute."""
_ASKING_ORDER = {p.Category: 0, p.OneOf: 1, p.Like: 1, p.Has: 1, p.StreamTag: 1, p.IsWord: 2}
_ASKING_ORDER |= {p.SomeReading: 4, p.First: 4, p.Children: 5, p.InField: 5, p.Beside: 6}


class CompiledTerm(NamedTuple):
    address: int
    needs: Needs = ()


class Patterns:
    """Equal tests and patterns are compiled once. Their descent counts its depth, since they may be hundreds deep."""

    def __init__(self, signature: Signature, machine: Machine) -> None:
        self.signature, self.machine = signature, machine
        self.tests: Numbering[p.Test] = Numbering()
        self.test_records: list[int] = []
        self._atoms: dict[p.Test, CompiledTerm] = {}
        self._terms: dict[tuple[p.Pattern, bool, bool], CompiledTerm] = {}
        self._bindings: dict[tuple[p.Pattern, bool], int] = {}
        self._primitives: dict[tuple[int, int, int], int] = {}
        self._captures: dict[str, int] = {}
        self._agreements: Numbering[p.Agree] = Numbering()
        head = self.capture("head")
        machine.m[f.HEAD_NAME] = head

    def capture(self, name: str) -> int:
        if name not in self._captures:
            self._captures[name] = self._note(f.CAPTURE_NOTE, self.signature.names[name], 0)
        return self._captures[name]

    def _note(self, tag: int, *cells: int) -> int:
        return self.machine.put(0, tag, 0, 0, len(cells), *cells) + f.HEADER

    def spec(self, features: tuple[str, ...], number: int = 0) -> int:
        """Of an `agree`: a number that tells it from others, and its slots. Texts take no part in agreement."""
        return self.machine.interned(f.PLAIN, [number, *self.slots(features)])

    def slots(self, features: tuple[str, ...]) -> list[int]:
        return sorted({f.CATEGORY_SLOT + 1 + self.signature.features[name] for name in features})

    def make(self, kind: int, a: int, b: int = 0, c: int = 0) -> int:
        return self.machine.call(f.MAKE_TERM, kind, a, b, c)

    def binding(self, pattern: p.Pattern, ignoring: bool, depth: int = 0) -> int:
        """The record with which a stretch's captures are found."""
        if (pattern, ignoring) not in self._bindings:
            agreeing = any(isinstance(part, p.Agree) for part in p.walk(pattern, False))
            term, captures = self.term(pattern, False, ignoring, depth).address, p.captures_in(pattern)
            self._bindings[pattern, ignoring] = self.machine.put(term, agreeing, bool(captures), "head" in captures)
        return self._bindings[pattern, ignoring]

    def term(self, pattern: p.Pattern, backwards: bool = False, ignoring: bool = False, depth: int = 0) -> CompiledTerm:
        """Backwards, it is for the same rows read from right to left, and has no captures."""
        found = self._terms.get((pattern, backwards, ignoring))
        if found is None:
            found = descend(depth, self._term, pattern, backwards, ignoring, depth + 1)
            self._terms[pattern, backwards, ignoring] = found
        return found

    def _term(self, pattern: p.Pattern, backwards: bool, ignoring: bool, depth: int) -> CompiledTerm:
        inner = [self.term(it, backwards, ignoring, depth) for it in p.parts_of(pattern) if isinstance(it, p.Pattern)]
        terms, wanted = [each.address for each in inner], needs.all_of([each.needs for each in inner])
        match pattern:
            case p.One(test):
                return self.atom(test, depth)
            case p.Entries():
                return self.term(self.spelled(pattern, ignoring), backwards, ignoring, depth)
            case p.Edge(end):
                return CompiledTerm(self.make(f.ANCHOR, 1 if end != backwards else 2))
            case p.Sequence():
                rest = self.machine.m[f.EMPTY_TERM]
                for index, term in enumerate(terms if backwards else reversed(terms)):
                    rest = self.make(f.THEN, term, rest) if index else term
                return CompiledTerm(rest, wanted)
            case p.Either():
                choice = self.make(f.CHOICE, self.machine.interned(f.PLAIN, terms))
                return CompiledTerm(choice, needs.any_of([each.needs for each in inner]))
            case p.Repeat(_, least, most):
                return CompiledTerm(
                    self.make(f.LOOP, terms[0], least, -1 if most is None else most), wanted * bool(least)
                )
            case p.Both():
                return CompiledTerm(self.make(f.MEET, *terms), wanted)
            case p.Complement():
                return CompiledTerm(self.make(f.NEITHER, self.machine.interned(f.PLAIN, terms)))
            case p.Capture(name):
                return inner[0] if backwards else CompiledTerm(self.make(f.NAMED, terms[0], self.capture(name)), wanted)
            case p.Agree(features):
                return CompiledTerm(
                    self.make(f.AGREE, terms[0], self.spec(features, self._agreements[pattern])), wanted
                )
            case p.Free():
                return CompiledTerm(self.make(f.EXEMPT, terms[0]), wanted)
            case _:
                assert_never(pattern)

    def spelled(self, entries: p.Entries, ignoring: bool) -> p.Pattern:
        """Longer entries come first, so that captures prefer them."""
        gazetteers = self.signature.gazetteers
        rows: list[list[p.Test]]
        if ignoring and len(entries.entries) <= SPELLED_OUT:
            rows = [
                [p.AllOf((p.IsWord(), p.OneOf("form", frozenset([word]), entries.flags))) for word in entry]
                for entry in sorted(entries.entries, key=lambda entry: (len(entry), entry))
            ]
        else:
            lengths = (gazetteers.get(entries) or gazetteers.setdefault(entries, Gazetteer(entries))).lengths
            rows = [[p.InEntry(entries, index, length) for index in range(length)] for length in lengths]
        return p.Either(tuple(p.Sequence(tuple(map(p.One, row))) for row in reversed(rows)))

    def atom(self, test: p.Test, depth: int = 0) -> CompiledTerm:
        """The term for one item that passes a test."""
        found = self._atoms.get(test)
        if found is None:
            code, wanted = self._branch(test, 1, 0, False, depth)
            notes = f.NIL
            for part in reversed(p.walk(test, False)):
                if isinstance(part, p.Children) and p.captures_in(part):
                    note = self._note(f.NESTED_NOTE, self.binding(part.pattern, False, depth))
                    notes = self.machine.interned(f.PAIR, [note, notes, 0])
            self.test_records.append(self.machine.put(self.tests[test], code, isinstance(test, p.Always)))
            found = self._atoms[test] = CompiledTerm(self.make(f.ATOM, self.test_records[-1], notes), wanted)
        return found

    def _branch(self, test: p.Test, yes: int, no: int, quantified: bool, depth: int) -> CompiledTerm:
        """Code that goes on to `yes` or to `no`."""
        return descend(depth, self._branch_here, test, yes, no, quantified, depth + 1)

    def _branch_here(self, test: p.Test, yes: int, no: int, quantified: bool, depth: int) -> CompiledTerm:
        signature = self.signature
        match test:
            case p.Always():
                return CompiledTerm(yes)
            case p.IsWord():
                return CompiledTerm(self._ask(f.IS_WORD, 0, yes, no))
            case p.Category(name, regex):
                no = self._on_text(p.Like(_CATEGORY, name), yes, no).address if regex else no
                code = self._on_text(p.OneOf(_CATEGORY, frozenset([name])), yes, no).address
                return CompiledTerm(code, () if regex else (signature.tag_bit(signature.category(name)),))
            case p.OneOf() | p.Like() | p.Has() | p.StreamTag():
                return self._on_text(test, yes, no)
            case p.InEntry():
                return self._on_text(test, self._ask(f.IS_WORD, 0, yes, no), no)
            case p.Role():
                return CompiledTerm(self._ask(f.ON_ROLE, self._roles([test]), yes, no))
            case p.AnyOf(tests) if all(isinstance(part, p.Role) for part in tests):
                return CompiledTerm(self._ask(f.ON_ROLE, self._roles(tests), yes, no))
            case p.Children(pattern):
                term, wanted = self.term(pattern, depth=depth)
                return CompiledTerm(self._ask(f.ON_CHILDREN, term, yes, no, sign=f.PHRASE_BIT, wanted=wanted))
            case p.InField(name, inner):
                field = self.capture(name)
                self.machine.m[field + f.IS_FIELD] = 1
                return CompiledTerm(
                    self._ask(f.ON_FIELD, self.atom(inner, depth).address, yes, no, field, f.PHRASE_BIT)
                )
            case p.Beside(pattern, after):
                term = self.term(pattern, not after, depth=depth).address
                self.machine.m[f.LOOKS_AROUND] = 1
                return CompiledTerm(self._ask(f.ON_RIGHT if after else f.ON_LEFT, term, yes, no))
            case p.First(among, inner):
                passing = p.One(p.AllOf((among, inner)))
                either = p.Either((passing, p.Sequence((p.One(among), p.One(p.Always())))))
                code = self._ask(f.ON_READINGS, self.term(either, depth=depth).address, yes, no)
                return CompiledTerm(code, self.term(passing, depth=depth).needs)
            case p.Not(inner):
                return CompiledTerm(self._branch(inner, no, yes, quantified, depth).address)
            case p.SomeReading(inner):
                atom, wanted = self.atom(inner, depth)
                code = self._ask(f.ON_READINGS, atom, yes, no)
                if not quantified:  # With one reading, which is the usual case, this takes no walk.
                    code = self._ask(f.IS_UNAMBIGUOUS, 0, self._branch(inner, yes, no, True, depth).address, code)
                return CompiledTerm(code, wanted)
            case p.AllOf(tests) | p.AnyOf(tests):
                every, parts = isinstance(test, p.AllOf), []
                code = yes if every else no
                for tag in (part for part in tests if isinstance(part, p.StreamTag) and not every):
                    self._on_text(tag, yes, no)  # Why-not may ask about it alone.
                for part in sorted(tests if every else _merged(tests), key=_asking_order, reverse=True):
                    code, wanted = self._branch(part, code if every else yes, no if every else code, quantified, depth)
                    parts.append(wanted)
                return CompiledTerm(code, needs.all_of(parts) if every else needs.any_of(parts))
            case _:
                assert_never(test)

    def _roles(self, tests: Sequence[p.Test]) -> int:
        """Several roles are counted together. Each is also counted alone, as why-not may ask about it."""
        signature = self.signature
        roles = [(signature.names[it.relation], it.index) for it in tests if isinstance(it, p.Role)]
        for role in roles:
            signature.roles[frozenset([role])]
        return 1 + signature.roles[frozenset(roles)]

    def _on_text(self, test: TextTest | p.InEntry | p.StreamTag, yes: int, no: int) -> CompiledTerm:
        """The bits for a reading's stream tags are in the row of its xpos."""
        is_tag, number = isinstance(test, p.StreamTag), self.signature.tests.numbers[test]
        attribute = test.attribute if isinstance(test, TextTest) else "xpos" if is_tag else "form"
        if attribute not in _SOURCES:
            slot = self.signature.slot(attribute) if attribute != _CATEGORY else f.CATEGORY_SLOT
            return CompiledTerm(self._ask(f.ON_SLOT, slot, yes, no, number))
        rare = not isinstance(test, p.Has)
        self.signature.summarised |= rare << number
        sign = rare << number % SUMMARY_BITS
        need = 1 << needs.TEXT_SHIFT + number | needs.COMMON * is_tag
        return CompiledTerm(self._ask(_SOURCES[attribute], 0, yes, no, number, sign), (need,) * rare)

    def _ask(self, source: int, slot: int, yes: int, no: int, bit: int = 0, sign: int = 0, wanted: Needs = ()) -> int:
        """`bit` is the number of a test on texts, or the name of a field."""
        if (source, slot, bit) not in self._primitives:
            cell = self.machine.put_list(needs.cells(wanted)) if source == f.ON_CHILDREN else f.BITS + bit // 64
            cell = bit if source == f.ON_FIELD else cell
            shift = self.machine.m[f.WALKS] if source >= f.ON_READINGS else bit % 64
            self.machine.m[f.WALKS] += source >= f.ON_READINGS
            self._primitives[source, slot, bit] = self.machine.put(source, slot, cell, shift, sign, 0)
        return self.machine.put(self._primitives[source, slot, bit], no, yes)


def _asking_order(test: p.Test) -> int:
    """What a table's column settles comes first, and what takes a walk last."""
    while isinstance(test, p.Not) or (isinstance(test, p.AnyOf) and test.tests):
        test = test.test if isinstance(test, p.Not) else test.tests[0]
    return _ASKING_ORDER.get(type(test), 3)


def _merged(tests: tuple[p.Test, ...]) -> list[p.Test]:
    """Alternatives such as `"a" | "b"`, `'a' | 'b'` or several roles, as one test."""
    forms: dict[str, set[str]] = {}
    tags: dict[tuple[str, int | None, bool], set[str]] = {}
    found: list[p.Test] = []
    roles = tuple(test for test in tests if isinstance(test, p.Role))
    for test in tests:
        match test:
            case p.AllOf((p.IsWord(), p.OneOf("form", texts, flags))) if len(texts) < 1000:
                forms.setdefault(flags, set()).update(texts)
            case p.StreamTag(p.OneOf(_, texts, flags), part, lemma):
                tags.setdefault((flags, part, lemma), set()).update(texts)
            case _ if not isinstance(test, p.Role):
                found.append(test)
    found += [p.AnyOf(roles)] * bool(roles)
    found += [p.AllOf((p.IsWord(), p.OneOf("form", frozenset(texts), flags))) for flags, texts in forms.items()]
    return found + [p.StreamTag(p.OneOf("", frozenset(texts), key[0]), *key[1:]) for key, texts in tags.items()]
