"""Finds the name that a mistyped one was meant to be."""

import unicodedata
from collections.abc import Iterable

from chunkwright.language.patterns import fold

SLIPS = ("case", "swap", "length", "change")
_LOOK_ALIKES = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοАВЕКМНОРСТХаеорсх", "ABEZHIKMNOPTYXoABEKMHOPCTXaeopcx")


def plain(name: str) -> str:
    """Without case and accents, and with Latin letters for the Greek and Cyrillic ones that look the same."""
    return fold(unicodedata.normalize("NFC", name).translate(_LOOK_ALIKES), "ia")


def slip(one: str, other: str) -> str | None:
    """The one slip that turns a name into the other: `case`, `swap`, `change` or `length`. None if it takes more."""
    one, other = plain(one), plain(other)
    if one == other:
        return "case"
    if len(one) > len(other):
        one, other = other, one
    at = next((index for index, letter in enumerate(one) if letter != other[index]), len(one))
    if len(one) != len(other):
        return "length" if one[at:] == other[at + 1 :] else None
    if one[at + 1 :] == other[at + 1 :]:
        return "change"
    return "swap" if one[at : at + 2] == other[at : at + 2][::-1] and one[at + 2 :] == other[at + 2 :] else None


def closest(name: str, known: Iterable[str]) -> str | None:
    """Another name that is one slip away, the likeliest slip first. Very short names differ only by case or a swap."""
    order = SLIPS if len(name) > 2 else SLIPS[:2]
    found = [(order.index(kind), other) for other in known if other != name and (kind := slip(name, other)) in order]
    return min(found, key=lambda pair: pair[0])[1] if found else None
