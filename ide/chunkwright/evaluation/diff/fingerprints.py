"""One number for each sentence that stands for its analysis, so that whole corpora compare as arrays.

Each phrase or relation is hashed with its place, and a sentence's hashes are added up, so their order does not matter.
This is Zobrist's hashing of board positions (1970), with a sum in place of exclusive or, so that two alike do not
cancel.
"""

import zlib
from collections.abc import Callable, Sequence
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from chunkwright.evaluation.scoring.units import Units
from chunkwright.evaluation.variants import sentences_of
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus
from chunkwright.model.faces import Faces
from chunkwright.model.words import Ints, Lexicon, Reading

Prints = NDArray[np.uint64]
_known: WeakKeyDictionary[Analysis, Prints] = WeakKeyDictionary()
_hashed: WeakKeyDictionary[Faces, WeakKeyDictionary[Lexicon, dict[object, dict[int, int]]]] = WeakKeyDictionary()
"""Faces and lexicons only grow, so the analyses of a grammar's versions share the hashes of their readings."""


def mix(*columns: NDArray[np.integer]) -> Prints:
    """A 64-bit hash of each row. It is the same on every machine."""
    state = np.full(len(columns[0]), 0x9E3779B97F4A7C15, np.uint64)
    for column in columns:
        state = (state ^ column.astype(np.uint64)) * np.uint64(0xBF58476D1CE4E5B9)
        state ^= state >> np.uint64(29)
    return state


def text_prints(texts: Sequence[str]) -> Prints:
    return np.array([zlib.crc32(text.encode(errors="backslashreplace")) for text in texts], np.uint64)


def summed(prints: Prints, sentences: Ints, size: int) -> Prints:
    total = np.zeros(size, np.uint64)
    np.add.at(total, sentences, prints)
    return total


def unit_prints(units: Units, corpus: Corpus) -> Prints:
    """Of each sentence's phrases or arcs, wherever the sentence stands in its file."""
    sentences = sentences_of(corpus, units.first)
    first = corpus.bounds[sentences]
    prints = mix(units.first - first, units.second - first, text_prints(units.labels)[units.label])
    return summed(prints, sentences, len(corpus))


def form_prints(corpus: Corpus) -> Prints:
    """Of each sentence's words as they are spelled."""
    sentences = np.repeat(np.arange(len(corpus), dtype=np.int32), np.diff(corpus.bounds))
    forms = text_prints(corpus.lexicon.forms.seen)[corpus.lexicon.parts()[corpus.word_ids, 0]]
    return summed(mix(forms, np.arange(len(forms)) - corpus.bounds[sentences]), sentences, len(corpus))


def analysis_prints(analysis: Analysis, pulse: Callable[[], None] = lambda: None) -> Prints:
    """Of each sentence's phrases, heads, readings, markers, relations and templates, but not of rule names.

    They hold within one process only. `pulse` is called often, so that the work can be paused or stopped.
    """
    if (prints := _known.get(analysis)) is None:
        items = _item_prints(analysis, pulse)
        pulse()
        prints = _known[analysis] = items + _relation_prints(analysis) + _template_prints(analysis)
    return prints


def _item_prints(analysis: Analysis, pulse: Callable[[], None]) -> Prints:
    corpus, nodes, size = analysis.corpus, analysis.nodes, len(analysis)
    sentences = np.repeat(np.arange(size, dtype=np.int32), np.diff(corpus.bounds))
    places = np.arange(len(sentences)) - corpus.bounds[sentences]
    words = _contents(analysis, corpus.word_ids, analysis.word_faces, _of_word, pulse)
    solid, first = nodes.start < nodes.end, corpus.bounds[nodes.sentence]
    heads, contents = corpus.word_ids[nodes.head[solid]], np.zeros(len(solid), np.int64)
    contents[solid] = _contents(analysis, heads, nodes.face[solid], _of_phrase, pulse)
    order = np.arange(len(solid)) - nodes.sentence.searchsorted(nodes.sentence)
    spans = (column - first for column in (nodes.start, nodes.end, nodes.head))
    prints = mix(contents, text_prints(analysis.names.seen)[nodes.label], *spans, nodes.depth, order)
    return summed(mix(words, places), sentences, size) + summed(prints, nodes.sentence, size)


def _contents(
    analysis: Analysis, words: Ints, faces: Ints, content: Callable[[Sequence[Reading]], int], pulse: Callable[[], None]
) -> NDArray[np.int64]:
    """Of the readings of these words under these faces. A phrase's depend only on its head's morphology."""
    keys = words if content is _of_word else analysis.corpus.lexicon.parts()[words, 2]
    pairs, first, which = np.unique(keys.astype(np.int64) << 32 | faces, return_index=True, return_inverse=True)
    by_lexicon = _hashed.setdefault(analysis.faces, WeakKeyDictionary())
    known = by_lexicon.setdefault(analysis.corpus.lexicon, {}).setdefault(content, {})
    listed: list[int] = pairs.tolist()
    new = [at for at, pair in enumerate(listed) if pair not in known]
    for start in range(0, len(new), 256):
        pulse()
        some = new[start : start + 256]
        readings = map(analysis.readings, words[first[some]].tolist(), faces[first[some]].tolist())
        known.update(zip(pairs[some].tolist(), map(content, readings), strict=True))
    return np.array([known[pair] for pair in listed], np.int64)[which]


def _of_word(readings: Sequence[Reading]) -> int:
    return hash(frozenset([(tag, lemma, frozenset(feats), xpos) for tag, lemma, feats, xpos in readings]))


def _of_phrase(readings: Sequence[Reading]) -> int:
    return hash(frozenset([frozenset(reading.feats) for reading in readings]))


def _relation_prints(analysis: Analysis) -> Prints:
    links, corpus = analysis.relation_table, analysis.corpus
    prints = text_prints(analysis.names.seen)[links.type]
    sentences = sentences_of(corpus, links.args[:, 0])
    for column in links.args.T:
        prints = np.where(column < 0, prints, mix(prints, column - corpus.bounds[sentences]))
    return summed(prints, sentences, len(corpus))


def _template_prints(analysis: Analysis) -> Prints:
    hashes = [hash((template.type, frozenset(template.slots))) for _, template in analysis.templates]
    sentences = np.array([index for index, _ in analysis.templates], np.int32)
    return summed(mix(np.array(hashes, np.int64)), sentences, len(analysis))
