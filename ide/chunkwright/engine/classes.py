"""Gives the items that one scan cannot tell apart the same small number."""

from collections.abc import Callable
from itertools import count

import numpy as np

from chunkwright.engine import kernels
from chunkwright.engine.rows import Rows
from chunkwright.engine.runtime import runtime
from chunkwright.model.items import Item
from chunkwright.model.words import Ints


class Classifier:
    """Applies `classify` to a whole row, once for each distinct face or, if `by_item`, for each distinct item."""

    def __init__(self, classify: Callable[[Item], int], by_item: bool) -> None:
        self._classify, self._by_item = classify, by_item
        self._class_of: Ints = np.zeros(1, np.int32)
        self._marks = count(-2, -1)

    def __call__(self, rows: Rows) -> Ints:
        items = rows.items
        key_of = np.arange(len(items.items), dtype=np.int32) if self._by_item else items.columns().face
        missing = (len(items.items) if self._by_item else len(items.faces)) - len(self._class_of)
        if missing > 0:
            self._class_of = np.concatenate((self._class_of, np.full(missing, -1, np.int32)))
        classes, unknown = np.empty_like(rows.numbers), np.empty(len(self._class_of), np.int32)
        size = len(classes)
        while found := runtime.call(
            kernels.translate, size, rows.numbers, key_of, self._class_of, classes, unknown, next(self._marks)
        ):
            new = unknown[:found]
            self._class_of[key_of[new]] = [self._classify(items.items[number]) for number in new.tolist()]
        return classes
