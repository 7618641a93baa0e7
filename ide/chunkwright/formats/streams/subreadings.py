"""Readings as CG-3 and Apertium streams have them: a lemma and a list of tags, of which the first is the category.

The later parts of a compound reading, such as `+same<adj><sg>`, are kept as features: `+same=adj.sg`.
"""

from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple

from chunkwright.formats.core.source import InputSentence
from chunkwright.formats.core.value_lists import spread
from chunkwright.model.words import UNTAGGED, Reading, Word


class Subreading(NamedTuple):
    lemma: str
    tags: Sequence[str]


def stream_word(form: str, analyses: Sequence[Sequence[Subreading]]) -> Word:
    readings = [reading for parts in analyses for reading in _readings(form, parts)]
    return Word(form, tuple(readings) or UNTAGGED)


def _readings(form: str, parts: Sequence[Subreading]) -> Iterator[Reading]:
    (lemma, tags), *later = parts
    if not tags and not later and lemma == f"*{form}":  # The analyser does not know the word.
        yield from UNTAGGED
        return
    features = [_feature(tag) for tag in tags[1:]] + [(f"+{part.lemma}", [".".join(part.tags)]) for part in later]
    category = tags[0] if tags and tags[0] != "_" else ""
    for feats in spread(features):
        rest = dict(feats)
        xpos = rest.pop("xpos", "")
        yield Reading(category, lemma, tuple(rest.items()), xpos)


def _feature(tag: str) -> tuple[str, list[str]]:
    name, _, value = tag.partition("=")
    if not name or not value:
        return tag, [""]
    values = value.split(",")
    return name, values if all(values) and name != "xpos" else [value]


def stream_parts(form: str, reading: Reading) -> list[Subreading]:
    if (reading,) == UNTAGGED:
        return [Subreading(f"*{form}", ())]
    later = {name: value for name, value in reading.feats if name.startswith("+") and name[1:] and value}
    tags = [f"{name}={value}" if value else name for name, value in reading.feats if name not in later]
    tags += [f"xpos={reading.xpos}"] if reading.xpos else []
    first = Subreading(reading.lemma, [reading.tag or "_", *tags])
    return [first, *(Subreading(name[1:], value.split(".")) for name, value in later.items())]


def stream_sentences(
    words: Iterable[tuple[int, Word | None]], full_stops: Container[str] = ()
) -> Iterator[InputSentence]:
    """Each word comes with its line. A sentence ends at None, at the tag `sent`, or at one of the `full_stops`."""
    held: list[Word] = []
    first = 0
    for number, word in words:
        if word:
            held.append(word)
            first = first or number
        if held and (not word or all(reading.tag == "sent" for reading in word.readings) or word.form in full_stops):
            yield InputSentence(held, first)
            held, first = [], 0
