"""The one lexer, shared by the parser, the highlighter and the editor. No token runs past the end of a line."""

import re
import unicodedata
from typing import NamedTuple

# `\w` leaves out the combining marks and joiners that many scripts spell with.
NAME = r"[\w\u0300-\u036f\u0483-\u167f\u1681-\u1fff\u200c\u200d\u3099\u309a\ua800-\uabff\U00010000-\U0001efff]+"

_TOKEN = re.compile(
    rf"""(?P<name>{NAME})
    |(?P<comment>\#[^\r\n]*)
    |(?P<text>"(?:\\.|[^"\\\n])*+"\w*)
    |(?P<tags>'(?:\\.|[^'\\\n])++'\w*)
    |(?P<tag><[^\n\\]>|<\\>(?!(?:\\.|[^\s<>"\\])*+(?<!-)>)|<(?:\\.|[^>\\\n])++(?<!\s-)>)
    |(?P<regex>/(?:\\.|[^/\\\n])*+/\w*)
    |(?P<symbol>->|=>|\|\||!=|!~|[-;:,.=~!?*+&|^$(){{}}\[\]])
    |(?P<error>["</][^\r\n]*|[^\s\ufeff])""",
    re.VERBOSE,
)
_ESCAPES = {'"': '"', "\\": "\\", "n": "\n", "t": "\t"}


class Token(NamedTuple):
    """`kind` is name, text, tag, tags, regex, symbol, comment or error. Keywords and numbers are names."""

    kind: str
    text: str
    start: int
    end: int

    @property
    def value(self) -> str:
        """What the token stands for, in NFC: without its quotes, escapes and flags."""
        text = self.text
        if self.kind == "text":
            text = unescape(text[1 : text.rindex('"')])
        elif self.kind in ("regex", "tags"):
            text = text[1 : text.rindex(text[0])]
        elif self.kind == "tag":
            text = text[1:-1].replace("\\>", ">")
        return text if text.isascii() else unicodedata.normalize("NFC", text)

    @property
    def flags(self) -> str:
        """The letters after a text or a regular expression, as typed."""
        return self.text[self.text.rindex(self.text[0]) + 1 :] if self.kind in ("text", "regex", "tags") else ""


def stream_tags(token: Token) -> tuple[str, ...]:
    """Those in single quotes. A lemma keeps its double quotes."""
    return tuple(re.sub(r"\\(.)", r"\1", tag) for tag in re.findall(r'"(?:\\.|[^"\\])*"|(?:\\.|\S)+', token.value))


def unescape(text: str) -> str:
    """A backslash before any other character stays, so that the escapes of the `tagged` format need no doubling."""
    return re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[0]), text) if "\\" in text else text


def tokens(text: str) -> list[Token]:
    """All but the white space, comments included. Offsets count code points."""
    make = tuple.__new__  # Twice as fast as calling the class.
    return [make(Token, (found.lastgroup, found[0], found.start(), found.end())) for found in _TOKEN.finditer(text)]
