"""Cuts a stretch of text without spaces into tokens."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from unicodedata import normalize

import regex

from chunkwright.tagging.conventions import APOSTROPHES, Conventions, key, plain
from chunkwright.tagging.enclitics import Enclitics

_WORD = rf"(?:(?![{APOSTROPHES}])[\p{{L}}\p{{N}}_][\p{{M}}\u00ad\u200c\u200d]*+)++"
_NOT_IN_URL = r"<>\"«»“”()\[\]"
_ADDRESS = regex.compile(
    rf"""(?:[a-z]{{2,10}}://|www\.|mailto:)(?:[^{_NOT_IN_URL}]|\([^{_NOT_IN_URL}]*+\))+(?<![.,;:!?'’…·;·])
    | [\w.+-]{{1,64}}+@[\w-]++(?:\.[\w-]++)+
    | [@\#]\p{{L}}\w*+
    | </?[a-z][a-z0-9]*+/?>""",
    regex.VERBOSE | regex.IGNORECASE,
)
_ACRONYM = regex.compile(r"(?:(?:\p{L}\p{M}*|(?:\p{Lu}\p{M}*){2,3}|\p{Lu}\p{Ll})\.-?){2,}(?<!-)(?!\.|\p{L})")
_INITIAL = regex.compile(r"\p{Lu}\p{M}*\.(?!\.)")
_DOTTED = regex.compile(r"(?:[\w-]++\.)++\p{Ll}{2,4}(?![\w'’])(?:/[\w/.%~-]*[\w/])?")
_NUMBER = r"(?:(?<![\w%)-])[-−+](?=\d))?(?:(?<![\w.)\]\"”’])\.)?\d++(?:[.,:/'’]\d++)*+"
_PUNCTUATION = regex.compile(r"\.{2,}|[!?]{2,}|-{2,}|``|''|[*=_~]{2,}|[:;]-?[()](?!.)|\X")
_LONGEST_ENTRY = 40


class Cutter:
    """`cut(stretch)` gives tokens that, joined, are the stretch; `parts(token)` the words that a contraction holds."""

    def __init__(self, conventions: Conventions, keeps_whole: Callable[[str], bool] | None = None) -> None:
        self.conventions = conventions
        self._keeps_whole = keeps_whole or (lambda form: False)
        joiners = regex.escape("-‐‑&" + APOSTROPHES + "".join(sorted(conventions.lists["joiners"])))
        part = rf"(?:{_NUMBER}(?:{_WORD})?|{_WORD})"
        self._word = regex.compile(rf"{part}(?:[{joiners}]{part})*+(?:(?<=\p{{L}}\p{{M}}*)-(?=,?$))?")
        self._elision = _any_of(conventions.lists["elisions"], "(?:{})")
        self._clitic = _any_of(conventions.lists["clitics"], "(?r)(?<=.)(?:{})$")
        self._enclitics = Enclitics(conventions)
        self.cut = lru_cache(maxsize=1 << 16)(self._cut)
        self.parts = lru_cache(maxsize=1 << 16)(self._parts)

    def _cut(self, stretch: str) -> tuple[str, ...]:
        if stretch.isascii() and stretch.isalpha() and not self._clitic.search(stretch):
            return (stretch,)
        tokens: list[str] = []
        at = 0
        while at < len(stretch):
            found = self._next(stretch, at)
            tokens += found
            at += sum(map(len, found))
        return tuple(tokens)

    def _next(self, stretch: str, at: int) -> list[str]:
        if address := _ADDRESS.match(stretch, at):
            return [address[0]]
        listed = self._listed(stretch, at)
        acronym = _ACRONYM.match(stretch, at, at + _LONGEST_ENTRY)
        if listed or acronym:
            return [max(listed, acronym[0] if acronym else "", key=len)]
        if whole := _DOTTED.match(stretch, at, at + 300) or _INITIAL.match(stretch, at):
            return [whole[0]]
        word = self._word.match(stretch, at)
        elision = self._elision.match(stretch, at)
        if elision and not (word and word.end() > elision.end() and self._keeps_whole(word[0])):
            return [elision[0]]
        if word:
            return self._without_clitics(word[0])
        mark = _PUNCTUATION.match(stretch, at)
        return [mark[0] if mark else stretch[at]]

    def _listed(self, stretch: str, at: int) -> str:
        """The longest listed word or abbreviation that starts here and does not end in the middle of a word."""
        for end in range(min(len(stretch), at + _LONGEST_ENTRY), at + 1, -1):
            last, following = stretch[end - 1], stretch[end : end + 1]
            if last == ".":
                if following != "." and self.is_abbreviation(stretch[at:end], following.isdecimal()):
                    return stretch[at:end]
            elif not following.isalnum() and following != "-":
                text = stretch[at:end]
                if self.conventions.has("words", text) or ("." in text and self.is_abbreviation(text)):
                    return text
        return ""

    def is_abbreviation(self, text: str, before_number: bool = False) -> bool:
        has = self.conventions.has
        return has("abbreviations", text) or has("titles", text) or (before_number and has("before-numbers", text))

    def _without_clitics(self, word: str) -> list[str]:
        clitics: list[str] = []
        while len(clitics) < 4 and (found := self._clitic.search(word)) and not self._keeps_whole(word):
            clitics.insert(0, found[0])
            word = word[: found.start()]
        return [word, *clitics]

    def _parts(self, token: str) -> tuple[str, ...]:
        splits = self.conventions.splits
        parts = splits.get(plain(token)) or splits.get(key(token))
        if not parts and (parts := self._enclitics.split(plain(token))) and not self._keeps_whole(token):
            return parts
        if not parts or self._keeps_whole(token):
            return (token,)
        if len(token) > 1 and token.isupper():
            return tuple(part.upper() for part in parts)
        return (parts[0].capitalize(), *parts[1:]) if token[0].isupper() else parts


def is_initial(token: str) -> bool:
    return _INITIAL.fullmatch(token) is not None


def _any_of(entries: Iterable[str], frame: str) -> "regex.Pattern[str]":
    """Matches the longest entry, in any case, with any apostrophe, and with its accents composed or not."""
    spellings = {normalize(form, entry) for entry in entries for form in ("NFC", "NFD")}
    choices = [regex.escape(text) for text in sorted(spellings, key=lambda text: (-len(text), text))]
    return regex.compile(frame.format("|".join(choices).replace("'", f"[{APOSTROPHES}]") or "(?!)"), regex.IGNORECASE)
