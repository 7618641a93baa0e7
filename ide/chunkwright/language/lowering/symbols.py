"""Where each name is defined and used, for the editor's outline, navigation and renaming."""

from typing import Literal, NamedTuple

from chunkwright.model.errors import Span

SymbolKind = Literal[
    "level", "rule", "define", "list", "label", "relation", "capture", "field", "template", "slot", "frames", "include",
    "parameter",
]  # fmt: skip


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
