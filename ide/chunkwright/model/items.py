"""Items as the engine holds them: shared trees that know nothing of their place in a text.

Two stretches that a grammar cannot tell apart, and that it treated alike, are the same `Item`. So a row of a
million words is an array of item numbers, and whatever is worked out for an item holds wherever it occurs.
"""

import threading
from array import array
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from chunkwright.model.corpus import offsets
from chunkwright.model.words import Feats, Ints, Numbering

WORD, PHRASE, MARKER = range(3)

Key = tuple[int, ...]
"""Names a reading for the whole life of its item. A reading that is split passes its key on as a prefix."""

Stamp = tuple[str, int]
"""The rule that made an item, and how many phrases with the same head word it then stood on."""

Address = tuple[int, Stamp]
"""Finds an item inside a phrase, however it is regrouped: the offset of its head word, and its stamp."""

UNSTAMPED: Stamp = ("", 0)


class View(NamedTuple):
    """A reading, cut down to what the grammar looks at.

    `lemma` and `xpos` are bit sets of the text tests that they pass, or the text itself once a rule has set it.
    `origin` says which of the head word's input readings this stands for, and `edits` what rules have done to
    their features (None: unset), so that the whole reading can be put together again for output.
    """

    key: Key
    tag: str
    feats: Feats
    lemma: int | str
    xpos: int | str
    origin: int
    edits: tuple[tuple[str, str | None], ...] = ()


@dataclass(eq=False, slots=True)
class Face:
    """All that a test can see of an item without opening it. `form` and `roles` are bit sets for its head word."""

    number: int
    kind: int
    views: tuple[View, ...]
    form: int
    roles: int

    @property
    def label(self) -> str:
        return self.views[0].tag


@dataclass(eq=False, slots=True)
class Item:
    """A word, phrase or marker. `head` is the offset of its head word, and `width` counts its words.

    `fields` are the captures that the phrase kept. `ties` are the engine's record of which readings go together.
    """

    number: int
    face: Face
    children: tuple["Item", ...]
    head: int
    stamp: Stamp
    fields: tuple[tuple[str, tuple[Address, ...]], ...]
    ties: tuple[Any, ...]
    width: int
    height: int

    def placed(self, start: int = 0) -> Iterator[tuple[int, "Item"]]:
        """Each child with the position of its first word."""
        for child in self.children:
            yield start, child
            start += child.width


class Columns(NamedTuple):
    """Arrays over item numbers. Item n's children are `children[child_start[n]:child_start[n + 1]]`."""

    face: Ints
    width: Ints
    head: Ints
    kind: Ints
    label: Ints
    rule: Ints
    child_start: Ints
    children: Ints


class Items:
    """Every item made so far. It only grows. Item 0 and face 0 stand for the edge of a row."""

    def __init__(self) -> None:
        self.faces: list[Face] = []
        self.items: list[Item] = []
        self.names: Numbering[str] = Numbering()
        self._faces: dict[Hashable, Face] = {}
        self._items: dict[Hashable, Item] = {}
        self._columns = Columns._make(np.zeros(int(name == "child_start"), np.int32) for name in Columns._fields)
        self._lock = threading.Lock()
        self.item(self.face(MARKER, (View((0,), "", (), 0, 0, -1),)))

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy can be read but not parsed on: it leaves out the engine's fields and ties."""
        shapes = [
            (item.face, [child.number for child in item.children], item.head, item.stamp, item.width, item.height)
            for item in self.items[:]
        ]
        return Items, (), (self.faces[:], shapes, self.names)

    def __setstate__(self, state: tuple[list[Face], list[Any], Numbering[str]]) -> None:
        self.faces, shapes, self.names = state
        self.items = []
        for number, (face, children, head, stamp, width, height) in enumerate(shapes):
            inner = tuple([self.items[child] for child in children])
            self.items.append(Item(number, face, inner, head, stamp, (), (), width, height))

    def face(self, kind: int, views: tuple[View, ...], form: int = 0, roles: int = 0) -> Face:
        key = (kind, views, form, roles)
        face = self._faces.get(key)
        if face is None:
            face = self._faces[key] = Face(len(self.faces), kind, views, form, roles)
            self.faces.append(face)
        return face

    def item(
        self,
        face: Face,
        children: tuple[Item, ...] = (),
        head: int = 0,
        stamp: Stamp = UNSTAMPED,
        fields: tuple[tuple[str, tuple[Address, ...]], ...] = (),
        ties: tuple[Any, ...] = (),
    ) -> Item:
        key = (face, children, head, stamp, fields, ties)
        item = self._items.get(key)
        if item is None:
            width, height = int(face.kind == WORD), 0
            for child in children:
                width += child.width
                if child.height >= height:
                    height = child.height + 1
            item = self._items[key] = Item(len(self.items), face, children, head, stamp, fields, ties, width, height)
            self.items.append(item)
        return item

    def columns(self) -> Columns:
        with self._lock:
            old = self._columns
            if new := self.items[len(old.face) :]:
                names = self.names
                added = (
                    [item.face.number for item in new],
                    [item.width for item in new],
                    [item.head for item in new],
                    [item.face.kind for item in new],
                    [names[item.face.views[0].tag] for item in new],
                    [names[item.stamp[0]] for item in new],
                    offsets(np.array([len(item.children) for item in new], np.int32))[1:] + old.child_start[-1],
                    array("i", [child.number for item in new for child in item.children]),
                )
                self._columns = Columns(
                    *(np.concatenate((a, np.asarray(b, np.int32))) for a, b in zip(old, added, strict=True))
                )
            return self._columns
