"""A grammar's text cut into statements, each with the comments that belong to it, and put together again."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from chunkwright.language.syntax.lexer import tokens
from chunkwright.language.syntax.parser import parse

_REST_OF_LINE = re.compile(r"[^\S\n]*(?:;[^\S\n]*)*(?:#[^\n]*)?\n")


@dataclass(eq=False)
class Piece:
    """`body` is a statement with the comment lines right above it and the comment after it. `gap` comes before that.

    `start` is the statement's offset in the file, and `lead` the length of the body before it.
    """

    number: int
    kind: str
    name: str
    start: int
    gap: str
    body: str
    lead: int
    mentions: frozenset[str]


@dataclass
class CutText:
    head: str
    pieces: list[Piece]
    tail: str

    @classmethod
    def of(cls, text: str) -> "CutText":
        text += "" if text.endswith("\n") else "\n"
        pieces: list[Piece] = []
        done = 0
        for statement in parse(text)[0]:
            start, rest = statement.first.start, _REST_OF_LINE.match(text, statement.end)
            top, end = _top(text, done, start), rest.end() if rest else statement.end
            name = statement.name.value if statement.name else ""
            mentions = frozenset(token.value for token in tokens(text[start:end]) if token.kind in ("name", "text"))
            pieces.append(
                Piece(len(pieces), statement.kind, name, start, text[done:top], text[top:end], start - top, mentions)
            )
            done = end
        head = ""
        if pieces:
            head, pieces[0].gap = pieces[0].gap, ""
        return cls(head, pieces, text[done:])

    def joined(self, order: Sequence[Piece]) -> str:
        parts, last = [self.head], -1
        for piece in order:
            gap = piece.gap
            if piece.number != last + 1:
                if last < 0:
                    gap = gap.lstrip("\n")
                elif not parts[-1].endswith("\n"):
                    parts.append("\n")
                if piece.number == 0 and order[0].gap.startswith("\n"):
                    gap = "\n"
            parts += [gap, piece.body]
            last = piece.number
        return "".join([*parts, "" if parts[-1].endswith("\n") else "\n", self.tail])


def _top(text: str, done: int, start: int) -> int:
    """Where the statement's line starts, or the comment lines right above it."""
    lines = text[done:start].split("\n")
    count = 1
    while count < len(lines) and lines[-count - 1].lstrip().startswith("#"):
        count += 1
    return start - len("\n".join(lines[-count:]))
