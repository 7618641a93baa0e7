"""Where rules fired, in words."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from chunkwright.engine import kernels as k
from chunkwright.engine.rows import Rows
from chunkwright.model.analysis import Matches
from chunkwright.model.words import Ints
from chunkwright.native.runtime import runtime


class Fired:
    """One scan's matches. Until someone asks where they are, it holds on to the rows that the scan read."""

    def __init__(self, rules: tuple[str, ...], rows: Rows, table: Ints) -> None:
        self.rules = rules
        self._known: Ints | tuple[Rows, Ints] = rows, table

    def spans(self) -> Ints:
        """A line a match: an index into `rules`, a first word and an end."""
        known = self._known
        if isinstance(known, tuple):
            known = self._known = word_spans(*known)
        return known


class MatchesByRule(Mapping[str, Matches]):
    """Has the rules that fired."""

    def __init__(self, fired: tuple[Fired, ...]) -> None:
        self._fired = fired
        self._known: dict[str, Matches] = {}

    @cached_property
    def _scans(self) -> dict[str, list[tuple[int, Ints]]]:
        scans: dict[str, list[tuple[int, Ints]]] = {}
        for scan in self._fired:
            rules, spans = scan.rules, scan.spans()
            for index in np.flatnonzero(np.bincount(spans[:, 0])).tolist() if len(rules) > 1 else [0]:
                scans.setdefault(rules[index], []).append((index, spans))
        return scans

    def __getitem__(self, rule: str) -> Matches:
        if rule not in self._known:
            spans = np.concatenate([spans[spans[:, 0] == index] for index, spans in self._scans[rule]])
            self._known[rule] = Matches(*spans[np.argsort(spans[:, 1], kind="stable"), 1:].T)
        return self._known[rule]

    def __contains__(self, rule: object) -> bool:
        return rule in self._scans

    def __iter__(self) -> Iterator[str]:
        return iter(self._scans)

    def __len__(self) -> int:
        return len(self._scans)


def word_spans(rows: Rows, table: Ints) -> Ints:
    spans = np.empty((len(table), 3), np.int32)
    arguments = (rows.items.columns().width, rows.starts, table.reshape(-1), table.shape[1])
    runtime.call(k.word_spans, len(rows.numbers), rows.numbers, *arguments, spans.reshape(-1))
    return spans
