"""The difference between two versions of a text, and where a place in the old one is now."""

from dataclasses import replace
from difflib import SequenceMatcher
from typing import Literal, NamedTuple

from chunkwright.model.errors import Span


class Change(NamedTuple):
    """`old[start:old_end]` became `new[start:new_end]`."""

    start: int
    old_end: int
    new_end: int

    def moved(self, offset: int) -> int:
        if offset >= self.old_end:
            return offset + self.new_end - self.old_end
        return min(offset, self.new_end)

    def touches(self, span: Span) -> bool:
        return span.start <= self.old_end and self.start <= span.end and self.start < max(self.old_end, self.new_end)

    def moved_span(self, span: Span, new: str) -> Span:
        start, end = self.moved(span.start), self.moved(span.end)
        line, column = new.count("\n", 0, start) + 1, start - new.rfind("\n", 0, start)
        return replace(span, line=line, column=column, start=start, end=end)


def change_between(old: str, new: str) -> Change:
    start = _shared(old, new)
    kept = _shared(old[start:][::-1], new[start:][::-1])
    return Change(start, len(old) - kept, len(new) - kept)


def _shared(one: str, other: str) -> int:
    low, high = 0, min(len(one), len(other))
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if one[low:middle] == other[low:middle] else (low, middle - 1)
    return low


def changed_lines(old: str, new: str) -> dict[int, Literal["changed", "cut above"]]:
    """The lines of `new`, counted from 0, that differ from `old`, and those above which lines are gone."""
    before, after = old.split("\n"), new.split("\n")
    marks: dict[int, Literal["changed", "cut above"]] = {}
    for kind, _, _, start, end in SequenceMatcher(None, before, after).get_opcodes() if old != new else ():
        if kind == "delete":
            marks[min(start, len(after) - 1)] = "cut above"
        elif kind != "equal":
            marks |= dict.fromkeys(range(start, end), "changed")
    return marks
