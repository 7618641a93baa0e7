"""TreeTagger's vertical text: word, tag and lemma, between lines of mark-up."""

import re
from collections.abc import Iterator

from chunkwright.formats.core.source import Broken, InputSentence, TextSource, quoted
from chunkwright.formats.tabular.conll import cells_of
from chunkwright.model.corpus import Corpus
from chunkwright.model.memo import Memo
from chunkwright.model.sentences import Origin
from chunkwright.model.words import UNTAGGED, Reading, Word

MARK_UP = re.compile(r"\s*<(/?)([A-Za-z?!][^\s<>/]*)(?:[ /][^\t]*)?>\s*")
_FULL_STOPS = ("SENT", "$.", "FS", "Fp", "PTERM_P")
_DOCUMENTS = ("text", "doc", "document", "meta", "article", "file")
_BLOCKS = ("s", "seg", "sentence", "p", "head", "u", "div", *_DOCUMENTS)


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(_sentences(source))


def _sentences(source: TextSource) -> Iterator[InputSentence]:
    """Where no `<s>` or blank line shows the ends of sentences, the tag of a full stop does."""
    marked = re.search(r"(?m)^\s*</(?:s|seg|sentence)>", source.sample)
    parted = marked or re.search(r"\S[ \t]*\n[ \t]*\n", source.sample.strip())
    has_tags = any(len(cells_of(line)) > 1 for line in source.sample.split("\n") if not MARK_UP.fullmatch(line))
    known: Memo[str, Word] = Memo(lambda line: _word(line, has_tags))
    words: list[Word] = []
    first, starts_document = 0, False
    for number, line in source.lines():
        element = MARK_UP.fullmatch(line)
        ends = element[2].lower() in _BLOCKS if element else not line.strip()
        if not element and not ends:
            with source.at(number):
                words.append(word := known[line])
            first = first or number
            tag = word.readings[0].tag
            ends = not marked and (tag in _FULL_STOPS or (not parted and word.form in (".", "!", "?")))
        if ends and words:
            yield InputSentence(words, first, Origin(starts_document=True) if starts_document else None)
            words, first, starts_document = [], 0, False
        starts_document = starts_document or bool(element and not element[1] and element[2].lower() in _DOCUMENTS)
    if words:
        yield InputSentence(words, first, Origin(starts_document=True) if starts_document else None)


def _word(line: str, has_tags: bool) -> Word:
    form, *rest = cells_of(line)
    if not rest and not has_tags:
        return Word(form, UNTAGGED)
    if not 1 <= len(rest) <= 2:
        raise Broken(f"{quoted(line.strip())} is not a word, a tag and a lemma; other columns need --columns")
    lemma = "" if len(rest) < 2 or rest[1] == "<unknown>" else rest[1]
    lemmas = lemma.split("|") if all(lemma.split("|")) and "|" not in form else [lemma]
    return Word(form, tuple(Reading(rest[0], each) for each in dict.fromkeys(lemmas)))
