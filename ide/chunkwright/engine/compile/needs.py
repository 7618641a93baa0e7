"""What a row must have for a pattern to match in it, so that a scan can pass over the rows that lack it.

A need is a set of categories and of tests on texts, of which some item must have one. It is a mask, in which several
categories or tests may share a bit.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_

Needs = tuple[int, ...]
"""The rarest first, as far as that can be guessed."""
TEXT_SHIFT = 64
_TAGS = (1 << TEXT_SHIFT) - 1
_MOST = 6


def all_of(parts: Iterable[Needs]) -> Needs:
    needs = {need for part in parts for need in part}
    return tuple(sorted(needs, key=lambda need: ((need & _TAGS).bit_count(), need.bit_count(), -need))[:_MOST])


def any_of(parts: Sequence[Needs]) -> Needs:
    if len(parts) == 1 or not all(parts):
        return parts[0] if len(parts) == 1 else ()
    return all_of([(reduce(or_, [part[place] for part in parts], 0),) for place in (0, -1)])


def cells(needs: Needs) -> list[int]:
    return [half for need in needs for half in (need & _TAGS, need >> TEXT_SHIFT)]
