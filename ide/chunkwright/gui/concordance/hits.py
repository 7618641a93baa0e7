"""Matches as keyword-in-context lines, held in arrays so that a million of them sort and count quickly."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from chunkwright.evaluation.scoring.units import gold_units
from chunkwright.gui.pictures.scripts import runs_right_to_left
from chunkwright.language.patterns import fold
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus
from chunkwright.model.words import Ints, Numbering

LINE_COLUMNS = "Sentence", "Before", "Match", "After", "Tags", "Gold"
COUNT_COLUMNS = "Times", "Share", "Match", "First example"
WORDS, LEMMAS, TAGS, HEADS, LABELS, GOLD = "words", "lemmas", "tags", "heads", "labels", "gold"
CONTEXT = 14
SORTED_CONTEXT = 3


class Layer(NamedTuple):
    """A number for each word of the text, and the text that each number stands for."""

    numbers: Ints
    texts: Sequence[str]

    def text(self, start: int, end: int) -> str:
        return " ".join([self.texts[number] for number in self.numbers[start:end].tolist()])

    def alphabetical(self, flags: str) -> Ints:
        """For each word, its text's place in the alphabet, from 1. Texts that are equal under `flags` share one."""
        folded = [fold(text, flags) for text in self.texts]
        ordered = sorted(set(folded), key=lambda text: (fold(text, "ia"), text))
        places = {text: place for place, text in enumerate(ordered, 1)}
        result: Ints = np.array([places[text] for text in folded], np.int32)[self.numbers]
        return result


class SearchedText:
    """A parsed text's forms, lemmas and surviving tags. A `treebank` has the text's gold arcs as they are now."""

    def __init__(self, analysis: Analysis, treebank: Corpus | None = None) -> None:
        self.treebank = treebank
        self._corpus = corpus = analysis.corpus
        self._parts = corpus.lexicon.parts()
        self.forms = Layer(self._parts[corpus.word_ids, 0], corpus.lexicon.forms.seen)
        (numbers, tags), names = analysis.tags(), Numbering[str]()
        shown = [names["|".join(sorted({tag or "?" for tag in each}))] for each in tags]
        self.tags = Layer(np.array(shown, np.int32)[numbers], names.seen)
        self.right_to_left = runs_right_to_left(self.forms.text(0, 500).split())

    @cached_property
    def lemmas(self) -> Layer:
        """A word without a lemma counts as its form."""
        names, words = Numbering[str](), self._corpus.lexicon.words
        found = [names["|".join(sorted({it.lemma or word.form for it in word.readings}))] for word in words]
        return Layer(np.array(found, np.int32)[self._corpus.word_ids], names.seen)

    @cached_property
    def gold(self) -> Layer:
        """Each word's label in the treebank, with an arrow towards its head."""
        assert self.treebank is not None
        arcs, numbers = gold_units(self.treebank, "dependencies"), np.zeros(len(self.forms.numbers), np.int32)
        numbers[arcs.first] = 2 + 3 * arcs.label + np.sign(arcs.second - arcs.first)
        return Layer(numbers, ["_", *(text for it in arcs.labels for text in (f"←{it}", it, f"{it}→"))])

    def layer(self, name: str) -> Layer:
        if name == GOLD:
            return self.gold
        return self.lemmas if name == LEMMAS else self.tags if name == TAGS else self.forms


class WordArcs(NamedTuple):
    """Over all words of the text. Each side has their heads, or -1, and their labels. `head` is the gold's if any."""

    sides: Mapping[str, tuple[Ints, Layer]]
    head: Ints
    layers: Mapping[str, Layer]

    def told(self, word: int, forms: Layer) -> str:
        def arc(head: int, label: str) -> str:
            return label if head in (-1, word) else f"{label} of {forms.text(head, head + 1)}"

        told = {side: arc(heads.item(word), it.text(word, word + 1)) for side, (heads, it) in self.sides.items()}
        if len(told) > len({heads.item(word) for heads, _ in self.sides.values()}):
            labels = {side: it.text(word, word + 1) for side, (_, it) in self.sides.items()}
            if len(same := set(told.values())) == 1:
                return f"✓ {same.pop()}"
            return arc(self.head.item(word), ", ".join(side + label for side, label in labels.items()))
        return ", ".join(side + text for side, text in told.items())


def ranks(places: Ints, starts: Ints, lengths: Ints, step: int = 1) -> Ints:
    """Numbers stretches of words alphabetically; equal ones get equal numbers. With `step` -1 they read backwards."""
    by_length = np.argsort(-lengths, kind="stable")
    starts, lengths, found = starts[by_length], -lengths[by_length], np.zeros(len(starts), np.int64)
    for offset in reversed(range(-lengths.min(initial=0))):
        count = np.searchsorted(lengths, -offset)
        keys = places[starts[:count] + step * offset].astype(np.int64) * (len(starts) + 1) + found[:count]
        found[:count] = np.unique(keys, return_inverse=True)[1] + 1
    result = np.empty(len(starts), np.int32)
    result[by_length] = found
    return result


@dataclass(frozen=True, eq=False)
class Lines:
    """`start` and `end` count the words of the whole text. With `arcs`, each match is a dependent."""

    corpus: Corpus
    text: SearchedText
    start: Ints
    end: Ints
    sentence: Ints
    arcs: WordArcs | None = None

    def __len__(self) -> int:
        return len(self.start)

    @property
    def has_gold(self) -> bool:
        return not self.arcs and self.text.treebank is not None

    @property
    def columns(self) -> tuple[str, ...]:
        if self.arcs:
            return (*LINE_COLUMNS[:-2], "Relation")
        return LINE_COLUMNS if self.has_gold else LINE_COLUMNS[:-1]

    def layer(self, name: str) -> Layer:
        return self.arcs.layers[name] if self.arcs and name in self.arcs.layers else self.text.layer(name)

    def chosen(self, rows: Ints) -> "Lines":
        return replace(self, start=self.start[rows], end=self.end[rows], sentence=self.sentence[rows])

    def cells(self, row: int) -> tuple[str, ...]:
        start, end, sentence, forms = self.start.item(row), self.end.item(row), self.sentence.item(row), self.text.forms
        first, last = self.corpus.bounds[sentence : sentence + 2].tolist()
        before = "… " * (start - CONTEXT > first) + forms.text(max(first, start - CONTEXT), start)
        after = forms.text(end, min(last, end + CONTEXT)) + " …" * (end + CONTEXT < last)
        about = self.arcs.told(start, forms) if self.arcs else self.text.tags.text(start, end)
        gold = [self.text.gold.text(start, end)] if self.has_gold else []
        return str(sentence + 1), before, forms.text(start, end), after, about, *gold

    def words(self, row: int) -> tuple[int, int, int]:
        """A line's sentence, and its start and end within it. A relation reaches from one of its words to the other."""
        sentence, start, end = self.sentence.item(row), self.start.item(row), self.end.item(row)
        first, head = self.corpus.bounds.item(sentence), self.arcs.head.item(start) if self.arcs else None
        start, end = (start, end) if head is None else (min(start, head), max(end, head + 1))
        return sentence, start - first, end - first

    def sorted(self, column: int, descending: bool) -> "Lines":
        """The context before a match sorts by its nearest word first. Ties stay in the order of the text."""
        keys = self.start
        if column:
            about = LABELS if self.arcs else GOLD if self.columns[column:] == ("Gold",) else TAGS
            places = self.layer(WORDS if column < 4 else about).alphabetical("i")
            first, last = self.corpus.bounds[self.sentence], self.corpus.bounds[self.sentence + 1]
            if column == 1:
                keys = ranks(places, self.start - 1, np.minimum(self.start - first, SORTED_CONTEXT), -1)
            elif column == 3:
                keys = ranks(places, self.end, np.minimum(last - self.end, SORTED_CONTEXT))
            else:
                keys = ranks(places, self.start, self.end - self.start)
        return self.chosen(np.lexsort((self.start, -keys if descending else keys)).astype(np.int32))

    def kinds(self, layer: str) -> Ints:
        """Equal for matches with the same words, lemmas or tags. Words are the same whatever their letter case."""
        places = self.layer(layer).alphabetical("" if layer == TAGS else "i")
        return ranks(places, self.start, self.end - self.start)

    def like(self, layer: str, start: int, end: int) -> "Lines":
        """Those with the same words, lemmas or tags as this stretch of the text."""
        kinds = replace(self, start=np.append(self.start, start), end=np.append(self.end, end)).kinds(layer)
        return self.chosen(np.flatnonzero(kinds[:-1] == kinds[-1]).astype(np.int32))


@dataclass(frozen=True, eq=False)
class HitCounts:
    """Each distinct match once: the row of `lines` in which it first occurs, and how often it does."""

    lines: Lines
    layer: str
    first: Ints
    times: Ints
    columns = COUNT_COLUMNS

    def __len__(self) -> int:
        return len(self.first)

    def cells(self, row: int) -> tuple[str, ...]:
        text, times, first = self.lines.text, self.times.item(row), self.first.item(row)
        stretch = self.lines.start.item(first), self.lines.end.item(first)
        example = " ".join(self.lines.cells(first)[2:4]) if self.layer == WORDS else text.forms.text(*stretch)
        return str(times), f"{times / len(self.lines):.1%}", self.lines.layer(self.layer).text(*stretch), example


def counts_of(lines: Lines, layer: str, column: int, descending: bool) -> HitCounts:
    """Sorted by the number of times or, for the later columns, alphabetically."""
    _, first, times = np.unique(lines.kinds(layer), return_index=True, return_counts=True)
    keys = times if column < 2 else np.arange(len(first))
    order = np.argsort(-keys if descending else keys, kind="stable")
    return HitCounts(lines, layer, first[order].astype(np.int32), times[order].astype(np.int32))
