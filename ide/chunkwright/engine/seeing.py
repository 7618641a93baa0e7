"""Describes a walk over some items in whole readings, for traces and explanations."""

from collections.abc import Iterable, Sequence
from typing import Literal

from chunkwright.engine.fronts import Edge
from chunkwright.engine.intake import Input
from chunkwright.model.items import MARKER, Face, Item, View
from chunkwright.model.trace import SeenItem
from chunkwright.model.words import Reading

KINDS: tuple[Literal["word", "phrase", "marker"], ...] = ("word", "phrase", "marker")


def whole(source: Input, item: Item, start: int, views: Iterable[View] | None = None) -> tuple[Reading, ...]:
    """The readings of an item that starts at this word, or just those behind some of its views."""
    face = item.face
    if views is not None:
        face = Face(-1, face.kind, tuple(views), face.form, face.roles)
    if face.kind == MARKER:
        return tuple([Reading(view.tag, feats=view.feats) for view in face.views])
    return source.texts(start).readings(item.head, face)


def seen_item(
    source: Input, item: Item, start: int, edges: Sequence[Edge], used: int = 0, captures: Iterable[str] = ()
) -> SeenItem:
    """`edges` are the steps that the walk could take over this item."""
    views, usable = item.face.views, {edge[1] for edge in edges}
    agreed = {
        tuple(sorted(dict([pair for each in way.agreed for pair in each.values]).items()))
        for _, _, way, _ in edges
        if way.agreed
    }
    return SeenItem(
        KINDS[item.face.kind],
        start,
        start + item.width,
        whole(source, item, start),
        whole(source, item, start, [view for index, view in enumerate(views) if index in usable]),
        whole(source, item, start, [view for index, view in enumerate(views) if used >> index & 1]),
        tuple(sorted(agreed)),
        tuple(sorted(captures)),
    )


def ignored_item(source: Input, item: Item, start: int) -> SeenItem:
    return SeenItem(KINDS[item.face.kind], start, start + item.width, whole(source, item, start), ignored=True)


def quoted(source: Input, start: int, end: int) -> str:
    """Some words for a message, cut short in the middle if they are many."""
    words = source.texts(0).words
    return f"“{words(start, end)}”" if end - start < 9 else f"“{words(start, start + 4)} … {words(end - 3, end)}”"
