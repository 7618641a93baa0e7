"""Finds the items of a pattern in its text, so that one of them can be changed and the rest left as typed."""

from collections.abc import Iterator
from typing import NamedTuple

from chunkwright.language.syntax.keywords import FUNCTIONS
from chunkwright.language.syntax.lexer import Token, tokens
from chunkwright.model.errors import Span

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_ENDS = ("->", ";")


class PatternElement(NamedTuple):
    """A test or a group in round brackets, from offset `start` to `end`. Its `repeat` sign comes right after.

    `before` and `after` are the tokens around all that. `features` is where a test's own square brackets start.
    """

    start: int
    end: int
    repeat: Token | None
    is_group: bool
    before: str
    after: str
    features: int | None


def pattern_tokens(text: str, statement: Span) -> list[Token]:
    """The pattern of a rule or a definition, and the `->` or `;` after it, with offsets into the whole text."""
    offset = statement.start
    found = [
        token._replace(start=token.start + offset, end=token.end + offset)
        for token in tokens(text[offset : statement.end])
        if token.kind != "comment"
    ]
    first = 2 if found[1].text == ":" else 3 if found[0].text == "define" and found[2].text == "=" else 0
    return found[first : next(n for n, token in enumerate(found) if token.text in _ENDS) + 1]


def items(pattern: list[Token]) -> Iterator[PatternElement]:
    """Outer before inner. Nothing under `!`, in `{ }`, or in a test on readings counts as an item of its own."""
    index, before = 0, "("
    while index < len(pattern) - 1:
        token, following = pattern[index], pattern[index + 1]
        if following.text == "=" or (token.kind == "symbol" and token.text not in ("(", "[", ".", "!")):
            index, before = index + 1, token.text
            continue
        first = index
        while pattern[index].text == "!":
            index += 1
        index += pattern[index].text in FUNCTIONS and pattern[index + 1].text == "("
        opener, index, features = index, _past(pattern, index), None
        inner = pattern[opener + 1 : index] if pattern[opener].text == "(" else []
        while pattern[index].text in ("[", "{") and pattern[index].start == pattern[index - 1].end:
            features = pattern[index].start if pattern[index].text == "[" else None
            index = _past(pattern, index)
        end, repeat = pattern[index - 1].end, pattern[index] if pattern[index].text in ("?", "*", "+") else None
        index += repeat is not None
        is_group = bool(inner) and token.text in ("(", "agree", "free")
        yield PatternElement(pattern[first].start, end, repeat, is_group, before, pattern[index].text, features)
        if is_group:
            colon = next(n for n, part in enumerate(inner) if part.text == ":") if token.text == "agree" else -1
            yield from items(inner[colon + 1 :])
        before = pattern[index - 1].text if repeat else ""


def _past(pattern: list[Token], index: int) -> int:
    """The place after this token or, if it opens a bracket, after the one that closes it."""
    depth = 0
    while True:
        depth += (pattern[index].text in _CLOSERS) - (pattern[index].text in _CLOSERS.values())
        index += 1
        if not depth:
            return index
