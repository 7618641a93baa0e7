"""Origins that are worked out only when they are asked for, so that unused gold costs nothing."""

from abc import abstractmethod
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import overload

import numpy as np

from chunkwright.model.sentences import Origin
from chunkwright.model.words import Ints

Origins = Sequence[Origin | None]


class LazyOrigins(Sequence[Origin | None]):
    def __init__(self, count: int) -> None:
        self._count = count
        self._latest: tuple[int, Origin | None] = (-1, None)

    @abstractmethod
    def make(self, index: int) -> Origin | None: ...

    @abstractmethod
    def document_starts(self) -> list[int]: ...

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> Origin | None: ...

    @overload
    def __getitem__(self, index: slice) -> Origins: ...

    def __getitem__(self, index: int | slice) -> Origin | Origins | None:
        if isinstance(index, slice):
            return [self.make(each) for each in range(self._count)[index]]
        index, latest = range(self._count)[index], self._latest
        if latest[0] != index:
            latest = self._latest = (index, self.make(index))
        return latest[1]


class JoinedOrigins(LazyOrigins):
    def __init__(self, parts: Sequence[Origins]) -> None:
        self.parts = parts
        self._starts = [0, *accumulate(map(len, parts))]
        super().__init__(self._starts[-1])

    def make(self, index: int) -> Origin | None:
        part = bisect_right(self._starts, index) - 1
        return self.parts[part][index - self._starts[part]]

    def document_starts(self) -> list[int]:
        return [
            start + at
            for start, part in zip(self._starts, self.parts, strict=False)
            for at in starts_of_documents(part)
        ]


class ChosenOrigins(LazyOrigins):
    def __init__(self, origins: Origins, indices: Ints) -> None:
        super().__init__(len(indices))
        self._origins, self._indices = origins, indices

    def make(self, index: int) -> Origin | None:
        return self._origins[int(self._indices[index])]

    def document_starts(self) -> list[int]:
        documents = np.searchsorted(starts_of_documents(self._origins), self._indices, "right")
        starts: list[int] = np.flatnonzero(np.diff(documents, prepend=0)).tolist()
        return starts


def starts_of_documents(origins: Origins) -> list[int]:
    if isinstance(origins, LazyOrigins):
        return origins.document_starts()
    return [index for index, origin in enumerate(origins) if origin and origin.starts_document]
