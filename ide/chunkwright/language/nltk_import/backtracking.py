"""Finds rows on which a backtracking matcher's first match is not the longest, or shows that there are none.

A thread is what is left to match. Threads kept in the order in which a backtracking matcher would try them tell
its result, and kept by the length of their match they tell ours. There are finitely many such pairs of lists, so
a breadth-first search through them finds a shortest row on which the two differ.

Threads in order of priority are Pike's way to simulate backtracking: see Cox, "Regular expression matching: the virtual
machine approach", 2009.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from chunkwright.language.nltk_import.expressions import (
    Alternation,
    Concatenation,
    Expression,
    Quantified,
    RegexAnchor,
    RegexAtom,
)

_MOST_STEPS = 200_000


class TooIntricate(Exception):
    """The search went past its limit."""


@dataclass(frozen=True, slots=True)
class _Again:
    """The end of one turn of a repeat. A turn that took nothing is the last."""

    rest: Quantified
    took_nothing: bool = True


@dataclass(frozen=True, slots=True)
class _End:
    """The end of the match proper. What follows is only looked at."""


Rest: TypeAlias = tuple[Expression | _Again | _End, ...]
_Thread: TypeAlias = tuple[Rest, int]
"""What is left, and where the match proper ended, or `_OPEN`."""
_OPEN = 1 << 30


class Stepper:
    """Moves threads on, and counts the work."""

    def __init__(self) -> None:
        self._steps = 0

    def expand(self, threads: Iterable[_Thread], at: int = 1, at_end: bool = False) -> list[_Thread]:
        """The threads, in order, once each is finished or stands before an atom."""
        stack, seen, found = list(threads)[::-1], set(), []
        while stack:
            rest, end = thread = stack.pop()
            self._steps += 1 + len(rest) // 16
            if self._steps > _MOST_STEPS:
                raise TooIntricate
            if thread in seen:
                continue
            seen.add(thread)
            if not rest or isinstance(rest[0], RegexAtom):
                found.append(thread)
            elif isinstance(rest[0], _End):
                stack.append((rest[1:], at))
            else:
                stack += [((*way, *rest[1:]), end) for way in reversed(_ways(rest[0], at == 0, at_end))]
        return found

    def advance(self, threads: list[_Thread], matches: Callable[[str], object]) -> Iterator[_Thread]:
        """The expanded threads that take one more atom."""
        self._steps += len(threads) // 4
        for rest, end in threads:
            if rest and isinstance(rest[0], RegexAtom) and matches(rest[0].regex):
                yield tuple([_Again(node.rest, False) if isinstance(node, _Again) else node for node in rest[1:]]), end
            elif not rest and end != _OPEN:
                yield rest, end

    def start(self, node: Expression) -> list[_Thread]:
        return self.expand([((node,), _OPEN)])


def _ways(node: Expression | _Again, at_start: bool, at_end: bool) -> list[Rest]:
    match node:
        case Concatenation(parts):
            return [parts]
        case Alternation(parts):
            return [(part,) for part in parts]
        case RegexAnchor(end):
            return [()] if (at_end if end else at_start) else []
        case _Again(rest, took_nothing):
            return [()] if took_nothing else [(rest,)]
        case Quantified(body, least, most, lazy) if most != 0:
            rest = Quantified(body, max(least - 1, 0), most and most - 1, lazy)
            if least:
                return [(body, rest)]
            return [(), (body, _Again(rest))] if lazy else [(body, _Again(rest)), ()]
    return [()]


class MatchDifference(NamedTuple):
    """On `tags` the first match has `first` items, and the longest `longest`."""

    tags: tuple[str, ...]
    first: int
    longest: int


def first_difference(
    pattern: Expression, ahead: Expression, tags: Mapping[str, frozenset[str]], empty_counts: bool = False
) -> MatchDifference | None:
    """`tags` has one tag of each kind, with the atoms that it matches. `ahead` must match after the pattern.

    Unless `empty_counts`, a match of nothing is passed over for the next.
    """
    stepper = Stepper()
    start: list[_Thread] = [((pattern, _End(), ahead), _OPEN)]
    queue: deque[tuple[tuple[str, ...], int, list[_Thread], list[_Thread]]]
    queue = deque(((), origin, start, start) for origin in (1, 0))  # In the middle of a sentence, or at its start.
    seen = set()
    while queue:
        row, origin, by_order, by_length = queue.popleft()
        for at_end in (True, False):
            first, longest = (
                [thread for thread in stepper.expand(threads, origin + len(row), at_end)
                 if empty_counts or thread[1] != origin]
                for threads in (by_order, by_length)
            )  # fmt: skip
            first, longest = _pruned(first), _pruned(sorted(longest, key=lambda thread: -thread[1]))
            if first and not first[-1][0] and first[-1][1] != longest[-1][1]:
                return MatchDifference(row, first[-1][1] - origin, longest[-1][1] - origin)
        ranks = {end: rank for rank, end in enumerate(sorted({_OPEN, *(end for _, end in first + longest)})[::-1])}
        state = tuple(tuple((rest, ranks[end]) for rest, end in threads) for threads in (first, longest))
        if state not in seen:
            seen.add(state)
            for tag, matched in tags.items():
                by_order, by_length = (list(stepper.advance(t, matched.__contains__)) for t in (first, longest))
                if by_length:
                    queue.append(((*row, tag), origin, by_order, by_length))
    return None


def _pruned(threads: list[_Thread]) -> list[_Thread]:
    """Without the threads that cannot win: those after a finished one, or after one with the same future."""
    kept: dict[Rest, int] = {}
    for rest, end in threads:
        kept.setdefault(rest, end)
        if not rest:
            break
    return list(kept.items())
