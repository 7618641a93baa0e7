"""Where each name is defined and used, for the editor's outline, navigation and renaming."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from operator import itemgetter
from typing import Literal, NamedTuple

from chunkwright.model.errors import Span

SymbolKind = Literal[
    "level", "rule", "define", "list", "label", "relation", "capture", "field", "template", "slot", "frames", "include",
    "parameter",
]  # fmt: skip
DECLARED = frozenset(("define", "list", "slot", "frames"))


class Symbol(NamedTuple):
    """One occurrence of a name. `span` covers the name as typed, quotes included, and `statement` all of its statement.

    A `label` is any category: a definition where an action makes it, a use where a pattern tests it, input tags too.
    `scope` is, for a capture or a parameter, the name of its rule or definition.
    An unnamed rule has an empty span at its start. The name of an `include` is the resolved path of any file that a
    statement reads.
    """

    kind: SymbolKind
    name: str
    span: Span
    is_definition: bool
    scope: str
    statement: Span


Naming = tuple[SymbolKind, str, bool]
"""A symbol's kind and name, and whether it is a definition."""


def mover(origin: Span, to: Span) -> Callable[[Span], Span]:
    """Gives the new place of a span in a statement that has moved from `origin`."""
    file, lines, shift = to.file, to.line - origin.line, to.start - origin.start
    return lambda span: Span(file, span.line + lines, span.column, span.start + shift, span.end + shift)


class MovableSymbols:
    """Those of one statement, which stood at `origin`."""

    __slots__ = ("_origin", "_symbols", "defined", "kinds", "namings", "used")

    def __init__(self, symbols: list[Symbol], origin: Span) -> None:
        self._symbols, self._origin = symbols, origin
        self.kinds = {symbol.kind for symbol in symbols}
        self.namings: dict[Naming, None] = {(it.kind, it.name, it.is_definition): None for it in symbols}
        self.defined = [(kind, name) for kind, name, defines in self.namings if defines]
        self.used = [(kind, name) for kind, name, defines in self.namings if kind in DECLARED and not defines]

    def at(self, statement: Span, owner: str) -> list[Symbol]:
        moved = mover(self._origin, statement)
        return [
            Symbol(kind, name, moved(span), defines, scope and owner, statement)
            for kind, name, span, defines, scope, _ in self._symbols
        ]


class Symbols:
    """All of a grammar's, in order. Those that an earlier check found are given their places only when asked for.

    `noted` has the others. `namings` tells what there is, in the order in which it first comes.
    """

    def __init__(self) -> None:
        self.noted: list[Symbol] = []
        self.namings: dict[Naming, None] = {}
        self._reused: list[tuple[int, MovableSymbols, Span, str]] = []

    def append(self, symbol: Symbol) -> None:
        self.noted.append(symbol)
        self.namings[symbol.kind, symbol.name, symbol.is_definition] = None

    def reuse(self, symbols: MovableSymbols, statement: Span, owner: str) -> None:
        self._reused.append((len(self.noted), symbols, statement, owner))
        self.namings.update(symbols.namings)

    def __iter__(self) -> Iterator[Symbol]:
        return self._merged(self._reused)

    def of(self, kind: str) -> list[Symbol]:
        if all(own != kind for own, _, _ in self.namings):
            return []
        return [it for it in self._merged(it for it in self._reused if kind in it[1].kinds) if it.kind == kind]

    def first_definitions(self, kind: str) -> dict[str, Symbol]:
        """By name. Of the reused statements, only those that are the first to define a name are placed."""
        firsts: dict[str, tuple[int, MovableSymbols, Span, str]] = {}
        for reused in self._reused:
            for own, name in reused[1].defined:
                if own == kind:
                    firsts.setdefault(name, reused)
        found: dict[str, Symbol] = {}
        for symbol in self._merged({id(it): it for it in firsts.values()}.values()):
            if symbol.is_definition and symbol.kind == kind:
                found.setdefault(symbol.name, symbol)
        return found

    def around(self, offset: int) -> Iterator[Symbol]:
        """At least those of the statements that have this offset, in any file."""
        return self._merged(it for it in self._reused if it[2].start <= offset <= it[2].end)

    def defined(self, kind: SymbolKind) -> list[str]:
        return [name for own, name, defines in self.namings if defines and own == kind]

    def users(self) -> dict[tuple[str, str], tuple[Span, ...]]:
        """By the kind and name of what is `DECLARED`, the statements that use it."""
        uses = [(at - 1, symbols.used, statement) for at, symbols, statement, _ in self._reused]
        uses += [
            (at, [(it.kind, it.name)], it.statement)
            for at, it in enumerate(self.noted)
            if it.kind in DECLARED and not it.is_definition
        ]
        found = defaultdict[tuple[str, str], dict[int, Span]](dict)
        for _, used, statement in sorted(uses, key=itemgetter(0)):
            for key in used:
                found[key][id(statement)] = statement
        return {key: tuple(statements.values()) for key, statements in found.items()}

    def _merged(self, reused: Iterable[tuple[int, MovableSymbols, Span, str]]) -> Iterator[Symbol]:
        done = 0
        for place, symbols, statement, owner in reused:
            yield from self.noted[done:place]
            yield from symbols.at(statement, owner)
            done = place
        yield from self.noted[done:]
