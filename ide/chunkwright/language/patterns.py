"""What tests and patterns mean, once definitions and shorthand are gone. Equal meanings compare equal.

All text in here is in Unicode NFC.
"""

import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, TypeAlias

TEXT_ATTRIBUTES = ("form", "lemma", "xpos")


def fold(text: str, flags: str) -> str:
    """The text as it is compared: in NFC, without case under the flag `i`, without accents under `a`."""
    if text.isascii():
        return text.lower() if "i" in flags else text
    if flags:
        text = unicodedata.normalize("NFD", text)
        if "i" in flags:
            text = unicodedata.normalize("NFD", text.casefold())
        if "a" in flags:
            text = "".join([letter for letter in text if not unicodedata.combining(letter)])
    return unicodedata.normalize("NFC", text)


@dataclass(frozen=True, slots=True)
class Always:
    """`.`"""


@dataclass(frozen=True, slots=True)
class IsWord:
    """Neither a phrase nor a marker. `"of"` is this and a test on the form."""


@dataclass(frozen=True, slots=True)
class Category:
    """The category is `name` or, with `regex`, matches it whole."""

    name: str
    regex: bool = False


@dataclass(frozen=True, slots=True)
class OneOf:
    """`attribute`, one of `TEXT_ATTRIBUTES` or a feature, is among `texts` once folded. `texts` are folded already."""

    attribute: str
    texts: frozenset[str]
    flags: str = ""


@dataclass(frozen=True, slots=True)
class Like:
    """`attribute` matches the whole regular expression: `i` ignores case, and `a` drops the attribute's accents."""

    attribute: str
    regex: str
    flags: str = ""


@dataclass(frozen=True, slots=True)
class Has:
    """The reading has this feature, or a lemma or xpos."""

    attribute: str


@dataclass(frozen=True, slots=True)
class Role:
    """The item's head word is argument number `index` of some relation of this type."""

    relation: str
    index: int


@dataclass(frozen=True, slots=True)
class Children:
    """The item is a phrase, and all its children match."""

    pattern: "Pattern"


@dataclass(frozen=True, slots=True)
class InEntry:
    """The item is word number `index` of an occurrence of an entry of `length` words. The engine makes these."""

    entries: "Entries"
    index: int
    length: int


@dataclass(frozen=True, slots=True)
class Not:
    test: "Test"


@dataclass(frozen=True, slots=True)
class AllOf:
    tests: tuple["Test", ...]


@dataclass(frozen=True, slots=True)
class AnyOf:
    tests: tuple["Test", ...]


@dataclass(frozen=True, slots=True)
class SomeReading:
    """`some(X)`. `no(X)` is its negation, and `all(X)` is `no(!X)`."""

    test: "Test"


Test: TypeAlias = (
    Always | IsWord | Category | OneOf | Like | Has | Role | Children | InEntry | Not | AllOf | AnyOf | SomeReading
)


@dataclass(frozen=True, slots=True)
class One:
    """One item. A `Children` that holds captures is the test itself or a direct part of its `AllOf`."""

    test: Test


@dataclass(frozen=True, slots=True)
class Entries:
    """Any of a list's entries of two words or more, each word folded with `flags`."""

    entries: frozenset[tuple[str, ...]]
    flags: str = ""


@dataclass(frozen=True, slots=True)
class Edge:
    """`^`, or with `end` `$`."""

    end: bool


@dataclass(frozen=True, slots=True)
class Sequence:
    """With no parts, the empty row."""

    parts: tuple["Pattern", ...]


@dataclass(frozen=True, slots=True)
class Either:
    """With no parts, nothing at all."""

    parts: tuple["Pattern", ...]


@dataclass(frozen=True, slots=True)
class Repeat:
    body: "Pattern"
    least: int
    most: int | None


@dataclass(frozen=True, slots=True)
class Both:
    """`X & Y`. `X - Y` is `X & ~Y`."""

    left: "Pattern"
    right: "Pattern"


@dataclass(frozen=True, slots=True)
class Complement:
    body: "Pattern"


@dataclass(frozen=True, slots=True)
class Capture:
    name: str
    body: "Pattern"


@dataclass(frozen=True, slots=True)
class Agree:
    features: tuple[str, ...]
    body: "Pattern"


@dataclass(frozen=True, slots=True)
class Free:
    body: "Pattern"


Pattern: TypeAlias = One | Entries | Edge | Sequence | Either | Repeat | Both | Complement | Capture | Agree | Free

Names: TypeAlias = Mapping[Test | Entries, str]
"""What a grammar calls its tests on one item, and its lists."""


_PARTS: dict[type, Callable[[Any], tuple[Pattern | Test, ...]]] = {
    **dict.fromkeys((Sequence, Either), attrgetter("parts")),
    **dict.fromkeys((AllOf, AnyOf), attrgetter("tests")),
    **dict.fromkeys((Repeat, Complement, Capture, Agree, Free), lambda node: (node.body,)),
    **dict.fromkeys((One, Not, SomeReading), lambda node: (node.test,)),
    Children: lambda node: (node.pattern,),
    Both: attrgetter("left", "right"),
}


def parts_of(node: Pattern | Test) -> tuple[Pattern | Test, ...]:
    """The patterns and tests directly inside this one."""
    parts = _PARTS.get(type(node))
    return parts(node) if parts else ()


def walk(node: Pattern | Test, into_children: bool = True) -> list[Pattern | Test]:
    """This node and all inside it, outer before inner."""
    nodes = [node]
    for inner in nodes:
        kind = type(inner)
        if kind in _PARTS and (into_children or kind is not Children):
            nodes += _PARTS[kind](inner)
    return nodes


def captures_in(node: Pattern | Test) -> set[str]:
    return {inner.name for inner in walk(node) if isinstance(inner, Capture)}
