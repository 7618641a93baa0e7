"""Builds and extends phrases, and ties their readings to their children's."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from chunkwright.engine.cells import Cell, Forest
from chunkwright.engine.choices import Lattice, Paths
from chunkwright.engine.narrowing import SELF, Narrower, Tie, checked_depth, keys_of, related
from chunkwright.engine.values import Values
from chunkwright.language import rules as r
from chunkwright.model.items import MARKER, PHRASE, Address, Key, View
from chunkwright.model.words import Feats

Fields = tuple[tuple[str, tuple[Address, ...]], ...]


def phrase_view(head: View, key: Key, label: str, agreed: Feats) -> View:
    """A reading of a new phrase: its head's, with the agreed values that the head lacks."""
    _, _, feats, lemma, xpos, origin, edits = head
    if agreed and (taken := {name: value for name, value in agreed if name not in dict(feats)}):
        feats, edits = tuple(sorted([*feats, *taken.items()])), tuple(sorted((dict(edits) | taken).items()))
    return View(key, label, feats, lemma, xpos, origin, edits)


class Builder:
    """`paths` are the choices of the match that count."""

    def __init__(self, forest: Forest, paths: Paths, values: Values, narrower: Narrower, rule: r.Rule) -> None:
        self.forest, self.paths, self.values, self.narrower, self.rule = forest, paths, values, narrower, rule.name
        self._actions = rule.actions

    def group(self, cells: Sequence[Cell], action: r.Group) -> Cell | None:
        able = [cell for cell in cells if cell.item.face.kind != MARKER]
        if not able:
            return None
        head = ([cell for cell in able if cell.is_head] or able)[-1]
        phrase = Cell(head.item, cells[0].start, children=list(cells), is_head=head.is_head)
        self.forest.replace(cells, [phrase])
        for cell in cells:
            cell.parent = phrase
        views, ties = self._readings(phrase, head, action)
        items, face = self.narrower.items, head.item.face
        item = items.item(
            items.face(PHRASE, tuple(views), face.form, face.roles),
            tuple([cell.item for cell in cells]),
            head.head - phrase.start,
            (self.rule, head.item.stamp[1] + 1),
            self._fields(phrase, head.head, ()),
            ties,
        )
        phrase.item = checked_depth(item)
        if ties and any(c.column is None or keys_of(c.item.face) != self._narrowed_keys(c.column) for c in cells):
            phrase.become(self.narrower.settled(item))
        return phrase

    def extend(self, phrase: Cell) -> bool:
        root, old = self.forest.root, phrase.item
        if old.face.kind != PHRASE or phrase.parent is not root:
            return False
        index, head = root.children.index(phrase), phrase.head
        phrase.children = root.children[:index] + phrase.opened() + root.children[index + 1 :]
        phrase.start, root.children = phrase.children[0].start, [phrase]
        for cell in phrase.children:
            cell.parent = phrase
        addresses = [SELF if cell is phrase else address for cell, address in self._addresses(phrase, head)]
        tie = Tie(self.paths.lattice, tuple(addresses), tuple(self.forest.keys))
        children = tuple([cell.item for cell in phrase.children])
        fields, ties = self._fields(phrase, head, old.fields), old.ties + needed(tie)
        phrase.item = self.narrower.items.item(old.face, children, head - phrase.start, old.stamp, fields, ties)
        checked_depth(phrase.item)
        return True

    def _narrowed_keys(self, column: int) -> tuple[Key, ...]:
        mask = self.paths.used[column]
        return tuple([key for index, key in enumerate(self.forest.keys[column]) if mask >> index & 1])

    def _readings(self, phrase: Cell, head: Cell, action: r.Group) -> tuple[list[View], tuple[Tie, ...]]:
        keys, addresses = self.forest.keys, tuple([address for _, address in self._addresses(phrase, head.head)])
        views: list[View] = []
        if head.column is None or not (self.forest.ambiguous or self.forest.agreeing):
            # Either there is but one choice, or none names the head, which came out of a phrase or an earlier action.
            heads = head.item.face.views
            for index, view in enumerate(heads):
                views += self.values.assign(
                    view._replace(key=(index,), tag=action.label), action.assignments, {head: view}
                )
            own = Tie(
                _diagonal(len(heads)), ((0, head.item.stamp), SELF), (keys_of(head.item.face), numbered(len(heads)))
            )
            return views, needed(own) + needed(Tie(self.paths.lattice, addresses, tuple(keys)))
        sources = [
            self.values.source(value) for _, value in action.assignments if isinstance(value, r.Ref) and value.path
        ]
        others = {cell.column: cell for cell in sources if cell and cell.column is not None}
        unsets = self.forest.agreeing and any(isinstance(each, r.Unset) for each in self._actions)
        outcomes, lattice = self.paths.outcomes(head.column, tuple(others), not unsets)
        for index, (readings, agreed) in enumerate(outcomes):
            heads, *picks = [
                tuple([view for view in cell.item.face.views if related(view.key, (keys[column][reading],))])
                for (column, cell), reading in zip(((head.column, head), *others.items()), readings, strict=True)
            ]
            chosen = {cell: pick[0] for cell, pick in zip(others.values(), picks, strict=True) if len(pick) == 1}
            for split, view in enumerate(heads):
                chosen[head] = view
                view = phrase_view(view, (index,) if len(heads) == 1 else (index, split), action.label, agreed)
                views += self.values.assign(view, action.assignments, chosen) if action.assignments else (view,)
        return views, needed(
            Tie(lattice, (*addresses, SELF if len(outcomes) > 1 else None), (*keys, numbered(len(outcomes))))
        )

    def _addresses(self, phrase: Cell, head: int) -> list[tuple[Cell, Address | None]]:
        """Each item that the pattern saw, with its address if it is in the phrase and can still lose a reading."""
        return [
            (cell, (cell.head - head, cell.item.stamp) if mask & (mask - 1) and _within(cell, phrase) else None)
            for cell, mask in zip(self.forest.columns, self.paths.used, strict=True)
        ]

    def _fields(self, phrase: Cell, head: int, old: Fields) -> Fields:
        captured = self.forest.captured.items()
        return merged_fields(
            old,
            {
                name: [(cell.head - head, cell.item.stamp) for cell in cells if _within(cell, phrase)]
                for name, cells in captured
            },
        )


def merged_fields(old: Fields, added: Mapping[str, Sequence[Address]]) -> Fields:
    fields = dict(old)
    for name, addresses in added.items():
        if addresses:
            fields[name] = tuple(sorted({*fields.get(name, ()), *addresses}))
    return tuple(sorted(fields.items()))


def _within(cell: Cell, phrase: Cell) -> bool:
    return cell.item.face.kind != MARKER and (cell.parent is phrase or phrase in cell.ancestors())


def needed(tie: Tie) -> tuple[Tie, ...]:
    """The tie, unless it concerns just one item."""
    return (tie,) if len(tie.addresses) - tie.addresses.count(None) > 1 else ()


@lru_cache(256)
def numbered(count: int) -> tuple[Key, ...]:
    return tuple((index,) for index in range(count))


@lru_cache(256)
def _diagonal(count: int) -> Lattice:
    return Lattice([[(0, n, n) for n in range(count)], [(n, n, 0) for n in range(count)]])
