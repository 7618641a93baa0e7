"""A deterministic automaton whose table is filled as a text needs it."""

from collections.abc import Sequence

import numpy as np

from chunkwright.engine import limits
from chunkwright.engine.kernels import DEAD, UNKNOWN
from chunkwright.engine.terms import Letter, Term
from chunkwright.model.words import Ints

CONTEXT = -1
Threads = frozenset[tuple[int, Term]]
"""What is left of each pattern that is still alive, with its rule's index or `CONTEXT`."""
State = tuple[Threads, bool, int, dict[Letter, Threads]]
"""Its threads; whether it stands at the start of a row; the tests of which a reading must pass one to go on, or -1;
and where each letter leads.
"""
NO_THREADS: Threads = frozenset()
_ANYTHING = 1 << 62


class Automaton:
    """States by classes. The first states are given, and keep their numbers when the table is emptied.

    `conditions` has, for each rule, the place of its conditions in the scan's program.
    """

    def __init__(self, starts: Sequence[tuple[Threads, bool]], conditions: Sequence[int]) -> None:
        self._starts, self._conditions = starts, conditions
        self.classes: list[frozenset[Letter]] = [frozenset()]
        self.passes = [0]
        """For each class, the tests that it passes; like `needs` for each state, as `_squeezed` gives them."""
        self.stride = 8
        self.empty()

    def empty(self) -> None:
        self.states: list[State] = []
        self._numbers: dict[Threads, int] = {frozenset(): DEAD}
        self._places: dict[frozenset[int], int] = {frozenset(): 0}
        self._shared: dict[Threads, Threads] = {}
        """Most steps lead where others do, and one copy is less for the collector to go through."""
        self._listed = 1
        self._threads = 0
        self.moves: Ints = np.zeros(0, np.int32)
        self.accepts: Ints = np.zeros(0, np.int32)
        self.needs = np.zeros(0, np.int64)
        self.lists: Ints = np.zeros(16, np.int32)
        for state in ((frozenset(), False), *self._starts):
            self._add(*state)

    def _load(self) -> float:
        return max(len(self.states) * self.stride / limits.TABLE_CELLS, self._threads / limits.TABLE_THREADS)

    def add_class(self, letters: frozenset[Letter]) -> int:
        if len(self.classes) == self.stride:
            self._resize(len(self.accepts) // 2, 2 * self.stride)
        self.classes.append(letters)
        passed = 0
        for mask, _ in letters:
            passed |= mask
        self.passes.append(_squeezed(passed) | _ANYTHING)
        return len(self.classes) - 1

    def move(self, state: int, symbol: int) -> int:
        """The next state, worked out and entered in the table."""
        threads, at_start, needed, steps = self.states[state]
        following = NO_THREADS
        for letter in self.classes[symbol]:
            mask = letter[0]
            if mask & needed or needed < 0:
                step = steps.get(letter)
                if step is None:
                    reached = []
                    for rule, term in threads:
                        if mask & term.first or not term.strict:
                            for way in term.ways(letter, at_start):
                                reached.append((rule, way[1]))
                    step = frozenset(reached) if reached else NO_THREADS
                    step = steps[letter] = self._shared.setdefault(step, step)
                if step:
                    following = following | step if following else step
        number = self._numbers.get(following)
        if number is None:
            number = self._numbers[following] = self._add(following, False)
        self.moves[state * self.stride + symbol] = number
        return number

    def _add(self, threads: Threads, at_start: bool) -> int:
        number = len(self.states)
        if len(threads) > limits.WAYS + 10 * len(self._conditions):
            raise limits.TooLarge(f"a match can go on in more than {limits.WAYS:,} ways: use * or + for long runs")
        self._threads += len(threads)
        self.full = number > limits.TABLE_STATES or self._load() > 1
        if self.full and self._load() > 6:
            raise limits.TooLarge("one match needs too many states of its automaton")
        if 2 * number == len(self.accepts):
            self._resize(max(8, 2 * number), self.stride)
        needed, midway, at_end = 0, set(), set()
        for rule, term in threads:
            needed |= term.first if term.strict else -1
            if term.endings[0] is not None:
                midway.add(rule)
            if term.endings[1] is not None:
                at_end.add(rule)
        self.states.append((threads, at_start, needed, {}))
        self.needs[number] = _ANYTHING if needed < 0 else _squeezed(needed)
        if midway or at_end:
            self.accepts[2 * number], self.accepts[2 * number + 1] = self._list(midway), self._list(at_end)
        return number

    def _list(self, rules: set[int]) -> int:
        key = frozenset(rules)
        if key not in self._places:
            pairs = [part for rule in sorted(rules) if rule != CONTEXT for part in (rule, self._conditions[rule])]
            start, self._listed = self._listed, self._listed + len(pairs) + 1
            if self._listed > len(self.lists):
                self.lists = np.resize(self.lists, 2 * self._listed)
            self.lists[start : self._listed] = [*pairs, -1]
            self._places[key] = start
        return self._places[key]

    def _resize(self, states: int, stride: int) -> None:
        old = self.moves.reshape(-1, self.stride)
        moves = np.full((states, stride), UNKNOWN, np.int32)
        moves[: len(old), : self.stride] = old
        moves[:, 0] = DEAD
        self.needs = np.resize(self.needs, states)
        self.moves, self.stride = moves.reshape(-1), stride
        self.accepts = np.concatenate((self.accepts, np.zeros(2 * states - len(self.accepts), np.int32)))


def _squeezed(tests: int) -> int:
    """A bit set in 62 bits, for kernels. Two sets that share a bit still do."""
    while tests >= _ANYTHING:
        tests = tests % _ANYTHING | tests >> 62
    return tests
