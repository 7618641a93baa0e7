"""A sentence that the user types or pastes."""

import re
from dataclasses import replace

import numpy as np

from chunkwright.formats import ReadOptions, read_string
from chunkwright.formats.analysers.choosing import NONE, Choice
from chunkwright.formats.core import notation
from chunkwright.gui.workspace.taggers import tagger_for_words
from chunkwright.language.patterns import fold
from chunkwright.language.rules import Cascade
from chunkwright.model.corpus import Corpus, CorpusBuilder
from chunkwright.model.errors import input_error
from chunkwright.model.words import UNTAGGED, Reading, Word

NOTE = "typed"
_COHORT, _READING = re.compile(r'"<.+?>"(?=\s+;?\s*")'), re.compile(r'\s+(;?)\s*("(?!<.+?>")\S)')


def read_typed(text: str, reading: ReadOptions | None, corpus: Corpus | None) -> Corpus:
    """An analyser's output or CoNLL-U; tagged, if most of its words have a slash; or else raw text.

    Raw text gets the open text's tagger or else its readings. Apertium's tags are decoded if the open text has
    none of them, but has what they stand for.
    """
    analysed, text = _as_analysis(text), " ".join(text.split())
    tokens = [token for token in notation.tokens(text) if token]
    decoding = ReadOptions(tagset=reading.tagset, language=reading.language) if reading else ReadOptions()
    if analysed:
        typed = read_string(*analysed, NOTE, decoding)
        if corpus and not decoding.tagset and (own_tags := _tags(corpus)).isdisjoint(_tags(typed)):
            decoded = read_string(*analysed, NOTE, replace(decoding, tagset="apertium"))
            typed = typed if own_tags.isdisjoint(_tags(decoded)) else decoded
        if len(typed) == 1:
            return typed
    elif 2 * sum("/" in token[1:-1] for token in tokens) >= len(tokens):
        typed = read_string(text, "tagged", NOTE, decoding)
    else:
        options = replace(reading or ReadOptions(), format="text", columns=None, by_line=True)
        options = options if options.tagger not in (None, NONE) else replace(options, tagset=None)
        typed = read_string(text, "text", NOTE, options)
    if not typed:
        raise input_error("type some words first")
    words = [word for sentence in typed for word in sentence.tokens]
    if corpus and all(word.readings == UNTAGGED for word in words):
        known = _readings_in(corpus, {fold(word.form, "i") for word in words})
        words = [Word(word.form, tuple(known.get(fold(word.form, "i"), UNTAGGED))) for word in words]
    return corpus_of(words, NOTE)


def with_installed_tagger(
    text: str, reading: ReadOptions | None, corpus: Corpus | None, grammar: str, cascade: Cascade | None
) -> tuple[Corpus, Choice | None]:
    """As `read_typed`. Raw words that would be left without a tag make it look for an installed tagger."""
    has_lexicon = bool(cascade and cascade.preparation.lexicons)
    typed = read_typed(text, reading, None if has_lexicon else corpus)
    if has_lexicon or (reading and reading.tagger) or all(word.readings != UNTAGGED for word in typed[0].tokens):
        return typed, None
    if any(word.readings != UNTAGGED for word in read_typed(text, None, None)[0].tokens):
        return typed, None
    known = [corpus.lexicon.words[number].form for number in corpus.word_ids[:300]] if corpus else []
    options = ReadOptions(language=reading.language if reading else None)
    choice = tagger_for_words([*text.split(), *known], options, grammar, cascade)
    return read_typed(text, choice.options, None) if choice.options.tagger else typed, choice


def _as_analysis(text: str) -> tuple[str, str] | None:
    """The text and its format. A CG-3 stream gets back the line breaks that a terminal or a mail may have lost."""
    if _COHORT.search(text):
        if "\n" not in text.strip():
            text = _COHORT.sub(r"\n\g<0>", _READING.sub(r"\n\1\t\2", text))
        return re.sub(r'(?m)^[ \t]+(?="<.*>")', "", text).strip() + "\n", "cg3"
    if re.search(r"\^[^$^]*<[^$^]*\$|\^[^$^]*/\*[^$^]*\$", text):
        return " ".join(text.split()), "apertium"
    if re.search(r"(?m)^1(\t[^\t\n]+){9}\r?$", text):
        return text.strip() + "\n\n", "conllu"
    return None


def _tags(corpus: Corpus) -> set[str]:
    return {tag for readings in corpus.lexicon.morphologies.seen for tag, _, _ in readings if tag}


def corpus_of(words: list[Word], name: str) -> Corpus:
    builder = CorpusBuilder(name, "tagged")
    builder.add(words, 1)
    return builder.build()


def _readings_in(corpus: Corpus, forms: set[str]) -> dict[str, dict[Reading, None]]:
    lexicon = corpus.lexicon
    wanted = [number for number, form in enumerate(lexicon.forms.seen) if fold(form, "i") in forms]
    found: dict[str, dict[Reading, None]] = {}
    for number in np.flatnonzero(np.isin(lexicon.parts()[:, 0], wanted)).tolist():
        word = lexicon.words[number]
        found.setdefault(fold(word.form, "i"), {}).update(dict.fromkeys(word.readings))
    return found
