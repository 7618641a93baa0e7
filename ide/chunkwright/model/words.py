"""Words, their readings, and the table that gives each distinct word a number."""

import unicodedata
from array import array
from collections.abc import Hashable
from functools import partial
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Feats = tuple[tuple[str, str], ...]
"""Feature names with one value each, in the input's order. A bare tag, such as CG-3's `sg`, has the value ""."""

Ints = NDArray[np.int32]
T = TypeVar("T", bound=Hashable)

composed = partial(unicodedata.normalize, "NFC")


class Reading(NamedTuple):
    """One analysis of a word. An empty lemma or xpos is an absent one."""

    tag: str
    lemma: str = ""
    feats: Feats = ()
    xpos: str = ""


UNTAGGED = (Reading(""),)
"""The readings of a word that nothing has tagged."""


UNIVERSAL_TAGS = frozenset(
    ["ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART",
     "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X"]
)  # fmt: skip


class Alias(NamedTuple):
    """A tag of the input that stands for values of a feature, as in `sp=Sing|Plur`."""

    tag: str
    feature: str
    values: tuple[str, ...]


class Word(NamedTuple):
    """A form, spelled as it came in, with at least one reading."""

    form: str
    readings: tuple[Reading, ...]


class Numbering(dict[T, int], Generic[T]):
    """Numbers values in order of first sight: `numbering[value]` is the number, `numbering.seen[number]` the value."""

    def __init__(self) -> None:
        super().__init__()
        self.seen: list[T] = []

    def __missing__(self, value: T) -> int:
        self.seen.append(value)
        number = self[value] = len(self)
        return number


class Lexicon:
    """The distinct words of one or more corpora. It only grows.

    Forms, lemmas and the rest of the readings (the morphology) are numbered apart, so that a grammar which
    looks at only one of them works on that one's few distinct values.
    """

    def __init__(self) -> None:
        self.words: list[Word] = []
        self.forms: Numbering[str] = Numbering()
        self.lemmas: Numbering[tuple[str, ...]] = Numbering()
        self.morphologies: Numbering[tuple[tuple[str, Feats, str], ...]] = Numbering()
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._parts = array("i")

    def __len__(self) -> int:
        return len(self.words)

    def add(self, word: Word) -> int:
        """The word's number, new or old."""
        form, readings = word
        if len(readings) == 1:
            tag, lemma, feats, xpos = readings[0]
            parts = self.forms[form], self.lemmas[(lemma,)], self.morphologies[((tag, feats, xpos),)]
        else:
            parts = (
                self.forms[form],
                self.lemmas[tuple([reading.lemma for reading in readings])],
                self.morphologies[tuple([(tag, feats, xpos) for tag, _, feats, xpos in readings])],
            )
        number = self._numbers.setdefault(parts, len(self.words))
        if number == len(self.words):
            self._parts.extend(parts)
            self.words.append(word)
        return number

    def parts(self, start: int = 0) -> Ints:
        """A row for each word from `start` on: the numbers of its form, its lemmas and its morphology."""
        return np.frombuffer(self._parts[3 * start :], np.int32).reshape(-1, 3)
