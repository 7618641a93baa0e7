"""A deterministic automaton whose table is filled as a text needs it."""

from collections.abc import Sequence
from functools import reduce
from operator import or_

import numpy as np

from chunkwright.engine import limits
from chunkwright.engine.kernels import DEAD, UNKNOWN
from chunkwright.engine.terms import Letter, Term
from chunkwright.model.words import Ints, Numbering

CONTEXT = -1
Threads = frozenset[tuple[int, Term]]
"""What is left of each pattern that is still alive, with its rule's index or `CONTEXT`."""


class Automaton:
    """States by classes. The first states are given, and keep their numbers when the table is emptied.

    A state is its threads, and whether it stands at the start of a row. `conditions` has, for each rule, the
    place of its conditions in the scan's program.
    """

    def __init__(self, starts: Sequence[tuple[Threads, bool]], conditions: Sequence[int]) -> None:
        self._starts, self._conditions = starts, conditions
        self.classes: list[frozenset[Letter]] = [frozenset()]
        self.stride = 8
        self.empty()

    def empty(self) -> None:
        self.states: list[tuple[Threads, bool]] = []
        self._numbers: dict[Threads, int] = {frozenset(): DEAD}
        self._steps: dict[tuple[int, Letter], Threads] = {}
        self._lists: Numbering[tuple[int, ...]] = Numbering()
        self._places: list[int] = []
        self._listed = 1
        self._threads = 0
        self._needs: list[int] = []  # For each state, the tests of which a reading must pass one to go on, or -1.
        self.moves: Ints = np.zeros(0, np.int32)
        self.accepts: Ints = np.zeros(0, np.int32)
        self.lists: Ints = np.zeros(16, np.int32)
        for state in ((frozenset(), False), *self._starts):
            self._add(*state)

    def _load(self) -> float:
        return max(len(self.states) * self.stride / limits.TABLE_CELLS, self._threads / limits.TABLE_THREADS)

    def add_class(self, letters: frozenset[Letter]) -> int:
        if len(self.classes) == self.stride:
            self._resize(len(self.accepts) // 2, 2 * self.stride)
        self.classes.append(letters)
        return len(self.classes) - 1

    def move(self, state: int, symbol: int) -> int:
        """The next state, worked out and entered in the table."""
        threads, at_start = self.states[state]
        parts, needed = [], self._needs[state]
        for letter in self.classes[symbol]:
            if needed >= 0 and not letter[0] & needed:
                continue
            step = self._steps.get((state, letter))
            if step is None:
                step = self._steps[state, letter] = frozenset(
                    [(rule, way.rest) for rule, term in threads for way in term.ways(letter, at_start)]
                )
            if step:
                parts.append(step)
        following = parts[0] if len(parts) == 1 else frozenset().union(*parts)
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
        self.states.append((threads, at_start))
        self._needs.append(reduce(or_, [term.first if term.strict else -1 for _, term in threads], 0))
        for at_end in (0, 1):
            if rules := {rule for rule, term in threads if term.endings[at_end] is not None}:
                self.accepts[2 * number + at_end] = self._list(tuple(sorted(rules)))
        return number

    def _list(self, rules: tuple[int, ...]) -> int:
        if rules not in self._lists:
            pairs = [part for rule in rules if rule != CONTEXT for part in (rule, self._conditions[rule])]
            start, self._listed = self._listed, self._listed + len(pairs) + 1
            if self._listed > len(self.lists):
                self.lists = np.resize(self.lists, 2 * self._listed)
            self.lists[start : self._listed] = [*pairs, -1]
            self._places.append(start)
        return self._places[self._lists[rules]]

    def _resize(self, states: int, stride: int) -> None:
        old = self.moves.reshape(-1, self.stride)
        moves = np.full((states, stride), UNKNOWN, np.int32)
        moves[: len(old), : self.stride] = old
        moves[:, 0] = DEAD
        self.moves, self.stride = moves.reshape(-1), stride
        self.accepts = np.concatenate((self.accepts, np.zeros(2 * states - len(self.accepts), np.int32)))
