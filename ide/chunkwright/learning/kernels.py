"""The counting loops of transformation-based learning. Every Numba kernel of the package is in this file.

A *situation* is a template filled in with values. A *candidate* is a situation and a new chunk tag. Both are
rows of `Counts.rows`, found by a key that spells out their values, so no two ever share a count.
"""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from chunkwright.model.words import Ints

Longs = NDArray[np.int64]

COUNT, NEXT, OWNER, LISTED = range(4)
"""Columns of a row. A situation counts its rightly tagged words, and a candidate the words that it would mend.

NEXT chains a situation's candidates, OWNER is a candidate's situation, and LISTED says that it is on the shortlist.
"""

ROWS, SHORTLISTED = range(2)


class Problem(NamedTuple):
    """Padded columns, and the templates as *probes*: one for each way of placing a template's ranges.

    `fixed[row_of[probe], place]` numbers the values of the probe's tests other than `chunk`, or is -1.
    `offsets[probe, :arity[probe]]` are its `chunk` tests. Chunk tags below `tags - 1` are real, `tags - 1` is the
    place just outside a sentence, and -1 is any place further out.
    """

    chunk: Ints
    gold: Ints
    fixed: Ints
    row_of: Ints
    template_of: Ints
    offsets: Ints
    arity: Ints
    templates: int
    tags: int
    least_gain: int


class Counts(NamedTuple):
    """A hash table of rows, and the candidates that may be worth a rule. Row 0 stands for none."""

    slots: Ints
    keys: Longs
    rows: Ints
    shortlist: Ints
    sizes: Longs


@njit(nogil=True, inline="always")
def _slot(slots: Ints, keys: Longs, key: int) -> int:
    mask = len(slots) - 1
    slot = np.int64((np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32)) & mask
    while slots[slot] and keys[slots[slot]] != key:
        slot = (slot + 1) & mask
    return int(slot)


@njit(nogil=True)
def rehash(slots: Ints, keys: Longs, used: int) -> None:
    for row in range(1, used):
        slots[_slot(slots, keys, keys[row])] = row


@njit(nogil=True)
def tally(problem: Problem, counts: Counts, places: Ints, probes: Ints, step: int) -> None:
    """Adds `step` to what each probe finds at each place. Each pair may need two new rows."""
    chunk, gold, fixed, row_of, template_of, offsets, arity, templates, tags, least_gain = problem
    slots, keys, rows, shortlist, sizes = counts
    for probe in probes:
        values = fixed[row_of[probe]]
        for place in places:
            key = np.int64(values[place])
            for test in range(arity[probe]):
                tag = chunk[place + offsets[probe, test]]
                key = key * tags + tag if tag >= 0 and key >= 0 else -1
            if key < 0:
                continue
            key = (key * templates + template_of[probe]) * tags
            right = chunk[place] == gold[place]
            row = owner = 0
            for part in range(1 if right else 2):
                wanted = key + (gold[place] if part else tags - 1)
                slot = _slot(slots, keys, wanted)
                owner, row = row, slots[slot]
                if not row:
                    row = slots[slot] = sizes[ROWS]
                    sizes[ROWS] += 1
                    keys[row] = wanted
                    if part:
                        rows[row, OWNER], rows[row, NEXT] = owner, rows[owner, NEXT]
                        rows[owner, NEXT] = row
            rows[row, COUNT] += step
            if right == (step < 0):  # Some candidate has become better.
                owner = row if right else owner
                row = rows[owner, NEXT]
                while row:
                    if not rows[row, LISTED] and rows[row, COUNT] - rows[owner, COUNT] >= least_gain:
                        rows[row, LISTED] = 1
                        shortlist[sizes[SHORTLISTED]] = row
                        sizes[SHORTLISTED] += 1
                    row = rows[row, NEXT]


@njit(nogil=True)
def best(problem: Problem, counts: Counts) -> int:
    """The row of the candidate with the greatest gain, or 0. Ties go to the earlier template, then the smaller key."""
    _, keys, rows, shortlist, sizes = counts
    winner = kept = 0
    top = (np.int64(0), np.int64(0), np.int64(0))
    for row in shortlist[: sizes[SHORTLISTED]]:
        gain = np.int64(rows[row, COUNT] - rows[rows[row, OWNER], COUNT])
        if gain < problem.least_gain:
            rows[row, LISTED] = 0
            continue
        shortlist[kept] = row
        kept += 1
        if gain >= top[0]:
            rank = (gain, -(keys[row] // problem.tags % problem.templates), -keys[row])
            if rank > top:
                winner, top = row, rank
    sizes[SHORTLISTED] = kept
    return winner
