"""WebAnno TSV 3, as WebAnno and INCEpTION export it. Its header says which columns each layer has."""

import re
from collections.abc import Iterator
from itertools import chain

from chunkwright.formats.core.source import Broken, InputSentence, TextSource, quoted
from chunkwright.formats.core.value_lists import parse_feats
from chunkwright.model.corpus import Corpus, GoldKind
from chunkwright.model.sentences import Annotation, Origin, Phrase, Relation
from chunkwright.model.words import Reading, Word

_LAYER = re.compile(r"#T_(SP|CH|RL)=([^|]*)\|?(.*)")
_POSITION = re.compile(r"[0-9]+-[0-9]+(\.[0-9]+)?")
_VALUE = re.compile(r"((?:\\.|[^\\|\[])++)(?:\[([0-9_]+)\])?")
_OF_WORDS = ("POS", "Lemma", "MorphologicalFeatures", "Stem", "SurfaceForm", "Token", "Sentence")
_SPACES = {"t": " ", "n": " ", "r": " "}


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(_sentences(source))


def _sentences(source: TextSource) -> Iterator[InputSentence]:
    layers, rows, name, first = _Layers(), list[list[str]](), None, 0
    for number, line in chain(source.lines(), [(0, "")]):
        line = line.strip(" \t")
        if rows and (not line or line[0] == "#"):
            with source.at(first):
                gold = Annotation(layers.phrases(rows, source, first), layers.arcs(rows))
                words = list(map(layers.word, rows))
            yield InputSentence(words, first, Origin(name, gold=gold if layers.kind else None), layers.kind)
            rows, name = [], None
        if line.startswith("#FORMAT="):
            if not line.startswith("#FORMAT=WebAnno TSV 3"):
                raise source.error(f"{quoted(line[8:])} is not read: export it as WebAnno TSV 3", number)
            layers = _Layers()
        elif layer := _LAYER.fullmatch(line):
            layers.declare(layer[1], layer[2].rpartition(".")[2], layer[3].split("|"))
        elif line.startswith("#Sentence.id="):
            name = line.partition("=")[2]
        elif line and line[0] != "#":
            cells = line.split("\t")
            if not (position := _POSITION.fullmatch(cells[0])) or len(cells) < layers.width or not cells[2].strip():
                raise source.error(f"a row needs a position such as 1-2, a word, and {layers.width} columns", number)
            first = first if rows else number
            rows += [] if position[1] else [cells]  # A position such as 1-2.1 is a part of a word.


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", lambda found: _SPACES.get(found[1], found[1]), text)


def _values(cell: str) -> list[tuple[str, str]]:
    """The annotations that are stacked in a cell, each with the number that it has if it spans several words."""
    return [("" if text == "*" else _unescaped(text), span) for text, span in _VALUE.findall(cell) if text != "_"]


class _Layers:
    """The gold phrases are those of the layer of chunks, else of names, else of the first other layer of spans."""

    def __init__(self) -> None:
        self.width = 3
        self._places: dict[tuple[str, str], int] = {}
        self._spans: dict[str, int] = {}
        self._arcs: tuple[int, int] | None = None

    @property
    def kind(self) -> GoldKind | None:
        if self._arcs and "Chunk" not in self._spans:
            return "dependencies"
        return "chunks" if self._spans else None

    def declare(self, kind: str, layer: str, features: list[str]) -> None:
        places = {feature: self.width + at for at, feature in enumerate(features)}
        self._places |= {(layer, feature): at for feature, at in places.items()}
        if kind == "SP" and layer not in _OF_WORDS:
            self._spans[layer] = places.get("value", self.width)
        elif kind == "RL" and layer == "Dependency":
            self._arcs = places.get("DependencyType", self.width), self.width + len(features) - 1
        self.width += len(features)

    def _first(self, cells: list[str], layer: str, feature: str) -> str:
        at = self._places.get((layer, feature))
        return next((text for text, _ in _values(cells[at])), "") if at else ""

    def word(self, cells: list[str]) -> Word:
        fine, coarse = self._first(cells, "POS", "PosValue"), self._first(cells, "POS", "coarseValue")
        lemma, feats = self._first(cells, "Lemma", "value"), self._first(cells, "MorphologicalFeatures", "value")
        readings = [Reading(coarse or fine, lemma, each, fine if coarse else "") for each in parse_feats(feats)]
        return Word(_unescaped(cells[2]), tuple(readings))

    def phrases(self, rows: list[list[str]], source: TextSource, line: int) -> tuple[Phrase, ...]:
        if not self._spans:
            return ()
        layer = next(name for name in ("Chunk", "NamedEntity", *self._spans) if name in self._spans)
        spans: dict[tuple[str, str | int], tuple[int, int]] = {}
        for at, cells in enumerate(rows):
            for label, number in _values(cells[self._spans[layer]]):
                key = (label or layer, number or at)
                spans[key] = (spans.get(key, (at,))[0], at + 1)
        phrases: list[Phrase] = []
        ends: list[int] = []
        for (label, _), (start, end) in sorted(spans.items(), key=lambda span: (span[1][0], -span[1][1])):
            while ends and ends[-1] <= start:
                ends.pop()
            if ends and ends[-1] < end:
                source.warn(f"a {label} of this sentence crosses another span, and is left out", line)
            else:
                phrases.append(Phrase(label, start, end, end - 1, depth=len(ends)))
                ends.append(end)
        return tuple(phrases)

    def arcs(self, rows: list[list[str]]) -> tuple[Relation, ...]:
        """A relation stands in its dependent's row. The root is its own head."""
        if not self._arcs:
            return ()
        places, arcs = {cells[0]: at for at, cells in enumerate(rows)}, []
        for at, cells in enumerate(rows):
            for (label, _), (head, _) in list(zip(*(_values(cells[each]) for each in self._arcs), strict=False))[:1]:
                if (place := places.get(head.partition(".")[0])) is None:
                    raise Broken(f"the head {quoted(head)} is not a word of this sentence")
                arcs += [Relation(label or "dep", (at, place))] if place != at else []
        return tuple(arcs)
