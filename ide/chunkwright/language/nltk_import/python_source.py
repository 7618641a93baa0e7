"""Finds the grammars in a Python file. The file is parsed, and never run."""

import ast
import re
import warnings
from typing import NamedTuple

from chunkwright.model.errors import Span, input_error

_COMMENTS = r"\s*+(?:#.*+\s*+)*+"
_LOOKS_LIKE_A_GRAMMAR = re.compile(rf"{_COMMENTS}[^:#{{}}<>\n]++:{_COMMENTS}[^\s#:{{}}]*+[{{}}].*<")
_LONGEST = 1_000_000


class EmbeddedGrammar(NamedTuple):
    """A grammar's text, the line where it starts, its variable's name, and its `loop` if that can be read."""

    text: str
    line: int
    name: str = ""
    loop: int | None = 1


def grammars_in(source: str, file: str) -> list[EmbeddedGrammar]:
    """The texts given to `RegexpParser` or, if none can be read, all strings that look like a grammar."""
    try:
        with warnings.catch_warnings(action="ignore"):
            nodes = list(ast.walk(ast.parse(source)))
    except SyntaxError as error:
        cause = f"this is not Python 3 ({error.msg}); put the grammar alone in a text file"
        raise input_error(cause, file, error.lineno or 0, error.offset or 0) from None
    except (ValueError, RecursionError, MemoryError):
        raise input_error("this cannot be read as Python; put the grammar alone in a text file", file) from None
    values = _Values(nodes)
    calls = [node for node in nodes if isinstance(node, ast.Call) and _name(node.func) == "RegexpParser"]
    found = [grammar for call in calls if (grammar := values.grammar_of(call))]
    if not found:
        pieces = {id(part) for node in nodes if isinstance(node, ast.JoinedStr | ast.BinOp) for part in ast.walk(node)}
        found = [
            EmbeddedGrammar(
                node.value, node.lineno, values.name_of(node), values.loop_of(calls[0]) if len(calls) == 1 else 1
            )
            for node in nodes
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and id(node) not in pieces
            if _LOOKS_LIKE_A_GRAMMAR.match(node.value)
        ]
    return sorted(dict.fromkeys(found), key=lambda grammar: grammar.line)


def _name(node: ast.AST) -> str:
    return node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else ""


def _argument(call: ast.Call, position: int, name: str) -> ast.expr | None:
    if position < len(call.args):
        return call.args[position]
    return next((keyword.value for keyword in call.keywords if keyword.arg == name), None)


class _Values:
    """Works out constants: literals, names assigned to them, sums, f-strings, `strip` and `dedent`."""

    def __init__(self, nodes: list[ast.AST]) -> None:
        self._known: dict[ast.expr, tuple[str | int, int] | None] = {}
        self._assigned: dict[str, list[tuple[int, ast.expr]]] = {}
        for node in nodes:
            if isinstance(node, ast.Assign | ast.AnnAssign | ast.AugAssign) and node.value:
                for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                    value = ast.BinOp(target, node.op, node.value) if isinstance(node, ast.AugAssign) else node.value
                    self._assigned.setdefault(_name(target), []).append((node.end_lineno or node.lineno, value))

    def name_of(self, node: ast.expr) -> str:
        return next((name for name, values in self._assigned.items() for _, value in values if value is node), "")

    def grammar_of(self, call: ast.Call) -> EmbeddedGrammar | None:
        argument = _argument(call, 0, "grammar")
        match self._value(argument):
            case (str(text), line) if argument:
                return EmbeddedGrammar(text, line, self._variable_in(argument), self.loop_of(call))
        return None

    def _variable_in(self, node: ast.expr) -> str:
        return next((_name(part) for part in ast.walk(node) if _name(part) in self._assigned and _name(part)), "")

    def loop_of(self, call: ast.Call) -> int | None:
        argument = _argument(call, 2, "loop")
        value = self._value(argument) if argument else (1, 0)
        return value[0] if value and isinstance(value[0], int) else None

    def _value(self, node: ast.expr | None) -> tuple[str | int, int] | None:
        """A constant, and the line where its first piece is written."""
        if node is not None and node not in self._known:
            self._known[node] = None
            try:
                value = self._work_out(node)
            except RecursionError:
                return None
            self._known[node] = (
                value if value and not (isinstance(value[0], str) and len(value[0]) > _LONGEST) else None
            )
        return self._known[node] if node else None

    def _work_out(self, node: ast.expr) -> tuple[str | int, int] | None:
        match node:
            case ast.Constant(str() | int() as value):
                return value, node.lineno
            case ast.Name() | ast.Attribute():
                assigned = sorted(self._assigned.get(_name(node), []), key=lambda pair: pair[0])
                earlier = [pair for pair in assigned if pair[0] < node.lineno] or assigned[-1:]
                return self._value(earlier[-1][1]) if earlier else None
            case ast.BinOp(left, ast.Add(), right):
                return self._joined([left, right])
            case ast.JoinedStr(parts):
                return self._joined(parts)
            case ast.FormattedValue(inner, -1, None):
                return self._value(inner)
            case ast.Call(ast.Attribute(inner, "strip" | "lstrip" | "rstrip"), []):
                return self._joined([inner])
            case ast.Call(function, [inner]) if _name(function) in ("dedent", "cleandoc"):
                return self._joined([inner])
        return None

    def _joined(self, parts: list[ast.expr]) -> tuple[str, int] | None:
        texts = [(value[0], value[1]) for value in map(self._value, parts) if value and isinstance(value[0], str)]
        if not texts or len(texts) < len(parts):
            return None
        return "".join(str(text) for text, _ in texts), texts[0][1]


def placed_lines(grammar: EmbeddedGrammar, source: str, file: str) -> list[tuple[Span, str]]:
    """The grammar's lines, each with its place in the source. Backslashes are ignored in looking for it."""
    written = [line.replace("\\", "") for line in source.split("\n")]
    raw, placed = source.split("\n"), []
    at, used = grammar.line - 1, 0
    for line in grammar.text.split("\n"):
        wanted = line.strip().replace("\\", "")
        for number in range(at, min(at + 200, len(written))) if wanted else ():
            if (column := written[number].find(wanted, used if number == at else 0)) >= 0:
                at, used = number, column + len(wanted)
                break
        placed.append((Span(file, at + 1, max(raw[at].find(line.strip()), 0) + 1), line))
    return placed
