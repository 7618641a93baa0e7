"""The plans of all rules as numbers, for kernels to apply."""

from collections.abc import Sequence
from itertools import count

import numpy as np

from chunkwright.engine.actions import Link
from chunkwright.engine.keys import Keys
from chunkwright.model.corpus import ranges
from chunkwright.model.items import Item
from chunkwright.model.words import Ints, Numbering

ABSENT = -(2**31)
LINK_HEAD = 4


class Column:
    """A list of numbers that only grows, and is cheap both to extend and to read as an array."""

    def __init__(self) -> None:
        self.added: list[int] = []
        self._stored: Ints = np.zeros(64, np.int32)
        self._size = 0

    def __len__(self) -> int:
        return self._size + len(self.added)

    def array(self) -> Ints:
        if self.added:
            if len(self) > len(self._stored):
                self._stored = np.resize(self._stored, 2 * len(self))
            self._stored[self._size : len(self)] = self.added
            self._size, self.added = len(self), []
        return self._stored


class Plans:
    """Scans share one of these, so a rule keeps its plans when another rule of its level is edited.

    A plan is known by its place in `outputs`, which has its output's length (-1: no change) and its items. The two
    numbers before that place say where its links start among `_link_places`, and how many it has. A link is a
    type, a rule, whether it is made, its number of arguments, and two numbers for each of those.
    """

    def __init__(self, names: Numbering[str]) -> None:
        self.names = names
        self.keys = Keys()
        self.outputs = Column()
        self.owners = count()
        """Numbers for whatever begins a key: a rule, or a rule within one scan."""
        self.marks = count(-2, -1)
        self._link_places = Column()
        self._links = Column()

    def enter(self, output: Sequence[Item] | None, links: Sequence[Link] = (), rule: str = "") -> int:
        place, added = len(self.outputs) + 2, self.outputs.added
        added += (len(self._link_places) if links else 0, len(links), -1 if output is None else len(output))
        for item in output or ():
            added.append(item.number)
        for kind, made, args in links:
            self._link_places.added.append(len(self._links))
            self._links.added += (
                self.names[kind],
                self.names[rule],
                made,
                len(args),
                *[n for arg in args for n in arg],
            )
        return place

    def links(self, plans: Ints, arity: int) -> tuple[Ints, Ints]:
        """The number of links of each plan, and a line for each link, its arguments padded with `ABSENT`."""
        outputs = self.outputs.array()
        counts = outputs[plans - 1]
        places = self._link_places.array()[ranges(outputs[plans - 2], counts)]
        columns = np.arange(LINK_HEAD + 2 * arity, dtype=np.int32)
        lines = self._links.array().take(places[:, None] + columns, mode="clip")
        lines[columns >= LINK_HEAD + 2 * lines[:, LINK_HEAD - 1 : LINK_HEAD]] = ABSENT
        return counts, lines
