"""What tests and patterns mean, once definitions and shorthand are gone. Equal meanings compare equal.

All text in here is in Unicode NFC.
"""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

TEXT_ATTRIBUTES = ("form", "lemma", "xpos")
_CYRILLIC_LETTER = re.compile("[иуИУ]\u0306|[аиоуіАИОУІ]\u0308|[гкГК]\u0301")
"""Letters in their own right, such as й, ў and ї, though Unicode spells them with a mark."""
_NOT_ACCENTS = frozenset([0, 8, 9, 84, 91, 103, 118, 129, 130, 132])
"""The combining classes of letters, of the voicing marks of kana, of viramas, and of vowel signs."""


def fold(text: str, flags: str) -> str:
    """The text as it is compared: in NFC, without case under the flag `i`, without accents under `a`."""
    if text.isascii():
        return text.lower() if "i" in flags else text
    if flags:
        text = unicodedata.normalize("NFD", text)
        if "i" in flags:  # The dot of a capital İ is that of i.
            text = unicodedata.normalize("NFD", text.casefold()).replace("i\u0307", "i")
        if "a" in flags:
            text = _CYRILLIC_LETTER.sub(lambda found: unicodedata.normalize("NFC", found[0]), text)
            text = "".join([sign for sign in text if unicodedata.combining(sign) in _NOT_ACCENTS])
    return unicodedata.normalize("NFC", text)


class _Compound:
    """A node with others inside it. It is hashed and compared without recursion, since it may be hundreds deep."""

    __slots__ = ("_hash",)
    __match_args__: ClassVar[tuple[str, ...]]
    _hash: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "_hash", hash((type(self).__name__, *self._fields())))

    def _fields(self) -> tuple[object, ...]:
        return tuple([getattr(self, name) for name in self.__match_args__])

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        pairs: list[tuple[Any, Any]] = [(self, other)]
        for one, two in pairs:
            if one is two:
                continue
            if isinstance(one, _Compound):
                if type(one) is not type(two) or one._hash != two._hash:
                    return False
                pairs += zip(one._fields(), two._fields(), strict=True)
            elif isinstance(one, tuple) and len(one) == len(two):
                pairs += zip(one, two, strict=True)
            elif one != two:
                return False
        return True

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), self._fields()  # Another process hashes texts differently.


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


@dataclass(frozen=True, slots=True, eq=False)
class Children(_Compound):
    """The item is a phrase, and all its children match."""

    pattern: "Pattern"


@dataclass(frozen=True, slots=True, eq=False)
class InField(_Compound):
    """The item is a phrase, and in its field of this name there is an item with a reading that passes."""

    name: str
    test: "Test"


@dataclass(frozen=True, slots=True, eq=False)
class Beside(_Compound):
    """A context as a test: the items before this one, or with `after` those after it, start out as the pattern."""

    pattern: "Pattern"
    after: bool


@dataclass(frozen=True, slots=True, eq=False)
class First(_Compound):
    """The first of the item's readings that passes `among` also passes `test`."""

    among: "Test"
    test: "Test"


@dataclass(frozen=True, slots=True)
class StreamTag:
    """One of the tags that a stream would list for the reading passes the `test`, or with `lemma` its lemma does.

    `part` counts sub-readings: from the main one, which is 0, or from the deepest, which is -1. None is any.
    """

    test: OneOf | Like | Has
    part: int | None = 0
    lemma: bool = False


@dataclass(frozen=True, slots=True)
class InEntry:
    """The item is word number `index` of an occurrence of an entry of `length` words. The engine makes these."""

    entries: "Entries"
    index: int
    length: int


@dataclass(frozen=True, slots=True, eq=False)
class Not(_Compound):
    test: "Test"


@dataclass(frozen=True, slots=True, eq=False)
class AllOf(_Compound):
    tests: tuple["Test", ...]


@dataclass(frozen=True, slots=True, eq=False)
class AnyOf(_Compound):
    tests: tuple["Test", ...]


@dataclass(frozen=True, slots=True, eq=False)
class SomeReading(_Compound):
    """`some(X)`. `no(X)` is its negation, and `all(X)` is `no(!X)`."""

    test: "Test"


Test: TypeAlias = (
    Always | IsWord | Category | OneOf | Like | Has | Role | StreamTag | InEntry
    | Children | InField | Beside | Not | AllOf | AnyOf | SomeReading | First
)  # fmt: skip


@dataclass(frozen=True, slots=True, eq=False)
class One(_Compound):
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


@dataclass(frozen=True, slots=True, eq=False)
class Sequence(_Compound):
    """With no parts, the empty row."""

    parts: tuple["Pattern", ...]


@dataclass(frozen=True, slots=True, eq=False)
class Either(_Compound):
    """With no parts, nothing at all."""

    parts: tuple["Pattern", ...]


@dataclass(frozen=True, slots=True, eq=False)
class Repeat(_Compound):
    body: "Pattern"
    least: int
    most: int | None


@dataclass(frozen=True, slots=True, eq=False)
class Both(_Compound):
    """`X & Y`. `X - Y` is `X & ~Y`."""

    left: "Pattern"
    right: "Pattern"


@dataclass(frozen=True, slots=True, eq=False)
class Complement(_Compound):
    body: "Pattern"


@dataclass(frozen=True, slots=True, eq=False)
class Capture(_Compound):
    name: str
    body: "Pattern"


@dataclass(frozen=True, slots=True, eq=False)
class Agree(_Compound):
    features: tuple[str, ...]
    body: "Pattern"


@dataclass(frozen=True, slots=True, eq=False)
class Free(_Compound):
    body: "Pattern"


Pattern: TypeAlias = One | Entries | Edge | Sequence | Either | Repeat | Both | Complement | Capture | Agree | Free

Names: TypeAlias = Mapping[Test | Entries, str]
"""What a grammar calls its tests on one item, and its lists. A `OneOf` with no attribute stands for a list's texts."""


def parts_of(node: Pattern | Test) -> tuple[Pattern | Test, ...]:
    """The patterns and tests directly inside this one."""
    match node:
        case One() | Not() | SomeReading() | InField():
            return (node.test,)
        case Category() | OneOf() | IsWord() | Always() | Like() | Has() | Role() | InEntry() | Entries() | Edge():
            return ()
        case StreamTag():
            return ()
        case First():
            return node.among, node.test
        case AllOf() | AnyOf():
            return node.tests
        case Sequence() | Either():
            return node.parts
        case Repeat() | Capture() | Complement() | Agree() | Free():
            return (node.body,)
        case Children() | Beside():
            return (node.pattern,)
        case Both():
            return node.left, node.right


def walk(node: Pattern | Test, into_children: bool = True) -> list[Pattern | Test]:
    """This node and all inside it, outer before inner. Without `into_children`, not what concerns other items."""
    nodes = [node]
    for inner in nodes:
        if isinstance(inner, _Compound) and (into_children or not isinstance(inner, Children | InField | Beside)):
            nodes += parts_of(inner)
    return nodes


def captures_in(node: Pattern | Test) -> set[str]:
    return {inner.name for inner in walk(node) if isinstance(inner, Capture)}
