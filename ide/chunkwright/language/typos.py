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


def hinted(message: str, meant: str | None, otherwise: str = "") -> str:
    """The message with the name that may have been meant or, failing that, with other advice."""
    hint = f"{meant}?" if meant else otherwise
    return f"{message}: {hint}" if hint else message


class NameIndex:
    """Finds, among many names, the few that may be one slip from another: they share a spelling less one letter."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names: dict[str, list[str]] = {}
        for name in names:
            for key in _shortened(name):
                self._names.setdefault(key, []).append(name)

    def near(self, name: str) -> list[str]:
        return sorted({other for key in _shortened(name) for other in self._names.get(key, ())})


def _shortened(name: str) -> set[str]:
    name = plain(name)[:100]
    return {name[:at] + name[at + 1 :] for at in range(len(name) + 1)}
