"""Parses a text a few lines at a time, so that after an edit only the changed lines are parsed again."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from chunkwright.language.syntax.parser import Parser
from chunkwright.language.syntax.tree import Statement, StatementError

_LIKELY_END = re.compile(r";[ \t]*(?:#[^\n]*)?\n")
_LEAD = ";\n"
"""Stands for all that comes before a passage."""


class Passage(NamedTuple):
    """Whole lines, parsed. Unless it is `closed`, its last statement may go on in the lines that follow."""

    statements: list[Statement]
    mistakes: list[StatementError]
    closed: bool


def parsed(text: str) -> Passage:
    parser = Parser(text)
    statements = parser.statements()
    closed = not statements or (not statements[-1].broken and parser.peek(-1).text == ";")
    return Passage(statements, [mistake.with_traceback(None) for mistake in parser.mistakes], closed)


class Passages:
    """Remembers the passages of this version of a grammar and of the one before."""

    def __init__(self) -> None:
        self._known: dict[str, Passage] = {}
        self._earlier: dict[str, Passage] = {}

    def next_version(self) -> None:
        self._earlier, self._known = self._known, {}

    def of(self, text: str) -> Iterator[tuple[int, Passage]]:
        """Each passage, after what must be added to its offsets to give those of the text."""
        ends = [*(found.end() for found in _LIKELY_END.finditer(text)), len(text)]
        start, at, step, last = 0, 0, 1, len(ends) - 1
        while start < len(text):
            lead = _LEAD if start else ""
            lines = lead + text[start : ends[at]]
            passage = self._known[lines] = self._known.get(lines) or self._earlier.get(lines) or parsed(lines)
            if passage.closed or at == last:
                yield start - len(lead), passage
                start, at, step = ends[at], at + 1, 1
            else:
                at, step = min(at + step, last), 2 * step
