"""The syntax tree: what was typed, with its positions. Nothing here knows what a name means."""

from dataclasses import dataclass, field
from typing import Literal

from chunkwright.language.syntax.keywords import ActionKeyword, FunctionKeyword, StatementKeyword
from chunkwright.language.syntax.lexer import Token

Path = tuple[Token, ...]
"""Names joined by dots, such as `p.prep`."""

NodeKind = Literal[
    FunctionKeyword, "name", "tag", "text", "any", "start", "end", "sequence", "either", "not", "complement", "both",
    "repeat", "capture", "brackets", "refine", "children", "has", "role", "equals", "like", "in",
    "arguments", "call", "tags", "between", "field", "any_role", "each", "part", "first",
]  # fmt: skip


@dataclass(slots=True)
class Node:
    """A piece of a pattern, with the token that best points at it.

    | kind                                 | parts               | words                   |
    | name, tag, text, any, start, end     |                     |                         |
    | sequence, either, not, complement    | the operands        |                         |
    | both                                 | the operands        | `&` or `-` between them |
    | repeat (with `counts`), capture      | the body            |                         |
    | agree                                | the body            | the features            |
    | free, contains, some, all, no        | the body            |                         |
    | restrict                             | body, left, right   |                         |
    | arguments, call                      | the arguments       | one: the text in `( )`  |
    | brackets                             | the tests           |                         |
    | refine, children                     | item, what follows  |                         |
    | has, role, equals, like, in          |                     | attribute, then values  |
    | any_role, tags                       |                     |                         |
    | field                                | the test on it      |                         |
    | between                              | left, right         |                         |
    | each, which is `any(…)`              | the values, the body| the parameter           |
    | part                                 | the body            | `*`, or `-` and a number|
    | first                                | the two tests       |                         |

    A sequence with no parts stands for a side of a context that was left out. `arguments` are parentheses
    straight after a name. Only lowering makes a `call` of the two.
    """

    kind: NodeKind
    token: Token
    parts: tuple["Node", ...] = ()
    words: tuple[Token, ...] = ()
    counts: tuple[int, int | None] = (1, 1)


@dataclass(slots=True)
class Setting:
    """`name`, or `name=A|B`, in the brackets of an action or the slots of a template."""

    name: Token
    values: list[Path]


@dataclass(slots=True)
class ActionNode:
    """`kind` is `group` for a bare label. `label` is also the type of a relation or template.

    `words` follow `keep`, or the capture of `retag` and `append`.
    """

    kind: ActionKeyword | Literal["plain"]
    token: Token
    label: Token
    targets: list[Path] = field(default_factory=list)
    settings: list[Setting] = field(default_factory=list)
    test: Node | None = None
    after: bool = False
    words: list[Token] = field(default_factory=list)
    part: int = 0


@dataclass(slots=True)
class ContextNode:
    token: Token
    left: Node
    right: Node
    end: int


@dataclass(slots=True)
class AgreementNode:
    token: Token
    features: list[Token]
    captures: list[Token]
    end: int


@dataclass(slots=True)
class Statement:
    """`kind` is the statement's keyword, or `rule`. A `broken` one holds what was read before its error.

    `words` are the values listed after the name. `options` holds each keyword that follows, with its own words
    or pattern; in a `feature`, each tag that stands for other values.
    """

    kind: StatementKeyword | Literal["rule"]
    first: Token
    end: int = 0
    name: Token | None = None
    pattern: Node | None = None
    words: list[Token] = field(default_factory=list)
    options: dict[str, "Option"] = field(default_factory=dict)
    actions: list[ActionNode] = field(default_factory=list)
    conditions: list[ContextNode | AgreementNode] = field(default_factory=list)
    broken: bool = False


@dataclass(slots=True)
class Option:
    token: Token
    words: list[Token] = field(default_factory=list)
    pattern: Node | None = None


class StatementError(Exception):
    """Ends work on one statement."""

    def __init__(self, token: Token, message: str, suggestion: str | None = None) -> None:
        super().__init__(message)
        self.token, self.message, self.suggestion = token, message, suggestion
