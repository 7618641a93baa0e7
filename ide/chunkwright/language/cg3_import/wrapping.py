"""Breaks a long statement into lines, where its parentheses are shallowest."""

import re

WIDTH, _SHORTEST = 120, 30
_TOKEN = re.compile(
    r""""(?:\\.|[^"\\])*+"|'(?:\\.|[^'\\])*+'|~/(?:\\.|[^/\\])*+/|(?<= )/(?:\\.|[^/\\])*+/|[][()]"""
    r"""|( (?=\|\| |unless |-> ))|( (?=\| )|\|(?="))|( (?=[&-] ))|( )"""
)
"""Its groups are the places at which a line may start, best first."""


def wrapped(statement: str) -> list[str]:
    breaks, depth = list[tuple[int, int]](), 0
    for token in _TOKEN.finditer(statement if len(statement) > WIDTH else ""):
        if token.lastindex:
            breaks.append((token.start(), 4 * depth + token.lastindex))
        else:
            depth += (token[0] in ("(", "[")) - (token[0] in (")", "]"))
    lines, start, at, indent = list[str](), 0, 0, ""
    while len(indent) + len(statement) - start > WIDTH:
        options: list[tuple[int, int, int]] = []
        while at + len(options) < len(breaks):
            place, cost = breaks[at + len(options)]
            if options and options[-1][1] >= start + _SHORTEST and len(indent) + place - start > WIDTH:
                break
            options.append((-cost, place, len(options)))
        if not (options := [option for option in options if option[1] >= start + _SHORTEST]):
            break
        _, place, number = max(options)
        lines.append(indent + statement[start:place])
        start, at = place + (statement[place] == " "), at + number + 1
        indent = "    " if statement.startswith(" ") else "  "
    return [*lines, indent + statement[start:]]
