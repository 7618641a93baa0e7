"""Where a feature or a value stands in a grammar, and whether it is set or tested there.

This reads tokens and not the checked grammar, which keeps no place for a value that an action gives.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from chunkwright.language.syntax.lexer import Token, tokens

Role = Literal["set", "tested", "declared"]


class FeatureUse(NamedTuple):
    """Of a feature, or with `value` of one of its values."""

    feature: str
    value: str | None
    role: Role
    start: int
    end: int


def feature_uses(text: str) -> Iterator[FeatureUse]:
    statement: list[Token] = []
    for token in tokens(text):
        if token.text == ";":
            yield from _in_statement(statement)
            statement = []
        elif token.kind != "comment":
            statement.append(token)
    yield from _in_statement(statement)


def _in_statement(statement: list[Token]) -> Iterator[FeatureUse]:
    words = [token.text for token in statement]
    if words[:1] in (["show"], ["feature"]) and words[1:2] != [":"]:
        yield from _listed(statement[1:], "declared", words[0] == "show")
        return
    acting, action = False, ""
    for at, word in enumerate(words):
        if word in ("->", "||", "unless", "if"):
            acting = word == "->"
        if acting and words[at - 1] in ("->", ",") and words[:at].count("[") == words[:at].count("]"):
            action = word
        if word == "[":
            inside = statement[at + 1 : _next(words, "]", at)]
            yield from _listed(inside, "set" if acting and action not in ("remove", "select") else "tested", False)
        elif word == "(" and words[at - 1] == "agree":
            yield from _listed(statement[at + 1 : _next(words, ":", at)], "tested", True)


def _next(words: list[str], wanted: str, start: int) -> int:
    return words.index(wanted, start) if wanted in words[start:] else len(words)


def _listed(parts: list[Token], role: Role, only_features: bool) -> Iterator[FeatureUse]:
    """`Case=Nom|Acc, Number=v.Number`: a name after a dot is a feature that is read."""
    feature = ""
    for at, token in enumerate(parts):
        before, after = (parts[near].text if 0 <= near < len(parts) else "" for near in (at - 1, at + 1))
        if token.kind not in ("name", "text") or after == "." or "in" in (token.text, before):
            continue
        if before == ".":
            yield FeatureUse(token.value, None, "tested", token.start, token.end)
        elif only_features or before in ("", ",", "!"):
            feature = token.value
            yield FeatureUse(feature, None, role, token.start, token.end)
        else:
            yield FeatureUse(feature, token.value, role, token.start, token.end)
