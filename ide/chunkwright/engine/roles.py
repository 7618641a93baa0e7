"""Keeps the roles that items show in step with the relations."""

from collections.abc import Sequence

import numpy as np

from chunkwright.engine.rows import Rows
from chunkwright.engine.store import Store
from chunkwright.model.links import Links, standing
from chunkwright.model.words import Ints


def with_roles(rows: Rows, log: Sequence[Links], store: Store) -> Rows:
    """The rows after the last entry of the log. Only roles that some rule tests for are kept on items."""
    new, numbers = log[-1], None
    for (relation, index), bit in store.signature.roles.items():
        kind = store.items.names.get(relation, -1)
        mine = new.type == kind
        if index >= new.args.shape[1] or not mine.any():
            continue
        words = np.unique(new.args[mine, index])
        words = words[words >= 0]
        has = np.ones(len(words), np.bool_)
        if not new.made[mine].all():
            left = standing([Links(*(column[part.type == kind] for column in part)) for part in log])
            has = np.isin(words, left.args[:, index : index + 1])
        numbers = rows.numbers.copy() if numbers is None else numbers
        _mark(numbers, rows.starts, words, has, 1 << bit, store)
    return rows if numbers is None else rows.edited(numbers)


def _mark(numbers: Ints, starts: Ints, words: Ints, has: np.typing.NDArray[np.bool_], role: int, store: Store) -> None:
    places = np.searchsorted(starts, words, "right") - 1
    changes = 2 * (words - starts[places]) + has
    while len(places):  # An item takes one change a round.
        first = np.concatenate(([True], places[1:] != places[:-1]))
        keys = numbers[places[first]].astype(np.int64) << 32 | changes[first]
        distinct, inverse = np.unique(keys, return_inverse=True)
        made = [
            store.narrower.with_role(store.items.items[key >> 32], (key & 0xFFFFFFFF) >> 1, role, bool(key & 1)).number
            for key in distinct.tolist()
        ]
        numbers[places[first]] = np.array(made, np.int32)[inverse]
        places, changes = places[~first], changes[~first]
