"""Attachment scores over all words, as the CoNLL 2018 shared task's scorer counts them (`udtools` has it)."""

from typing import NamedTuple

import numpy as np

from chunkwright.evaluation.scoring.units import Units
from chunkwright.model.words import Ints, Numbering


class Attachment(NamedTuple):
    """Of `words`, so many have the right head, and so many the right head and label."""

    words: int
    attached: int
    labelled: int

    @property
    def uas(self) -> float:
        return self.attached / max(self.words, 1)

    @property
    def las(self) -> float:
        return self.labelled / max(self.words, 1)

    def __str__(self) -> str:
        return f"UAS {100 * self.uas:.2f}, LAS {100 * self.las:.2f}"


def attachment(found: Units, gold: Units, sentence_of: Ints) -> Attachment:
    """Punctuation counts, subtypes of labels do not, and a word that the grammar left loose is wrong.

    A word with no head in the gold is a root. A sentence with no gold at all is left out.
    """
    numbering: Numbering[str] = Numbering()
    root = numbering["root"]
    found, gold = (
        units.renamed({label: label.partition(":")[0] for label in units.labels}, numbering) for units in (found, gold)
    )
    heads, labels = np.arange(len(sentence_of)), np.full(len(sentence_of), root)
    heads[gold.first], labels[gold.first] = gold.second, gold.label
    counted = np.isin(sentence_of, sentence_of[gold.first])
    attached = counted[found.first] & (heads[found.first] == found.second)
    return Attachment(
        int(counted.sum()), int(attached.sum()), int((labels[found.first] == found.label)[attached].sum())
    )
