"""The items of one match while its actions work on them: a small tree that can change, and knows its captures."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from chunkwright.engine.choices import Choices
from chunkwright.engine.matchers import Matcher
from chunkwright.engine.narrowing import Narrower, keys_of, path_to, related
from chunkwright.engine.sides import Side
from chunkwright.model.items import Item, Key, View


class Stretch(NamedTuple):
    """Some items of a row. `place` counts the row's items, and `word` the words, from the start of the match."""

    items: tuple[Item, ...]
    at_start: bool
    at_end: bool
    ignored: frozenset[int] = frozenset()
    place: int = 0
    word: int = 0


class Match(NamedTuple):
    """A match, with the part of each context that captures."""

    own: Stretch
    sides: tuple[Stretch, ...] = ()


@dataclass(eq=False, slots=True)
class Cell:
    """`start` counts words from the start of the match. It came in the row's item `index`, which starts at `base`.

    `used` are the readings that its pattern could use. `column` is its place in the rule's own choices.
    """

    item: Item
    start: int
    parent: "Cell | None" = None
    index: int = 0
    base: int = 0
    used: tuple[Key, ...] | None = None
    column: int | None = None
    is_head: bool = False
    children: "list[Cell]" = field(default_factory=list)

    @property
    def end(self) -> int:
        return self.start + self.item.width

    @property
    def head(self) -> int:
        return self.start + self.item.head

    def uses(self, view: View) -> bool:
        return self.used is None or related(view.key, self.used)

    def used_views(self) -> list[View]:
        return [view for view in self.item.face.views if self.uses(view)] or list(self.item.face.views)

    def opened(self) -> "list[Cell]":
        if not self.children:
            self.children = [Cell(child, at, self, self.index, self.base) for at, child in self.item.placed(self.start)]
        return self.children

    def become(self, item: Item) -> None:
        """Takes an item of the same shape."""
        if item is not self.item:
            self.item = item
            for cell, child in zip(self.children, item.children, strict=False):
                cell.become(child)

    def ancestors(self) -> "Iterator[Cell]":
        cell = self.parent
        while cell:
            yield cell
            cell = cell.parent

    def field(self, name: str) -> "list[Cell]":
        """The items that this phrase's rule captured under that name. With no such capture, `head` is its head."""
        found = []
        for address in dict(self.item.fields).get(name, ()):
            if path := path_to(self.item, address):
                cell = self
                for index in path:
                    cell = cell.opened()[index]
                found.append(cell)
        if name == "head" and not found:
            return [cell for cell in self.opened() if cell.start <= self.head < cell.end]
        return found


class Forest:
    """`root.children` are the match's items. `columns` are those that its pattern saw, as they were at first."""

    def __init__(self, match: Match, matcher: Matcher, sides: Sequence[Side]) -> None:
        own = match.own
        self.captured: defaultdict[str, list[Cell]] = defaultdict(list)
        self.root = Cell(own.items[0], 0)
        self.root.children = _cells(own, self.root)
        self.columns = _seen(own, self.root.children)
        self.keys = [keys_of(cell.item.face) for cell in self.columns]
        self.ambiguous = max(map(len, self.keys)) > 1
        self.agreeing = bool(matcher.alphabet.features)
        for column, cell in enumerate(self.columns):
            cell.column = column
        self.choices = self._bind(matcher, self.columns, own.at_start, own.at_end)
        if match.sides:
            for side, stretch in zip(sides, match.sides, strict=True):
                self._bind(side.binding, _seen(stretch, _cells(stretch, None)), stretch.at_start, stretch.at_end)
            for cells in self.captured.values():
                cells.sort(key=lambda cell: cell.start)

    def _bind(self, matcher: Matcher, cells: list[Cell], at_start: bool, at_end: bool) -> Choices:
        choices = matcher.choices([cell.item for cell in cells], at_start, at_end)
        if matcher.captures:
            for cell, way, mask in zip(cells, choices.first, choices.used, strict=True):
                views = cell.item.face.views
                if len(views) > 1:
                    cell.used = tuple([view.key for index, view in enumerate(views) if mask >> index & 1])
                cell.is_head |= "head" in way.captures
                for name in way.captures:
                    self.captured[name].append(cell)
                for test in way.nested:
                    self._bind(matcher.atoms.matcher(test.pattern), cell.opened(), True, True)
        return choices

    def cells(self, capture: str, path: Sequence[str] = ()) -> list[Cell]:
        cells = list(dict.fromkeys(self.captured.get(capture, ())))
        for name in path:
            cells = [inner for cell in cells for inner in cell.field(name)]
        return cells

    def in_match(self, cell: Cell) -> bool:
        """False for a cell of a context, and for one that an action has taken out."""
        return cell.parent is self.root or self.root in cell.ancestors()

    def replace(self, old: Sequence[Cell], new: Sequence[Cell]) -> None:
        """Puts cells in place of some neighbours."""
        parent = old[0].parent
        assert parent
        index = parent.children.index(old[0])
        parent.children[index : index + len(old)] = new
        for cell in old:
            if cell.parent is parent:
                cell.parent = None
        for cell in new:
            cell.parent = parent

    def refresh(self, narrower: Narrower) -> None:
        """Brings every opened phrase up to date with what has happened inside it."""
        for cell in self.root.children:
            if cell.children:
                _refreshed(cell, narrower)

    def release(self) -> None:
        """Parents and children point at each other, and the cycle collector is off while the engine runs."""
        pending = [self.root, *[cell for cells in self.captured.values() for cell in cells]]
        for cell in pending:
            pending += cell.children
            cell.children, cell.parent = [], None


def _cells(stretch: Stretch, parent: Cell | None) -> list[Cell]:
    cells, word = [], stretch.word
    for index, item in enumerate(stretch.items, stretch.place):
        cells.append(Cell(item, word, parent, index, word))
        word += item.width
    return cells


def _seen(stretch: Stretch, cells: list[Cell]) -> list[Cell]:
    return [cell for index, cell in enumerate(cells) if index not in stretch.ignored] if stretch.ignored else cells[:]


def _refreshed(cell: Cell, narrower: Narrower) -> Item:
    if cell.children:
        children = tuple([_refreshed(child, narrower) for child in cell.children])
        cell.become(narrower.with_children(cell.item, children))
    return cell.item
