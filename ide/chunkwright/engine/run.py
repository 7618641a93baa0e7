"""Runs levels over rows: their scans, and the options `inside`, `everywhere` and `repeat`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from chunkwright.engine import limits
from chunkwright.engine.fired import Fired
from chunkwright.engine.intake import Input
from chunkwright.engine.planner import Planner
from chunkwright.engine.roles import with_roles
from chunkwright.engine.rows import Rows
from chunkwright.engine.scanner import Found
from chunkwright.engine.store import TARGET, Stage, Store
from chunkwright.model.links import Links, standing
from chunkwright.model.sentences import Template
from chunkwright.model.words import Ints

Lift = Callable[[Rows], Rows]
"""From the rows that a scan works on, which may lie inside phrases, to the sentences' own rows."""


class Unsettled(NamedTuple):
    """A repeated level gave up on the rows that start at these words."""

    level: str
    rules: tuple[str, ...]
    words: Ints
    grew: bool


@dataclass(frozen=True, eq=False)
class State:
    """All that the levels so far have made. A template comes with its sentence's index."""

    rows: Rows
    links: tuple[Links, ...] = ()
    templates: tuple[tuple[int, Template], ...] = ()
    fired: tuple[Fired, ...] = ()
    unsettled: tuple[Unsettled, ...] = ()


class ScanRecord(NamedTuple):
    """One scan of a traced sentence. `before` holds what there was besides its rows."""

    planner: Planner
    found: Found
    plans: Ints
    templates: list[tuple[int, Template]]
    before: State
    lift: Lift


class LevelRun:
    """One level over one input. `tick` is told of each scan begun (1) and of work within it (0).

    `records`, if given, gets every scan.
    """

    def __init__(
        self, stage: Stage, store: Store, source: Input, tick: Callable[[int], None], records: list[ScanRecord] | None
    ) -> None:
        self.stage, self.store, self.source, self.tick, self.records = stage, store, source, tick, records
        self.state = State(source.rows)
        self._changers: dict[str, None] = {}
        self._pulses, self._terms = 0, store.atoms.terms
        self._emitted: set[Template] = set()

    def run(self, state: State) -> State:
        self.state, rows = state, state.rows
        if self.stage.targets:
            rows = self._inside(rows, lambda top: top)
        if not self.stage.targets or self.stage.level.everywhere:
            rows = self._passes(rows, lambda top: top)
        return replace(self.state, rows=Rows(rows.items, rows.numbers, rows.origins))  # Without its cached arrays.

    def _pulse(self) -> None:
        self._terms.renew_allowance()
        self._pulses += 1
        if self._pulses % 64 == 0:
            self.tick(0)

    def _inside(self, rows: Rows, lift: Lift) -> Rows:
        assert self.stage.targets
        kinds = self.stage.targets(rows)
        places = np.flatnonzero(kinds).astype(np.int32)
        if not len(places):
            return rows
        original = rows.children(places)

        def closed(children: Rows) -> Rows:
            numbers, edges = rows.numbers.copy(), children.edges
            changed = np.flatnonzero(original.differing(children))
            parents = [self.store.items.items[number] for number in numbers[places[changed]].tolist()]
            numbers[places[changed]] = [
                self.store.narrower.with_children(parent, children.stretch(start + 1, end)).number
                for parent, start, end in zip(
                    parents, edges[changed].tolist(), edges[changed + 1].tolist(), strict=True
                )
            ]
            return rows.holding(numbers)

        inner = self._inside(original, lambda children: lift(closed(children)))
        chosen = np.flatnonzero(kinds[places] == TARGET).astype(np.int32)
        if not len(chosen):
            return closed(inner)
        done = self._passes(inner.select(chosen), lambda part: lift(closed(inner.updated(chosen, part))))
        return closed(inner.updated(chosen, done))

    def _passes(self, rows: Rows, lift: Lift) -> Rows:
        if not self.stage.level.repeat:
            return self._pass(rows, lift)
        active = np.arange(len(rows), dtype=np.int32)
        room = limits.REPEAT_GROWTH * (rows.starts[rows.edges[1:] - 1] - rows.origins + self._last_widths(rows))
        for number in range(1, limits.REPEAT_PASSES + 1):
            before, known = rows.select(active), len(self.state.links)
            self._changers.clear()
            after = self._pass(before, _lifting(rows, active, lift))
            changed = before.differing(after) | self._relinked(before, known)
            rows = rows.updated(active, after)
            grew = np.diff(after.edges) - 1 > room[active]
            for stuck, by_growth in (
                (changed & grew, True),
                (changed & ~grew & (number == limits.REPEAT_PASSES), False),
            ):
                if stuck.any():
                    report = Unsettled(
                        self.stage.level.name, tuple(self._changers), before.origins[stuck > 0], by_growth
                    )
                    self.state = replace(self.state, unsettled=(*self.state.unsettled, report))
            active = active[changed & ~grew > 0]
            if not len(active):
                break
        return rows

    def _last_widths(self, rows: Rows) -> Ints:
        return self.store.items.columns().width[rows.numbers[rows.edges[1:] - 1]]

    def _relinked(self, rows: Rows, known: int) -> Ints:
        """1 for each row whose relations are not what they were when the log had `known` entries."""
        changed, log = np.zeros(len(rows), np.int32), self.state.links
        if len(log) > known:
            old, new = standing(log[:known]), standing(log)
            for one, other in ((old, new), (new, old)):
                only = standing([one, other._replace(made=np.zeros_like(other.made))])
                changed[np.searchsorted(rows.origins, only.args[:, 0], "right") - 1] = 1
        return changed

    def _pass(self, rows: Rows, lift: Lift) -> Rows:
        for planner in self.stage.planners:
            self.tick(1)
            self._terms.renew_allowance()
            try:
                rows = self._scan(planner, rows, lift)
            except limits.TooLarge as error:
                if len(planner.scanner.machines) == 1:
                    error.rule = planner.scanner.machines[0].rule.name
                raise
        return rows

    def _scan(self, planner: Planner, rows: Rows, lift: Lift) -> Rows:
        found, state = planner.scanner.find(rows, self._pulse), self.state
        if not len(found.table):
            if self.records is not None:
                self.records.append(ScanRecord(planner, found, found.table[:, 0], [], state, lift))
            return rows
        plans, filled = planner.plans(found, self.source.texts, self._pulse)
        fired = Fired(planner.rules, rows, found.table)
        if len(self.stage.planners) > 1 or self.stage.level.repeat:
            fired.spans()  # So that the rows of many scans are not all kept.
        filled = [(index, replace(template, at=fired.spans().item(index, 1))) for index, template in filled]
        templates = [(index, template) for index, template in filled if self._is_new(template)]
        if self.records is not None:
            self.records.append(ScanRecord(planner, found, plans, templates, state, lift))
        links = planner.links(found, plans)
        self.state = State(
            state.rows,
            (*state.links, links) if links else state.links,
            state.templates + tuple([placed(template, self.source) for _, template in templates]),
            (*state.fired, fired),
            state.unsettled,
        )
        if self.stage.level.repeat:
            self._changers |= dict.fromkeys(planner.changers(found, plans))
        rows = planner.spliced(found, plans)
        if len(rows.numbers) > limits.ROW_GROWTH * len(self.source.rows.numbers):
            raise limits.TooLarge(f"it makes more than {limits.ROW_GROWTH} markers for each word")
        return with_roles(rows, self.state.links, self.store) if links else rows

    def _is_new(self, template: Template) -> bool:
        """A repeated level records a template once, however many passes fill it."""
        known = len(self._emitted)
        self._emitted.add(template)
        return len(self._emitted) > known or not self.stage.level.repeat


def placed(template: Template, source: Input) -> tuple[int, Template]:
    """A template with its sentence's index, and `at` counted within that sentence."""
    bounds = source.corpus.bounds
    index = min(int(np.searchsorted(bounds, template.at, "right")) - 1, len(bounds) - 2)
    return index, replace(template, at=template.at - int(bounds[index]))


def _lifting(rows: Rows, chosen: Ints, lift: Lift) -> Lift:
    return lambda part: lift(rows.updated(chosen, part))
