"""What a row must have for a pattern to match in it, so that a scan can pass over the rows that lack it.

A need is a set of categories and of tests on texts, of which some item must have one. It is a mask, in which several
categories may share a bit. In a summary, so may tests.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_

Needs = tuple[int, ...]
"""The rarest first, as far as that can be guessed."""
TEXT_SHIFT = 64
_TAGS = (1 << TEXT_SHIFT) - 1
SUMMARY_BITS = 62
COMMON = 1 << SUMMARY_BITS
"""Stands for no category, and puts a need after those on forms and lemmas."""
_MOST = 6


def all_of(parts: Iterable[Needs]) -> Needs:
    needs = {need for part in parts for need in part}
    return tuple(sorted(needs, key=_rarity)[:_MOST])


def _rarity(need: int) -> tuple[int, int, int]:
    return (need & _TAGS).bit_count(), need.bit_count(), -need


def any_of(parts: Sequence[Needs]) -> Needs:
    if len(parts) == 1 or not all(parts):
        return parts[0] if len(parts) == 1 else ()
    return all_of([(reduce(or_, [part[place] for part in parts], 0),) for place in (0, -1)])


def summary(tests: int) -> int:
    folded = 0
    while tests:
        folded, tests = folded | tests & COMMON - 1, tests >> SUMMARY_BITS
    return folded


def cells(needs: Needs) -> list[int]:
    return [half for need in needs for half in (need & COMMON - 1, summary(need >> TEXT_SHIFT))]


def prefilter(needs: Needs, of_ambiguous: Needs) -> list[int]:
    """In the form that `run.prefilter` reads, without the needs that a category can meet."""
    found: list[int] = []
    for need in sorted({*needs, *of_ambiguous}, key=_rarity):
        tests, own = 0 if need & COMMON - 1 else need >> TEXT_SHIFT, []
        while tests:
            cell = (tests.bit_length() - 1) // 64
            mask, tests = tests >> 64 * cell, tests & (1 << 64 * cell) - 1
            own += [2 * cell + (need in of_ambiguous), mask - (mask >> 63 << 64)]
        found += [len(own), *own] * bool(own)
    return found
