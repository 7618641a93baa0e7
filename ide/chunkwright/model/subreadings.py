"""Readings as CG-3 and Apertium streams have them: a lemma and a list of tags, of which the first is the category.

A reading may have several parts. That of a compound is its last part, and that of a contraction its first. The others
are kept as features: `hus+=n.nt.cmp` for an earlier part, and `+el=det.m` for a later one.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from chunkwright.model.words import UNTAGGED, Reading, Word, composed

_SECONDARY = re.compile(r'<.+>|[@§%£].+|".+"|\[.+\]|Ex/.+')


class Subreading(NamedTuple):
    lemma: str
    tags: Sequence[str]


class Parts(NamedTuple):
    """One analysis of a word."""

    earlier: Sequence[Subreading]
    main: Subreading
    later: Sequence[Subreading]

    @property
    def by_depth(self) -> tuple[Subreading, ...]:
        """As CG-3 lists them."""
        return (self.main, *reversed(self.earlier), *self.later)


class Delimiters(NamedTuple):
    """Forms as they are and without case; sets of tags, with `"lemma"` and `"<form>"`; and expressions for forms."""

    forms: frozenset[str] = frozenset()
    caseless: frozenset[str] = frozenset()
    tags: frozenset[frozenset[str]] = frozenset()
    regexes: tuple[str, ...] = ()

    def have(self, word: Word) -> bool:
        """Apart from the `regexes`."""
        if composed(word.form) in self.forms or composed(word.form).casefold() in self.caseless:
            return True
        mains = (stream_parts(word.form, reading).main for reading in word.readings if self.tags)
        form = f'"<{composed(word.form)}>"'
        return any(wanted <= {form, f'"{lemma}"', *tags} for lemma, tags in mains for wanted in self.tags)


class StreamRules(NamedTuple):
    """A grammar's `stream` statement: it wants streams read as CG-3 does. Each analysis is then one reading.

    `between` has regular expressions in slashes. One that is found in the text after a word is a tag of its readings.
    """

    delimiters: Delimiters = Delimiters()
    soft: Delimiters = Delimiters()
    main_is_last: bool = True
    between: tuple[str, ...] = ()


def category_of(tags: Sequence[str]) -> str:
    """The first tag that is not secondary, as `<*>` and `@SUBJ` are."""
    return next((tag for tag in tags if not _SECONDARY.fullmatch(tag)), tags[0] if tags else "")


def is_mapping(tag: str) -> bool:
    return tag.startswith("@") and len(tag) > 1


def is_lemma(tag: str) -> bool:
    return len(tag) > 1 and tag[0] == '"' == tag[-1]


def is_between(tag: str) -> bool:
    """Whether it tells of the text after the word, and so belongs to no analysis."""
    return len(tag) > 2 and tag[0] == "/" == tag[-1]


def without_between(reading: Reading) -> Reading:
    return reading._replace(feats=tuple([pair for pair in reading.feats if not is_between(pair[0])]))


def feature_of(tag: str) -> tuple[str, str]:
    name, _, value = tag.partition("=")
    return (name, value) if name and value and not _SECONDARY.fullmatch(tag) else (tag, "")


def reading_of(parts: Parts, features: Sequence[tuple[str, str]] | None = None) -> Reading:
    """The `features` stand for all its main tags but the category."""
    earlier, (lemma, tags), later = parts
    category = category_of(tags)
    rest = dict(map(feature_of, other_tags(tags)) if features is None else features)
    named = [(f"{part.lemma}+", part) for part in earlier] + [(f"+{part.lemma}", part) for part in later]
    xpos, joined = rest.pop("xpos", ""), [(name, ".".join(part.tags)) for name, part in named]
    return Reading("" if category == "_" else category, lemma, (*rest.items(), *joined), xpos)


def other_tags(tags: Sequence[str]) -> list[str]:
    """All but the category."""
    at = tags.index(category_of(tags)) if tags else 0
    return [*tags[:at], *tags[at + 1 :]]


def stream_parts(form: str, reading: Reading) -> Parts:
    if (reading,) == UNTAGGED or (reading.lemma.startswith("*") and reading == Reading("", reading.lemma)):
        return Parts((), Subreading(reading.lemma or f"*{form}", ()), ())
    earlier, tags, later = [], [reading.tag or "_"], []
    for name, value in reading.feats:
        if value and name[1:] and name.startswith("+"):
            later.append(Subreading(name[1:], value.split(".")))
        elif value and name[1:] and name.endswith("+"):
            earlier.append(Subreading(name[:-1], value.split(".")))
        else:
            tags.append(f"{name}={value}" if value else name)
    return Parts(earlier, Subreading(reading.lemma, tags + [f"xpos={reading.xpos}"] * bool(reading.xpos)), later)
