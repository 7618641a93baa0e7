"""The action `fill`: once a scan has found its heads, their frames are filled from the rows that it read."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from chunkwright.engine import kernels as k
from chunkwright.engine.alphabets import Alphabet
from chunkwright.engine.atoms import Atoms
from chunkwright.engine.classes import Classifier
from chunkwright.engine.contest import Choice, Seeker, share_out
from chunkwright.engine.rows import Rows
from chunkwright.engine.terms import Letter, unify
from chunkwright.language import limits
from chunkwright.language.tables.frames import Frame, Frames
from chunkwright.model.items import MARKER, Item, View
from chunkwright.model.links import Links
from chunkwright.model.words import Feats, Ints, Numbering

_KEPT_ROWS = 100_000
_UNSEEN = 0


class Head(NamedTuple):
    """An item that `fill` was applied to, counted from its match's start, with the readings that the match used."""

    table: Frames
    offset: int
    item: Item
    views: tuple[View, ...]


class Filling(NamedTuple):
    """What a head of the scan's match number `match` got. A link is a relation's type and its words in the corpus."""

    match: int
    table: Frames
    head: int
    frame: Frame
    links: tuple[tuple[str, tuple[int, ...]], ...]


class _Kind(NamedTuple):
    """All that matters about a head: its frames, and the agreeing values of each of its readings."""

    frames: tuple[Frame, ...]
    values: frozenset[Feats]


class Filler:
    """Serves one scan. Rows whose items and heads it cannot tell apart are worked out once."""

    def __init__(self, tables: Sequence[Frames], atoms: Atoms) -> None:
        self._slots = {slot.name: slot for table in tables for slot in table.slots}
        self._bits = {name: 1 << atoms.number(slot.test) for name, slot in self._slots.items()}
        self._features = {name for slot in self._slots.values() for name in slot.agreeing}
        self._alphabet = Alphabet(atoms, [atoms.number(slot.test) for slot in self._slots.values()], self._features)
        atoms.signature.features |= self._features
        self._lemmas = {table.name: [atoms.predicate(test) for test, _ in table.entries] for table in tables}
        self._classes: Numbering[frozenset[Letter] | None] = Numbering()
        assert self._classes[None] == _UNSEEN
        self._classify = Classifier(self._class, bool(self._alphabet.deep))
        self._kinds: Numbering[_Kind] = Numbering()
        self._kind_of: dict[tuple[str, tuple[View, ...]], int] = {}
        self._heads: dict[int, list[tuple[int, int, Frames]]] = {}
        self._fitting: dict[tuple[int, int], list[str]] = {}
        self._rows: dict[tuple[tuple[int, ...], tuple[tuple[int, int], ...]], list[Choice]] = {}

    def enter(self, plan: int, heads: Sequence[Head]) -> None:
        if heads:
            self._heads[plan] = [(head.offset, self._kind(head), head.table) for head in heads]

    def fill(self, rows: Rows, table: Ints, plans: Ints, ignored: np.typing.NDArray[np.bool_]) -> list[Filling]:
        """For all matches of a scan, in their order. Markers and ignored items are not there for it."""
        classes = np.where(ignored, _UNSEEN, self._classify(rows))
        seen = np.flatnonzero(classes != _UNSEEN)
        positions = (np.cumsum(classes != _UNSEEN) - 1).tolist()
        bounds = np.searchsorted(seen, rows.edges).tolist()
        words = (rows.starts + rows.items.columns().head[rows.numbers])[seen].tolist()
        row_of, symbols = (np.cumsum(rows.numbers == 0) - 1).tolist(), classes[seen].tolist()
        heads = [
            (row_of[first], positions[first + index], kind, frames, match)
            for match, (first, plan) in enumerate(zip(table[:, k.FIRST].tolist(), plans.tolist(), strict=True))
            for index, kind, frames in self._heads.get(plan, ())
        ]
        fillings = []
        for row, group in groupby(heads, lambda head: head[0]):
            mine, start, end = list(group), bounds[row], bounds[row + 1]
            choices = self._choices(
                tuple(symbols[start:end]), tuple([(at - start, kind) for _, at, kind, _, _ in mine])
            )
            for (_, at, _, frames, match), choice in zip(mine, choices, strict=True):
                fillings.append(Filling(match, frames, words[at], choice.frame, _links(choice, at, start, words)))
        return fillings

    def _class(self, item: Item) -> int:
        if item.face.kind == MARKER:
            return _UNSEEN
        return self._classes[frozenset(letter for letter in self._alphabet.letters(item) if letter[0])]

    def _kind(self, head: Head) -> int:
        """A head with several lemmas has the frames of them all."""
        table, key = head.table, (head.table.name, head.views)
        if key not in self._kind_of:
            tests = self._lemmas[table.name]
            entries = {
                next((index for index, holds in enumerate(tests) if holds(view, head.item)), len(tests))
                for view in head.views
            }
            groups = [table.entries[index][1] if index < len(tests) else table.default for index in sorted(entries)]
            values = frozenset(tuple([pair for pair in view.feats if pair[0] in self._features]) for view in head.views)
            self._kind_of[key] = self._kinds[_Kind(tuple(frame for group in groups for frame in group), values)]
        return self._kind_of[key]

    def _choices(self, symbols: tuple[int, ...], heads: tuple[tuple[int, int], ...]) -> list[Choice]:
        choices = self._rows.get((symbols, heads))
        if choices is None:
            if len(self._rows) > _KEPT_ROWS:
                self._rows.clear()
            choices = self._rows[symbols, heads] = share_out([self._seeker(symbols, *head) for head in heads])
        return choices

    def _seeker(self, symbols: tuple[int, ...], position: int, kind: int) -> Seeker:
        frames = self._kinds.seen[kind].frames
        offers: dict[str, list[int]] = {slot.name: [] for frame in frames for place in frame for slot in place}
        reach = max((self._slots[name].within or limits.FRAME_REACH for name in offers), default=0)
        for at in range(max(position - reach, 0), min(position + reach + 1, len(symbols))):
            for name in self._fits(kind, symbols[at]) if at != position else ():
                slot = self._slots[name]
                near = abs(at - position) <= (slot.within or limits.FRAME_REACH)
                if name in offers and near and slot.side in (None, "before" if at < position else "after"):
                    offers[name].append(at)
        return Seeker(position, frames, offers)

    def _fits(self, kind: int, symbol: int) -> list[str]:
        """The slots that such an item can fill for such a head, wherever the two stand."""
        if (kind, symbol) not in self._fitting:
            self._fitting[kind, symbol] = [
                name
                for name, slot in self._slots.items()
                if any(
                    unify(_only(own, slot.agreeing), _only(values, slot.agreeing)) is not None
                    for mask, values in self._classes.seen[symbol] or ()
                    if mask & self._bits[name]
                    for own in self._kinds.seen[kind].values
                )
            ]
        return self._fitting[kind, symbol]


def _only(values: Iterable[tuple[str, str]], features: tuple[str, ...]) -> Feats:
    return tuple([pair for pair in values if pair[0] in features])


def _links(choice: Choice, at: int, start: int, words: Sequence[int]) -> tuple[tuple[str, tuple[int, ...]], ...]:
    links: list[tuple[str, tuple[int, ...]]] = []
    for index, place in enumerate(choice.frame):
        if index in choice.filled:
            position, slot = choice.filled[index]
            pair = (words[start + position], words[at])
            links.append((slot.relation, pair[::-1] if slot.head_first else pair))
        else:
            links += [(slot.otherwise, (words[at],)) for slot in place if slot.otherwise][:1]
    return tuple(links)


def with_fillings(
    links: Links | None, fillings: Sequence[Filling], rules: Sequence[int], names: Numbering[str], arity: int
) -> Links | None:
    """A scan's own links and those of its frames as one. `rules` gives each match's rule, as a number of `names`."""
    lines = [
        (names[kind], rules[filling.match], 1, *words, *[-1] * (arity - len(words)))
        for filling in fillings
        for kind, words in filling.links
    ]
    if not lines:
        return links
    table = np.array(lines, np.int32)
    added = Links(table[:, 0], table[:, 3:], table[:, 1], table[:, 2])
    return Links(*map(np.concatenate, zip(links, added, strict=True))) if links else added
