"""The kernels' memory as Python sees it: lays out its regions, writes records, and calls the entry point."""

import time
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from chunkwright.engine import limits
from chunkwright.engine.run import layout as f
from chunkwright.engine.run.cascade import KERNELS, run
from chunkwright.native import Halt

_FIRST_FUEL, _ENDLESS, _FIRST_CELLS = 3_000, 1 << 62, 1 << 14
PATIENCE = 5.0
"""The seconds that one job runs as plain Python before it waits for the compiler."""


class Machine:
    """A region that is full moves to the end of the array. What it held stays where it is, so addresses hold."""

    def __init__(self) -> None:
        self.array: NDArray[np.int64] = np.zeros(5 << 20, np.int64)  # Pages cost nothing until they are used.
        self.m = self.array.data
        self.heap = 0
        """The cells that it has been given."""
        self._end = f.REGISTERS
        self.renew_allowance()
        for region in range(f.HEAP, f.REGISTERS, 4):
            self.move(region, _FIRST_CELLS * (16 if region == f.HEAP else 1))
        for register, value in limits.registers().items():
            self.m[register] = value
        self.m[f.BUCKETS], self.m[f.BUCKET_MASK] = self.reserve(1 << 12), (1 << 12) - 1
        self.call(f.PREPARE)

    def renew_allowance(self, pulse: Callable[[], object] = lambda: None) -> None:
        """At the start of a job. `pulse` is called if that has to wait."""
        self.m[f.TERMS_LEFT], self.m[f.DERIVING_LEFT] = limits.TERMS, limits.DERIVING
        self._fuel, self.interpreted, self._pulse = _FIRST_FUEL, 0.0, pulse

    def move(self, region: int, size: int) -> None:
        start, self._end = self._end, self._end + size
        if self._end > len(self.array):
            larger = np.zeros(max(4 * len(self.array), self._end), np.int64)
            larger[:start] = self.array[:start]
            self.array, self.m = larger, larger.data
        self.m[region] = self.m[region + f.BASE] = self.m[region + f.COMMITTED] = start
        self.m[region + f.LIMIT] = self._end
        self.heap += size * (region == f.HEAP)

    def enlarge(self, region: int, wanted: int) -> None:
        size = self.heap // 2 if region == f.HEAP else 3 * (self.m[region + f.LIMIT] - self.m[region + f.BASE])
        self.move(region, size + wanted)

    def reserve(self, size: int, region: int = f.HEAP) -> int:
        """In the heap, the cells are 0."""
        if self.m[region] + size > self.m[region + f.LIMIT]:
            self.enlarge(region, size)
        self.m[region] += size
        return self.m[region] - size

    def put(self, *cells: int, region: int = f.HEAP) -> int:
        at = self.reserve(len(cells), region)
        self.array[at : at + len(cells)] = cells
        return at

    def put_list(self, cells: Sequence[int]) -> int:
        return self.put(len(cells), *cells) if cells else f.NOTHING

    def interned(self, tag: int, cells: Sequence[int]) -> int:
        return self.call(f.INTERN, tag, self.argument(cells))

    def argument(self, cells: Sequence[int]) -> int:
        """A list that lasts for one call."""
        self.m[f.TOKENS_IN] = self.m[f.TOKENS_IN + f.BASE]
        return self.put(len(cells), *cells, region=f.TOKENS_IN)

    def cells(self, items: int) -> list[int]:
        return self.m[items + 1 : items + 1 + self.m[items]].tolist()

    def chain(self, pairs: int) -> list[int]:
        found = []
        while pairs != f.NIL:
            found.append(self.m[pairs + f.FIRST])
            pairs = self.m[pairs + f.REST]
        return found

    def call(self, task: int, *arguments: int) -> int:
        while (result := self.attempt(task, *arguments)) is None:
            if self.m[f.STATUS] != f.FULL:
                raise limits.refusal(self.m[f.STATUS])
            self.enlarge(self.m[f.DETAIL], self.m[f.ARGUMENT])
        return result

    def attempt(self, task: int, *arguments: int) -> int | None:
        """None if the kernels halt, for any cause but their speed."""
        m = self.m
        for register, value in enumerate(arguments, f.ARGUMENT):
            m[register] = value
        m[f.TASK], m[f.SCRATCH], m[f.PILE] = task, m[f.SCRATCH + f.BASE], m[f.PILE + f.BASE]
        try:
            if KERNELS.loaded:
                m[f.FUEL] = _ENDLESS
                return int(KERNELS.loaded(self.array))
            return self._interpret()
        except Halt:
            if m[f.STATUS] != f.OUT_OF_FUEL:
                return None
        self._fuel *= 2
        if not KERNELS.ready() and self.interpreted > PATIENCE:
            KERNELS.awaited(self._pulse)
        self.roll_back()
        return self.attempt(task, *arguments)

    def _interpret(self) -> int:
        self.m[f.FUEL], began = self._fuel, time.thread_time()
        try:
            return run(self.m)
        finally:
            spent = time.thread_time() - began
            self.interpreted += spent
            KERNELS.expect(spent)

    def roll_back(self) -> None:
        """Drops the output of a sentence that is to be started again."""
        for region in range(f.WORDS_OUT, f.REGISTERS, 4):
            self.m[region] = self.m[region + f.COMMITTED]

    def drain(self, region: int) -> NDArray[np.int64]:
        """What has been written there, until the next call."""
        base, end = self.m[region + f.BASE], self.m[region]
        self.m[region] = self.m[region + f.COMMITTED] = base
        return self.array[base:end]
