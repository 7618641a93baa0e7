"""A sentence that the user types or pastes."""

from dataclasses import replace

import numpy as np

from chunkwright.formats import ReadOptions, read_string
from chunkwright.formats.core import notation
from chunkwright.language.patterns import fold
from chunkwright.model.corpus import Corpus, CorpusBuilder
from chunkwright.model.errors import input_error
from chunkwright.model.words import UNTAGGED, Reading, Word

NOTE = "typed"


def read_typed(text: str, reading: ReadOptions | None, corpus: Corpus | None) -> Corpus:
    """Tagged, if most of its words have a slash. Raw text gets the open text's tagger or else its readings."""
    text = " ".join(text.split())
    tokens = [token for token in notation.tokens(text) if token]
    if 2 * sum("/" in token[1:-1] for token in tokens) >= len(tokens):
        typed = read_string(text, "tagged", NOTE)
    else:
        options = replace(reading or ReadOptions(), format="text", columns=None, by_line=True)
        typed = read_string(text, "text", NOTE, options)
    if not typed:
        raise input_error("type some words first")
    words = [word for sentence in typed for word in sentence.tokens]
    if corpus and all(word.readings == UNTAGGED for word in words):
        known = _readings_in(corpus, {fold(word.form, "i") for word in words})
        words = [Word(word.form, tuple(known.get(fold(word.form, "i"), UNTAGGED))) for word in words]
    return corpus_of(words, NOTE)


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
