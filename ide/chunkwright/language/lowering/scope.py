"""What is known so far while a grammar is checked: its names, its messages, and the statement in hand."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Literal

from chunkwright.language.lowering.symbols import DECLARED, Symbol, SymbolKind, Symbols
from chunkwright.language.patterns import Always, Category, Entries, Names, One, OneOf, Pattern, Test, walk
from chunkwright.language.rules import Declared, Mention
from chunkwright.language.syntax.lexer import Token
from chunkwright.language.syntax.tree import Node, StatementError
from chunkwright.language.tables.frames import Frames
from chunkwright.language.tables.lists import WordList
from chunkwright.language.typos import closest, hinted
from chunkwright.model.errors import Diagnostic, Span
from chunkwright.model.sentences import RelationType


class LineIndex:
    """Turns offsets in one file into lines and columns. `shift` is added to them first."""

    def __init__(self, file: str, text: str) -> None:
        self.file, self.shift = file, 0
        self._starts = [0, *accumulate([len(line) + 1 for line in text.split("\n")[:-1]])]

    def span(self, start: int, end: int) -> Span:
        start, end = start + self.shift, end + self.shift
        line = bisect_right(self._starts, start)
        return Span(self.file, line, start - self._starts[line - 1] + 1, start, end)


@dataclass(frozen=True, slots=True, eq=False)
class Macro:
    """A definition with parameters. Its body is lowered at each use, with the names that it knew where it stands."""

    parameters: tuple[str, ...]
    body: Node
    scope: "Scope"


@dataclass(slots=True)
class Definition:
    """A `define` or a `list`. `size`, `depth`, `captures` and `tags` count all that it expands to."""

    pattern: Pattern
    span: Span
    size: int = 1
    depth: int = 1
    captures: tuple[str, ...] = ()
    tags: frozenset[str] = frozenset()
    words: WordList | None = None
    broken: bool = False
    macro: Macro | None = None


@dataclass
class Scope:
    source: LineIndex
    statement: Span = field(default_factory=Span)
    owner: str = ""
    size: int = 0
    definitions: dict[str, Definition] = field(default_factory=dict)
    relations: dict[str, RelationType] = field(default_factory=dict)
    frames: dict[str, Frames] = field(default_factory=dict)
    features: dict[str, tuple[str, ...]] = field(default_factory=dict)
    calls: dict[Test, str] = field(default_factory=dict)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    symbols: Symbols = field(default_factory=Symbols)
    mentions: list[Mention] = field(default_factory=list)
    assigned: list[Mention] = field(default_factory=list)
    bare_tags: dict[tuple[str, str], Span] = field(default_factory=dict)
    arities: list[tuple[str, int, Span]] = field(default_factory=list)
    early_labels: list[tuple[str, Diagnostic]] = field(default_factory=list)

    def snapshot(self) -> "Scope":
        """The names as they now are. Nothing that is noted in it reaches the grammar."""
        return Scope(copy(self.source), definitions=dict(self.definitions), relations=dict(self.relations))

    def span(self, token: Token) -> Span:
        return self.source.span(token.start, token.end)

    def error(self, token: Token, message: str, suggestion: str | None = None) -> None:
        self.diagnostics.append(Diagnostic(self.span(token), message, "error", suggestion))

    def report(self, mistake: StatementError) -> None:
        self.error(mistake.token, mistake.message, mistake.suggestion)

    def warn(self, span: Span, message: str, suggestion: str | None = None) -> None:
        self.diagnostics.append(Diagnostic(span, message, "warning", suggestion))

    def unknown(self, token: Token, message: str, known: Iterable[str], otherwise: str = "") -> None:
        meant = closest(token.value, known)
        self.error(token, hinted(message, meant, otherwise), meant)

    def names(self) -> Names:
        names: dict[Test | Entries, str] = {}
        for name, definition in self.definitions.items():
            for part in walk(definition.words.pattern, False) if definition.words else [definition.pattern]:
                if isinstance(part, Entries):
                    names.setdefault(part, name)
                elif isinstance(part, One) and not isinstance(part.test, Category | Always):
                    names.setdefault(part.test, name)
            if definition.words and len(definition.words.entries) == 1:
                ((flags, texts),) = definition.words.entries.items()
                names.setdefault(OneOf("", texts, flags), name)
        return self.calls | names

    def declared(self) -> Iterator[Declared]:
        users = self.symbols.users()
        for kind, name, _, _, _, span in (it for it in self.symbols.noted if it.is_definition and it.kind in DECLARED):
            own = self.definitions.get(name) if kind in ("define", "list") else None
            pattern = own.pattern if own and kind == "define" and not own.macro else None
            entries = own.words.entries if own and own.words else {}
            yield Declared(kind, name, span, users.get((kind, name), ()), pattern, entries)

    def note(self, kind: SymbolKind, token: Token, is_definition: bool = False, name: str | None = None) -> Symbol:
        owner = self.owner if kind in ("capture", "parameter") else ""
        symbol = Symbol(kind, name or token.value, self.span(token), is_definition, owner, self.statement)
        self.symbols.append(symbol)
        return symbol

    def use_relation(self, token: Token, arity: int) -> str:
        """Gives its name. The arity is checked at the end, since the declaration may come later."""
        symbol = self.note("relation", token)
        self.arities.append((symbol.name, arity, symbol.span))
        return symbol.name

    def mention(self, kind: Literal["feature", "agreement", "value"], token: Token, feature: str = "") -> None:
        self.mentions.append(Mention(kind, token.value, self.span(token), feature))
