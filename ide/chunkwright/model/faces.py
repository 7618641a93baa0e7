"""What rules have made of an item's readings, apart from the word that they belong to.

The engine sees just the features that a grammar mentions. A face says, for each reading that is left, which of the head
word's input readings it stands for, and what its category and those features now are. Few faces serve a whole corpus.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from chunkwright.model.words import Feats, Numbering, Reading, Word, composed

UNTOUCHED = 0
"""The face of a word that is as it came in."""
_MADE = 1 << 30
"""The origins from here on are those of readings that `retag` has made."""


class View(NamedTuple):
    """A reading, as numbers of `Faces.names`. 0 is an absent feature, or a lemma or xpos that no rule has set."""

    origin: int
    lemma: int
    xpos: int
    tag: int
    values: tuple[int, ...]


def lists(cells: Sequence[int], at: int = 0) -> Iterator[Sequence[int]]:
    """Lists that stand end to end, each after its length."""
    while at < len(cells):
        yield cells[at + 1 : at + 1 + cells[at]]
        at += 1 + cells[at]


class Faces:
    """It only grows. `names` numbers labels, values, rules and relations alike, and `features` a view's values."""

    def __init__(self) -> None:
        self.names: Numbering[str] = Numbering()
        self.names["\0"]
        self.features: Numbering[str] = Numbering()
        self._packed: list[Sequence[int]] = [()]
        self._made: Numbering[Reading] = Numbering()
        self._views: dict[int, list[View]] = {}
        self._edited: dict[tuple[Feats, tuple[int, ...]], Feats] = {}

    def __len__(self) -> int:
        return len(self._packed)

    def add(self, cells: Sequence[int]) -> None:
        """A list for each face. A reading in it has an origin, a lemma, an xpos, and a list of its tag and values."""
        self._packed += lists(cells)

    def origin_of(self, made: Reading) -> int:
        return _MADE + self._made[made]

    def source(self, word: Word, origin: int) -> Reading:
        return word.readings[origin] if origin < _MADE else self._made.seen[origin - _MADE]

    def views(self, face: int) -> list[View]:
        if face not in self._views:
            cells, views, at = self._packed[face], [], 0
            while at < len(cells):
                end = at + 4 + cells[at + 3]
                views.append(View(cells[at], cells[at + 1], cells[at + 2], cells[at + 4], tuple(cells[at + 5 : end])))
                at = end
            self._views[face] = views
        return self._views[face]

    def readings(self, word: Word, face: int) -> tuple[Reading, ...]:
        """Those of an item with this head word and this face."""
        return word.readings if face == UNTOUCHED else self.whole(word, self.views(face))

    def whole(self, word: Word, views: Iterable[View]) -> tuple[Reading, ...]:
        """In the input's order, and spelled as in the input wherever no rule has changed them."""
        names, readings = self.names.seen, []
        for origin, lemma, xpos, tag, values in sorted(views, key=lambda view: view.origin):
            old = self.source(word, origin)
            feats = self._edited.get((old.feats, values))
            if feats is None:
                feats = self._edited[old.feats, values] = self._with_values(old.feats, values)
            label = old.tag if composed(old.tag) == names[tag] else names[tag]
            readings.append(
                Reading(label, names[lemma] if lemma else old.lemma, feats, names[xpos] if xpos else old.xpos)
            )
        return tuple(dict.fromkeys(readings))

    def _with_values(self, feats: Feats, values: tuple[int, ...]) -> Feats:
        """New features go last, unless the input has its features in alphabetical order."""
        names, edited = self.names.seen, {composed(name): value for name, value in feats}
        edits = [
            (name, value)
            for name, value in zip(self.features.seen, values, strict=False)
            if (name not in edited or composed(edited[name]) != names[value] if value else name in edited)
        ]
        if not edits:
            return feats
        pairs = [(composed(name), value) for name, value in feats]  # Two sub-readings can have one name.
        for name, value in sorted(edits):
            pairs += [(name, "")] * (name not in edited)
            pairs = [(own, names[value] if own == name else old) for own, old in pairs if value or own != name]
        in_order = list(feats) == sorted(feats, key=_alphabetical)
        return tuple(sorted(pairs, key=_alphabetical) if in_order else pairs)


def _alphabetical(pair: tuple[str, str]) -> str:
    return pair[0].lower()
