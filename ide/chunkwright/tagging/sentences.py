"""Turns lines of raw text into sentences of tokens, as a stream."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from chunkwright.tagging.conventions import guess_language, load_conventions, plain
from chunkwright.tagging.tokens import Cutter, is_initial

STOPS = ".!?…\u037e。！？؟۔।॥։።"
_CLOSERS = frozenset([*")]}»›”’\"'」』）", "''"])
_QUOTES = _CLOSERS | frozenset("«‹“‘")
_NEVER_FIRST = frozenset(",;:·\u0387)]}%/")
_SPACES = re.compile(r"[\s\u200b\ufeff\x00-\x1f\x7f]+")
_WORDS_TO_GUESS_FROM = 300


class RawSentence(NamedTuple):
    """`line` is that of the first word, from 1.

    `text` is the sentence as written, with single spaces: it has `del` where `forms` has `de` and `el`, and
    `contractions` then has the start and the end of those two, and `del`.
    """

    forms: tuple[str, ...]
    line: int
    text: str
    contractions: tuple[tuple[int, int, str], ...] = ()


class _RawToken(NamedTuple):
    text: str
    line: int
    space: bool


_BREAK = _RawToken("", 0, True)
"""Stands where a paragraph ends."""


def tokenise(
    lines: str | Iterable[str],
    language: str | None = None,
    by_line: bool = False,
    keeps_whole: Callable[[str], bool] | None = None,
) -> Iterator[RawSentence]:
    """The sentences of a text. A blank line always ends one; with `by_line`, each line is exactly one.

    `language` names the lists to use, and is otherwise guessed from the first words. `keeps_whole` exempts forms
    from being split into clitics or the parts of a contraction.
    """
    source = iter(re.split(r"\r\n|\r|\n", lines) if isinstance(lines, str) else lines)
    if not language:
        opening: list[str] = []
        words: list[str] = []
        while len(words) < _WORDS_TO_GUESS_FROM and (line := next(source, None)) is not None:
            opening.append(line)
            words += line.split(maxsplit=_WORDS_TO_GUESS_FROM)[:_WORDS_TO_GUESS_FROM]
        language, source = guess_language(words), chain(opening, source)
    cutter = Cutter(load_conventions(language), keeps_whole)
    return _Splitter(cutter, by_line).sentences(_tokens(source, cutter, by_line))


def _tokens(lines: Iterable[str], cutter: Cutter, by_line: bool) -> Iterator[_RawToken]:
    for number, line in enumerate(lines, 1):
        stretches = [stretch for stretch in _SPACES.split(line) if stretch]
        for stretch in stretches:
            *joined, last = cutter.cut(stretch)
            for text in joined:
                yield _RawToken(text, number, False)
            yield _RawToken(last, number, True)
        if by_line or not stretches:
            yield _BREAK
    yield _BREAK


class _Splitter:
    """Decides, with one token of look-ahead, whose a full stop is and whether it ends the sentence."""

    def __init__(self, cutter: Cutter, by_line: bool) -> None:
        self.cutter, self.by_line = cutter, by_line
        self.has = cutter.conventions.has
        self.stops = STOPS + "".join(cutter.conventions.lists["stops"])

    def sentences(self, tokens: Iterable[_RawToken]) -> Iterator[RawSentence]:
        row: list[_RawToken] = []
        stop = ""
        for token in tokens:
            if row and row[-1].text[-1] in self.stops:
                stop = self._settle_stop(row, token)
            if token is _BREAK:
                if row:
                    yield self._sentence(row)
                row, stop = [], ""
                continue
            if stop and not self._closes(row[-1], token):
                if not self.by_line and self._begins(token.text, stop, row):
                    yield self._sentence(row)
                    row = []
                stop = ""
            row.append(token)

    def _settle_stop(self, row: list[_RawToken], following: _RawToken) -> str:
        """Moves a full stop into or out of the last word. Gives the stop, if it can end the sentence."""
        last = row[-1]
        ends = following is _BREAK or (following.text[0].isupper() and self.has("common", following.text))
        if last.text == "." and len(row) > 1 and not row[-2].space and following is not _BREAK:
            word = row[-2].text
            ordinal = word.isdecimal() and len(word) < 3 and self.has("options", "ordinal-stop") and not ends
            numbering = len(row) == 2 and re.fullmatch(r"\d{1,2}(\.\d+)*", word) is not None
            if ordinal or numbering or (following.text[0].isdecimal() and self.has("before-numbers", word + ".")):
                row[-2:] = [_RawToken(word + ".", row[-2].line, last.space)]
                return ""
        if not last.text.strip(self.stops):
            return last.text
        if is_initial(last.text) and not self.cutter.is_abbreviation(last.text):
            if ends and len(row) > 1 and not is_initial(following.text):
                row[-1:] = [_RawToken(last.text[:-1], last.line, False), _RawToken(".", last.line, last.space)]
                return "."
            return "." if self.cutter.conventions.splits.get(last.text) else ""
        title = self.has("titles", last.text) and plain(last.text) not in self.cutter.conventions.lists["abbreviations"]
        return "." if ends and len(row) > 1 and not title else ""

    def _closes(self, last: _RawToken, token: _RawToken) -> bool:
        """Whether the token is a further stop, a bracket or a quote that belongs with the stop before it."""
        if not token.text.strip(self.stops):
            return True
        if not last.space:
            return token.text in _CLOSERS or (token.space and token.text in _QUOTES)
        return token.space and token.text in _CLOSERS and token.line == last.line

    def _begins(self, text: str, stop: str, row: list[_RawToken]) -> bool:
        """Whether a sentence can begin thus. It begins in lower case only in a text that is written so."""
        if text in _NEVER_FIRST:
            return False
        if text[0].islower() and text.islower():
            if stop[-1] in "?!" and row[-1].text == stop and self.has("common", text):
                return True
            return row[0].text[0].islower() and row[-1].space and stop[0] != "…" and stop[:2] != ".."
        return True

    def _sentence(self, row: list[_RawToken]) -> RawSentence:
        forms, contractions = list[str](), []
        for token in row:
            parts = self.cutter.parts(token.text)
            forms += parts
            if len(parts) > 1:
                contractions.append((len(forms) - len(parts), len(forms), token.text))
        text = "".join([token.text + " " * token.space for token in row]).rstrip(" ")
        return RawSentence(tuple(forms), row[0].line, text, tuple(contractions))
