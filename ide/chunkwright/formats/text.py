"""Raw text, through the tokeniser and, if one is named, a tagger."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from chunkwright.formats.core.source import InputSentence, TextSource
from chunkwright.formats.core.written_text import WrittenText
from chunkwright.formats.tabular.conllu import with_words
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Origin
from chunkwright.model.words import UNTAGGED, Word
from chunkwright.tagging import RawSentence, load_tagger, tag_text


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(_sentences(source))


def _sentences(source: TextSource) -> Iterator[InputSentence]:
    """Each sentence waits for the next, which shows where the space after it ends."""
    options, text = source.options, WrittenText()
    tagger = load_tagger(options.tagger) if options.tagger else None
    lines = (text.keep(line + "\n") for _, line in source.lines())
    held: tuple[RawSentence, list[Word]] | None = None
    for following in chain(tag_text(lines, tagger, options.language, options.by_line), [None]):
        start = text.find(following[0].text.split(" ")) if following else None
        if held:
            raw, words = held
            yield InputSentence(words, raw.line, Origin(None, False, None, "text", text.take(start), raw.contractions))
        held = following


def with_tags(corpus: Corpus, tagger_name: str) -> Corpus:
    """Tags the sentences that came with no tags at all, as in PEAS or plain brackets. Their words stay as they are."""
    tagger, lexicon, ids = load_tagger(tagger_name), corpus.lexicon, np.array(corpus.word_ids)
    origins = list(corpus.origins)
    for index, origin in enumerate(origins):
        words = [lexicon.words[number] for number in corpus.ids_of(index)]
        if words and all(word.readings == UNTAGGED for word in words):
            tagged = tagger.tag([word.form for word in words])
            ids[corpus.bounds[index] : corpus.bounds[index + 1]] = list(map(lexicon.add, tagged))
            if origin and origin.format == "conllu":
                origins[index] = replace(origin, raw=with_words(origin.raw, tagged))
    return replace(corpus, word_ids=ids, origins=origins)
