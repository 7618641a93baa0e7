"""Gives the items that one scan cannot tell apart the same small number."""

from collections.abc import Callable
from itertools import count

import numpy as np

from chunkwright.engine import kernels
from chunkwright.engine.rows import Rows
from chunkwright.model.items import Item
from chunkwright.model.words import Ints
from chunkwright.native.runtime import runtime

Grouper = Callable[[Ints], tuple[Ints, Ints]]
WORTH_GROUPING = 60


class Classifier:
    """Applies `classify` to a whole row, once for each distinct face or, if `by_item`, for each distinct item.

    `alike` may group items that are sure to get the same class, as `Aspects.alike` does.
    """

    def __init__(self, classify: Callable[[Item], int], by_item: bool, alike: Grouper | None = None) -> None:
        self._classify, self._by_item, self._alike = classify, by_item, alike
        self._class_of: Ints = np.zeros(1, np.int32)
        self._marks = count(-2, -1)

    def __call__(self, rows: Rows) -> Ints:
        items, size = rows.items, len(rows.numbers)
        key_of = np.arange(len(items.items), dtype=np.int32) if self._by_item else items.columns().face
        missing = (len(items.items) if self._by_item else len(items.faces)) - len(self._class_of)
        if missing > 0:
            self._class_of = np.concatenate((self._class_of, np.full(missing, -1, np.int32)))
        if 0 < 500 * missing < size or (missing and self._alike and not self._by_item and 20 * len(key_of) < size):
            # Cheaper than a pass over the row to see which of them occur.
            self._enter(np.flatnonzero(self._class_of.take(key_of) < 0).astype(np.int32), key_of, rows)
        classes, unknown = np.empty_like(rows.numbers), np.empty(len(self._class_of), np.int32)
        while found := runtime.call(
            kernels.translate, size, rows.numbers, key_of, self._class_of, classes, unknown, next(self._marks)
        ):
            self._enter(unknown[:found], key_of, rows)
        return classes

    def _enter(self, numbers: Ints, key_of: Ints, rows: Rows) -> None:
        keys, items = key_of.take(numbers), rows.items.items
        if self._alike and len(numbers) > WORTH_GROUPING:
            first, groups = self._alike(numbers)
            self._class_of[keys] = np.take([self._classify(items[n]) for n in numbers[first].tolist()], groups)
        else:
            self._class_of[keys] = [self._classify(items[number]) for number in numbers.tolist()]
