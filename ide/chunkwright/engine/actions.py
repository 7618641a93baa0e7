"""Carries out a rule's actions on one match."""

from collections.abc import Sequence
from itertools import groupby, product
from typing import NamedTuple

from chunkwright.engine.atoms import Atoms
from chunkwright.engine.cells import Cell, Forest
from chunkwright.engine.choices import Paths
from chunkwright.engine.frames import Head
from chunkwright.engine.narrowing import Narrower, child_at
from chunkwright.engine.phrases import Builder
from chunkwright.engine.values import Texts, Values
from chunkwright.language import rules as r
from chunkwright.model.items import MARKER, PHRASE, Item, View
from chunkwright.model.sentences import Template

NARROWING = (r.Group, r.Extend, r.Keep)
HEAD_WORD = 2**31 - 1


class Link(NamedTuple):
    """A relation made or taken back. An argument is a row item, counted from the match's start, and a word in it.

    The word `HEAD_WORD` is that item's head, wherever in it that may be.
    """

    type: str
    made: bool
    args: tuple[tuple[int, int], ...]


class Plan(NamedTuple):
    """What a match does. `output` takes the place of its items, unless it is None."""

    output: tuple[Item, ...] | None
    links: tuple[Link, ...] = ()
    templates: tuple[Template, ...] = ()
    heads: tuple[Head, ...] = ()


class Deed(NamedTuple):
    """What one action did, for the trace: the word spans that it concerned, and what it made, if anything."""

    action: r.Action
    spans: tuple[tuple[int, int], ...]
    made: Template | None = None


class Performance:
    """With `by_class`, relations name row items, so that the plan holds for items of any width."""

    def __init__(
        self, rule: r.Rule, forest: Forest, atoms: Atoms, narrower: Narrower, texts: Texts | None, by_class: bool
    ) -> None:
        self.rule, self.forest, self.atoms, self.narrower, self.by_class = rule, forest, atoms, narrower, by_class
        self.values = Values(forest.cells, texts)
        self.paths = self._counting_choices()
        self.builder = Builder(forest, self.paths, self.values, narrower, rule)
        self.links: list[Link] = []
        self.templates: list[Template] = []
        self.deeds: list[Deed] = []

    def run(self) -> Plan:
        root = self.forest.root
        before = tuple([cell.item for cell in root.children])
        heads = self._heads()
        if self.forest.ambiguous and any(isinstance(action, NARROWING) for action in self.rule.actions):
            for cell, mask in zip(self.forest.columns, self.paths.used, strict=True):
                cell.become(self.narrower.narrowed(cell.item, mask))
        for action in self.rule.actions:
            self._perform(action)
            self.forest.refresh(self.narrower)
        after = tuple([cell.item for cell in root.children])
        links = tuple(dict.fromkeys(reversed(self.links)))[::-1]
        return Plan(None if after == before else after, links, tuple(self.templates), heads)

    def _heads(self) -> tuple[Head, ...]:
        """The targets of `fill`, as the scan found them. Their frames are filled when all its matches are known."""
        return tuple(
            Head(action.frames, cell.index, cell.item, tuple(cell.used_views()))
            for action in self.rule.actions
            if isinstance(action, r.Fill)
            for cell in self._targets(action.target)
            if cell.item.face.kind != MARKER
        )

    def _counting_choices(self) -> Paths:
        choices, stretches = self.forest.choices, []
        if not self.forest.ambiguous and not self.forest.agreeing:
            return choices
        for action in self.rule.actions:
            if isinstance(action, r.Group) and action.target is None:
                stretches.append((0, len(self.forest.columns)))
            elif isinstance(action, r.Group):
                for run in self._runs(self._targets(action.target)):
                    if run[0].column is not None and run[-1].column is not None:
                        stretches.append((run[0].column, run[-1].column + 1))
        return choices.with_heads(tuple(filter(None, [choices.grouping(*stretch) for stretch in stretches])))

    def _targets(self, target: r.Ref | None) -> list[Cell]:
        if target is None:
            return self.forest.root.children[:]
        return [cell for cell in self.forest.cells(target.capture, target.path) if self.forest.in_match(cell)]

    def _runs(self, cells: Sequence[Cell]) -> list[list[Cell]]:
        """The cells as stretches of neighbours. Ignored items between two of them do not part them."""
        runs, wanted = [], set(cells)
        for parent in dict.fromkeys(cell.parent for cell in cells if cell.parent):
            top = parent is self.forest.root
            for taken, group in groupby(parent.children, lambda cell: cell in wanted or (top and cell.column is None)):  # noqa: B023
                run = list(group)
                inside = [index for index, cell in enumerate(run) if cell in wanted]
                if taken and inside:
                    runs.append(run[inside[0] : inside[-1] + 1])
        return runs

    def _did(self, action: r.Action, cells: Sequence[Cell], made: Template | None = None) -> None:
        if cells:
            self.deeds.append(Deed(action, tuple([(cell.start, cell.end) for cell in cells]), made))

    def _perform(self, action: r.Action) -> None:
        match action:
            case r.Group(_, target):
                cells = self._targets(target)
                for run in self._runs(cells) if target else [cells]:
                    if phrase := self.builder.group(run, action):
                        self._did(action, [phrase])
            case r.Extend(target):
                phrases = [cell for cell in self._targets(target) if cell.item.face.kind == PHRASE][-1:]
                self._did(action, [cell for cell in phrases if self.builder.extend(cell)])
            case r.Unwrap(target):
                self._did(action, [cell for cell in self._targets(target) if self._unwrap(cell)])
            case r.Set() | r.Unset() | r.Relabel() | r.Remove():
                self._did(action, [cell for cell in self._targets(action.target) if self._edit(cell, action)])
            case r.Keep():
                self._did(action, self._targets(None))
            case r.Insert():
                self._insert(action)
            case r.Delete(target):
                markers = [cell for cell in self._targets(target) if cell.item.face.kind == MARKER]
                for marker in markers:
                    self.forest.replace([marker], [])
                self._did(action, markers)
            case r.Relate():
                self._relate(action)
            case r.Emit(kind, slots):
                filled = [(name, self.values.slot(text)) for name, text in slots]
                template = Template(
                    kind, tuple([(name, text) for name, text in filled if text is not None]), self.rule.name
                )
                self.templates.append(template)
                self._did(action, self._targets(None), template)

    def _unwrap(self, cell: Cell) -> bool:
        if cell.item.face.kind != PHRASE:
            return False
        children = cell.opened()
        children[child_at(cell.item, cell.item.head)[0]].is_head |= cell.is_head
        self.forest.replace([cell], children)
        return True

    def _edit(self, cell: Cell, action: r.Set | r.Unset | r.Relabel | r.Remove) -> bool:
        """Changes a cell's readings, and says whether they are now different."""
        item = cell.item
        if isinstance(action, r.Set) and not all(type(value) is tuple for _, value in action.assignments):
            cell.become(self._changed(cell, action))
        else:
            key = (action, item, cell.used)
            cell.become(
                self.narrower.known.get(key) or self.narrower.known.setdefault(key, self._changed(cell, action))
            )
        return cell.item is not item

    def _changed(self, cell: Cell, action: r.Set | r.Unset | r.Relabel | r.Remove) -> Item:
        item, old = cell.item, cell.item.face.views
        if isinstance(action, r.Remove):
            holds = self.atoms.predicate(action.test)
            return self.narrower.narrowed(item, sum(1 << n for n, view in enumerate(old) if not holds(view, item)))
        everything = isinstance(action, r.Relabel) and item.face.kind == PHRASE
        views = [
            new
            for view in old
            for new in (self.values.edited(view, action, {cell: view}) if everything or cell.uses(view) else [view])
        ]
        if len(views) != len(old) and {view[1:] for view in views} == {view[1:] for view in old}:
            return item  # Splitting readings into what the item already has would never settle.
        changed = self.narrower.with_views(item, views)
        texts = item.children and any(isinstance(view.lemma, str) or isinstance(view.xpos, str) for view in views)
        return self.narrower.with_texts_passed_down(changed) if texts and changed is not item else changed

    def _insert(self, action: r.Insert) -> None:
        cells, items = self._targets(action.target), self.narrower.items
        if not cells:
            return
        beside = cells[-1] if action.after else cells[0]
        face = items.face(MARKER, (View((0,), action.label, (), 0, 0, -1),))
        marker = Cell(items.item(face, stamp=(self.rule.name, 0)), beside.end if action.after else beside.start)
        self.forest.replace([beside], [beside, marker] if action.after else [marker, beside])
        self._did(action, [marker])

    def _relate(self, action: r.Relate) -> None:
        names = list(dict.fromkeys(ref.capture for ref in action.args))
        for picked in product(*map(self.forest.cells, names)):
            options = []
            for ref in action.args:
                cells = [picked[names.index(ref.capture)]]
                for name in ref.path:
                    cells = [inner for cell in cells for inner in cell.field(name)]
                options.append([cell for cell in cells if cell.item.face.kind != MARKER])
            for cells_ in product(*options):
                args = tuple([(cell.index, HEAD_WORD if self.by_class else cell.head - cell.base) for cell in cells_])
                self.links.append(Link(action.type, not action.undo, args))
                self.deeds.append(Deed(action, tuple([(cell.head, cell.head + 1) for cell in cells_])))
