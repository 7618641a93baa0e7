"""Where the last good grammar's rules stand in one file's text as it is now."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from chunkwright.gui.workspace.documents import OpenDocument
from chunkwright.gui.workspace.edits import Change, change_between
from chunkwright.gui.workspace.state import Compiled
from chunkwright.language.rules import Rule


class PlacedRule(NamedTuple):
    name: str
    start: int
    end: int


class RuleMap:
    def __init__(self, compiled: Compiled | None, document: OpenDocument) -> None:
        self._rules = compiled.rules_by_file.get(document.file, []) if compiled else []
        self._starting: dict[int, str | None] = {}
        self._change = change_between(compiled.text_of(document), document.text) if compiled else Change(0, 0, 0)

    def within(self, start: int, end: int) -> Iterator[PlacedRule]:
        """The rules that have some part in this stretch, except those whose beginning has since been rewritten."""
        for at in range(bisect_left(self._rules, start, key=self._end), len(self._rules)):
            if self._start(rule := self._rules[at]) > end:
                return
            if not self._change.start < rule.span.start < self._change.old_end and self._start(rule) < self._end(rule):
                yield PlacedRule(rule.name, self._start(rule), self._end(rule))

    def starting(self, start: int, end: int) -> str | None:
        """The first rule that starts on a line."""
        if start not in self._starting:
            self._starting[start] = next((rule.name for rule in self.within(start, end) if rule.start >= start), None)
        return self._starting[start]

    def _start(self, rule: Rule) -> int:
        return self._change.moved(rule.span.start)

    def _end(self, rule: Rule) -> int:
        return self._change.moved(rule.span.end - 1) + 1
