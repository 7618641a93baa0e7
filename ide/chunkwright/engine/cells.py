"""The items of one match while its actions work on them: a small tree that can change, and knows its captures."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from chunkwright.engine.choices import Choices
from chunkwright.engine.matchers import Matcher
from chunkwright.engine.narrowing import Narrower, keys_of, path_to, related
from chunkwright.model.items import Item, Key, View


class Match(NamedTuple):
    """A match with as much of its row as its rule reads. `start`, `end`, `sides` and `ignored` index `items`.

    `sides` are the far ends of the contexts that capture. `edges` has a bit for the start, the end, and each side
    that is at an edge of the row.
    """

    items: tuple[Item, ...]
    start: int
    end: int
    sides: tuple[int, ...]
    edges: int
    ignored: frozenset[int]


@dataclass(eq=False, slots=True)
class Cell:
    """`start` counts words, and `index` the row's items, from the start of the match.

    `used` are the readings that its pattern could use. `column` is its place in the rule's own choices.
    """

    item: Item
    start: int
    parent: "Cell | None" = None
    index: int = 0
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
            self.children = [Cell(child, start, self) for start, child in self.item.placed(self.start)]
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
        """The items that this phrase's rule captured under that name."""
        found = []
        for address in dict(self.item.fields).get(name, ()):
            if path := path_to(self.item, address):
                cell = self
                for index in path:
                    cell = cell.opened()[index]
                found.append(cell)
        return found


class Forest:
    """`root.children` are the match's items. `columns` are those that its pattern saw, as they were at first."""

    def __init__(self, match: Match, matcher: Matcher, sides: Sequence[tuple[int, Matcher]]) -> None:
        self.captured: defaultdict[str, list[Cell]] = defaultdict(list)
        self.root = Cell(match.items[0], 0)
        word = -sum([item.width for item in match.items[: match.start]]) if match.start else 0
        row = []
        for index, item in enumerate(match.items):
            row.append(Cell(item, word, None, index - match.start))
            word += item.width
        self.root.children = row[match.start : match.end]
        for cell in self.root.children:
            cell.parent = self.root

        def seen(start: int, end: int) -> list[Cell]:
            return [row[index] for index in range(start, end) if index not in match.ignored]

        self.columns = seen(match.start, match.end)
        self.keys = [keys_of(cell.item) for cell in self.columns]
        self.ambiguous = max(map(len, self.keys)) > 1
        self.agreeing = len(matcher.alphabet.features)
        for column, cell in enumerate(self.columns):
            cell.column = column
        self.choices = self._bind(matcher, self.columns, bool(match.edges & 1), bool(match.edges & 2))
        for number, ((back, side), far) in enumerate(zip(sides, match.sides, strict=False)):
            at_edge = bool(match.edges >> (number + 2) & 1)
            cells = seen(far, match.start) if back else seen(match.end, far)
            copies = [Cell(cell.item, cell.start, None, cell.index) for cell in cells]
            self._bind(side, copies, at_edge and back == 1, at_edge and back == 0)
        if match.sides:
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


def _refreshed(cell: Cell, narrower: Narrower) -> Item:
    if cell.children:
        children = tuple([_refreshed(child, narrower) for child in cell.children])
        cell.become(narrower.with_children(cell.item, children))
    return cell.item
