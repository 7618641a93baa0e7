"""A grammar's text as whole lines of statements, which need not be free of errors."""

from itertools import pairwise

from chunkwright.language.syntax.lexer import tokens

INDENT = "  "


def statement_lines(text: str) -> list[tuple[int, int]]:
    """Where each starts and ends, with the comments directly above it. Statements that share a line count as one."""
    code = [it for it in tokens(text) if it.kind != "comment"]
    found: list[tuple[int, int]] = []
    first = 0
    for at, token in enumerate(code):
        end = _line_end(text, token.end) if token.text == ";" else -1
        if end >= 0 and (at + 1 == len(code) or code[at + 1].start > end):
            found.append((_start_with_comments(text, code[first].start, found[-1][1] + 1 if found else 0), end))
            first = at + 1
    return found


def moved(text: str, offset: int, step: int) -> tuple[str, int] | None:
    """The text and the offset once the statement there has changed places with the one before (-1) or after (1)."""
    for (a, b), (c, d) in pairwise(statement_lines(text)):
        if a <= offset <= b if step > 0 else c <= offset <= d:
            return text[:a] + text[c:d] + text[b:c] + text[a:b] + text[d:], offset + (d - b if step > 0 else a - c)
    return None


def indent_after(text: str) -> str:
    """For a new line after this text. Once a statement has ended, that is the indent of its first line."""
    line = text[text.rfind("\n") + 1 :]
    if not line.strip() and line:
        return line
    tail = text[text.rfind("\n", 0, max(0, len(text) - 3000)) + 1 :].rstrip()
    line = tail[tail.rfind("\n") + 1 :]
    if (found := statement_lines(tail)) and found[-1][1] == len(tail):
        line = next(it for it in tail[found[-1][0] :].split("\n") if not it.lstrip().startswith("#"))
    return INDENT if line.startswith("level ") else line[: len(line) - len(line.lstrip())]


def _start_with_comments(text: str, offset: int, floor: int) -> int:
    start = text.rfind("\n", 0, offset) + 1
    while start > floor:
        above = text.rfind("\n", 0, start - 1) + 1
        if not text[above:start].lstrip().startswith("#"):
            break
        start = above
    return start


def _line_end(text: str, offset: int) -> int:
    end = text.find("\n", offset)
    return len(text) if end < 0 else end
