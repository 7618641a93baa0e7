"""The nodes of a recorded sentence as Python objects, and walks of a term over them."""

from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from chunkwright.engine.compile.machine import Machine
from chunkwright.engine.compile.terms import Move, Term, Way
from chunkwright.engine.run import layout as f
from chunkwright.model.faces import Faces, View
from chunkwright.model.memo import Memo
from chunkwright.model.trace import SeenItem
from chunkwright.model.words import Feats, Reading, Word

_KINDS: tuple[Literal["word", "phrase", "marker"], ...] = ("word", "phrase", "marker", "phrase")


class Scene:
    """A sentence's words, and the memory that holds its nodes until the next run."""

    def __init__(self, machine: Machine, faces: Faces, words: Sequence[Word]) -> None:
        self.machine, self.faces, self.words = machine, faces, words
        self.views = Memo(self._view)

    def _view(self, reading: int) -> View:
        bundle, lemma, xpos, origin = self.machine.m[reading : reading + f.ORIGIN + 1]
        tag, *values = self.machine.cells(bundle)
        return View(origin, max(lemma, 0), max(xpos, 0), tag, tuple(values))

    def feats(self, reading: int) -> Feats:
        """Those that grammars look at."""
        pairs = zip(self.faces.features.seen, self.views[reading].values, strict=False)
        return tuple(sorted((name, self.faces.names.seen[value]) for name, value in pairs if value))

    def tag(self, reading: int) -> str:
        return self.faces.names.seen[self.views[reading].tag]

    def quoted(self, start: int, end: int) -> str:
        """Some words for a message, cut short in the middle if they are many."""
        words = self.words
        parts = [words[start:end]] if end - start < 9 else [words[start : start + 4], words[end - 3 : end]]
        return f"“{' … '.join(' '.join(word.form for word in part) for part in parts)}”"


class Item:
    """A frozen node, and the address of the one whose child it is. A reading is an address."""

    def __init__(self, scene: Scene, address: int, row: int = 0) -> None:
        self.row = row
        self.scene, self.address, m = scene, address, scene.machine.m
        self.kind = _KINDS[m[address + f.KIND]]
        self.start, self.end, self.head = m[address + f.START], m[address + f.END], m[address + f.HEAD]
        self.rule = scene.faces.names.seen[m[address + f.RULE]]
        self.readings = scene.machine.cells(m[address + f.READINGS])

    @property
    def label(self) -> str:
        return self.scene.tag(self.readings[0])

    def ways(self, term: Term, reading: int, at_start: bool) -> tuple[Way, ...]:
        """Tests that look at its neighbours find those of its own row."""
        m = self.scene.machine.m
        m[f.ROW], m[f.MOMENT], m[f.LOOKS_LEFT] = self.row, m[f.MOMENT] + 1, m[f.LOOKS_LIMIT]
        return term.ways_over(self.address, reading, at_start)

    @cached_property
    def children(self) -> "list[Item]":
        m = self.scene.machine.m
        first, count = m[self.address + f.CHILDREN], m[self.address + f.COUNT]
        return [Item(self.scene, child, self.address) for child in m[first : first + count]]

    @cached_property
    def _whole(self) -> tuple[Reading, ...]:
        scene = self.scene
        if self.kind == "word" and not scene.machine.m[self.address + f.EDITED]:
            return tuple(dict.fromkeys(scene.words[self.head].readings))
        return self._restored(self.readings)

    def whole(self, among: Container[int] | None = None) -> tuple[Reading, ...]:
        """Its readings as users know them, or just some."""
        readings = self.readings if among is None else [reading for reading in self.readings if reading in among]
        return self._whole if len(readings) == len(self.readings) else self._restored(readings)

    def _restored(self, readings: list[int]) -> tuple[Reading, ...]:
        scene = self.scene
        if self.kind == "marker":
            return tuple([Reading(scene.tag(reading), feats=scene.feats(reading)) for reading in readings])
        return scene.faces.whole(scene.words[self.head], map(scene.views.__getitem__, readings))

    def seen(
        self, moves: Sequence[tuple[int, Move]], used: Sequence[int] = (), captures: Iterable[str] = ()
    ) -> SeenItem:
        """`moves` are those that a walk could make over this item, each with its reading."""
        agreed = {
            tuple(sorted({n: v for each in move.agreed for n, v in each}.items())) for _, move in moves if move.agreed
        }
        usable, names = self.whole({*used, *(reading for reading, _ in moves)}), tuple(sorted(captures))
        return SeenItem(
            self.kind, self.start, self.end, self._whole, usable, self.whole(used), tuple(sorted(agreed)), names
        )


def headed_by(parent: Item, word: int) -> Iterator[Item]:
    """The items below the parent that have this head word, the outermost first."""
    while child := next((it for it in parent.children if it.start <= word < it.end), None):
        if child.head == word:
            yield child
        parent = child


class Transition(NamedTuple):
    source: Term
    reading: int
    way: Way
    target: Term


def step(terms: Iterable[Term], item: Item, at_start: bool) -> list[Transition]:
    return [
        Transition(term, reading, way, way.move.rest)
        for term in terms
        for reading in item.readings
        for way in item.ways(term, reading, at_start)
    ]


def forwards(term: Term, items: Iterable[Item], at_start: bool) -> list[list[Transition]]:
    """Every step that a term can take over the items, whether or not it leads to a match."""
    layers: list[list[Transition]] = []
    for item in items:
        terms = dict.fromkeys(edge.target for edge in layers[-1]) if layers else [term]
        layers.append(step(terms, item, at_start and not layers))
    return layers
