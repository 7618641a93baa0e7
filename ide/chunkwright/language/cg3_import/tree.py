"""A Constraint Grammar as it was typed, with the names of sets looked up."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from chunkwright.model.errors import Span

Composite: TypeAlias = tuple[str, ...]
"""Tags that a reading must all have, each with its quotes and flags and without its escapes."""


class CgUntranslatable(Exception):
    """Says what the rule language has no way to say."""


@dataclass(frozen=True, eq=False)
class CgList:
    entries: tuple[Composite, ...]


@dataclass(frozen=True, eq=False)
class CgCombination:
    """`operators` stand between the operands: `|`, `+`, `-` or `^`."""

    operands: tuple["CgSet", ...]
    operators: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class CgNamed:
    name: str
    body: "CgSet"


@dataclass(frozen=True)
class CgUnified:
    """`$$` unifies on the entries of a set, and `&&` on the sets that it is made of. Each `&&1:` is apart."""

    of: CgNamed
    by_entries: bool
    number: str = ""


CgSet: TypeAlias = CgList | CgCombination | CgNamed | CgUnified


@dataclass(frozen=True)
class CgPosition:
    """`stars` is 1 for a scan to the first match, and 2 for one that goes on. A `part` of None is any sub-reading."""

    offset: int = 0
    stars: int = 0
    careful: bool = False
    absolute: bool = False
    part: int | None = 0
    others: str = ""


@dataclass(frozen=True)
class CgTest:
    """A contextual test. In the place of a set it may have the name of a `template`, or `alternatives`.

    `inverted` is NOT, which concerns one word, and `negated` NEGATE, which concerns the whole chain.
    """

    position: CgPosition | None = None
    set: CgSet | None = None
    template: str = ""
    alternatives: tuple["CgTest", ...] = ()
    inverted: bool = False
    negated: bool = False
    barrier: CgSet | None = None
    careful_barrier: CgSet | None = None
    link: "CgTest | None" = None


@dataclass
class CgRule:
    """`lists` are the sets between the flags and the target. The first of a COPY is what follows its EXCEPT."""

    kind: str
    name: str = ""
    form: str = ""
    flags: list[str] = field(default_factory=list)
    part: int | None = 0
    lists: list[CgSet] = field(default_factory=list)
    target: CgSet | None = None
    tests: list[CgTest] = field(default_factory=list)


@dataclass(frozen=True)
class CgTemplate:
    name: str
    test: CgTest


@dataclass(frozen=True)
class CgSection:
    kind: Literal["before", "section", "after", "null"]
    name: str = ""


@dataclass(frozen=True)
class CgSetting:
    """Any other statement: its keyword, and the tags or words after it."""

    keyword: str
    values: tuple[Composite, ...] = ()


@dataclass(frozen=True)
class CgStatement:
    """`before` has the comments and blank lines above it, and `beside` the comments in it and after it on its line."""

    content: CgNamed | CgRule | CgTemplate | CgSection | CgSetting
    span: Span
    text: str
    before: list[str]
    beside: list[str]
