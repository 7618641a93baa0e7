"""What a contextual test asks of a word and of the rows on either side of it, and how a position lays that out."""

from collections.abc import Iterable
from typing import NamedTuple

from chunkwright.language.cg3_import import expressions as e
from chunkwright.language.cg3_import.expressions import ItemText


def in_row(pieces: Iterable[str], rightwards: bool) -> str:
    return " ".join(list(pieces)[:: 1 if rightwards else -1])


def gap(count: int) -> list[str]:
    return ["."] * count if count < 4 else [f".{{{count}}}"]


def run(passable: ItemText | None) -> list[str]:
    return [f"{passable.within(e.NOT)}*"] if passable else []


class Outlook(NamedTuple):
    """A context on one side. Its `pieces` lead outwards from the word."""

    after: bool
    pieces: tuple[str, ...]
    negated: bool = False

    @property
    def sides(self) -> str:
        return in_row(["_", *self.pieces], self.after)

    @property
    def test(self) -> ItemText:
        test = ItemText(f"({self.sides})", whole=True)
        return e.negation(test) if self.negated else test


class Demands(NamedTuple):
    """What a chain of tests asks of the word at which it starts."""

    here: ItemText = e.ANY
    outlooks: tuple[Outlook, ...] = ()

    @property
    def test(self) -> ItemText:
        return e.both([self.here, *(outlook.test for outlook in self.outlooks)])

    def negation(self) -> "Demands":
        if self.here == e.ANY and len(self.outlooks) == 1:
            return Demands(outlooks=(self.outlooks[0]._replace(negated=not self.outlooks[0].negated),))
        return Demands(e.negation(self.test))


def one_of(options: list[Demands]) -> Demands:
    return options[0] if len(options) == 1 else Demands(e.either(option.test for option in options))


def at(offset: int, word: ItemText, link: Demands, passable: ItemText | None = None) -> Demands:
    """The word stands so far away, or after a run of `passable` ones that starts there."""
    if not offset:
        return Demands(e.both([e.quantified("some", word), link.here]), link.outlooks)
    after, onward = offset > 0, list[str]()
    if len(link.outlooks) == 1 and link.outlooks[0].after == after and not link.outlooks[0].negated:
        onward, link = list(link.outlooks[0].pieces), Demands(link.here)
    pieces = (*gap(abs(offset) - 1), *run(passable), e.both([word, link.test]).within(e.NOT), *onward)
    return Demands(outlooks=(Outlook(after, pieces),))
