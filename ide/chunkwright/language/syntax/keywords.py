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
    "group", "set", "unset", "keep", "retag", "append", "insert", "relate", "unrelate", "emit", "fill"
]
"""The actions with a syntax of their own."""
PLAIN_ACTIONS = {
    "extend": "extend n",
    "unwrap": "unwrap p",
    "delete": "delete m",
    "relabel": "relabel x NEW",
    "remove": "remove x[Case=Voc]",
    "select": "select x[Case=Nom]",
}
"""The others, each with a sample that shows what may follow its capture: nothing, the label NEW, or a test."""

STATEMENTS: tuple[StatementKeyword, ...] = get_args(StatementKeyword)
FUNCTIONS: tuple[FunctionKeyword, ...] = get_args(FunctionKeyword)
BINDERS: tuple[BinderKeyword, ...] = get_args(BinderKeyword)
OWN_ACTIONS: tuple[ActionKeyword, ...] = get_args(ActionKeyword)
ACTIONS = (*OWN_ACTIONS, *PLAIN_ACTIONS)
NEVER_LABELS = (
    "group", "extend", "unwrap", "set", "unset", "relabel", "keep", "remove",
    "insert", "delete", "relate", "unrelate", "emit", "fill",
)  # fmt: skip
"""Any other action is one only before a capture, so that no grammar loses a label to a new keyword."""
LEVEL_OPTIONS = (
    "in", "order", "repeat", "inside", "everywhere", "ignoring", "shortest", "backwards", "stepwise", "section",
)  # fmt: skip
CONDITIONS = ("unless", "if")
EXPECTATIONS = ("brackets", "relations", "readings", "templates", "has", "lacks")
SLOT_OPTIONS = ("before", "after", "within", "agreeing", "else")
STREAM_OPTIONS = ("delimiters", "soft", "main", "between")
PARTICLES = (*STREAM_OPTIONS, "adds", "as", "for", "from", "on", "upto", "with", *SLOT_OPTIONS)


def keyword_of(text: str, keywords: tuple[Keyword, ...]) -> Keyword | None:
    """The text as one of these keywords, so that mypy can tell whether a `match` on it forgets any."""
    return keywords[keywords.index(text)] if text in keywords else None
