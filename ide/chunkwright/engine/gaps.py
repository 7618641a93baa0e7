"""Fills the gaps that a scan meets in its automaton's table, and those that it is about to meet."""

from collections import Counter, deque
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from chunkwright.engine import kernels as k
from chunkwright.engine.automaton import Automaton
from chunkwright.model.words import Ints
from chunkwright.native.runtime import SMALL, runtime

MOVES_A_STOP = 8
"""Stopping the kernel and starting it again costs about as much as working out so many moves."""
MANY, CLOSE, AHEAD = 8, 2_000, 30_000
"""After so many gaps so close together, a scout goes through the rows that begin within so many items."""


class Gaps:
    """For one scan over one row of classes."""

    def __init__(self, automaton: Automaton, classes: Ints, pulse: Callable[[], None]) -> None:
        self._automaton, self._classes, self._pulse = automaton, classes, pulse
        self._stops: Counter[int] = Counter()
        self._latest = deque([-CLOSE] * MANY, MANY)
        self._scouted = 0

    def fill(self, start: int, state: int, position: int, back: int) -> None:
        """The match that begins at `start` was stopped in this state and position, on its way left if `back` is 1."""
        automaton = self._automaton
        self._stops[state] += 1
        if self._stops[state] == -(-len(automaton.classes) // MOVES_A_STOP):
            row = automaton.moves[state * automaton.stride :][: len(automaton.classes)]
            row[np.array(automaton.passes) & automaton.needs[state] == 0] = k.DEAD
            self._enter(state * automaton.stride + np.flatnonzero(row == k.UNKNOWN))
        self._walk(state, position, back, min(abs(position - start), 64))
        if (
            start - self._latest[0] < CLOSE
            and start >= self._scouted
            and len(self._classes) >= SMALL
            and runtime.is_compiled(k.scan)
        ):
            self._scout(start)
        self._latest.append(start)

    def _walk(self, state: int, position: int, back: int, walked: int) -> None:
        """Enters a missing move, and those that follow it, so that a long walk is not begun again for each."""
        automaton, symbols, known = self._automaton, self._classes.data, 0
        while state != k.DEAD and known < max(2, walked):
            symbol = symbols[position - back]
            following = automaton.moves.item(state * automaton.stride + symbol)
            if following == k.UNKNOWN:
                following, known = automaton.move(state, symbol), max(known - 8, 0)
            state, position, known = following, position + 1 - 2 * back, known + 1

    def _scout(self, start: int) -> None:
        automaton, classes = self._automaton, self._classes
        starts = np.flatnonzero(classes[start : start + AHEAD][:-1] == 0).astype(np.int32) + np.int32(start + 1)
        count, cells, passes = len(starts), np.empty(len(starts) + 2, np.int32), np.array(automaton.passes, np.int64)
        self._scouted = starts.item(-1) if count else start + AHEAD
        while count > 2 and not automaton.full:
            tables = (classes, automaton.moves, automaton.stride, automaton.accepts, automaton.needs, passes)
            count = runtime.call(k.scout, len(classes), tables, starts, count, cells)
            self._enter(cells[1 : 1 + cells[0]])

    def _enter(self, cells: NDArray[np.integer]) -> None:
        """These moves may never be needed, so they must not overfill the table."""
        automaton, stride = self._automaton, self._automaton.stride
        for cell in cells.tolist():
            if automaton.full:
                return
            self._pulse()
            automaton.move(cell // stride, cell % stride)
