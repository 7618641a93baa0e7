"""Steps through tokens, and words the message when one is not what the parser needs."""

from chunkwright.language.syntax import lexer
from chunkwright.language.syntax.keywords import STATEMENTS, STREAM_OPTIONS
from chunkwright.language.syntax.lexer import Token
from chunkwright.language.syntax.tree import StatementError

WORDS = ("name", "text", "tag")
_LOOKAHEAD = 4
_STRAYS = {
    '"': "this text has no closing quote on its line",
    "<": "this `<` has no closing `>`",
    ">": "unexpected `>`: the arrow is written `->`",
    "/": "unexpected `/`: a comment starts with `#`, and a regular expression needs a closing `/`",
    "@": "unexpected `@`: the arrow is `->`, which already takes the longest match",
    "→": "the arrow is written `->`",
    "\u037e": "this is a Greek question mark, not a semicolon",
    **dict.fromkeys("'‘’“”„«»`", 'a text stands in straight double quotes, as in "of"'),
}
_OPENERS = {")": "(", "]": "[", "}": "{"}


class Cursor:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [token for token in lexer.tokens(text) if token.kind != "comment"]
        end = self.tokens[-1].end if self.tokens else 0
        self.tokens += [Token("end", "", end, end)] * _LOOKAHEAD
        self.move_to(0)

    def move_to(self, index: int) -> None:
        self.index = index
        self.token = self.tokens[index]

    def peek(self, ahead: int = 1) -> Token:
        return self.tokens[self.index + ahead]

    def take(self) -> Token:
        token = self.token
        if token.kind != "end":
            self.index += 1
            self.token = self.tokens[self.index]
        return token

    def accept(self, text: str) -> bool:
        if self.token.text != text:
            return False
        self.take()
        return True

    def expect(self, text: str, why: str = "") -> Token:
        if self.token.text != text:
            raise self.unexpected(f"`{text}` {why}".rstrip())
        return self.take()

    def word(self, what: str, kinds: tuple[str, ...] = WORDS) -> Token:
        if self.token.kind not in kinds or self.token.text == "_":
            raise self.unexpected(what)
        if self.token.kind != "name" and self.token.flags.strip("ia"):
            raise StatementError(self.token, f"unknown flags `{self.token.flags}`: `i` ignores case, and `a` accents")
        return self.take()

    def label(self, what: str, kinds: tuple[str, ...] = WORDS) -> Token:
        """A word that names something, and so is neither empty nor flagged."""
        token = self.word(what, kinds)
        if token.kind == "name":
            if self.token.text == "-" and self.attached() and self.peek().kind == "name":
                hint = " or put it in double quotes" if "text" in kinds else ""
                raise StatementError(self.token, f"a name cannot hold `-`: use `_`{hint}")
        elif token.flags or not token.value:
            raise StatementError(token, f"expected {what}, which cannot {'take flags' if token.flags else 'be empty'}")
        return token

    def labels(self, what: str, kinds: tuple[str, ...] = WORDS) -> list[Token]:
        """One or more, with or without commas."""
        found = [self.label(what, kinds)]
        while self.accept(",") or (self.token.kind in kinds and not self.at_new_statement()):
            found.append(self.label(what, kinds))
        return found

    def close(self, opener: Token, closer: str) -> None:
        if self.accept(closer):
            return
        if self.token.text in (";", "->", "", *_OPENERS):
            raise StatementError(
                opener, f"this `{opener.text}` is never closed: expected `{closer}` before {self._found()}"
            )
        raise self.unexpected(f"`{closer}`")

    def colon_follows(self) -> bool:
        """Whether a colon stands directly within the parentheses that open after this token."""
        depth = 0
        for index in range(self.index + 1, len(self.tokens)):
            text = self.tokens[index].text
            depth += (text in _OPENERS.values()) - (text in _OPENERS)
            if depth <= 0 or text in (";", "->", "") or (depth == 1 and text == ":"):
                return depth == 1 and text == ":"
        return False

    def attached(self) -> bool:
        return self.token.start == self.peek(-1).end

    def starts_line(self) -> bool:
        return self.text.find("\n", self.peek(-1).end, self.token.start) >= 0

    def at_new_statement(self) -> bool:
        """Whether a line starts here with what can only be a statement, so that a semicolon was forgotten."""
        return self.token.text in STATEMENTS and self.starts_line() and self.at_keyword()

    def at_keyword(self) -> bool:
        """Whether the statement keyword here is one, rather than the name or the first tag of a rule."""
        keyword, second, third = self.token.text, self.peek(), self.peek(2)
        if keyword == "stream":
            return second.text in STREAM_OPTIONS and third.kind != "symbol" and not self._arrow_follows()
        if second.kind not in WORDS:
            return second.text in (";", "", "=") and not self._arrow_follows()
        if keyword in ("level", "define") and second.kind == "name":
            return third.text != "->"
        return not self._arrow_follows()

    def _arrow_follows(self) -> bool:
        for index in range(self.index, len(self.tokens) - 1):
            token = self.tokens[index]
            if token.text in (";", "=>", "", "->"):
                return token.text == "->" and self.text.find("\n", self.token.start, token.start) < 0
            if self.text.find("\n", token.end, self.tokens[index + 1].start) >= 0:
                break
        return False

    def unexpected(self, wanted: str) -> StatementError:
        token = self.token
        if token.kind == "error":
            fallback = f"unexpected character {token.text!r}: as a tag it is written `<{token.text}>`"
            return StatementError(token, _STRAYS.get(token.text[0], fallback))
        if token.kind == "tags" and "single quotes" not in wanted:
            return StatementError(token, _STRAYS["'"])
        if token.text.startswith("//"):
            return StatementError(token, "a comment starts with `#`")
        return StatementError(token, f"expected {wanted}, but found {self._found()}")

    def _found(self) -> str:
        return f"`{self.token.text[:40]}`" if self.token.text else "the end of the file"
