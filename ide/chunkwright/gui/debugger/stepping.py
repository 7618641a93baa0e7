"""The order of the moments in a trace, and what to call each."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Literal

from chunkwright.gui.widgets.plain import counted
from chunkwright.gui.workspace.state import Position
from chunkwright.model.trace import Step, Trace

Unit = Literal["level", "match", "item"]
INPUT = Position(-1)


def order(position: Position | None) -> tuple[float, float, float]:
    """A match comes after its items, a level after its matches, and the result last."""
    if position is None:
        return math.inf, 0, 0
    match, item = (math.inf if part is None else part for part in (position.match, position.item))
    return position.level, match, item


def matches(trace: Trace) -> Iterator[tuple[Position, Step]]:
    for number, level in enumerate(trace.levels):
        for match, step in enumerate(level.steps):
            yield Position(number, match), step


def steps_done(trace: Trace, position: Position | None) -> int:
    """How many of `trace.steps` have acted."""
    if position is None:
        return len(trace.steps)
    if position.match is None:
        return sum(len(level.steps) for level in trace.levels[: position.level + 1])
    return sum(len(level.steps) for level in trace.levels[: position.level]) + position.match + (position.item is None)


@lru_cache(maxsize=3)
def stops(trace: Trace, unit: Unit) -> list[Position | None]:
    """From the input to the result."""
    between: list[Position] = []
    if unit == "level":
        between = [Position(number) for number in range(len(trace.levels) - 1)]
    else:
        for position, step in matches(trace):
            items = range(len(step.items) if unit == "item" else 0)
            between += [*(Position(position.level, position.match, item) for item in items), position]
    return [INPUT, *between, None]


def stepped(trace: Trace, position: Position | None, unit: Unit, forwards: bool) -> Position | None:
    """A step forwards from the result starts again."""
    if position == Position(len(trace.levels) - 1) and unit == "level":
        position = None
    every, here = stops(trace, unit), order(position)
    if not forwards:
        return every[max(0, bisect_left(every, here, key=order) - 1)]
    if position is None:
        return every[unit != "level"]
    return every[bisect_right(every, here, key=order)]


def breakpoint_in(trace: Trace, rules: Collection[str], after: Position | None, forwards: bool) -> Position | None:
    """The nearest match of one of the rules. With no position, the sentence's first or last."""
    hits = [position for position, step in matches(trace) if step.rule in rules]
    if after is not None:
        hits = [hit for hit in hits if hit != after and (order(hit) > order(after)) == forwards]
    return hits[0 if forwards else -1] if hits else None


def describe(trace: Trace, position: Position | None) -> str:
    if position is None:
        return f"result · {counted(len(trace.steps), 'match', 'matches')}"
    if position.level < 0:
        return "input"
    level = trace.levels[position.level]
    if position.match is None:
        return f"after {level.name} · {counted(len(level.steps), 'match', 'matches')}"
    step = level.steps[position.match]
    return f"{level.name} · {step.rule} · match {position.match + 1} of {len(level.steps)}"
