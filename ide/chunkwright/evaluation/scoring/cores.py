"""Noun cores, by which phrases can be scored on a treebank that has none.

Grammars differ in what they attach after a noun, and a treebank's subtrees are no chunks. All agree on where a noun
group starts. So a core, like Abney's chunk ("Parsing by Chunks", 1991), runs from there to the noun and no further.
"""

import numpy as np

from chunkwright.evaluation.scoring.units import Bools, Units
from chunkwright.model.corpus import Corpus
from chunkwright.model.words import Ints

LABEL = "NP"
NOUN_GROUPS = ("NP", "GN")
MODIFIERS = ("det", "amod", "nummod", "compound", "nmod:poss")
"""The dependents that belong to a core when they stand before its noun."""
PARTS_OF_WORDS = ("compound", "flat", "fixed", "goeswith")
"""A noun with such a label heads no core of its own."""


def gold_cores(corpus: Corpus, arcs: Units) -> Units:
    """A core starts at the first word that its modifiers govern, punctuation aside."""
    punctuation = _tagged(corpus, "PUNCT").tolist()
    leftmost, starts = list(range(len(punctuation))), np.arange(len(punctuation), dtype=np.int32)
    modifies = [label.startswith(MODIFIERS) for label in arcs.labels]
    before = arcs.where(arcs.first < arcs.second)
    for dependent, head, label in sorted(np.column_stack((before.first, before.second, before.label)).tolist()):
        if not punctuation[dependent]:
            leftmost[head] = min(leftmost[head], leftmost[dependent])
        if modifies[label]:
            starts[head] = min(starts[head], leftmost[dependent])
    is_head = _tagged(corpus, "NOUN")
    is_part = np.array([label.partition(":")[0] in PARTS_OF_WORDS for label in arcs.labels], np.bool_)
    is_head[arcs.first[is_part[arcs.label]]] = False
    heads = np.flatnonzero(is_head).astype(np.int32)
    return Units(starts[heads], heads + 1, np.zeros_like(heads), np.zeros_like(heads), [LABEL], [""])


def found_cores(corpus: Corpus, phrases: Units, heads: Ints) -> Units:
    """For each noun that heads any noun groups, the stretch from the start of the widest of them."""
    is_group = np.array([label.upper().partition("_")[0] in NOUN_GROUPS for label in phrases.labels], np.bool_)
    rows = np.flatnonzero(is_group[phrases.label] & _tagged(corpus, "NOUN")[heads])
    rows = rows[np.lexsort((phrases.second[rows], phrases.first[rows]))]
    nouns, firsts = np.unique(heads[rows], return_index=True)
    return phrases.where(rows[firsts])._replace(second=nouns + 1, label=np.zeros_like(nouns), labels=[LABEL])


def _tagged(corpus: Corpus, tag: str) -> Bools:
    morphologies = corpus.lexicon.morphologies.seen
    have = np.array([any(own == tag for own, _, _ in readings) for readings in morphologies], np.bool_)
    tagged: Bools = have[corpus.lexicon.parts()[corpus.word_ids, 2]]
    return tagged
