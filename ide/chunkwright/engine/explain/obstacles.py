"""What can stand between a rule and the match that was hoped for, each with a cost.

Costs only rank. They are low where a small edit is likely to be the remedy, as with a list that lacks a word, and high
where the rule was plainly written for something else.
"""

from typing import NamedTuple, TypeAlias

from chunkwright.engine.explain.items import Item
from chunkwright.language import patterns as p
from chunkwright.language.rules import Context, Level

ENTRY, SMALL, FEATURE, WORDING, CATEGORY = 2, 3, 4, 6, 7
"""A list's entry; what rules set, or a condition; a feature of the input; a particular word; a whole item."""
MOST_COST = 24


class Unmet(NamedTuple):
    """An elementary test that the item fails or, if it is not `wanted`, passes."""

    item: Item
    test: p.Test
    wanted: bool
    cost: int


class Misfit(NamedTuple):
    """An item that fails its test. To pass, it needs all that some option lists. A `filler` stands under a repeat."""

    item: Item
    test: p.Test
    options: "tuple[Option, ...]"
    pinned: bool
    filler: bool
    cost: int


class Intruder(NamedTuple):
    """An item for which the pattern has no place."""

    item: Item
    cost: int = CATEGORY


class Absent(NamedTuple):
    """The pattern has a place before the word `at` for which there is no item."""

    test: p.Test
    at: int
    cost: int


class Unlisted(NamedTuple):
    """Words that are no entry of a list."""

    entries: p.Entries
    start: int
    end: int
    cost: int = ENTRY


class Buried(NamedTuple):
    """The rule would have to look into a phrase, or at an item that its level ignores."""

    item: Item
    word: int
    ignored: bool
    cost: int


class OtherHead(NamedTuple):
    """A captured phrase has this word, but relations go to its head."""

    item: Item
    word: int
    cost: int


class Outside(NamedTuple):
    """The rule looks only inside a phrase that lacks this word. It would look into any that passes the `test`."""

    item: Item
    word: int
    test: p.Test | None
    cost: int = CATEGORY


class Unscanned(NamedTuple):
    """The level runs inside phrases, and the words are in none of those."""

    level: Level
    word: int
    cost: int = CATEGORY


class Unfit(NamedTuple):
    """Some words fail the other side of `&` or `-`."""

    pattern: p.Pattern
    start: int
    end: int
    cost: int = WORDING


class Excepted(NamedTuple):
    context: Context
    cost: int = SMALL


class Clash(NamedTuple):
    """The items of an `if agree`, each with the readings that its test lets through."""

    features: tuple[str, ...]
    items: tuple[tuple[Item, tuple[int, ...]], ...]
    cost: int = SMALL


Obstacle: TypeAlias = (
    Unmet | Misfit | Intruder | Absent | Unlisted | Buried | OtherHead | Outside | Unscanned | Unfit | Excepted | Clash
)
Option: TypeAlias = tuple[Obstacle, ...]


def cost_of(option: Option) -> int:
    return sum(obstacle.cost for obstacle in option)
