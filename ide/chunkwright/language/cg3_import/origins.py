"""Chains with the mark `O`, which go out from a word and turn back, but may not reach that word again.

A context cannot tell one word from another. So the way back is a second pattern for the stretch of the way out.
"""

from collections.abc import Sequence
from typing import NamedTuple

from chunkwright.language.cg3_import import expressions as e
from chunkwright.language.cg3_import.demands import Demands, Outlook, gap, in_row, run
from chunkwright.language.cg3_import.expressions import ItemText
from chunkwright.language.cg3_import.tree import CgTest


class Leg(NamedTuple):
    """One test of a chain. `loose` is its set, and `word` what it asks of a word. A scan has `passable` words.

    `unfenced` is the chain from here on, as it would be without the mark.
    """

    test: CgTest
    offset: int
    loose: ItemText
    word: ItemText
    passable: ItemText | None
    unfenced: ItemText


class Unfenceable(Exception):
    pass


def fenced(legs: Sequence[Leg]) -> Demands:
    after, pieces = legs[0].offset > 0, list[str]()
    while _turns_back(legs, after) and legs[0].offset and (legs[0].offset > 0) == after:
        leg, *legs = legs
        if leg.test.inverted or (leg.test.negated and pieces):
            raise Unfenceable
        word = _item(leg.word)
        while _turns_back(legs, after) and not (legs[0].offset or legs[0].passable or legs[0].test.negated):
            word, legs = e.both([word, _item(legs[0].word)]), legs[1:]
        pieces += [*gap(abs(leg.offset) - 1), *run(leg.passable), word.within(e.NOT)]
    if not pieces:
        raise Unfenceable
    return Demands(outlooks=(Outlook(after, (f"({in_row(pieces, after)} & {_way_back(legs, after)})",)),))


def _item(word: ItemText) -> ItemText:
    """Each pattern chooses its own reading."""
    return e.quantified("some", word)


def _turns_back(legs: Sequence[Leg], after: bool) -> bool:
    return any((leg.offset < 0 if after else leg.offset > 0) or (leg.passable and not leg.offset) for leg in legs)


def _way_back(legs: Sequence[Leg], after: bool) -> str:
    """The stretches, from the origin's neighbour to the present word, in which the rest of the chain holds."""

    def row(*pieces: str) -> str:
        return f"({in_row(pieces, not after)})"

    if not _turns_back(legs, after):
        return row(legs[0].unfenced.within(e.NOT), ".*") if legs else ".+"
    leg, distance = legs[0], abs(legs[0].offset)
    if (leg.offset and (leg.offset > 0) == after) or (leg.passable and not distance):
        raise Unfenceable
    if leg.test.inverted and distance and (leg.passable or not legs[1:]):
        if legs[1:] or not leg.test.position or leg.test.position.stars > 1:
            raise Unfenceable
        passable, failing = leg.passable, _item(leg.loose)
        if leg.test.position.careful:
            passable, failing = passable and e.both([e.quantified("no", leg.loose), passable]), e.negation(leg.word)
        stretches = f"(.+ - {row(*gap(distance), *run(passable), failing.within(e.NOT), '.*')})"
    else:
        there = row(_item(leg.word).within(e.NOT), ".*")
        there = f"({there} & {_way_back(legs[1:], after)})" if legs[1:] else there
        stretches = row(*gap(distance), *run(leg.passable), there) if distance else there
    stretches = f"(.+ - {stretches})" if leg.test.negated else stretches
    if (short := distance - 1) > 0:  # The step leaps over the origin.
        leaping = row(leg.unfenced.within(e.NOT), *[f".{{0,{short - 1}}}"] * (short > 1))
        return f"(({stretches} - .{{1,{short}}}) | {leaping})"
    return stretches
