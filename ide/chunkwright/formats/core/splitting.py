"""Turns a long text's tokens or lines into codes, with no Python object for a piece that it has seen before."""

import os
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from chunkwright.formats.core.kernels import FULL, MOST_BYTES, NUMBER_PIECES
from chunkwright.formats.core.source import Broken, TextSource, look_up
from chunkwright.model.errors import InputError

MOST_PIECES = 1 << 18
SECONDS_A_BYTE = 1e-8
"""What machine code saves."""

Blame = Callable[[list[bytes], int, Broken], InputError]
"""Is told a text's pieces, and the index of the first that is broken."""


class Splitter:
    """What `code` gives for a piece is remembered until the source renews its lexicon."""

    def __init__(self, source: TextSource, code: Callable[[bytes], int], by_line: bool) -> None:
        self._source, self._code, self._known, self._by_line = source, code, source.numbering(code), by_line
        self._lexicon: object = None

    def codes(self, text: bytes, blame: Blame) -> NDArray[np.int64]:
        """Of the lines, or else of the tokens between blanks. The text ends in a line break or a blank."""
        NUMBER_PIECES.expect(len(text) * SECONDS_A_BYTE)
        if (split := NUMBER_PIECES.ready()) and (codes := self._compiled_codes(text, split)) is not None:
            return codes
        pieces = text[:-1].split(b"\n") if self._by_line else text.split()
        return look_up(self._known, pieces, lambda index, fault: blame(pieces, index, fault))

    def _compiled_codes(self, text: bytes, split: Callable[..., int]) -> NDArray[np.int64] | None:
        if self._lexicon is not self._source.lexicon:
            self._lexicon = self._source.lexicon
            self._slots, self._bounds = np.zeros(2 * MOST_PIECES, np.int32), np.zeros(MOST_PIECES, np.int32)
            self._pool, self._codes = np.empty(MOST_BYTES, np.uint8), np.empty(MOST_PIECES, np.int64)
            self._seed = int.from_bytes(os.urandom(4))  # So that no file can be made to collide.
        numbers, old = np.empty(len(text), np.int32), self._bounds.item(0)
        table = (len(self._codes), self._seed, self._slots, self._bounds, self._pool)
        self._lexicon = None  # Unless all goes well, the table is made anew.
        count = split(np.frombuffer(text, np.uint8), len(text), self._by_line, *table, numbers)
        if count == FULL:
            return None
        new = self._bounds.item(0)
        bounds = self._bounds[1 + old : 2 + new]
        added = self._pool[bounds[0] : bounds[-1]].tobytes()
        try:
            self._codes[old:new] = [self._code(added[a:b]) for a, b in pairwise((bounds - bounds[0]).tolist())]
        except Broken:
            return None
        self._lexicon = self._source.lexicon
        return self._codes.take(numbers[:count])
