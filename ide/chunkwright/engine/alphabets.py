"""Spells items as the letters that terms read."""

from collections.abc import Hashable, Iterable
from functools import cached_property, reduce
from operator import or_
from typing import TYPE_CHECKING, NamedTuple

from chunkwright.engine.predicates import (
    NO_ITEM,
    Predicate,
    SimpleTest,
    guarded_questions,
    looks_at_reading,
    simple_tests,
)
from chunkwright.engine.terms import NO_PAIRS, Letter, Pairs
from chunkwright.language import patterns as p
from chunkwright.model.items import PHRASE, Face, Item
from chunkwright.model.words import Numbering

if TYPE_CHECKING:
    from chunkwright.engine.atoms import Atoms

USELESS: Letter = (0, NO_PAIRS)


class _Sight(NamedTuple):
    """What some tests look at: bits for texts and for roles, tests on features, and tests on the other readings."""

    texts: int
    roles: int
    on_features: list[Predicate]
    on_others: list[Predicate]


class Alphabet:
    """Some tests and some agreeing features.

    A reading's letter follows from its *profile*, which is what the tests see of it, and its *setting*, which is what
    they see of the rest of its item. They are put to one reading for each such pair.
    Where they are `strict`, nothing can take a reading that passes none, so its letter is `USELESS`.
    """

    def __init__(self, atoms: "Atoms", numbers: Iterable[int], features: Iterable[str], strict: bool = True) -> None:
        self.atoms, self.numbers, self.features = atoms, frozenset(numbers), frozenset(features)
        self.bits = sum(1 << number for number in self.numbers)
        self.deep = self.bits & atoms.deep
        self._strict = strict
        self._values = atoms.values[self.features]
        self._readings: dict[int, tuple[int, Pairs, int]] = {}
        self._profiles: dict[Hashable, int] = {}
        self._company: list[int] = []
        self._outcomes: Numbering[tuple[bool, ...]] = Numbering()
        self._masks: dict[Hashable, dict[int, int]] = {}
        self._questions: dict[int, list[Predicate]] = {}
        self._faces: dict[Face, tuple[list[Predicate], dict[tuple[bool, ...], tuple[Letter, ...]]]] = {}

    def letters(self, item: Item) -> tuple[Letter, ...]:
        """One for each of its readings."""
        if not self.deep:
            return self._spelled(item, ())
        face = item.face
        if face not in self._faces:
            self._faces[face] = self._open_questions(item) if face.kind == PHRASE else [], {}
        questions, spellings = self._faces[face]
        answers = tuple([fits(face.views[0], item) for fits in questions]) if questions else ()
        return spellings.get(answers) or spellings.setdefault(answers, self._spelled(item, answers))

    def _spelled(self, item: Item, answers: tuple[bool, ...]) -> tuple[Letter, ...]:
        face, sight = item.face, self._sight
        readings, company = [], 0
        for core in self.atoms.cores[face]:
            reading = self._readings.get(core) or self._reading(core)
            readings.append(reading)
            company |= reading[2]
        asked = answers and (answers, id(self._faces[face][0]))
        setting = (face.kind, face.form & sight[0], face.roles & sight[1], company, asked)
        masks = self._masks.get(setting) or self._masks.setdefault(setting, {})
        letters: list[Letter] = []
        for profile, values, _ in readings:
            mask = masks.get(profile)
            if mask is None:
                mask = masks[profile] = self.atoms.passed(item, len(letters), self.bits)
            letters.append((mask, values) if mask or not self._strict else USELESS)
        return tuple(letters)

    def _reading(self, core: int) -> tuple[int, Pairs, int]:
        """Its profile's number, its agreeing values, and a bit for what it adds to its fellow readings' setting."""
        (texts, _, on_features, on_others), view = self._sight, self.atoms.cores.examples[core]
        _, tag, feats, lemma, xpos, _, _ = view
        passed = 0
        for holds in on_features:
            passed = 2 * passed + holds(view, NO_ITEM)
        if type(lemma) is int:
            lemma &= texts
        if type(xpos) is int:
            xpos &= texts
        profile = self._profiles.setdefault((tag, lemma, xpos, passed), len(self._company))
        if profile == len(self._company):
            self._company.append(1 << self._outcomes[tuple([holds(view, NO_ITEM) for holds in on_others])])
        found = self._readings[core] = profile, self._values[feats], self._company[profile]
        return found

    @cached_property
    def _sight(self) -> _Sight:
        atoms, texts, roles, on_features = self.atoms, 0, 0, []
        tests = [atoms.tests.seen[number] for number in self.numbers]
        for test in {simple for each in tests for simple in simple_tests(each)}:
            if isinstance(test, p.Role):
                roles |= 1 << atoms.signature.roles[test.relation, test.index]
            elif isinstance(test, p.IsWord | p.Category):
                continue
            elif isinstance(test, p.InEntry) or test.attribute in p.TEXT_ATTRIBUTES:
                texts |= 1 << atoms.signature.texts[test]
            else:
                on_features.append(atoms.predicate(test))
        asked = {simple for each in tests for simple in _asked_of_others(each) if looks_at_reading(simple)}
        return _Sight(texts, roles, on_features, list(map(atoms.predicate, asked)))

    @cached_property
    def _guarded(self) -> list[tuple[Predicate, int]]:
        """Each `{ }` test, with the bit set of its guards."""
        atoms = self.atoms
        deep = [atoms.tests.seen[number] for number in self.numbers if self.deep >> number & 1]
        return [
            (atoms.predicate(question), sum({1 << atoms.number(guard) for guard in guards}))
            for test in deep
            for question, guards in guarded_questions(test, [])
        ]

    def _open_questions(self, item: Item) -> list[Predicate]:
        """The `{ }` tests that can matter for a phrase with this one's face."""
        wanted, passed = reduce(or_, [guards for _, guards in self._guarded]), 0
        for reading in range(len(item.face.views)):
            passed |= self.atoms.passed(item, reading, wanted)
        if passed not in self._questions:
            self._questions[passed] = list(dict.fromkeys([it for it, guards in self._guarded if not guards & ~passed]))
        return self._questions[passed]


def _asked_of_others(test: p.Test) -> list[SimpleTest]:
    if isinstance(test, p.SomeReading):
        return simple_tests(test)
    return [simple for part in p.parts_of(test) if isinstance(part, p.Test) for simple in _asked_of_others(part)]
