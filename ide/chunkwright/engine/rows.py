"""Many rows of items in one array."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chunkwright.engine import kernels
from chunkwright.model.corpus import offsets, ranges
from chunkwright.model.items import Item, Items
from chunkwright.model.words import Ints
from chunkwright.native.runtime import runtime


@dataclass(frozen=True, eq=False)
class Rows:
    """Sentences, or the children of some phrases, in the text's order.

    `numbers` has a 0 before and after each row. Row n starts at the corpus's word `origins[n]`.
    """

    items: Items
    numbers: Ints
    origins: Ints

    def __len__(self) -> int:
        return len(self.origins)

    @cached_property
    def edges(self) -> Ints:
        return np.flatnonzero(self.numbers == 0).astype(np.int32)

    @cached_property
    def starts(self) -> Ints:
        """The corpus's word at which each item starts."""
        starts = np.empty_like(self.numbers)
        runtime.call(kernels.locate, len(starts), self.numbers, self.items.columns().width, self.origins, starts)
        return starts

    def stretch(self, start: int, end: int) -> tuple[Item, ...]:
        return tuple(map(self.items.items.__getitem__, self.numbers.data[start:end]))

    def holding(self, numbers: Ints) -> "Rows":
        return Rows(self.items, numbers, self.origins)

    def edited(self, numbers: Ints) -> "Rows":
        """With items of the same widths in the same places."""
        rows = self.holding(numbers)
        vars(rows).update({name: vars(self)[name] for name in ("edges", "starts") if name in vars(self)})
        return rows

    def select(self, chosen: Ints) -> "Rows":
        if len(chosen) == len(self):
            return self
        places = ranges(self.edges[chosen], self.edges[chosen + 1] - self.edges[chosen])
        return Rows(self.items, np.append(self.numbers[places], np.int32(0)), self.origins[chosen])

    def updated(self, chosen: Ints, part: "Rows") -> "Rows":
        """These rows, with `part` in place of the chosen ones."""
        if len(chosen) == len(self):
            return part
        starts, lengths = self.edges[:-1].copy(), np.diff(self.edges)
        starts[chosen], lengths[chosen] = part.edges[:-1] + len(self.numbers), np.diff(part.edges)
        both = np.concatenate((self.numbers, part.numbers))
        return self.holding(np.append(both[ranges(starts, lengths)], np.int32(0)))

    def children(self, places: Ints) -> "Rows":
        """A row for each of the phrases at these places."""
        columns, parents = self.items.columns(), self.numbers[places]
        counts = columns.child_start[parents + 1] - columns.child_start[parents]
        edges = offsets(counts + 1)
        numbers = np.zeros(edges[-1] + 1, np.int32)
        numbers[ranges(edges[:-1] + 1, counts)] = columns.children[ranges(columns.child_start[parents], counts)]
        return Rows(self.items, numbers, self.starts[places])

    def differing(self, other: "Rows") -> Ints:
        """1 for each row that is not the same in both, else 0."""
        changed = np.zeros(len(self), np.int32)
        if other is not self:
            runtime.call(kernels.differ, len(self.numbers), self.numbers, other.numbers, changed)
        return changed
