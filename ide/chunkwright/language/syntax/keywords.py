"""The words that have a meaning of their own in some places. Anywhere else they are ordinary names."""

from typing import Literal, TypeVar, get_args

Keyword = TypeVar("Keyword", bound=str)

Declaration = Literal["define", "list", "feature", "tags", "tagset", "lexicon", "relation", "merge", "slot", "frames"]
"""The statements that give a name, or name a file."""
StatementKeyword = Literal["level", Declaration, "include", "show", "stream", "test", "version"]
FunctionKeyword = Literal["agree", "free", "contains", "restrict", "some", "all", "no"]
BinderKeyword = Literal["any", "part", "first"]
"""Functions only where a colon stands in their parentheses."""
ActionKeyword = Literal[
    "group", "extend", "unwrap", "set", "unset", "relabel", "keep", "remove",
    "select", "retag", "append",
    "insert", "delete", "relate", "unrelate", "emit", "fill",
]  # fmt: skip

STATEMENTS: tuple[StatementKeyword, ...] = get_args(StatementKeyword)
FUNCTIONS: tuple[FunctionKeyword, ...] = get_args(FunctionKeyword)
BINDERS: tuple[BinderKeyword, ...] = get_args(BinderKeyword)
ACTIONS: tuple[ActionKeyword, ...] = get_args(ActionKeyword)
LABELS_TOO = ("select", "retag", "append")
"""Actions only before a capture."""
LEVEL_OPTIONS = (
    "in", "order", "repeat", "inside", "everywhere", "ignoring", "shortest", "backwards", "stepwise", "section",
)  # fmt: skip
CONDITIONS = ("unless", "if")
EXPECTATIONS = ("brackets", "relations", "readings", "templates", "has", "lacks")
SLOT_OPTIONS = ("before", "after", "within", "agreeing", "else")
STREAM_OPTIONS = ("delimiters", "soft", "main")
PARTICLES = (*STREAM_OPTIONS, "adds", "as", "for", "from", "on", "upto", "with", *SLOT_OPTIONS)


def keyword_of(text: str, keywords: tuple[Keyword, ...]) -> Keyword | None:
    """The text as one of these keywords, so that mypy can tell whether a `match` on it forgets any."""
    return keywords[keywords.index(text)] if text in keywords else None
