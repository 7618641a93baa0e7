"""Works out simple tests for all faces at once.

A simple test looks at one aspect of a face or of a reading: its form, its tag, one feature. An aspect has few distinct
values, so the test runs once for each value, and NumPy spreads the results over the faces.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import reduce
from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chunkwright.engine.atoms import Atoms
from chunkwright.engine.predicates import (
    NO_ITEM,
    SimpleTest,
    guarded_questions,
    looks_at_reading,
    merged_forms,
    simple_tests,
)
from chunkwright.language import patterns as p
from chunkwright.model.corpus import offsets
from chunkwright.model.items import PHRASE, UNSTAMPED, Item, Items
from chunkwright.model.words import Ints, Numbering

Flags = NDArray[np.bool_]

_READERS: dict[str, Callable[[Any], Hashable]] = {
    " form": attrgetter("kind", "form"),
    " roles": attrgetter("roles"),
    " tag": attrgetter("tag"),
    "lemma": attrgetter("lemma"),
    "xpos": attrgetter("xpos"),
}


class Aspect:
    """Of a growing list of faces or readings. `values` numbers each one's value, and `examples` has one for each."""

    def __init__(self, name: str, owners: Sequence[Any]) -> None:
        self._read = _READERS.get(name) or (lambda view: dict(view.feats).get(name))
        self._owners = owners
        self._numbers: Numbering[Hashable] = Numbering()
        self.examples: list[Any] = []
        self.values = np.zeros(0, np.intp)

    def update(self) -> None:
        if new := self._owners[len(self.values) :]:
            numbers = list(map(self._numbers.__getitem__, map(self._read, new)))
            owner_of = dict(zip(numbers, new, strict=True))
            self.examples += [owner_of[number] for number in range(len(self.examples), len(self._numbers))]
            self.values = np.concatenate((self.values, np.array(numbers, np.intp)))


class Aspects:
    def __init__(self, items: Items, atoms: Atoms) -> None:
        self.items, self.atoms = items, atoms
        self._aspects: dict[str, Aspect] = {}
        self._results: dict[SimpleTest, Flags] = {}
        self._children: dict[p.Children, NDArray[np.int8]] = {}
        self._cores, self._bounds = np.zeros(0, np.intp), np.zeros(1, np.intp)
        """The cores of all faces in a row, and where each face's begin."""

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
        flags: Flags = results.take(aspect.values)
        return self._over_faces(flags) if looks_at_reading(test) else flags

    def alike(self, numbers: Ints, tests: Sequence[p.Test]) -> tuple[Ints, Ints]:
        """Groups items whose readings, in any order and number, these tests cannot tell apart: an index into
        `numbers` for each group's first, and each item's group.
        """
        faces, kinds = self.items.columns().face.take(numbers), self.items.columns().kind.take(numbers)
        parts: dict[tuple[Aspect, bool], list[Flags]] = {}
        for simple in {simple for test in tests for simple in simple_tests(test)}:
            aspect, results = self._evaluated(simple)
            parts.setdefault((aspect, looks_at_reading(simple)), []).append(results)
        columns: list[NDArray[Any]] = [kinds]
        of_cores = []
        for (aspect, is_of_cores), outcomes in parts.items():
            if is_of_cores:
                of_cores.append(_numbered(outcomes).take(aspect.values))
            else:
                columns.append(_numbered(outcomes).take(aspect.values.take(faces)))
        if of_cores:
            columns += self._sets(_numbered(of_cores), faces)
        columns += [column for test in tests for column in self._fitting(test, numbers, faces, kinds == PHRASE)]
        _, first, groups = np.unique(_numbered(columns, False), True, True)
        return first.astype(np.int32), groups.astype(np.int32)

    def _over_faces(self, of_cores: NDArray[Any]) -> NDArray[Any]:
        """For each face, the union of its readings' flags or bit sets."""
        values = of_cores.take(self._cores)
        return values if len(values) < len(self._bounds) else np.bitwise_or.reduceat(values, self._bounds[:-1])

    def _sets(self, of_cores: NDArray[np.int64], faces: Ints) -> list[NDArray[Any]]:
        """Columns that are the same for two faces if their readings have the same set of numbers."""
        if len(self._cores) < len(self._bounds):
            return [of_cores.take(self._cores.take(faces))]
        words, bits = np.divmod(np.unique(of_cores, return_inverse=True)[1], 30)
        return [self._over_faces((words == word) << bits).take(faces) for word in range(words.max() + 1)]

    def _fitting(self, test: p.Test, numbers: Ints, faces: Ints, phrases: Flags) -> Iterator[NDArray[np.int8]]:
        """For each `{ }` in the test, 1 for the items that pass it where that can matter."""
        items = self.items.items
        for question, guards in guarded_questions(test, []):
            flags = self.possibly(p.AllOf(tuple(guards)))
            matters = phrases if flags is None else phrases & flags.take(faces)
            known = self._children.get(question, np.zeros(0, np.int8))
            known = self._children[question] = np.pad(known, (0, len(items) - len(known)), constant_values=-1)
            holds, new = self.atoms.predicate(question), numbers[matters & (known.take(numbers) < 0)]
            known[new] = [holds(items[number].face.views[0], items[number]) for number in new.tolist()]
            yield known.take(numbers) * matters

    def _evaluated(self, test: SimpleTest) -> tuple[Aspect, Flags]:
        """Whether each value of the test's aspect passes."""
        name, of_cores = _aspect_of(test), looks_at_reading(test)
        if of_cores:
            self._list_cores()
        if name not in self._aspects:
            self._aspects[name] = Aspect(name, self.atoms.cores.examples if of_cores else self.items.faces)
        aspect, results = self._aspects[name], self._results.get(test, np.zeros(0, np.bool_))
        aspect.update()
        if examples := aspect.examples[len(results) :]:
            holds = self.atoms.predicate(test)
            if of_cores:
                new = [holds(view, NO_ITEM) for view in examples]
            elif isinstance(test, p.OneOf):  # A learned grammar has hundreds of these.
                bit = 1 << self.atoms.signature.texts[test]
                new = [face.form & bit != 0 for face in examples]
            else:
                new = [holds(face.views[0], Item(-1, face, (), 0, UNSTAMPED, (), (), 0, 0)) for face in examples]
            results = self._results[test] = np.concatenate((results, np.array(new, np.bool_)))
        return aspect, results

    def _list_cores(self) -> None:
        if new := list(map(self.atoms.cores.__getitem__, self.items.faces[len(self._bounds) - 1 :])):
            ends = offsets(np.array(list(map(len, new)), np.int32))[1:] + len(self._cores)
            self._bounds = np.concatenate((self._bounds, ends))
            self._cores = np.concatenate((self._cores, np.fromiter(chain.from_iterable(new), np.intp)))


def _aspect_of(test: SimpleTest) -> str:
    if isinstance(test, p.Category):
        return " tag"
    if isinstance(test, p.Role):
        return " roles"
    return " form" if isinstance(test, p.IsWord | p.InEntry) or test.attribute == "form" else test.attribute


def _numbered(columns: Sequence[NDArray[Any]], densely: bool = True) -> NDArray[np.int64]:
    """One number for each distinct line of the columns."""
    key, size = np.zeros(len(columns[0]), np.int64), 1
    for column in columns:
        radix = int(column.max(initial=0)) + 1
        if size * radix >= 2**62:
            key, size = np.unique(key, return_inverse=True)[1], len(key)
        key, size = key * radix + column, size * radix
    return np.unique(key, return_inverse=True)[1] if densely and size > 2**20 else key
