"""Finds the uses of definitions with parameters in a sequence.

`D(A | B)` is a sequence of two unless D has parameters, which may be said in another file. So the parser reads it as a
sequence, and the two parts are joined here, where names have a meaning.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

from chunkwright.language.syntax.tree import Node

_PREFIXES, _SUFFIXES = ("capture", "complement", "not"), ("repeat", "refine", "children")


def with_calls(parts: Iterable[Node], has_parameters: Callable[[str], bool]) -> list[Node]:
    """The operators before the name, and those after the arguments, bind to the call as to any item."""
    joined: list[Node] = []
    for part in parts:
        suffixes, arguments = _peeled(part, _SUFFIXES)
        if joined and arguments.kind == "arguments":
            prefixes, name = _peeled(joined[-1], _PREFIXES)
            if name.kind == "name" and (has_parameters(name.token.value) or len(arguments.parts) > 1):
                part = Node("call", name.token, arguments.parts, arguments.words)
                for operator in sorted([*suffixes, *prefixes], key=_looseness):
                    part = replace(operator, parts=(part, *operator.parts[1:]))
                joined.pop()
        joined.append(part)
    return joined


def _peeled(node: Node, kinds: tuple[str, ...]) -> tuple[list[Node], Node]:
    """The operators of these kinds, innermost first, and their operand."""
    operators = []
    while node.kind in kinds:
        operators.append(node)
        node = node.parts[0]
    return operators[::-1], node


def _looseness(operator: Node) -> int:
    return {"refine": 0, "children": 0, "not": 1, "repeat": 2}.get(operator.kind, 3)
