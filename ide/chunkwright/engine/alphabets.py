"""Spells items as the letters that terms read."""

from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from chunkwright.engine.predicates import Predicate, simple_tests
from chunkwright.engine.terms import Letter
from chunkwright.language import patterns as p
from chunkwright.model.items import PHRASE, Face, Item, View
from chunkwright.model.words import Feats

if TYPE_CHECKING:
    from chunkwright.engine.matchers import Atoms


class Alphabet:
    """Some tests and some agreeing features.

    The tests are put to one face for each *profile*: what is left of a face when all that they ignore is taken away.
    Where they are `strict`, nothing can take a reading that passes none, so its values are left out.
    """

    def __init__(self, atoms: "Atoms", numbers: Iterable[int], features: Iterable[str], strict: bool = True) -> None:
        self.atoms, self.numbers, self.features = atoms, frozenset(numbers), frozenset(features)
        self.tests = [(1 << number, atoms.predicates[number]) for number in sorted(self.numbers)]
        self.bits = sum(bit for bit, _ in self.tests)
        self.deep = self.bits & atoms.deep
        self._strict = strict
        self._feats: dict[Feats, tuple[int, Feats]] = {}
        self._masks: dict[Hashable, list[int]] = {}
        self._questions: dict[Hashable, list[Predicate]] = {}
        self._faces: dict[Face, tuple[list[Predicate], dict[tuple[bool, ...], tuple[Letter, ...]]]] = {}

    def letters(self, item: Item) -> tuple[Letter, ...]:
        """One for each of its readings."""
        if not self.deep:
            return self._spelled(item, ())
        face = item.face
        if face not in self._faces:
            profile = self._profile(item)[0]
            if profile not in self._questions:
                self._questions[profile] = self._open_questions(item)
            self._faces[face] = self._questions[profile], {}
        questions, spellings = self._faces[face]
        answers = tuple([fits(face.views[0], item) for fits in questions]) if questions else ()
        return spellings.get(answers) or spellings.setdefault(answers, self._spelled(item, answers))

    def _spelled(self, item: Item, answers: tuple[bool, ...]) -> tuple[Letter, ...]:
        profile, values = self._profile(item)
        key = (profile, answers) if answers else profile
        masks = self._masks.get(key)
        if masks is None:
            masks = self._masks[key] = self.atoms.passed(item, self.bits, self.tests)
        if self.features and self._strict and 0 in masks:
            for index, mask in enumerate(masks):
                if not mask:
                    values[index] = ()
        return tuple(zip(masks, values))  # noqa: B905

    def _profile(self, item: Item) -> tuple[Hashable, list[Feats]]:
        """The profile, and each reading's values of the agreeing features."""
        face, (texts, roles, _), known = item.face, self._sight, self._feats
        profile: list[Hashable] = [face.kind, face.form & texts, face.roles & roles]
        values = []
        for view in face.views:
            _, tag, feats, lemma, xpos, _, _ = view
            passed, own = known.get(feats) or self._enter_feats(view, item)
            values.append(own)
            profile += (
                tag,
                passed,
                lemma & texts if type(lemma) is int else lemma,
                xpos & texts if type(xpos) is int else xpos,
            )
        return tuple(profile), values

    def _enter_feats(self, view: View, item: Item) -> tuple[int, Feats]:
        passed = 0
        for holds in self._sight[2]:
            passed = 2 * passed + holds(view, item)
        found = self._feats[view.feats] = passed, tuple([pair for pair in view.feats if pair[0] in self.features])
        return found

    @cached_property
    def _sight(self) -> tuple[int, int, list[Predicate]]:
        """What the tests look at: bits for texts, bits for roles, and tests on features."""
        atoms, texts, roles, on_features = self.atoms, 0, 0, []
        for test in {simple for number in self.numbers for simple in simple_tests(atoms.tests.seen[number])}:
            if isinstance(test, p.Role):
                roles |= 1 << atoms.signature.roles[test.relation, test.index]
            elif isinstance(test, p.IsWord | p.Category):
                continue
            elif isinstance(test, p.InEntry) or test.attribute in p.TEXT_ATTRIBUTES:
                texts |= 1 << atoms.signature.texts[test]
            else:
                on_features.append(atoms.predicates[atoms.number(test)])
        return texts, roles, on_features

    def _open_questions(self, item: Item) -> list[Predicate]:
        """The `{ }` tests that can matter for items with this one's profile."""
        atoms = self.atoms

        def holds(test: p.Test) -> Predicate:
            return atoms.predicates[atoms.number(test)]

        def is_deep(test: p.Test) -> bool:
            number = atoms.number(test)
            return bool(atoms.deep >> number & 1)

        def may_pass(test: p.Test) -> bool:
            if not is_deep(test):
                return any(holds(test)(view, item) for view in item.face.views)
            return not isinstance(test, p.AllOf) or all(map(may_pass, test.tests))

        def asked(test: p.Test | p.Pattern) -> Iterator[Predicate]:
            if isinstance(test, p.Children):
                yield holds(test)
            elif isinstance(test, p.Test) and is_deep(test) and may_pass(test):
                for part in p.parts_of(test):
                    yield from asked(part)

        deep = [atoms.tests.seen[n] for n in self.numbers if self.deep >> n & 1 and item.face.kind == PHRASE]
        return list(dict.fromkeys(question for test in deep for question in asked(test)))
