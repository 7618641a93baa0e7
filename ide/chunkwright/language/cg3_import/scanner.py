"""Steps through the text of a Constraint Grammar, in which what makes a token depends on where it stands."""

import re
from bisect import bisect_right
from functools import cache

from chunkwright.language.patterns import fold
from chunkwright.model.errors import Diagnostic, GrammarError, Span

_GAP = re.compile(r"(?:\s|\ufeff|#[^\n]*)*+")
_TAG = re.compile(r'(\^?"(?:\\.|[^"\\\n])*+"?)?(?:\\.|[^\s;)\\])*+')
_CLOSED = re.compile(r'\^?"(?:\\.|[^"\\\n])*+"')
_compiled = cache(re.compile)


@cache
def _keywords(words: str) -> str:
    """A position may follow NOT, LINK or NEGATE with no space."""
    return rf"(?i:{words})(?:(?![^\s(\[;=:+\"#])|(?<=NOT|INK|ATE)(?=[-*@]*\d))"


class CgScanner:
    """It always stands at a token. `gaps` has the white space and comments that it has passed."""

    def __init__(self, text: str, file: str) -> None:
        self.text, self.file, self.at, self.end = text, file, 0, 0
        self.gaps: list[str] = []
        self._line_starts = [0, *(found.end() for found in re.finditer("\n", text))]
        self._pass(0)

    def _pass(self, end: int) -> None:
        gap = _GAP.match(self.text, end)
        assert gap
        self.end, self.at = end, gap.end()
        self.gaps.append(gap[0])

    @property
    def is_done(self) -> bool:
        return self.at == len(self.text)

    def sees(self, pattern: str) -> re.Match[str] | None:
        return _compiled(pattern).match(self.text, self.at)

    def take(self, pattern: str) -> str:
        """What matches here, or nothing."""
        found = _compiled(pattern).match(self.text, self.at)
        if found and found[0]:
            self._pass(found.end())
        return found[0] if found else ""

    def keyword(self, words: str) -> str:
        """One of these, parted by `|`, in any letter case. It comes back in capitals."""
        return self.take(_keywords(words)).upper()

    def expect(self, pattern: str, what: str) -> str:
        if found := self.take(pattern):
            return found
        word = self.sees(r"\S{1,30}")
        raise self.error(f"expected {what}, but found {f'`{word[0]}`' if word else 'the end of the file'}")

    def tag(self) -> str:
        if self.sees(r'\^?"') and not self.sees(_CLOSED.pattern):
            raise self.error("this text has no closing quote on its line")
        return fold(re.sub(r"\\(.)", r"\1", self.expect(_TAG.pattern, "a tag")), "")

    def span(self, start: int | None = None) -> Span:
        start = self.at if start is None else start
        line = bisect_right(self._line_starts, start)
        return Span(self.file, line, start - self._line_starts[line - 1] + 1, start, max(start, self.end))

    def error(self, cause: str, start: int | None = None) -> GrammarError:
        return GrammarError(Diagnostic(self.span(start), cause))
