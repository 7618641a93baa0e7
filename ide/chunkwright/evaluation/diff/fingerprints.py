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
from chunkwright.model.corpus import Corpus, offsets, ranges
from chunkwright.model.items import MARKER, PHRASE
from chunkwright.model.words import Ints

Prints = NDArray[np.uint64]
_known: WeakKeyDictionary[Analysis, Prints] = WeakKeyDictionary()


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
    corpus, columns = analysis.corpus, analysis.items.columns()
    numbers, starts, sentences, order = _all_items(analysis)
    pulse()
    kinds, first = columns.kind[numbers], corpus.bounds[sentences]
    heads = np.where(kinds == MARKER, -1, starts + columns.head[numbers])
    words = np.append(corpus.word_ids, -1)[heads].astype(np.int64)
    faces = len(analysis.items.faces)
    pairs, which = np.unique(words * faces + columns.face[numbers], return_inverse=True)
    contents = np.empty(len(pairs), np.int64)
    for at in range(0, len(pairs), 256):
        pulse()
        contents[at : at + 256] = [_content(analysis, *divmod(pair, faces)) for pair in pairs[at : at + 256].tolist()]
    prints = mix(contents[which], kinds, starts - first, columns.width[numbers], columns.head[numbers], order)
    return summed(prints, sentences, len(corpus))


def _content(analysis: Analysis, word: int, face_number: int) -> int:
    face = analysis.items.faces[face_number]
    if face.kind == MARKER:
        return hash(face.label)
    readings = analysis.restore(word, face)
    if face.kind == PHRASE:
        return hash((face.label, frozenset([frozenset(reading.feats) for reading in readings])))
    return hash(frozenset([(tag, lemma, frozenset(feats), xpos) for tag, lemma, feats, xpos in readings]))


def _all_items(analysis: Analysis) -> tuple[Ints, Ints, Ints, Ints]:
    """Every item at any depth: its number, its first word, its sentence, and its depth and place among siblings."""
    columns, row = analysis.items.columns(), analysis.row
    sentences = (np.cumsum(row == 0) - 1).astype(np.int32)
    order = np.arange(len(row)) - np.flatnonzero(row == 0)[sentences]
    real = row != 0
    layers = [(row[real], offsets(columns.width[row])[:-1][real], sentences[real], order[real] << 12)]
    while len(layers[-1][0]):
        numbers, starts, sentences, _ = (column[columns.kind[layers[-1][0]] == PHRASE] for column in layers[-1])
        counts = columns.child_start[numbers + 1] - columns.child_start[numbers]
        children = columns.children[ranges(columns.child_start[numbers], counts)]
        shift = np.repeat(starts - offsets(columns.width[numbers])[:-1], counts)
        order = (ranges(np.zeros_like(counts), counts).astype(np.int64) << 12) + len(layers)
        layers.append((children, shift + offsets(columns.width[children])[:-1], np.repeat(sentences, counts), order))
    numbers, starts, sentences, order = map(np.concatenate, zip(*layers, strict=True))
    return numbers, starts, sentences, order


def _relation_prints(analysis: Analysis) -> Prints:
    links, corpus = analysis.relation_table, analysis.corpus
    prints = text_prints(analysis.items.names.seen)[links.type]
    sentences = sentences_of(corpus, links.args[:, 0])
    for column in links.args.T:
        prints = np.where(column < 0, prints, mix(prints, column - corpus.bounds[sentences]))
    return summed(prints, sentences, len(corpus))


def _template_prints(analysis: Analysis) -> Prints:
    hashes = [hash((template.type, frozenset(template.slots))) for _, template in analysis.templates]
    sentences = np.array([index for index, _ in analysis.templates], np.int32)
    return summed(mix(np.array(hashes, np.int64)), sentences, len(analysis))
