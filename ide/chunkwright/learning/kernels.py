"""The counting loops of transformation-based learning. The learner has no other Numba kernels.

A *situation* is a template filled in with values. A *candidate* is a situation and a new chunk tag. Both are
rows of `Tallies.rows`, found by a key that spells out their values, so no two ever share a count.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numba import njit
from numpy.typing import NDArray

from chunkwright.model.words import Ints

Longs = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])

COUNT, NEXT, OWNER, LISTED = range(4)
"""Columns of a row. A situation counts its rightly tagged words, and a candidate those that its rule would
leave rightly tagged. The difference is the rule's gain. A candidate starts from minus its template's handicap.

NEXT chains a situation's candidates, OWNER is a candidate's situation, and LISTED says that it is on the shortlist.
"""

ROWS, SHORTLISTED = range(2)


def _kernel(function: Function) -> Function:
    """Compiling takes a small part of a run, and so they do without a cache, which could be damaged."""
    return cast(Function, njit(nogil=True)(function))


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
    handicaps: Ints
    tags: int
    least_gain: int


class Tallies(NamedTuple):
    """A hash table of rows, and the candidates that may be worth a rule. Row 0 stands for none."""

    slots: Ints
    keys: Longs
    rows: Ints
    shortlist: Ints
    sizes: Longs


@_kernel
def _slot(slots: Ints, keys: Longs, key: int) -> int:
    mask = len(slots) - 1
    slot = np.int64((np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32)) & mask
    while slots[slot] and keys[slots[slot]] != key:
        slot = (slot + 1) & mask
    return int(slot)


@_kernel
def _row(slots: Ints, keys: Longs, sizes: Longs, key: int) -> int:
    slot = _slot(slots, keys, key)
    if not slots[slot]:
        slots[slot], keys[sizes[ROWS]] = sizes[ROWS], key
        sizes[ROWS] += 1
    return int(slots[slot])


@_kernel
def rehash(slots: Ints, keys: Longs, used: int) -> None:
    for row in range(1, used):
        slots[_slot(slots, keys, keys[row])] = row


@_kernel
def tally(problem: Problem, counts: Tallies, places: Ints, probes: Ints, step: int) -> None:
    """Adds `step` to what each probe finds at each place. Each pair may need two new rows."""
    chunk, gold, fixed, row_of, template_of, offsets, arity, handicaps, tags, least_gain = problem
    slots, keys, rows, shortlist, sizes = counts
    for probe in probes:
        values, tests_own_tag = fixed[row_of[probe]], False
        for test in range(arity[probe]):
            tests_own_tag |= offsets[probe, test] == 0
        for place in places:
            key: int = np.int64(values[place])  # type: ignore[assignment]
            for test in range(arity[probe]):
                tag = chunk[place + offsets[probe, test]]
                key = key * tags + tag if tag >= 0 and key >= 0 else -1
            if key < 0:
                continue
            key = (key * len(handicaps) + template_of[probe]) * tags
            right = chunk[place] == gold[place]
            owner = _row(slots, keys, sizes, key + tags - 1)
            if right:
                rows[owner, COUNT] += step
            if not (right and tests_own_tag):
                row = _row(slots, keys, sizes, key + gold[place])
                if not rows[row, OWNER]:
                    rows[row, OWNER], rows[row, NEXT] = owner, rows[owner, NEXT]
                    rows[owner, NEXT], rows[row, COUNT] = row, -handicaps[template_of[probe]]
                rows[row, COUNT] += step
            row = rows[owner, NEXT] if right == (step < 0) else 0  # Then some candidate may have become better.
            while row:
                if not rows[row, LISTED] and rows[row, COUNT] - rows[owner, COUNT] >= least_gain:
                    rows[row, LISTED] = 1
                    shortlist[sizes[SHORTLISTED]] = row
                    sizes[SHORTLISTED] += 1
                row = rows[row, NEXT]


@_kernel
def best(problem: Problem, counts: Tallies) -> int:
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
            rank = (gain, -(keys[row] // problem.tags % len(problem.handicaps)), -keys[row])
            if rank > top:
                winner, top = row, rank
    sizes[SHORTLISTED] = kept
    return winner
