"""Changes items while keeping phrases and their children consistent.

A phrase keeps the choices of the matches that built it as ties. Narrowing the phrase or a child drops the paths
that no longer fit, and then every reading that is on no path.
"""

from collections.abc import Hashable, Sequence
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from chunkwright.engine import limits
from chunkwright.engine.choices import Lattice
from chunkwright.model.items import WORD, Address, Face, Item, Items, Key, View
from chunkwright.model.memo import Memo

SELF: Address = (0, ("", -1))
_face = attrgetter("face")


class Tie(NamedTuple):
    """For each layer: the item that it is about (None: one that cannot change), and the key behind each label.

    Addresses count words from the phrase's head word, so they hold when the phrase is extended.
    """

    lattice: Lattice
    addresses: tuple[Address | None, ...]
    keys: tuple[tuple[Key, ...], ...]


def keys_of(face: Face) -> tuple[Key, ...]:
    return tuple([view.key for view in face.views])


def related(key: Key, others: Sequence[Key]) -> bool:
    """Whether the reading is one of the others, was split from one, or was split into one."""
    return key in others or any(key[: len(other)] == other[: len(key)] for other in others)


def path_to(item: Item, address: Address) -> list[int] | None:
    """The child indexes that lead to the addressed item, or None if it has been unwrapped."""
    word, path = item.head + address[0], []
    while item.children:
        for index, child in enumerate(item.children):
            if word < child.width:
                path.append(index)
                item = child
                break
            word -= child.width
        if item.head == word and item.stamp == address[1]:
            return path
    return None


def follow(item: Item, path: Sequence[int]) -> Item:
    for index in path:
        item = item.children[index]
    return item


def child_at(item: Item, word: int) -> tuple[int, int]:
    """The index of the child that has this word, and the word's offset in it."""
    index = 0
    while word >= item.children[index].width:
        word -= item.children[index].width
        index += 1
    return index, word


class Narrower:
    """`known` remembers each change that has been worked out, with its result; `edited` does so by fixed edit."""

    def __init__(self, items: Items) -> None:
        self.items = items
        self.known: dict[Hashable, Item] = {}
        self.edited: dict[Hashable, dict[Item, Item]] = {}
        self._keys = Memo(keys_of)
        self._narrowed_faces: dict[tuple[Face, int], Face] = {}

    def keys_of_all(self, items: Sequence[Item]) -> tuple[tuple[Key, ...], ...]:
        return tuple(map(self._keys.__getitem__, map(_face, items)))

    def with_face(self, item: Item, face: Face) -> Item:
        return self.items.item(face, item.children, item.head, item.stamp, item.fields, item.ties)

    def with_views(self, item: Item, views: Sequence[View]) -> Item:
        if len(views) > limits.READINGS:
            raise limits.TooLarge(f"it gives an item more than {limits.READINGS:,} readings")
        face = item.face
        return self.with_face(item, self.items.face(face.kind, tuple(views), face.form, face.roles))

    def narrowed(self, item: Item, mask: int) -> Item:
        """The item with only the readings in this bit set, unless that leaves none."""
        views = item.face.views
        if mask == 0 or mask == (1 << len(views)) - 1:
            return item
        found = self.known.get((item, mask))
        if found is None:
            found = self.with_face(item, self._narrowed_face(item.face, mask))
            found = self.known[item, mask] = self.settled(found) if found.ties else found
        return found

    def all_narrowed(self, items: Sequence[Item], masks: Sequence[int]) -> tuple[Item, ...]:
        result: list[Item] = []
        for item in items:
            if len(item.face.views) > 1:
                mask = masks[len(result)]
                item = self.known.get((item, mask)) or self.narrowed(item, mask)
            result.append(item)
        return tuple(result)

    def _narrowed_face(self, face: Face, mask: int) -> Face:
        found = self._narrowed_faces.get((face, mask))
        if found is None:
            kept = tuple([view for index, view in enumerate(face.views) if mask >> index & 1])
            found = self._narrowed_faces[face, mask] = self.items.face(face.kind, kept, face.form, face.roles)
        return found

    def with_children(self, item: Item, children: tuple[Item, ...]) -> Item:
        """The phrase after work inside it."""
        if children == item.children:
            return item
        found = self.known.get((item, children))
        if found is None:
            found = self.items.item(item.face, children, item.head, item.stamp, item.fields, item.ties)
            found = self.with_face(found, self._facing(found))
            if item.ties:
                ties = self._inherited(item, found, item.ties)
                found = self.settled(self.items.item(found.face, children, item.head, item.stamp, item.fields, ties))
            self.known[item, children] = checked_depth(found)
        return found

    def with_role(self, item: Item, word: int, role: int, has: bool) -> Item:
        """The item once the word at this offset has gained or lost a role."""
        key = (item, word, role, has)
        found = self.known.get(key)
        if found is None:
            face, children = item.face, item.children
            if word == item.head:
                face = self.items.face(face.kind, face.views, face.form, face.roles & ~role | role * has)
            if children:
                index, offset = child_at(item, word)
                children = _replaced(children, index, self.with_role(children[index], offset, role, has))
            found = self.known[key] = self.items.item(face, children, item.head, item.stamp, item.fields, item.ties)
        return found

    def with_texts_passed_down(self, item: Item) -> Item:
        """A phrase's lemma and xpos are its head word's, so what a rule sets on the one goes to the other."""
        if item.face.kind == WORD or not item.children:
            return item
        index, _ = child_at(item, item.head)
        child = self.with_views(item.children[index], _with_texts(item.children[index].face, item.face))
        children = _replaced(item.children, index, self.with_texts_passed_down(child))
        return self.items.item(item.face, children, item.head, item.stamp, item.fields, item.ties)

    def settled(self, item: Item) -> Item:
        """The phrase with just the readings, its own and its children's, that its ties still allow."""
        unwrapped: dict[Address, tuple[Key, ...]] = {}
        while item.ties:
            before, known = item, dict(unwrapped)
            for tie in item.ties:
                paths = [address and ([] if address == SELF else path_to(item, address)) for address in tie.addresses]
                item = self._enforce(item, tie, paths, unwrapped)
            if item is before and unwrapped == known:
                break
            if len(item.ties) == 1 and max(map(len, filter(None, paths)), default=0) <= 1:
                break
        return item

    def _enforce(
        self, item: Item, tie: Tie, paths: list[list[int] | None], unwrapped: dict[Address, tuple[Key, ...]]
    ) -> Item:
        """`paths` lead to the items that the tie is about."""
        present, allowed = [], []
        for address, path, keys in zip(tie.addresses, paths, tie.keys, strict=True):
            now = self._keys[follow(item, path).face] if path is not None else address and unwrapped.get(address)
            present.append(now)
            allowed.append(-1 if now is None else _mask(keys, now))
        support = tie.lattice.support(tuple(allowed))
        if support is None:  # The children fit no choice any more, so only the phrase's own readings decide.
            own = [mask if address == SELF else -1 for mask, address in zip(allowed, tie.addresses, strict=True)]
            support = tie.lattice.support(tuple(own)) or tuple(allowed)
        children = list(item.children)
        for address, path, keys, now, mask in zip(tie.addresses, paths, tie.keys, present, support, strict=True):
            if address is None:
                continue
            left = _chosen(keys, mask)
            if path is None:
                unwrapped[address] = _chosen(now or left, _mask(now or left, left)) or now or keys
            elif path:
                children[path[0]] = self._narrowed_at(children[path[0]], path[1:], left)
            elif now and (kept := _mask(now, left)) not in (0, (1 << len(now)) - 1):
                item = self.with_face(item, self._narrowed_face(item.face, kept))
        return self.items.item(item.face, tuple(children), item.head, item.stamp, item.fields, item.ties)

    def _narrowed_at(self, item: Item, path: Sequence[int], left: tuple[Key, ...]) -> Item:
        if not path:
            return self.narrowed(item, _mask(self._keys[item.face], left))
        child = self._narrowed_at(item.children[path[0]], path[1:], left)
        if child is item.children[path[0]]:
            return item
        children = _replaced(item.children, path[0], child)
        return self.settled(self.items.item(item.face, children, item.head, item.stamp, item.fields, item.ties))

    def _facing(self, item: Item) -> Face:
        """A phrase's face, with the roles and texts that its head word now has."""
        head = item.children[child_at(item, item.head)[0]].face
        return self.items.face(item.face.kind, _with_texts(item.face, head), item.face.form, head.roles)

    def _inherited(self, old: Item, new: Item, ties: tuple[Tie, ...]) -> tuple[Tie, ...]:
        """These ties, and those of the phrases that they are about but that have just been unwrapped."""
        result = list(ties)
        for address in dict.fromkeys(address for tie in ties for address in tie.addresses):
            if address and address != SELF and path_to(new, address) is None and (path := path_to(old, address)):
                moved = tuple(
                    tie._replace(addresses=tuple(_seen_from(address, inner) for inner in tie.addresses))
                    for tie in follow(old, path).ties
                )
                inner = tuple(
                    tie._replace(addresses=tuple(None if each == address else each for each in tie.addresses))
                    for tie in moved
                )
                result += moved + self._inherited(old, new, inner)[len(inner) :]
        return tuple(result)


def checked_depth(item: Item) -> Item:
    if item.height > limits.PHRASE_DEPTH:
        raise limits.TooLarge(f"it nests phrases more than {limits.PHRASE_DEPTH} deep")
    return item


def _seen_from(outer: Address, inner: Address | None) -> Address | None:
    return inner and (outer if inner == SELF else (outer[0] + inner[0], inner[1]))


@lru_cache(4096)
def _mask(keys: tuple[Key, ...], others: tuple[Key, ...]) -> int:
    """The bit set of the keys that are related to any of the others."""
    whole, begun = set(others), {other[:length] for other in others for length in range(1, len(other) + 1)}
    return sum(
        [
            1 << index
            for index, key in enumerate(keys)
            if key in begun or (len(key) > 1 and any(key[:length] in whole for length in range(1, len(key))))
        ]
    )


@lru_cache(4096)
def _chosen(keys: tuple[Key, ...], mask: int) -> tuple[Key, ...]:
    return tuple([key for index, key in enumerate(keys) if mask >> index & 1])


def _replaced(items: tuple[Item, ...], index: int, item: Item) -> tuple[Item, ...]:
    return (*items[:index], item, *items[index + 1 :])


def _with_texts(face: Face, source: Face) -> tuple[View, ...]:
    texts = {view.origin: view for view in source.views if isinstance(view.lemma, str) or isinstance(view.xpos, str)}
    if not texts:
        return face.views
    return tuple(
        view._replace(lemma=texts[view.origin].lemma, xpos=texts[view.origin].xpos) if view.origin in texts else view
        for view in face.views
    )
