"""What the notations ask of a phrase or a word."""

from collections.abc import Iterable

from chunkwright.formats.core.notation import one_line
from chunkwright.model.sentences import Phrase
from chunkwright.model.words import Word


def _only(values: Iterable[str]) -> str:
    return "|".join(sorted(set(filter(None, values))))


def value_of(phrase: Phrase, feature: str) -> str:
    """The feature's values in all its readings, joined by `|`."""
    return _only(value for feats in phrase.feats for name, value in feats if name == feature)


def form_of(word: Word) -> str:
    return one_line(word.form).replace("\t", " ")


def lemma_of(word: Word) -> str:
    return one_line(_only(reading.lemma for reading in word.readings)).replace("\t", " ") or form_of(word)


def tag_of(word: Word) -> str:
    """The tag as the input spelled it."""
    return one_line(_only(reading.xpos or reading.tag for reading in word.readings)).replace("\t", " ")
