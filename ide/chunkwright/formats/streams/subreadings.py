"""Readings as CG-3 and Apertium streams have them: a lemma and a list of tags, of which the first is the category.

A reading may have several parts. That of a compound is its last part, and that of a contraction its first. The others
are kept as features: `hus+=n.nt.cmp` for an earlier part, and `+el=det.m` for a later one.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from chunkwright.formats.core.source import InputSentence, TextSource
from chunkwright.formats.core.value_lists import spread
from chunkwright.model.sentences import Origin
from chunkwright.model.words import UNTAGGED, Reading, Word

_SECONDARY = re.compile(r'<.+>|[@§%£].+|".+"|\[.+\]|Ex/.+')
_IN_COMPOUND = re.compile(r"(?i)cmp(?:[-/_].*)?|compound-only-L")
_CLOSING = ("rquot", "rpar")


class Subreading(NamedTuple):
    lemma: str
    tags: Sequence[str]


class Parts(NamedTuple):
    """One analysis of a word."""

    earlier: Sequence[Subreading]
    main: Subreading
    later: Sequence[Subreading]


def modifies(part: Subreading, head: Subreading) -> bool:
    """Whether this is an earlier part of a compound."""
    is_nominal = list(head.tags[:1]) == ["n"] and list(part.tags[:1]) in (["n"], ["adj"], ["np"])
    return is_nominal or any(map(_IN_COMPOUND.fullmatch, part.tags))


def in_written_order(parts: Sequence[Subreading]) -> Parts:
    at = next((at for at in range(len(parts) - 1) if not modifies(parts[at], parts[at + 1])), len(parts) - 1)
    return Parts(parts[:at], parts[at], parts[at + 1 :])


def category_of(tags: Sequence[str]) -> str:
    """The first tag that is not secondary, as `<*>` and `@SUBJ` are."""
    return next((tag for tag in tags if not _SECONDARY.fullmatch(tag)), tags[0] if tags else "")


def stream_word(form: str, analyses: Iterable[Parts]) -> Word:
    return Word(form, tuple([reading for parts in analyses for reading in readings_of(form, parts)]) or UNTAGGED)


def readings_of(form: str, parts: Parts) -> Iterator[Reading]:
    earlier, (lemma, tags), later = parts
    category, others = category_of(tags), list(tags)
    if not earlier and not later and (category == "?" or (not tags and lemma.casefold() == f"*{form}".casefold())):
        yield from UNTAGGED  # The analyser does not know the word.
        return
    if tags:
        others.remove(category)
    features = [_feature(tag) for tag in others]
    named = [(f"{part.lemma}+", part) for part in earlier] + [(f"+{part.lemma}", part) for part in later]
    joined = tuple([(name, ".".join(part.tags)) for name, part in named])
    for feats in spread(features):
        rest = dict(feats)
        xpos = rest.pop("xpos", "")
        yield Reading("" if category == "_" else category, lemma, (*rest.items(), *joined), xpos)


def _feature(tag: str) -> tuple[str, list[str]]:
    name, _, value = tag.partition("=")
    if not name or not value or _SECONDARY.fullmatch(tag):
        return tag, [""]
    values = value.split(",")
    return name, values if all(values) and name != "xpos" else [value]


def stream_parts(form: str, reading: Reading) -> Parts:
    if (reading,) == UNTAGGED:
        return Parts((), Subreading(f"*{form}", ()), ())
    earlier, tags, later = [], [reading.tag or "_"], []
    for name, value in reading.feats:
        if value and name[1:] and name.startswith("+"):
            later.append(Subreading(name[1:], value.split(".")))
        elif value and name[1:] and name.endswith("+"):
            earlier.append(Subreading(name[:-1], value.split(".")))
        else:
            tags.append(f"{name}={value}" if value else name)
    return Parts(earlier, Subreading(reading.lemma, tags + [f"xpos={reading.xpos}"] * bool(reading.xpos)), later)


class StreamSentences:
    """Gathers words, and all the text that they came in, which goes with the sentence before it.

    A sentence ends where the reader says so, or after the tag `sent` or one of the `full_stops`, and any further stops
    and closing marks.
    """

    def __init__(self, source: TextSource, format: str, full_stops: Sequence[str] = ()) -> None:
        self._source, self._format, self._full_stops = source, format, full_stops
        self._words: list[Word] = []
        self._line = 0
        self._stopped = False
        self.texts: list[str] = []
        self.ended = False

    def add(self, word: Word, text: str, line: int, closes: bool = False) -> InputSentence | None:
        """Gives the sentence before, if this word starts a new one."""
        stops = word.form in self._full_stops or (word.readings[0].tag == "sent" and _has_only(word, ("sent",)))
        goes_on = not self._stopped or stops or closes or word.form in (")", "”") or _has_only(word, _CLOSING)
        done = self._take() if self._words and (self.ended or not goes_on) else None
        self._line = self._line if self._words else line
        self._words.append(word)
        self.texts.append(text)
        self._stopped, self.ended = self._stopped or stops, False
        return done

    def finish(self, flush: bool = False) -> Iterator[InputSentence]:
        if self._words:
            self._source.flushed = flush
            yield self._take()
        elif text := "".join(self.texts):
            self._source.wordless(self._format, text)
            self.texts.clear()

    def _take(self) -> InputSentence:
        done = InputSentence(self._words, self._line, Origin(None, False, None, self._format, "".join(self.texts)))
        self._words, self._stopped = [], False
        self.texts.clear()
        return done


def _has_only(word: Word, tags: tuple[str, ...]) -> bool:
    return all(reading.tag in tags for reading in word.readings)
