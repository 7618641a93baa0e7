"""Finds the sentences that hold some words."""

import numpy as np

from chunkwright.language.patterns import fold
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress
from chunkwright.model.words import Ints


def containing(corpus: Corpus, text: str, progress: Progress) -> Ints:
    """The sentences in which successive words hold the words of `text`, whatever their case and accents."""
    parts = fold(text, "ia").split()
    forms = [fold(form, "ia") for form in corpus.lexicon.forms.seen]
    words = corpus.lexicon.parts()[corpus.word_ids, 0]
    starts = np.arange(max(0, len(words) - len(parts) + 1))
    for offset, part in enumerate(parts):
        progress(offset / len(parts))
        starts = starts[np.array([part in form for form in forms], bool)[words[starts + offset]]]
    sentences = np.searchsorted(corpus.bounds, starts, "right") - 1
    return np.unique(sentences[starts + len(parts) <= corpus.bounds[sentences + 1]]).astype(np.int32)
