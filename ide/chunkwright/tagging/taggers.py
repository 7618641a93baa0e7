"""What a tagger is, how one is found, and how it is run over raw text."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Protocol, TypeVar, runtime_checkable

from chunkwright.language.files import is_file, stamp_of
from chunkwright.model.errors import input_error
from chunkwright.model.text import read_text_file
from chunkwright.model.words import UNTAGGED, Word
from chunkwright.tagging.sentences import RawSentence, tokenise

SPACY = "spacy:"
GROUP_WORDS = 20_000
T = TypeVar("T")


class Tagger(Protocol):
    """Gives readings to the words of a sentence."""

    @property
    def language(self) -> str:
        """The name of the tokeniser's lists that suit this tagger, or "" if it is not known."""

    def tag(self, forms: Sequence[str]) -> list[Word]:
        """One word for each form, spelled as given, with at least one reading."""

    def keeps_whole(self, form: str) -> bool:
        """Whether a form that the lists would split, such as `don't` or `στο`, is one word to this tagger."""


@runtime_checkable
class GroupTagger(Protocol):
    """A tagger that is much quicker when it is given many sentences at once."""

    def tag_all(self, sentences: Sequence[Sequence[str]]) -> list[list[Word]]: ...


def tag_all(tagger: Tagger, sentences: Sequence[Sequence[str]]) -> list[list[Word]]:
    return tagger.tag_all(sentences) if isinstance(tagger, GroupTagger) else list(map(tagger.tag, sentences))


def in_groups(
    sentences: Iterable[T], size: Callable[[T], int], is_urgent: Callable[[], bool] = bool
) -> Iterator[list[T]]:
    group, words = [], 0
    for sentence in sentences:
        group.append(sentence)
        if (words := words + size(sentence)) >= GROUP_WORDS or is_urgent():
            yield group
            group, words = [], 0
    if group:
        yield group


def load_tagger(spec: str | Path) -> Tagger:
    """The tagger in a trained model or a lexicon table, or the spaCy pipeline named by `spacy:NAME`."""
    if isinstance(spec, str) and spec.startswith(SPACY):
        from chunkwright.tagging.spacy_tagger import load_spacy

        return load_spacy(spec.removeprefix(SPACY))
    path = Path(spec)
    if not is_file(path):
        kinds = "a trained model, a lexicon table, spacy:NAME, lttoolbox:FILE, hfst:FILE, run:COMMAND, auto or none"
        raise input_error(f"no such file; a tagger is {kinds}", str(spec))
    return _load_file(path, stamp_of(path))


@lru_cache(maxsize=4)
def _load_file(path: Path, _stamp: Hashable) -> Tagger:
    from chunkwright.tagging.lexicon_tagger import LexiconTagger
    from chunkwright.tagging.model_file import parse_model

    text = read_text_file(path, unpack=True).text
    if re.match(r'\s*\{\s*["}]', text):
        return parse_model(text, str(path))
    return LexiconTagger(text, str(path))


def tag_text(
    lines: str | Iterable[str], tagger: Tagger | None = None, language: str | None = None, by_line: bool = False
) -> Iterator[tuple[RawSentence, list[Word]]]:
    """Each sentence of a raw text with its words, as a stream. With no tagger the words are untagged."""
    if tagger is None:
        for sentence in tokenise(lines, language, by_line):
            yield sentence, [Word(form, UNTAGGED) for form in sentence.forms]
    else:
        sentences = tokenise(lines, language or tagger.language, by_line, tagger.keeps_whole)
        if isinstance(tagger, GroupTagger):
            for group in in_groups(sentences, lambda each: len(each.forms)):
                yield from zip(group, tagger.tag_all([each.forms for each in group]), strict=True)
        else:
            yield from ((sentence, tagger.tag(sentence.forms)) for sentence in sentences)
