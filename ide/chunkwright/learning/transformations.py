"""Finds the best transformation again and again, recounting only around the words that each one changes.

Scoring every rule anew after each step would take a pass over the corpus for each rule learned. But a step alters only
the counts of places whose tests can see a changed tag. So those are taken off before the change and put back after it,
as in Ngai and Florian, "Transformation-based learning in the fast lane", 2001.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from chunkwright.learning import kernels
from chunkwright.learning.kernels import Longs, Problem, Tallies
from chunkwright.learning.templates import MOST_CHUNK_TESTS, RuleTemplate, TemplateTest
from chunkwright.model.errors import Progress, input_error
from chunkwright.model.words import Ints

TemplateTests = tuple[TemplateTest, ...]

_PAIRS_AT_ONCE = 200_000


@dataclass(frozen=True, slots=True)
class Transformation:
    """Where each slot has its value, the chunk tag becomes `new`. Values index their attribute's column."""

    tests: tuple[tuple[TemplateTest, int], ...]
    new: int
    fixed: int
    broken: int


def matches(tests: Sequence[tuple[TemplateTest, int]], columns: Mapping[str, Ints], places: Ints) -> Ints:
    """Those of the places at which all the tests hold."""
    for slot, value in tests:
        column = columns[slot.attribute]
        holds = column[places + slot.first] == value
        for offset in slot.offsets[1:]:
            holds |= column[places + offset] == value
        places = places[holds]
    return places


class TransformationSearch:
    """Learns from the words at `places` of padded columns. It changes `columns["chunk"]` at those places."""

    def __init__(
        self,
        columns: Mapping[str, Ints],
        gold: Ints,
        places: Ints,
        tags: int,
        templates: Sequence[RuleTemplate],
        least_gain: int,
        progress: Progress,
    ) -> None:
        self._columns, self._places, self._templates = columns, places, templates
        self._is_word = np.zeros(len(gold), bool)
        self._is_word[places] = True
        self._parts: dict[TemplateTests, tuple[range, Ints]] = {}
        self._problem = self._lay_out(gold, tags, least_gain, progress)
        self._counts = _room_for(1, np.array([1, 0], np.int64))
        offsets, arity = self._problem.offsets, self._problem.arity
        # The probes, by the places whose chunk tags they depend on.
        self._kinds: dict[tuple[int, ...], list[int]] = {}
        for probe in range(len(arity)):
            self._kinds.setdefault(tuple(sorted({0, *offsets[probe, : arity[probe]].tolist()})), []).append(probe)
        for probe in range(len(arity)):
            progress(0.3 + 0.7 * probe / len(arity))
            self._tally(places, np.array([probe], np.int32), 1)

    def step(self) -> Transformation | None:
        """Applies the best transformation, if one is good enough."""
        problem, counts = self._problem, self._counts
        row = kernels.best(problem, counts)
        if not row:
            return None
        tests, new, changed = self._read(int(counts.keys[row]))
        fixed = int(np.count_nonzero(problem.gold[changed] == new))
        broken = int(np.count_nonzero(problem.chunk[changed] == problem.gold[changed]))
        around = [(self._around(changed, kind), np.array(probes, np.int32)) for kind, probes in self._kinds.items()]
        for places, probes in around:
            self._tally(places, probes, -1)
        problem.chunk[changed] = new
        for places, probes in around:
            self._tally(places, probes, 1)
        return Transformation(tests, new, fixed, broken)

    def _around(self, changed: Ints, offsets: tuple[int, ...]) -> Ints:
        places = np.unique(changed[:, None] - np.array(offsets, np.int32))
        return places[self._is_word[places]]

    def _read(self, key: int) -> tuple[tuple[tuple[TemplateTest, int], ...], int, Ints]:
        """A candidate's tests, its new tag, and the places that it changes."""
        problem = self._problem
        key, new = divmod(key, problem.tags)
        key, number = divmod(key, len(self._templates))
        template = self._templates[number]
        tests = []
        for slot in reversed([slot for slot in template.slots if slot.attribute == "chunk"]):
            key, value = divmod(key, problem.tags)
            tests.append((slot, value))
        slots = _fixed_part(template)
        rows, values = self._parts[slots]
        places = np.unique(np.concatenate([np.flatnonzero(problem.fixed[row] == key) for row in rows])).astype(np.int32)
        places = matches(tests, self._columns, places)
        return (*zip(slots, values[key].tolist(), strict=True), *tests), new, places[problem.chunk[places] != new]

    def _tally(self, places: Ints, probes: Ints, step: int) -> None:
        size = max(_PAIRS_AT_ONCE // len(probes), 1)
        for start in range(0, len(places), size):
            part = places[start : start + size]
            self._reserve(2 * len(part) * len(probes))
            kernels.tally(self._problem, self._counts, part, probes, step)

    def _reserve(self, extra: int) -> None:
        _, keys, rows, shortlist, sizes = self._counts
        used = int(sizes[kernels.ROWS])
        if used + extra <= len(keys):
            return
        size = 1 << (used + extra).bit_length()
        self._counts = grown = _room_for(size, sizes)
        grown.keys[:used], grown.rows[:used] = keys[:used], rows[:used]
        grown.shortlist[: sizes[kernels.SHORTLISTED]] = shortlist[: sizes[kernels.SHORTLISTED]]
        kernels.rehash(grown.slots, grown.keys, used)

    def _lay_out(self, gold: Ints, tags: int, least_gain: int, progress: Progress) -> Problem:
        parts = list(dict.fromkeys(map(_fixed_part, self._templates)))
        fixed = np.full((sum(len(_placings(part)) for part in parts), len(gold)), -1, np.int32)
        first = 0
        for done, part in enumerate(parts):
            progress(0.3 * done / len(parts))
            numbers, values = _numbered(part, self._columns, self._places, least_gain)
            self._parts[part] = range(first, first + len(numbers)), values
            fixed[first : first + len(numbers), self._places] = numbers
            first += len(numbers)
        probes = []
        for number, template in enumerate(self._templates):
            rows, values = self._parts[_fixed_part(template)]
            offsets = [slot.first for slot in template.slots if slot.attribute == "chunk"]
            if (len(values) + 1) * tags ** (len(offsets) + 1) * len(self._templates) >= 2**63:
                raise input_error(f"with {tags - 1} chunk tags, a template cannot test {len(offsets)} of them at once")
            probes += [(row, number, len(offsets), *offsets, *[0] * (MOST_CHUNK_TESTS - len(offsets))) for row in rows]
        table = np.array(probes, np.int32)
        row_of, template_of, arity = (table[:, column].copy() for column in range(3))
        chunk, handicaps = self._columns["chunk"], np.array([one.handicap for one in self._templates], np.int32)
        return Problem(chunk, gold, fixed, row_of, template_of, table[:, 3:].copy(), arity, handicaps, tags, least_gain)


def _room_for(size: int, sizes: Longs) -> Tallies:
    slots, shortlist = np.zeros(2 * size, np.int32), np.zeros(size, np.int32)
    return Tallies(slots, np.zeros(size, np.int64), np.zeros((size, 4), np.int32), shortlist, sizes)


def _fixed_part(template: RuleTemplate) -> TemplateTests:
    return tuple(slot for slot in template.slots if slot.attribute != "chunk")


def _placings(slots: TemplateTests) -> list[tuple[int, ...]]:
    return list(itertools.product(*(slot.offsets for slot in slots)))


def _numbered(slots: TemplateTests, columns: Mapping[str, Ints], places: Ints, least: int) -> tuple[Ints, Ints]:
    """Numbers the slots' combinations of values: a row of numbers for each placing, and each number's values.

    A combination gets -1 if it is too rare to make a rule, or if an earlier placing found it at the same place.
    """
    placings = _placings(slots)
    found = np.zeros((len(slots), len(placings) * len(places)), np.int32)
    keys = np.zeros(found.shape[1], np.int64)
    for index, slot in enumerate(slots):
        column = columns[slot.attribute]
        found[index] = np.concatenate([column[places + placing[index]] for placing in placings])
        if keys.max() >= 2**31:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * (int(column.max()) + 2) + found[index] + 1
    usable = (found >= 0).all(axis=0).reshape(len(placings), -1)
    grid = keys.reshape(usable.shape)
    for earlier, later in itertools.combinations(range(len(placings)), 2):
        usable[later] &= grid[earlier] != grid[later]
    chosen = np.flatnonzero(usable)
    _, examples, inverse, counts = np.unique(keys[chosen], True, True, True)
    common = counts >= least
    numbers = np.full(len(keys), -1, np.int32)
    numbers[chosen] = np.where(common, np.cumsum(common) - 1, -1)[inverse]
    return numbers.reshape(usable.shape), found[:, chosen[examples[common]]].T
