"""Relations as columns: a log of what rules made and took back."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chunkwright.model.words import Ints


class Links(NamedTuple):
    """One row a `relate` (`made` is 1) or `unrelate` (0). `args` count the corpus's words, padded with -1."""

    type: Ints
    args: Ints
    rule: Ints
    made: Ints


def standing(log: Sequence[Links]) -> Links:
    """The relations that the log leaves, each once, in the order in which they were made."""
    empty = np.zeros(0, np.int32)
    if not any(len(part.type) for part in log):
        return Links(empty, empty.reshape(0, 1), empty, empty)
    arity = max(part.args.shape[1] for part in log)
    padded = [np.pad(part.args, ((0, 0), (0, arity - part.args.shape[1])), constant_values=-1) for part in log]
    args = np.concatenate(padded)
    kind, rule, made = (np.concatenate(column) for column in zip(*[(p.type, p.rule, p.made) for p in log], strict=True))
    order = np.lexsort((*args.T, kind))
    keys = np.column_stack((kind, args))[order]
    first = np.concatenate(([True], (keys[1:] != keys[:-1]).any(axis=1)))
    group, adds = np.cumsum(first) - 1, made[order] == 1
    last_removal = np.full(group[-1] + 1, -1)
    np.maximum.at(last_removal, group[~adds], np.flatnonzero(~adds))
    kept = np.sort(order[np.arange(len(order)) == np.maximum(np.flatnonzero(first), last_removal + 1)[group]])
    return Links(kind[kept], args[kept], rule[kept], made[kept])
