"""Works out simple tests for all faces at once.

A simple test looks at one aspect of a face: its categories, its form, one feature. An aspect has few distinct
values, so the test runs once for each value, and NumPy spreads the results over the faces.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from chunkwright.engine.atoms import Atoms
from chunkwright.engine.predicates import SimpleTest, merged_forms, simple_tests
from chunkwright.language import patterns as p
from chunkwright.model.items import PHRASE, UNSTAMPED, Face, Item, Items
from chunkwright.model.words import Ints, Numbering

Flags = NDArray[np.bool_]

_READERS: dict[str, Callable[[Face], Hashable]] = {
    " category": lambda face: (face.kind, *[view.tag for view in face.views]),
    " roles": lambda face: face.roles,
    "form": lambda face: (face.kind, face.form),
    "lemma": lambda face: tuple([view.lemma for view in face.views]),
    "xpos": lambda face: tuple([view.xpos for view in face.views]),
}


class Aspect:
    """`values` numbers each face's value, and `examples` has an item for each value."""

    def __init__(self, name: str) -> None:
        self._read = _READERS.get(name) or (lambda face: tuple([dict(view.feats).get(name) for view in face.views]))
        self._numbers: Numbering[Hashable] = Numbering()
        self.examples: list[Item] = []
        self.values = np.zeros(0, np.intp)

    def update(self, faces: list[Face]) -> None:
        numbers = []
        for face in faces[len(self.values) :]:
            numbers.append(self._numbers[self._read(face)])
            if numbers[-1] == len(self.examples):
                self.examples.append(Item(-1, face, (), 0, UNSTAMPED, (), (), 0, 0))
        self.values = np.concatenate((self.values, np.array(numbers, np.intp)))


class Aspects:
    def __init__(self, items: Items, atoms: Atoms) -> None:
        self.items, self.atoms = items, atoms
        self._aspects: dict[str, Aspect] = {}
        self._results: dict[SimpleTest, Ints] = {}
        self._children: dict[p.Children, NDArray[np.int8]] = {}
        self._outcomes: Numbering[tuple[bool, ...]] = Numbering()
        self._outcomes[()]

    def possibly(self, test: p.Test) -> Flags | None:
        """For each face, false only if none of its readings passes. None if that cannot be told."""
        match test:
            case p.AllOf(tests):
                known = [flags for flags in map(self.possibly, tests) if flags is not None]
                return reduce(np.logical_and, known) if known else None
            case p.AnyOf(tests) if tests:
                options = merged_forms(tests)
                known = [flags for flags in map(self.possibly, options) if flags is not None]
                return reduce(np.logical_or, known) if len(known) == len(options) else None
            case p.SomeReading(inner):
                return self.possibly(inner)
        if not isinstance(test, SimpleTest):
            return None
        aspect, results = self._evaluated(test)
        flags: Flags = (results != 0).take(aspect.values)
        return flags

    def alike(self, numbers: Ints, tests: Sequence[p.Test]) -> tuple[Ints, Ints]:
        """Groups items that these tests cannot tell apart: an index into `numbers` for each group's
        first, and each item's group.
        """
        faces = self.items.columns().face.take(numbers)
        parts: dict[Aspect, list[Ints]] = {}
        for simple in {simple for test in tests for simple in simple_tests(test)}:
            aspect, results = self._evaluated(simple)
            parts.setdefault(aspect, []).append(results)
        category = self._aspect(" category")
        shapes = np.array([4 * len(item.face.views) + item.face.kind for item in category.examples])
        columns = [shapes.take(category.values.take(faces))]
        columns += [_numbered(results).take(aspect.values.take(faces)) for aspect, results in parts.items()]
        phrases = self.items.columns().kind.take(numbers) == PHRASE
        columns += [column for test in tests for column in self._fitting(test, numbers, faces, phrases)]
        _, first, groups = np.unique(_numbered(columns, False), True, True)
        return first.astype(np.int32), groups.astype(np.int32)

    def _fitting(self, test: p.Test, numbers: Ints, faces: Ints, matters: Flags) -> Iterator[NDArray[np.int8]]:
        """For each `{ }` in the test, 1 for the items that pass it where that can matter."""
        if isinstance(test, p.Children):
            known = self._children.get(test, np.zeros(0, np.int8))
            known = self._children[test] = np.pad(known, (0, len(self.items.items) - len(known)), constant_values=-1)
            holds, items = self.atoms.predicate(test), self.items.items
            new = numbers[matters & (known.take(numbers) < 0)]
            known[new] = [holds(items[number].face.views[0], items[number]) for number in new.tolist()]
            yield known.take(numbers) * matters
        elif any(isinstance(part, p.Children) for part in p.walk(test, False)):
            if isinstance(test, p.AllOf) and (flags := self.possibly(test)) is not None:
                matters = matters & flags.take(faces)
            for part in p.parts_of(test):
                if isinstance(part, p.Test):
                    yield from self._fitting(part, numbers, faces, matters)

    def _aspect(self, name: str) -> Aspect:
        aspect = self._aspects.get(name) or self._aspects.setdefault(name, Aspect(name))
        if len(aspect.values) < len(self.items.faces):
            aspect.update(self.items.faces)
        return aspect

    def _evaluated(self, test: SimpleTest) -> tuple[Aspect, Ints]:
        """For each value of the test's aspect, a number for which readings pass: 0 for none."""
        aspect, results = self._aspect(_aspect_of(test)), self._results.get(test)
        done = 0 if results is None else len(results)
        if results is None or done < len(aspect.examples):
            holds = self.atoms.predicate(test)
            if isinstance(test, p.OneOf) and test.attribute == "form":  # A learned grammar has hundreds of these.
                bit = 1 << self.atoms.signature.texts[test]
                new = [1 if item.face.form & bit else 0 for item in aspect.examples[done:]]
            elif _aspect_of(test) in ("form", " roles"):
                new = [int(holds(item.face.views[0], item)) for item in aspect.examples[done:]]
            else:
                passed = [tuple([holds(view, item) for view in item.face.views]) for item in aspect.examples[done:]]
                new = [self._outcomes[flags] if True in flags else 0 for flags in passed]
            results = self._results[test] = np.array(new if results is None else [*results.tolist(), *new], np.int32)
        return aspect, results


def _aspect_of(test: SimpleTest) -> str:
    if isinstance(test, p.IsWord | p.Category):
        return " category"
    return " roles" if isinstance(test, p.Role) else "form" if isinstance(test, p.InEntry) else test.attribute


def _numbered(columns: Sequence[NDArray[np.integer]], densely: bool = True) -> NDArray[np.int64]:
    """One number for each distinct line of the columns."""
    key, size = np.zeros(len(columns[0]), np.int64), 1
    for column in columns:
        radix = int(column.max(initial=0)) + 1
        if size * radix >= 2**62:
            key, size = np.unique(key, return_inverse=True)[1], len(key)
        key, size = key * radix + column, size * radix
    return np.unique(key, return_inverse=True)[1] if densely and size > 2**20 else key
