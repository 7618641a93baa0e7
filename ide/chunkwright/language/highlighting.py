"""A Pygments lexer for grammars. The parser decides what each name is, so a tag called `list` is not a keyword."""

from collections.abc import Iterator
from typing import ClassVar

from pygments.lexer import Lexer
from pygments.token import Comment, Error, Keyword, Name, Number, Operator, Punctuation, String, Whitespace, _TokenType

from chunkwright.language.syntax import keywords, lexer
from chunkwright.language.syntax.lexer import Token
from chunkwright.language.syntax.parser import Parser
from chunkwright.language.syntax.tree import AgreementNode, ContextNode, Node, Path, Statement

_BY_KIND = {"comment": Comment.Single, "text": String.Double, "regex": String.Regex, "tag": Name.Tag, "error": Error}
_BY_KIND |= {"tags": Name.Tag}
_KEYWORDS = {*keywords.STATEMENTS, *keywords.LEVEL_OPTIONS, *keywords.ACTIONS, *keywords.CONDITIONS}
_KEYWORDS |= {*keywords.EXPECTATIONS, *keywords.PARTICLES, "agree"}
_NAMES = {"level": Name.Namespace, "rule": Name.Function, "tags": Keyword, "feature": Name.Attribute}
_NAMES |= {"relation": Name.Class, "merge": Name.Class}
_WORDS = {"show": Name.Attribute, "feature": Name.Constant, "slot": Name.Class, "version": Number.Integer}
_WORDS |= {"define": Name.Variable}


class CascadeLexer(Lexer):
    """Highlights a whole grammar, or any run of whole statements."""

    name = "Chunkwright cascade"
    aliases: ClassVar[list[str]] = ["cascade", "chunkwright"]
    filenames: ClassVar[list[str]] = ["*.cascade"]
    mimetypes: ClassVar[list[str]] = ["text/x-cascade"]

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, _TokenType, str]]:
        roles, done = _Roles(text), 0
        for token in lexer.tokens(text):
            if done < token.start:
                yield done, Whitespace, text[done : token.start]
            yield token.start, roles.of(token), token.text
            done = token.end
        if done < len(text):
            yield done, Whitespace, text[done:]


class _Roles:
    """What the names in a text stand for. Those that the tree does not hold are keywords, or follow an error."""

    def __init__(self, text: str) -> None:
        self._types: dict[int, _TokenType] = {}
        self._defined: set[str] = set()
        self._parameters: set[str] = set()
        for statement in Parser(text).statements():
            self._statement(statement)

    def of(self, token: Token) -> _TokenType:
        if token.kind == "symbol":
            return Punctuation if token.text in "()[]{};:," else Operator
        if token.kind != "name":
            return _BY_KIND[token.kind]
        if token.start in self._types:
            return self._types[token.start]
        if token.text in _KEYWORDS:
            return Keyword
        if token.text in keywords.FUNCTIONS:
            return Name.Builtin
        return Operator if token.text == "_" else Number.Integer if token.text.isdecimal() else Name.Tag

    def _mark(self, kind: _TokenType, *tokens: Token) -> None:
        for token in tokens:
            self._types[token.start] = kind

    def _statement(self, statement: Statement) -> None:
        if statement.name:
            self._mark(_NAMES.get(statement.kind, Name.Entity), statement.name)
            if statement.kind in ("define", "list"):
                self._defined.add(statement.name.text)
        self._mark(_WORDS.get(statement.kind, Name.Attribute), *statement.words)
        self._parameters = {word.text for word in statement.words if statement.kind == "define"}
        self._pattern(statement.pattern)
        for keyword, option in statement.options.items():
            kinds = {"upto": Name.Namespace, "agreeing": Name.Attribute, "within": Number.Integer, "else": Name.Class}
            self._mark(kinds.get(keyword, Name.Constant), *option.words)
            self._pattern(option.pattern)
        for action in statement.actions:
            if action.label is not action.token or (action.kind == "group" and not action.targets):
                self._mark(Name.Class, action.label)
            self._pattern(action.test)
            for path in action.targets:
                self._path(path, Name.Variable)
            for setting in action.settings:
                self._mark(Name.Attribute, setting.name)
                for path in setting.values:
                    self._path(path, Name.Variable if len(path) > 1 or action.kind == "emit" else Name.Constant)
        for condition in statement.conditions:
            self._condition(condition)

    def _condition(self, condition: ContextNode | AgreementNode) -> None:
        if isinstance(condition, ContextNode):
            self._pattern(condition.left)
            self._pattern(condition.right)
        else:
            self._mark(Name.Attribute, *condition.features)
            self._mark(Name.Variable, *condition.captures)

    def _path(self, path: Path, first: _TokenType) -> None:
        self._mark(first, path[0])
        self._mark(Name.Attribute, *path[1:])

    def _pattern(self, root: Node | None) -> None:
        nodes = [root] if root else []
        for node in nodes:
            nodes += node.parts
            if node.kind == "name":
                self._mark(Name.Entity if node.token.text in self._defined else Name.Tag, node.token)
            elif node.kind == "capture":
                self._mark(Name.Variable, node.token)
            elif node.kind in keywords.FUNCTIONS:
                self._mark(Name.Builtin, node.token)
                self._mark(Name.Attribute, *node.words)
            elif node.kind in ("each", "part", "first"):
                self._mark(Name.Builtin, node.token)
                self._parameters |= {node.words[0].text} if node.kind == "each" else set()
                self._mark(Name.Variable, *node.words[: node.kind == "each"])
            elif node.kind in ("field", "any_role"):
                self._mark(Name.Variable if node.kind == "field" else Name.Attribute, node.token)
            elif node.kind in ("has", "role", "equals", "like", "in"):
                self._mark(Name.Class if node.kind == "role" else Name.Attribute, node.token)
                self._mark({"in": Name.Entity, "role": Name.Attribute}.get(node.kind, Name.Constant), *node.words[1:])
            if self._parameters:
                names = [node.token] if node.kind == "name" else node.words[1:] if node.kind in ("equals", "in") else ()
                self._mark(Name.Variable, *(name for name in names if name.text in self._parameters))
