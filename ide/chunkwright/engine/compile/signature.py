"""What grammars look at in a word, each under a number: names, features, tests on texts, and roles."""

import threading

import numpy as np

from chunkwright.engine.compile.columns import NAMES, TextColumn, TextTests
from chunkwright.engine.compile.gazetteers import Gazetteer
from chunkwright.engine.compile.machine import Machine
from chunkwright.engine.compile.needs import SUMMARY_BITS, summary
from chunkwright.engine.compile.stream_tags import StreamTagTests
from chunkwright.engine.run import layout as f
from chunkwright.language.patterns import Entries
from chunkwright.model.faces import Faces
from chunkwright.model.words import Numbering

_TEXT_SLOTS = {"lemma": f.LEMMA_SLOT, "xpos": f.XPOS_SLOT, "form": f.FORM_SLOT}


class Signature:
    """It only grows, and serves a grammar and its edited versions. Whoever works with it holds its lock."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.faces = Faces()
        self.names, self.features = self.faces.names, self.faces.features
        self.tests = TextTests()
        self.tag_tests = StreamTagTests(self.tests.numbers.seen)
        self.summarised = 0
        """The mask of the tests that nodes summarise."""
        self.categories: Numbering[int] = Numbering()
        self.roles: Numbering[frozenset[tuple[int, int]]] = Numbering()
        """Sets of a relation's type and an argument's index."""
        self.gazetteers: dict[Entries, Gazetteer] = {}
        self.name_column = TextColumn(self.tests, NAMES, self.names.seen)

    def slot(self, attribute: str) -> int:
        return _TEXT_SLOTS.get(attribute) or f.CATEGORY_SLOT + 1 + self.features[attribute]

    def category(self, name: str) -> int:
        """Its symbol."""
        return self.categories.seen[self.categories[self.names[name]]]

    def tag_bit(self, symbol: int) -> int:
        return 1 << self.categories[symbol] % SUMMARY_BITS


class Tables:
    """Keeps a machine's tables of texts and roles, and its blank bundle, in step with a signature."""

    def __init__(self, signature: Signature, machine: Machine) -> None:
        self._signature, self._machine = signature, machine
        self._room = self._names = self._masks = self._categories = 0
        self._tests = self._features = self._roles = -1

    def update(self) -> None:
        signature, machine = self._signature, self._machine
        if self._features != len(signature.features):
            self._features = len(signature.features)
            blank = machine.interned(f.BUNDLE_LIST, [0] * (1 + self._features))
            machine.m[f.BLANK] = blank
        if self._roles != len(signature.roles):
            self._roles = len(signature.roles)
            rows = sorted((*role, slot) for slot, roles in enumerate(signature.roles, 1) for role in roles)
            table, none = machine.put_list([cell for row in rows for cell in row]), machine.put_list([0] * self._roles)
            machine.m[f.ROLE_TABLE], machine.m[f.NO_ROLES] = table, none
        self._update_texts()

    def _update_texts(self) -> None:
        signature, machine, masks = self._signature, self._machine, self._signature.tests.masks.seen
        rows, tests = signature.name_column.rows(), len(signature.tests.numbers)
        width, room = f.BITS + tests // 64 + 1, max(len(rows), len(masks)) + 1
        if width != machine.m[f.TEXT_WIDTH] or room > self._room:
            self._room, self._masks, self._tests = 2 * room, 0, -1
            middle = machine.reserve(2 * self._room * width) + self._room * width
            machine.m[f.TEXT_ROWS], machine.m[f.TEXT_WIDTH] = middle, width
        if self._tests != tests:
            self._tests, self._names, self._categories = tests, 1, 0
        first = machine.m[f.TEXT_ROWS] - self._room * width
        table = machine.array[first : first + 2 * self._room * width].reshape(-1, width)
        if new := masks[self._masks :]:
            packed = b"".join(
                [
                    (mask << 64 | summary(mask & signature.summarised)).to_bytes(8 * (width - f.SUMMARY), "little")
                    for mask in new
                ]
            )
            lines = np.frombuffer(packed, "<i8").reshape(len(new), -1)
            table[self._room - len(masks) : self._room - self._masks, f.SUMMARY :] = lines[::-1]
        table[self._room + self._names : self._room + len(rows)] = table[self._room + rows[self._names :]]
        for column, symbol in enumerate(signature.categories.seen[self._categories :], self._categories + 1):
            table[self._room + symbol, : f.SUMMARY] = column * (column < f.COLUMNS), signature.tag_bit(symbol)
        self._names, self._masks, self._categories = len(rows), len(masks), len(signature.categories)
