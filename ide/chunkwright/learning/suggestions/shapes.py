"""Simple patterns of categories: finding them in a row, and growing one to fit the phrases that a grammar missed.

A shape is grown by hill climbing, which tries thousands of them, too many to compile for the engine. So `find` runs a
shape's automaton from all places at once, with its states as the bits of a number: the shift-and method (Baeza-Yates
and Gonnet, "A new approach to text searching", 1992), with optional and repeated steps.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chunkwright.model.words import Ints

MOST_STEPS = 7
LONGEST_MATCH = 30
_COMMON = 0.97


class ShapeElement(NamedTuple):
    """One item of a pattern: any of these categories, with `?`, `+`, both (`*`) or neither."""

    categories: frozenset[int]
    optional: bool = False
    repeated: bool = False


Shape = tuple[ShapeElement, ...]


def shape_of(categories: Sequence[int]) -> Shape:
    """Just this row of categories, with a run of one category as a repeat."""
    runs = [(value, len(list(run))) for value, run in itertools.groupby(categories)]
    return tuple(ShapeElement(frozenset([value]), repeated=count > 1) for value, count in runs)


def size(shape: Shape) -> int:
    """A further step is harder to read than a further category."""
    return sum(1 + len(step.categories) + step.repeated for step in shape)


def find(shape: Shape, categories: Ints) -> tuple[Ints, Ints]:
    """The longest match at each place, leaving out those that start inside another: first items and ends."""
    accepting = 1 << len(shape)
    fits = np.zeros(max(int(categories.max()), *(max(step.categories) for step in shape)) + 1, np.int16)
    skipping = np.arange(2 * accepting, dtype=np.int16)
    for index, step in enumerate(shape):
        fits[list(step.categories)] |= 1 << index
        if step.optional:
            skipping |= (skipping & 1 << index) << 1
    taken = np.arange(accepting, dtype=np.int16)
    following = skipping[taken << 1 | taken & sum(step.repeated << index for index, step in enumerate(shape))]
    first = np.flatnonzero((fits & skipping[1]).astype(np.bool_)[categories]).astype(np.int32)
    end, alive, states = first.copy(), np.arange(len(first)), skipping[1]
    for length in range(1, LONGEST_MATCH + 1):
        states = following[states & fits[categories[first[alive] + length - 1]]]
        done = alive[states >= accepting]
        end[done] = first[done] + length
        going = states & accepting - 1 > 0
        alive, states = alive[going], states[going]
        if not len(alive):
            break
    first, end = first[end > first], end[end > first]
    free = first >= np.maximum.accumulate(np.concatenate(([0], end)))[:-1]
    return first[free], end[free]


def outline(examples: Sequence[Sequence[int]]) -> Shape:
    """`FIRST? MIDDLE* LAST`, with the categories that are common at each place in the examples."""
    first = _common(Counter(example[0] for example in examples if len(example) > 1))
    middle = _common(Counter(value for example in examples for value in example[1:-1]))
    last = _common(Counter(example[-1] for example in examples))
    return tuple(
        step
        for step in (ShapeElement(first, True), ShapeElement(middle, True, True), ShapeElement(last))
        if step.categories
    )


def _common(counts: Counter[int]) -> frozenset[int]:
    values, totals = zip(*counts.most_common(), strict=True) if counts else ((), ())
    return frozenset(values[: int(np.searchsorted(np.cumsum(totals), _COMMON * counts.total())) + 1])


def grow(shape: Shape, categories: Sequence[int], merit: Callable[[Shape], float]) -> Shape:
    """Climbs by small changes, with these categories to draw on, until none raises the merit."""
    best = merit(shape)
    for _ in range(3):
        start = shape
        for value in [None, *categories]:
            while True:
                options = [(merit(option), option) for option in _changes(shape, value) if _sound(option)]
                top, option = max(options, key=lambda pair: pair[0], default=(best, shape))
                if top <= best:
                    break
                best, shape = top, option
        if shape == start:
            break
    return shape


def _sound(shape: Shape) -> bool:
    return len(shape) <= MOST_STEPS and not all(step.optional for step in shape)


def _changes(shape: Shape, value: int | None) -> Iterator[Shape]:
    """The changes that add or take away one category or, for None, alter a repeat."""
    for index, step in enumerate(shape):
        if value is None:
            variants = [step._replace(optional=not step.optional), step._replace(repeated=not step.repeated)]
        else:
            variants = [step._replace(categories=step.categories ^ {value})]
        for variant in variants:
            yield (*shape[:index], *([variant] if variant.categories else []), *shape[index + 1 :])
    if value is not None:
        for index in range(len(shape) + 1):
            yield (*shape[:index], ShapeElement(frozenset([value]), True), *shape[index:])
