"""Full tags: all that a tagger says of a word but its lemma."""

from collections.abc import Mapping
from functools import lru_cache

from chunkwright.model.words import Feats, Reading

Readings = tuple[Reading, ...]
"""One analysis of a word. It has several readings where the corpus gave a value list, such as `PronType=Int,Rel`."""

Entries = Mapping[str, Mapping[Readings, int]]
"""How often each form had each analysis."""

FullTag = tuple[tuple[str, Feats, str], ...]
"""The category, features and xpos of each reading of an analysis."""

CATEGORY, XPOS = "@tag", "@xpos"


def full_tag(readings: Readings) -> FullTag:
    return tuple([(tag, feats, xpos) for tag, _, feats, xpos in readings])


def readings_of(tag: FullTag, lemma: str) -> Readings:
    return tuple([Reading(category, lemma, feats, xpos) for category, feats, xpos in tag])


@lru_cache(maxsize=1 << 14)
def attributes(tag: FullTag) -> dict[str, str]:
    """The tag's category, its features, and its xpos if that says more. A feature with no value reads `+`."""
    values: dict[str, set[str]] = {}
    for category, feats, xpos in tag:
        for name, value in ((CATEGORY, category), *feats, *([(XPOS, xpos)] if xpos not in ("", category) else [])):
            values.setdefault(name, set()).add(value or "+")
    return {name: ",".join(sorted(found)) for name, found in values.items()}
