"""Chunks rows of tags with NLTK and with an imported grammar, in one notation."""

import nltk

from chunkwright.engine import Engine
from chunkwright.language import compile_text
from chunkwright.model.corpus import CorpusBuilder
from chunkwright.model.words import Reading, Word


def by_nltk(grammar, rows, loop=1):
    """Each row's phrases as (label, start, end), outer before inner; None where NLTK itself fails."""
    parser = nltk.RegexpParser(grammar, loop=loop)
    results = []
    for row in rows:
        try:
            results.append(_phrases(parser.parse([("w", tag) for tag in row]), 0))
        except ValueError:
            results.append(None)
    return results


def _phrases(tree, at):
    found = []
    for child in tree:
        length = 1
        if isinstance(child, nltk.Tree):
            length = len(child.leaves())
            found += [(child.label(), at, at + length), *_phrases(child, at)]
        at += length
    return found


def by_cascade(text, rows):
    builder = CorpusBuilder()
    for row in rows:
        builder.add(Word("w", (Reading(tag),)) for tag in row)
    sentences = list(Engine(compile_text(text)).parse(builder.build()))
    assert not any(sentence.markers for sentence in sentences)
    return [[(phrase.label, phrase.start, phrase.end) for phrase in sentence.phrases] for sentence in sentences]
