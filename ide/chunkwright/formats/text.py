"""Raw text, through the tokeniser and, if one is named, a tagger."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from chunkwright.formats.core.source import InputSentence, TextSource
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Origin
from chunkwright.model.words import UNTAGGED
from chunkwright.tagging import load_tagger, tag_text


def read(source: TextSource) -> Iterator[Corpus]:
    options = source.options
    tagger = load_tagger(options.tagger) if options.tagger else None
    sentences = tag_text((line + "\n" for _, line in source.lines()), tagger, options.language, options.by_line)
    return source.collect(
        InputSentence(words, raw.line, Origin(format="text", raw=raw.text)) for raw, words in sentences
    )


def with_tags(corpus: Corpus, tagger_name: str) -> Corpus:
    """Tags the sentences that came with no tags at all, as in PEAS or plain brackets. Their words stay as they are."""
    tagger, lexicon, ids = load_tagger(tagger_name), corpus.lexicon, np.array(corpus.word_ids)
    for index in range(len(corpus)):
        words = [lexicon.words[number] for number in corpus.ids_of(index)]
        if words and all(word.readings == UNTAGGED for word in words):
            tagged = tagger.tag([word.form for word in words])
            ids[corpus.bounds[index] : corpus.bounds[index + 1]] = list(map(lexicon.add, tagged))
    return replace(corpus, word_ids=ids)
