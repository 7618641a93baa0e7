"""Scores relations without the two conventions of Universal Dependencies that partial parsers seldom share."""

import numpy as np

from chunkwright.evaluation.scoring.units import Bools, Units
from chunkwright.model.words import Ints


class Leniency:
    """By the gold arcs: a part of a flat name stands for the name, and an auxiliary or a copula for its head."""

    def __init__(self, gold: Units, words: int) -> None:
        self._as_dependent = _stand_ins(gold, words, "flat")
        self._as_head = _stand_ins(gold, words, "flat", "aux", "cop")

    def alike(self, dependent: int, head: int) -> list[tuple[int, int]]:
        """The pairs of a dependent and a head that count as the same as this one, which is the first."""
        dependents, heads = (
            np.flatnonzero(stand_ins == stand_ins[word]).tolist()
            for stand_ins, word in ((self._as_dependent, dependent), (self._as_head, head))
        )
        return list(dict.fromkeys([(dependent, head), *((a, b) for a in dependents for b in heads if a != b)]))

    def apply(self, arcs: Units) -> Units:
        """The arcs between the words that their ends stand for. Those that become the same count once.

        A head stays where it is if it stands for its own dependent, as a copula may.
        """
        head = self._as_head[arcs.second]
        dependent = np.where(_labelled(arcs, "flat"), arcs.first, self._as_dependent[arcs.first])
        dependent = np.where(arcs.first == arcs.second, head, dependent)
        head = np.where((dependent == head) & (arcs.first != arcs.second), arcs.second, head)
        places = dependent.astype(np.int64) * len(self._as_head) + head
        _, firsts = np.unique(places * len(arcs.labels) + arcs.label, return_index=True)
        return arcs._replace(first=dependent, second=head).where(firsts)


def _labelled(arcs: Units, *labels: str) -> Bools:
    return np.array([label.partition(":")[0] in labels for label in arcs.labels], np.bool_)[arcs.label]


def _stand_ins(gold: Units, words: int, *labels: str) -> Ints:
    """Each word's head if it has one of these labels, and else the word itself."""
    chosen, result = gold.where(_labelled(gold, *labels)), np.arange(words, dtype=np.int32)
    result[chosen.first] = chosen.second
    return result
