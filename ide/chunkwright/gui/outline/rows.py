"""The outline as a flat list, of which only the rows in view are ever drawn."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from chunkwright.gui.workspace.names import Names
from chunkwright.language.patterns import fold


class Entry(NamedTuple):
    """`kind` is `file`, `group`, or that of a symbol. `members` are the rows under it."""

    kind: str
    name: str
    file: str
    depth: int
    members: tuple["Entry", ...] = ()

    @property
    def key(self) -> tuple[str, str, str]:
        return self.kind, self.name, self.file

    def matches(self, text: str) -> bool:
        return self.kind not in ("file", "group") and fold(text, "ia") in fold(self.name, "ia")


def outline(names: Names, main: str) -> list[Entry]:
    files = dict.fromkeys([main, *names.checked.files])
    return [Entry("file", Path(file).name, file, 0, tuple(_contents(names, file))) for file in files]


def _contents(names: Names, file: str) -> Iterator[Entry]:
    defined = names.statements(file)
    if patterns := [Entry(it.kind, it.name, file, 2) for it in defined if it.kind in ("define", "list")]:
        yield Entry("group", "Definitions", file, 1, tuple(patterns))
    levels: list[tuple[str, list[Entry]]] = [("", [])]
    for symbol in defined:
        if symbol.kind == "level":
            levels.append((symbol.name, []))
        elif symbol.kind == "rule":
            levels[-1][1].append(Entry("rule", symbol.name, file, 2))
    yield from levels[0][1]
    yield from (Entry("level", name, file, 1, tuple(rules)) for name, rules in levels[1:])


def is_open(entry: Entry, toggled: Collection[tuple[str, str, str]]) -> bool:
    return (entry.kind != "group") != (entry.key in toggled)


def flattened(entries: Collection[Entry], toggled: Collection[tuple[str, str, str]]) -> Iterator[Entry]:
    for entry in entries:
        yield entry
        if entry.members and is_open(entry, toggled):
            yield from flattened(entry.members, toggled)


def filtered(entries: Collection[Entry], text: str) -> Iterator[Entry]:
    """The entries whose names hold the text, under their files and levels. A level that does has all its rules."""
    for entry in entries:
        inner = list(entry.members if entry.kind == "level" and entry.matches(text) else filtered(entry.members, text))
        if inner or entry.matches(text):
            yield from (entry, *inner)
