"""The errors and warnings of the grammar, from all their sources, kept in place while the text is edited."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from chunkwright.gui.workspace.documents import key_of
from chunkwright.gui.workspace.edits import change_between
from chunkwright.model.errors import Diagnostic

MOST = 300


class Problems:
    def __init__(self) -> None:
        self._by_source: dict[str, list[Diagnostic]] = {}

    def report(self, source: str, found: Iterable[Diagnostic]) -> bool:
        """Replaces what this source said before, and tells whether that is news."""
        resolved = cache(lambda file: file and key_of(file))
        errors_first = sorted(found, key=lambda it: it.severity)[:MOST]
        problems = [replace(it, span=replace(it.span, file=resolved(it.span.file))) for it in errors_first]
        before, self._by_source[source] = self._by_source.get(source, []), problems
        return problems != before

    def follow_edit(self, file: str, old: str, new: str) -> None:
        """Moves the problems after an edit, and drops those that it touched."""
        change = change_between(old, new)
        for problems in self._by_source.values():
            problems[:] = [
                it
                if it.span.file != file or it.span.end < change.start
                else replace(it, span=change.moved_span(it.span, new))
                for it in problems
                if it.span.file != file or not change.touches(it.span)
            ]

    def listed(self) -> list[Diagnostic]:
        """Errors first."""
        distinct = {(it.span, it.message): it for problems in self._by_source.values() for it in problems}
        return sorted(distinct.values(), key=lambda it: (it.severity, it.span.file, it.span.start))
