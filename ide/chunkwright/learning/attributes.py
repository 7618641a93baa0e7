"""What templates can ask about a word: each attribute as a number a word, and as the test that a rule writes."""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np
import regex

from chunkwright.language import patterns as p
from chunkwright.language.combining import all_of, any_of, negation
from chunkwright.language.patterns import Test, fold
from chunkwright.learning.names import category, spellings, words
from chunkwright.model.corpus import Corpus
from chunkwright.model.words import Ints, Reading, Word

UNTAGGED = p.SomeReading(p.Not(p.Category(".+", regex=True)))
_INITIALS = (r"\p{Lu}.*", r"\p{Ll}.*", r"\p{N}.*")
_SUFFIX = 3


class Attribute(NamedTuple):
    """`values` has a number for each word of a corpus, or -1. Just the words with number n pass `test(n)`."""

    values: Ints
    size: int
    test: Callable[[int], Test]


def attribute(name: str, corpus: Corpus, defined: Collection[str] = ()) -> Attribute:
    """Values are numbered by falling frequency, so that nothing depends on what else the lexicon holds."""
    used, inverse, counts = np.unique(corpus.word_ids, return_inverse=True, return_counts=True)
    distinct = [corpus.lexicon.words[number] for number in used.tolist()]
    found = [_values(name, word) for word in distinct]
    totals: dict[tuple[str, ...], int] = {}
    for value, count in zip(found, counts.tolist(), strict=True):
        totals[value] = totals.get(value, 0) + count
    ambiguous = any(len(value) > 1 for value in totals)
    known = sorted((value for value in totals if "" not in value), key=lambda value: (-totals[value], value))
    numbers = {value: number for number, value in enumerate(known)}
    tags = {fold(reading.tag, "") for word in distinct for reading in word.readings} if name == "family" else set()
    spelled = spellings(word.form for word in distinct) if name == "word" else {}

    def test(number: int) -> Test:
        tests = [_test(name, spelled.get(value, value), tags, defined) for value in known[number]]
        if not ambiguous:
            return tests[0]
        only = p.Not(p.SomeReading(negation(any_of(tests))))
        return only if len(tests) == 1 else all_of([only, *map(p.SomeReading, tests)])

    return Attribute(np.array([numbers.get(value, -1) for value in found], np.int32)[inverse], len(known), test)


def _values(name: str, word: Word) -> tuple[str, ...]:
    """The distinct values among the word's readings. An empty one is absent."""
    if name == "word":
        return (fold(word.form, "i"),)
    if name == "suffix":
        form = fold(word.form, "")
        return (form[-_SUFFIX:] if len(form) > _SUFFIX and form[-_SUFFIX:].isalpha() and form.isprintable() else "",)
    if name == "initial":
        return (next((shape for shape in _INITIALS if regex.fullmatch(shape, fold(word.form, ""))), ""),)
    return tuple(sorted({_value(name, reading) for reading in word.readings}))


def _value(name: str, reading: Reading) -> str:
    if name == "family":
        tag = fold(reading.tag, "")
        return tag[:2] if tag[:2].isalnum() else tag
    if name in ("tag", "lemma", "xpos"):
        return fold(getattr(reading, name), "")
    return fold(dict(reading.feats).get(name, ""), "")


def _test(name: str, value: str, tags: set[str], defined: Collection[str]) -> Test:
    match name:
        case "word":
            return words([value])
        case "suffix":
            return p.Like("form", f".+{value}")
        case "initial":
            return p.Like("form", value)
        case "tag":
            return category(value, defined)
        case "family":
            members = [tag for tag in tags if tag[:2] == value] if len(value) == 2 and value.isalnum() else [value]
            return category(members[0], defined) if len(members) == 1 else p.Category(f"{value}.*", regex=True)
    return p.OneOf(name, frozenset([value]))
