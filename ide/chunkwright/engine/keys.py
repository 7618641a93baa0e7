"""A table from sequences of numbers to one number, which kernels can read and extend."""

import numpy as np

from chunkwright.engine import kernels
from chunkwright.model.words import Ints
from chunkwright.native.runtime import runtime


class Keys:
    def __init__(self) -> None:
        self.slots: Ints = np.zeros(64, np.int32)
        self.pool: Ints = np.zeros(256, np.int32)
        self.pool[kernels.USED] = kernels.POOL_HEAD

    @property
    def arrays(self) -> tuple[Ints, Ints]:
        return self.slots, self.pool

    def grow(self) -> None:
        count = int(self.pool[kernels.KEYS])
        if 2 * count < len(self.slots):
            self.pool = np.concatenate((self.pool, np.zeros_like(self.pool)))
            return
        slots = np.zeros(4 * len(self.slots), np.int32)
        runtime.call(kernels.rehash, count, self.pool, slots)
        self.slots = slots
