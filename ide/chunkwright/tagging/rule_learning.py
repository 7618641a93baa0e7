"""Transformation-based learning: again and again, take the rule that mends most errors and apply it.

The text is held as columns of numbers. A round scores every rule that the templates allow; its best ones are then
taken one by one, each scored anew on the text as it stands by then.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from math import log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chunkwright.model.errors import Progress
from chunkwright.model.words import Numbering
from chunkwright.tagging.brill import (
    ENDING,
    FORM,
    KNOWN,
    OPTIONS,
    OUTSIDE,
    REACH,
    SHAPE,
    Change,
    TagCondition,
    TagRule,
    TagState,
)
from chunkwright.tagging.full_tags import CATEGORY, FullTag, attributes

Numbers = NDArray[np.int64]
Slot = tuple[tuple[int, ...], str]
_SAME = "@same"
"""In a template, the attribute that the rule changes."""
_LEAST_GAIN = 3
_POOL = 1500


def _templates(text: str) -> list[tuple[Slot, ...]]:
    """Reads `t-1 w0; t1,2`: a letter for the attribute, then offsets. Only the first slot may have several."""
    names = {"t": CATEGORY, "w": FORM, "e": ENDING, "s": SHAPE, "k": KNOWN, "o": OPTIONS, "f": _SAME}
    return [
        tuple((tuple(map(int, slot[1:].split(","))), names[slot[0]]) for slot in template.split())
        for template in text.split(";")
    ]


_FOR_CATEGORIES = _templates(
    """t-1; t1; t-2; t2; t-1,-2; t1,2; t-1,-2,-3; t1,2,3; t-1 t1; t-1 t-2; t1 t2; w-1; w1; w0; w-1,-2; w1,2;
    w0 t-1; w0 t1; w0 w-1; w0 w1; w0 t-1 t1; w0 t1 t2; w0 t-1 t-2; t1,2 w0; w0 e1; w-1 t1; t-1 w1;
    o1; o-1; o1 t-1; o1 w0; o0 t1; o0 t-1; k0 t-1; k0 t1; k0 t-1 t1; k0 w-1; k0 w1;
    s0 t-1; s0 t1; s0 s-1; s0 s1; e0 t-1; e0 t1; e0 w-1; e0 e1; e0 e-1"""
)
_FOR_FEATURES = _templates(
    """f-1; f1; f-1 t-1; f1 t1; f-1 t0; f1 t0; f-1 t-1 t0; f1 t1 t0; f-1,-2; f1,2; f-1,-2,-3; f1,2,3; f-1 f1;
    f-2 t-1; f2 t1; f-2 t-1 t0; f2 t1 t0; f2 t2 t0; f-2 w-1; f1,2 t0; f-1,-2 t0; f1,2 w0; w0 f1; w0 f-1; w0 f1 t1;
    t-1; t1; t-1 t0; t1 t0; t-1 t-2; t1 t2; t-1 t1; t-1,-2; t-1,-2,-3; t1,2,3; t-1 t-2 t0; t2 t0; t2 t-1; t3 t0;
    w-1; w1; w-1 t0; w-1,-2; w-1,-2,-3; w0 t-1; w0 t1; w0 w-1; e-1 t0; e1 t0; e0 t-1"""
)


class _Sites(NamedTuple):
    """Each change that some word could undergo: where, which, to which state, and whether that is a likely one."""

    positions: Numbers
    changes: Numbers
    targets: Numbers
    likely: NDArray[np.bool_]


class _Candidate(NamedTuple):
    loss: int
    size: int
    change: int
    template: tuple[Slot, ...]
    values: tuple[int, ...]
    likely_only: bool


class RuleLearner:
    """Learns from first states and right tags. Sentences are laid end to end with empty places between them."""

    def __init__(self, sentences: Sequence[tuple[Sequence[TagState], Sequence[FullTag]]]) -> None:
        self._states: Numbering[TagState | None] = Numbering()
        self._values: Numbering[str] = Numbering()
        self._changes: Numbering[Change] = Numbering()
        self._tags: Numbering[FullTag] = Numbering()
        gap = [self._states[None]] * REACH
        current, right = gap[:], gap[:]
        for states, tags in sentences:
            current += [self._states[state] for state in states] + gap
            right += [self._tags[tag] for tag in tags] + gap
        self._current, self._right = np.array(current, np.int64), np.array(right, np.int64)
        moves = [
            (number, self._changes[change], self._states[target], target.likely)
            for number, state in enumerate(self._states.seen)  # The list grows as targets are numbered.
            for change, target in (state.moves.items() if state else ())
        ]
        self._moves = np.array(moves, np.int64).reshape(-1, 4)
        self._moves_of = {change: self._moves[self._moves[:, 1] == change] for change in self._changes.values()}
        self._tag_of = np.array([self._tags[state.tag] if state else 0 for state in self._states.seen], np.int64)
        self._columns: dict[str, Numbers] = {}
        self._tag_columns: dict[str, Numbers] = {}

    def learn(self, progress: Progress) -> list[TagRule]:
        """Rules for categories, then rules for features."""
        names = sorted({name for name, _, _ in self._changes})
        categories = [name for name in names if name == CATEGORY]
        features = [name for name in names if name != CATEGORY]
        share = 0.4 if features else 1.0
        rules = list(self._phase(categories, _FOR_CATEGORIES, lambda done: progress(share * done)))
        return rules + list(self._phase(features, _FOR_FEATURES, lambda done: progress(share + (1 - share) * done)))

    def _phase(self, names: list[str], templates: list[tuple[Slot, ...]], progress: Progress) -> Iterator[TagRule]:
        first_gain, done = 0, 0.0

        def pulse() -> None:
            progress(done)

        while pool := self._best_candidates(names, templates, pulse):
            best = -pool[0].loss
            first_gain = first_gain or best
            done = max(done, 1 - log(best / (_LEAST_GAIN - 1)) / log(first_gain / (_LEAST_GAIN - 1)))
            least = max(_LEAST_GAIN, best // 3, -pool[-1].loss if len(pool) == _POOL else 0)
            yield from self._take(pool, least, pulse)

    def _take(self, pool: list[_Candidate], least: int, pulse: Callable[[], None]) -> Iterator[TagRule]:
        sites_of: dict[int, _Sites] = {}
        while pool and -pool[0].loss >= least:
            pulse()
            candidate = heapq.heappop(pool)
            if candidate.change not in sites_of:
                sites_of[candidate.change] = self._sites(candidate.change)
            change, sites = self._changes.seen[candidate.change], sites_of[candidate.change]
            hit = sites.likely.copy() if candidate.likely_only else np.ones(len(sites.likely), bool)
            for (offsets, name), value in zip(candidate.template, candidate.values, strict=True):
                hit &= np.any([self._at(name, sites.positions + offset) == value for offset in offsets], axis=0)
            gain = int(self._gains(change[0], sites)[hit].sum())
            if gain < -candidate.loss:
                heapq.heappush(pool, candidate._replace(loss=-gain))
                continue
            self._current[sites.positions[hit]] = sites.targets[hit]
            sites_of.clear()
            slots = zip(candidate.template, candidate.values, strict=True)
            conditions = tuple(
                TagCondition(offsets, name, self._values.seen[value]) for (offsets, name), value in slots
            )
            yield TagRule(change, conditions, candidate.likely_only)

    def _best_candidates(
        self, names: list[str], templates: list[tuple[Slot, ...]], pulse: Callable[[], None]
    ) -> list[_Candidate]:
        found: list[_Candidate] = []
        for name in names:
            changes = [number for change, number in self._changes.items() if change[0] == name]
            useful = []
            for sites in map(self._sites, changes):
                gains = self._gains(name, sites)
                if (gains > 0).sum() >= _LEAST_GAIN:
                    useful.append([column[gains != 0] for column in (*sites, gains)])
            if useful:
                *columns, gains = map(np.concatenate, zip(*useful, strict=True))
                for template in templates:
                    pulse()
                    slots = tuple((offsets, name if slot == _SAME else slot) for offsets, slot in template)
                    found += self._score(slots, _Sites(*columns), gains)
        return heapq.nsmallest(_POOL, found)

    def _score(self, template: tuple[Slot, ...], sites: _Sites, gains: Numbers) -> Iterator[_Candidate]:
        """Every rule of one template that gains enough."""
        (offsets, name), *others = template
        seen = [self._at(name, sites.positions + offset) for offset in offsets]
        fresh = [np.flatnonzero(sum((old == new for old in seen[:n]), new * 0) == 0) for n, new in enumerate(seen)]
        rows = np.concatenate(fresh)
        values = [np.concatenate([column[kept] for column, kept in zip(seen, fresh, strict=True)])]
        values += [self._at(name, sites.positions[rows] + offsets[0]) for offsets, name in others]
        keys = sites.changes[rows]
        for column in values:
            if (int(keys.max()) + 1) * len(self._values) >= 1 << 62:
                keys = np.unique(keys, return_inverse=True)[1]
            keys = keys * len(self._values) + column
        order = np.argsort(keys)
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        anywhere = np.add.reduceat(gains[rows][order], starts)
        if_likely = np.add.reduceat((gains * sites.likely)[rows][order], starts)
        best = np.maximum(anywhere, if_likely)
        size = sum(len(offsets) + (name == FORM) for offsets, name in template)
        for group in np.flatnonzero(best >= _LEAST_GAIN).tolist():
            row = order[starts[group]]
            change, found = int(sites.changes[rows[row]]), tuple(int(column[row]) for column in values)
            yield _Candidate(-int(best[group]), size, change, template, found, bool(if_likely[group] == best[group]))

    def _sites(self, change: int) -> _Sites:
        moves = self._moves_of[change]
        possible = np.zeros(len(self._states), bool)
        possible[moves[:, 0]] = True
        positions = np.flatnonzero(possible[self._current])
        rows = moves[np.searchsorted(moves[:, 0], self._current[positions])]
        return _Sites(positions, rows[:, 1], rows[:, 2], rows[:, 3] > 0)

    def _gains(self, name: str, sites: _Sites) -> Numbers:
        """1 where a change makes the category, or for a feature the whole tag, right; -1 where it makes it wrong."""
        right = self._right[sites.positions]
        old, new = self._tag_of[self._current[sites.positions]], self._tag_of[sites.targets]
        if name == CATEGORY:
            column = self._tag_column(name)
            old, new, right = column[old], column[new], column[right]
        gains: Numbers = (new == right).astype(np.int64) - (old == right)
        return gains

    def _tag_column(self, name: str) -> Numbers:
        if name not in self._tag_columns:
            values = [self._values[attributes(tag).get(name, "")] for tag in self._tags.seen]
            self._tag_columns[name] = np.array(values, np.int64)
        return self._tag_columns[name]

    def _at(self, name: str, positions: Numbers) -> Numbers:
        if name not in self._columns:
            values = [self._values[state.values.get(name, "") if state else OUTSIDE] for state in self._states.seen]
            self._columns[name] = np.array(values, np.int64)
        return self._columns[name][self._current[positions]]
