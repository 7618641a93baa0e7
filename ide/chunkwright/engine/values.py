"""Works out the values that actions assign, and assigns them to readings."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from chunkwright.engine import limits
from chunkwright.engine.cells import Cell
from chunkwright.language import rules as r
from chunkwright.language.patterns import TEXT_ATTRIBUTES, fold
from chunkwright.model.items import MARKER, Face, View
from chunkwright.model.words import Reading


class Texts(NamedTuple):
    """The real words of a match, by their offset from its start."""

    form: Callable[[int], str]
    readings: Callable[[int, Face], tuple[Reading, ...]]

    def words(self, start: int, end: int) -> str:
        return " ".join(map(self.form, range(start, end)))


def with_value(view: View, name: str, value: str | None) -> View:
    """The reading with an attribute set or, for None, unset."""
    if name == "lemma":
        return view._replace(lemma=value or "")
    if name == "xpos":
        return view._replace(xpos=value or "")
    feats = dict(view.feats)
    if feats.pop(name, None) == value:
        return view
    if value is not None:
        feats[name] = value
    edits = {**dict(view.edits), name: value}
    return view._replace(feats=tuple(sorted(feats.items())), edits=tuple(sorted(edits.items())))


class Values:
    """`cells` finds what a capture and its fields name.

    `chosen` maps a cell to the one reading from which its values must come, where that is known.
    """

    def __init__(self, cells: Callable[[str, Sequence[str]], list[Cell]], texts: Texts | None) -> None:
        self.cells, self.texts = cells, texts

    def edited(self, view: View, action: r.Set | r.Unset | r.Relabel, chosen: Mapping[Cell, View]) -> list[View]:
        if isinstance(action, r.Set):
            return self.assign(view, action.assignments, chosen)
        if isinstance(action, r.Relabel):
            return [view._replace(tag=action.label)]
        for name in action.features:
            view = with_value(view, name, None)
        return [view]

    def assign(self, view: View, assignments: r.Assignments, chosen: Mapping[Cell, View]) -> list[View]:
        """One reading for each combination of values."""
        views = [view]
        for name, value in assignments:
            if options := self.options(value, chosen):
                if len(views) * len(options) > limits.READINGS:
                    raise limits.TooLarge(f"it gives an item more than {limits.READINGS:,} readings")
                views = [with_value(each, name, fold(option, "")) for each in views for option in options]
        if len(views) == 1:
            return views
        return [each._replace(key=(*view.key, index)) for index, each in enumerate(dict.fromkeys(views))]

    def options(self, value: r.Value, chosen: Mapping[Cell, View]) -> list[str]:
        if isinstance(value, tuple):
            return list(value)
        if isinstance(value, r.Ref):
            return self._part(value, chosen)
        parts = [[part] if isinstance(part, str) else self._part(part, chosen) for part in value.parts]
        if prod(map(len, parts)) * sum(max(map(len, part), default=0) for part in parts) > limits.VALUE_LENGTH:
            raise limits.TooLarge(f"it makes a value of more than {limits.VALUE_LENGTH:,} characters")
        return ["".join(texts) for texts in product(*parts)]

    def slot(self, text: r.Text) -> str | None:
        """A template's slot. One that is only made of empty captures stays unfilled."""
        parts = [part if isinstance(part, str) else "|".join(self._part(part, {})) for part in text.parts]
        return "".join(parts) if any(parts) or not parts else None

    def source(self, ref: r.Ref) -> Cell | None:
        """The last captured item that has the attribute."""
        cells = self.cells(ref.capture, ref.path[:-1])
        return next((cell for cell in reversed(cells) if self._values(cell, cell.used_views(), ref.path[-1])), None)

    def _part(self, ref: r.Ref, chosen: Mapping[Cell, View]) -> list[str]:
        if self.texts and (cells := self.cells(ref.capture, ref.path)):
            words = sorted({word for cell in cells for word in range(cell.start, cell.end)})
            return [" ".join(map(self.texts.form, words))] if words else []
        cell = self.source(ref) if ref.path else None
        if cell is None:
            return []
        own = self._values(cell, [chosen[cell]], ref.path[-1]) if cell in chosen else []
        return own or self._values(cell, cell.used_views(), ref.path[-1])

    def _values(self, cell: Cell, views: list[View], name: str) -> list[str]:
        if name not in TEXT_ATTRIBUTES:
            return sorted({value for view in views for feature, value in view.feats if feature == name})
        face = cell.item.face
        if face.kind == MARKER or self.texts is None:
            return []
        if name == "form":
            return [self.texts.form(cell.head)]
        readings = self.texts.readings(cell.head, Face(-1, face.kind, tuple(views), face.form, face.roles))
        return sorted({reading.lemma if name == "lemma" else reading.xpos for reading in readings} - {""})
