"""Finds a program's words in the text that it was given, and notices those that it has lost."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from unicodedata import normalize

from chunkwright.formats.core.source import InputSentence
from chunkwright.model.sentences import Origin
from chunkwright.model.words import UNTAGGED, Reading, Word

_LETTERS = re.compile(r"[^\W_]+")
_UNSEEN = "\u00ad\u200b\u200c\u200d\u2060\ufeff"
_STAYS_WHOLE = re.compile(r"\.|\d\W\d|^[A-Z]['’][A-Z]")
_REACH = 100


class WordTally:
    """Counts the words that went in against those that came out. A program may split, join or respell them."""

    def __init__(self) -> None:
        self._balance: Counter[str] = Counter()

    def given(self, text: str) -> str:
        self._balance.update(_runs(text))
        return text

    def returned(self, text: str) -> None:
        self._balance.subtract(_runs(text))

    def lost(self) -> list[str]:
        """The words that are missing, if fewer words and fewer letters came out than went in."""
        letters = sum(len(word) * count for word, count in self._balance.items())
        return list((+self._balance).elements()) if self._balance.total() > 0 and letters > 0 else []


def _runs(text: str) -> list[str]:
    return _LETTERS.findall(text.replace("\u00ad", "").casefold())


def locate(text: str, form: str, at: int) -> tuple[int, int] | None:
    """The form's next place. Only a word of some length is looked for beyond the next letters."""
    start = at + (text[at : at + 1] == " ")
    if text.startswith(form, start):
        return start, start + len(form)
    letter = _LETTERS.search(text, at)
    near = letter.start() if letter else len(text)
    if (start := text.find(form, at, near + len(form))) >= 0:  # Compiling a pattern for each word is slow.
        return start, start + len(form)
    reach = near + _REACH * (len(form) > 3 and form[0].isalnum())
    found = _pattern(form).search(text, at, reach + 2 * len(form) + _REACH)
    return found.span() if found and found.start() <= reach else None


@lru_cache(maxsize=10_000)
def _pattern(form: str) -> re.Pattern[str]:
    letters = [r"[\s_]+" if letter in " _" and len(form) > 1 else _spellings(letter) for letter in form]
    return re.compile(f"[{_UNSEEN}]*".join(letters), re.IGNORECASE)


def _spellings(letter: str) -> str:
    """Programs are given composed letters, which the text may have with their accents apart."""
    apart = normalize("NFD", letter)
    return re.escape(letter) if apart == letter else f"(?:{letter}|{re.escape(apart)})"


def in_sentences(
    sentences: Iterable[InputSentence], words: Iterator[Word], cut: Callable[[str], Sequence[str]]
) -> Iterator[InputSentence]:
    """Our sentences with an analyser's words. `cut` makes words of what it passed over, such as quotation marks.

    A word that is nowhere in the text is left out, as is the full stop that Apertium adds to a paragraph.
    """
    word = next(words, None)
    for sentence in sentences:
        origin = sentence.origin or Origin()
        text, at, placed = origin.raw, 0, list[Word]()
        last = len(text.rstrip())
        while word and at < last:
            if span := locate(text, word.form, at):
                following = next(words, None)
            elif last - at < _REACH and word.form.startswith(rest := " ".join(text[at:].split())):
                span = (last - len(text[at:].strip()), last)  # A word of several parts runs over the sentence's end.
                following = word._replace(form=word.form[len(rest) :].strip())
            elif _LETTERS.search(text, at):
                word = next(words, None)
                continue
            else:
                break
            placed += _passed_over(text[at : span[0]], cut)
            placed.append(Word(" ".join(text[span[0] : span[1]].split()), word.readings))
            at, word = span[1], following
        placed += _passed_over(text[at:], cut)
        yield InputSentence(_rejoined(placed, sentence.words), sentence.line, replace(origin, contractions=()))
    for _ in words:  # Its end shows whether the program has failed.
        pass


def _rejoined(words: list[Word], ours: Sequence[Word]) -> list[Word]:
    """Joins again what our lists keep whole and the analyser has cut: `т.е.`, `1.145,39`, `...` or `O'Brien`."""
    whole = {word.form for word in ours if _STAYS_WHOLE.search(word.form)}
    joined, at = list[Word](), 0
    while whole and at < len(words):
        form, end = words[at].form, at + 1
        while form not in whole and end < len(words) and any(each.startswith(form) for each in whole):
            form, end = form + words[end].form, end + 1
        if form in whole and end > at + 1:
            is_known = end == at + 2 and len(words[at].form) > 1 and form.endswith(".")
            joined.append(Word(form, words[at].readings if is_known else UNTAGGED))
            at = end
        else:
            joined.append(words[at])
            at += 1
    return joined or words


def _passed_over(text: str, cut: Callable[[str], Sequence[str]]) -> list[Word]:
    stretches = text.split() if text != " " else ()
    return [Word(form, UNTAGGED) for each in stretches if each.strip(_UNSEEN) for form in cut(each)]


def on_given_words(forms: Sequence[str], words: Iterable[Word]) -> list[Word]:
    """Each form with the readings of the program's word that covers most of it."""
    text, at = " ".join(forms), 0
    owners = [index for index, form in enumerate(forms) for _ in range(len(form) + 1)]
    best: list[tuple[int, tuple[Reading, ...]]] = [(0, UNTAGGED)] * len(forms)
    for word in words:
        if span := locate(text, word.form, at):
            at = span[1]
            for index, size in Counter(owners[span[0] : at]).items():
                best[index] = (size, word.readings) if size > best[index][0] else best[index]
    return [Word(form, readings) for form, (_, readings) in zip(forms, best, strict=True)]
