"""Spells items as the letters that terms read."""

from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property, reduce
from operator import or_
from typing import TYPE_CHECKING, NamedTuple

from chunkwright.engine.predicates import NO_ITEM, Predicate, SimpleTest, looks_at_reading, simple_tests
from chunkwright.engine.terms import NO_PAIRS, Letter, Pairs
from chunkwright.language import patterns as p
from chunkwright.model.items import PHRASE, Face, Item
from chunkwright.model.memo import Memo
from chunkwright.model.words import Numbering

if TYPE_CHECKING:
    from chunkwright.engine.atoms import Atoms


class _Sight(NamedTuple):
    """What some tests look at: bits for texts and for roles, and tests on features.

    `company` is there if they ask about an item's other readings. It gives a core a bit for what they see of it then.
    """

    texts: int
    roles: int
    on_features: list[Predicate]
    company: Memo[int, int] | None


class Alphabet:
    """Some tests and some agreeing features.

    A reading's letter follows from its *profile*, which is what the tests see of it, and its *setting*, which is what
    they see of the rest of its item. They are put to one reading for each such pair.
    Where they are `strict`, nothing can take a reading that passes none, so its values are left out.
    """

    def __init__(self, atoms: "Atoms", numbers: Iterable[int], features: Iterable[str], strict: bool = True) -> None:
        self.atoms, self.numbers, self.features = atoms, frozenset(numbers), frozenset(features)
        self.bits = sum(1 << number for number in self.numbers)
        self.deep = self.bits & atoms.deep
        self._strict = strict
        self._profiles: dict[int, tuple[Hashable, Pairs]] = {}
        self._settings: dict[Hashable, tuple[dict[int, Letter], dict[Hashable, int]]] = {}
        self._questions: dict[Hashable, list[Predicate]] = {}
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
        face, (texts, roles, _, company) = item.face, self._sight
        cores = self.atoms.cores[face]
        setting = (
            face.kind,
            face.form & texts,
            face.roles & roles,
            company is None or reduce(or_, map(company.__getitem__, cores)),
            answers and (answers, id(self._faces[face][0])),
        )
        known, masks = self._settings.get(setting) or self._settings.setdefault(setting, ({}, {}))
        letters: list[Letter] = []
        for core in cores:
            letter = known.get(core)
            if letter is None:
                profile, values = self._profiles.get(core) or self._profile(core)
                mask = masks.get(profile)
                if mask is None:
                    mask = masks[profile] = self.atoms.passed(item, len(letters), self.bits)
                letter = known[core] = mask, values if mask or not self._strict else NO_PAIRS
            letters.append(letter)
        return tuple(letters)

    def _profile(self, core: int) -> tuple[Hashable, Pairs]:
        """With the values of the agreeing features."""
        (texts, _, on_features, _), view = self._sight, self.atoms.cores.examples[core]
        _, tag, feats, lemma, xpos, _, _ = view
        profile = [tag, lemma & texts if type(lemma) is int else lemma, xpos & texts if type(xpos) is int else xpos]
        for holds in on_features:
            profile.append(holds(view, NO_ITEM))
        values = self.atoms.values[self.features][feats] if self.features else NO_PAIRS
        found = self._profiles[core] = tuple(profile), values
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
        return _Sight(texts, roles, on_features, self._company(asked) if asked else None)

    def _company(self, tests: Iterable[SimpleTest]) -> Memo[int, int]:
        predicates, views = list(map(self.atoms.predicate, tests)), self.atoms.cores.examples
        outcomes: Numbering[tuple[bool, ...]] = Numbering()
        return Memo(lambda core: 1 << outcomes[tuple([holds(views[core], NO_ITEM) for holds in predicates])])

    def _open_questions(self, item: Item) -> list[Predicate]:
        """The `{ }` tests that can matter for a phrase with this one's face."""
        atoms, face, sight = self.atoms, item.face, self._sight

        def is_deep(test: p.Test) -> bool:
            number = atoms.number(test)
            return bool(atoms.deep >> number & 1)

        def may_pass(test: p.Test) -> bool:
            if not is_deep(test):
                return any(atoms.predicate(test)(view, item) for view in face.views)
            return not isinstance(test, p.AllOf) or all(map(may_pass, test.tests))

        def asked(test: p.Test | p.Pattern) -> Iterator[Predicate]:
            if isinstance(test, p.Children):
                yield atoms.predicate(test)
            elif isinstance(test, p.Test) and is_deep(test) and may_pass(test):
                for part in p.parts_of(test):
                    yield from asked(part)

        profiles = [(self._profiles.get(core) or self._profile(core))[0] for core in atoms.cores[face]]
        key = (face.form & sight.texts, face.roles & sight.roles, *profiles)
        if key not in self._questions:
            deep = [atoms.tests.seen[number] for number in self.numbers if self.deep >> number & 1]
            self._questions[key] = list(dict.fromkeys(question for test in deep for question in asked(test)))
        return self._questions[key]


def _asked_of_others(test: p.Test) -> list[SimpleTest]:
    if isinstance(test, p.SomeReading):
        return simple_tests(test)
    return [simple for part in p.parts_of(test) if isinstance(part, p.Test) for simple in _asked_of_others(part)]
