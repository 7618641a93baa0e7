"""Applies a scan's matches to its rows. Each distinct match is worked out once, as a plan."""

from array import array
from collections.abc import Callable
from itertools import count

import numpy as np

from chunkwright.engine import kernels as k
from chunkwright.engine import limits
from chunkwright.engine.actions import HEAD_WORD, Plan
from chunkwright.engine.frames import Filler, with_fillings
from chunkwright.engine.keys import Keys
from chunkwright.engine.rows import Rows
from chunkwright.engine.runtime import runtime
from chunkwright.engine.scanner import IGNORED, Found, Scanner
from chunkwright.engine.values import Texts
from chunkwright.language.rules import Delete, Extend, Fill, Group, Insert, Relate, Unwrap
from chunkwright.model.corpus import ranges
from chunkwright.model.links import Links
from chunkwright.model.sentences import Template
from chunkwright.model.words import Ints, Numbering

ABSENT = -(2**31)
RESHAPING = (Group, Extend, Unwrap, Insert, Delete)


class Planner:
    """A plan is known by its place in `_outputs`, which has its output's length (-1: no change) and its items.

    The two numbers before that place say where its links start in `_links`, and how many it has.
    """

    def __init__(self, scanner: Scanner, names: Numbering[str]) -> None:
        self.scanner, self._names = scanner, names
        self.rules = tuple([machine.rule.name for machine in scanner.machines])
        self._depends = np.array([machine.depends for machine in scanner.machines], np.int32)
        actions = [action for machine in scanner.machines for action in machine.rule.actions]
        self.arity = max((len(action.args) for action in actions if isinstance(action, Relate)), default=0)
        tables = [action.frames for action in actions if isinstance(action, Fill)]
        self._filler = Filler(tables, scanner.machines[0].atoms) if tables else None
        self.arity = max(self.arity, 2 * bool(tables))
        self._keeps_shape = not any(isinstance(action, RESHAPING) for action in actions)
        self._keys = Keys()
        self._marks = count(-2, -1)
        self._outputs = array("i")
        self._links = array("i")
        self._growth = 0

    def plans(self, found: Found, texts: Callable[[int], Texts]) -> tuple[Ints, list[tuple[int, Template]]]:
        """Each match's plan, and the templates that matches filled. `texts` gives the words from a position on."""
        table, rows = found.table, found.rows
        entries, new = np.empty(len(table), np.int32), np.empty(len(table), np.int32)
        registers = np.zeros(k.REGISTERS, np.int64)
        registers[k.STATUS], registers[k.STATE] = k.NEED_ROOM, next(self._marks)
        while registers[k.STATUS] == k.NEED_ROOM:
            arguments = (self._depends, (rows.numbers, found.classes), self._keys.arrays, entries, new, registers)
            runtime.call(k.look_up_plans, len(rows.numbers), table.reshape(-1), self.scanner.width, *arguments)
            if registers[k.STATUS] == k.NEED_ROOM:
                self._keys.grow()
        new = new[: registers[k.COUNT]]
        places, templates = [], []
        for index, line in zip(new.tolist(), table[new].tolist(), strict=True):
            machine = self.scanner.machines[line[k.RULE]]
            match = found.match(line, machine, bool(machine.depends & k.BY_CONTEXT))
            try:
                plan = machine.plan(
                    match, texts(rows.starts.item(line[k.FIRST])) if machine.depends & k.BY_WORDS else None
                )
            except limits.TooLarge as error:
                error.rule = machine.rule.name
                raise
            places.append(self._enter(plan, match.end - match.start, machine.rule.name))
            if plan.templates:
                templates += [(index, template) for template in plan.templates]
        pool, shared = self._keys.pool, entries[new] > 0
        pool[entries[new][shared] + k.VALUE] = np.array(places, np.int32)[shared]
        plans = pool.take(entries)
        plans[new] = places
        if self._filler:
            found.fillings[:] = self._filler.fill(rows, table, plans, (found.classes == IGNORED) & found.ignoring)
        return plans, templates

    def _enter(self, plan: Plan, length: int, rule: str) -> int:
        width = 3 + 2 * self.arity
        self._outputs.extend((len(self._links) // width, len(plan.links), -1))
        place = len(self._outputs) - 1
        if plan.output is not None:
            self._outputs[place] = len(plan.output)
            self._outputs.extend([item.number for item in plan.output])
            self._growth = max(self._growth, len(plan.output) - length)
        for kind, made, args in plan.links:
            numbers = [self._names[kind], self._names[rule], made, *[part for arg in args for part in arg]]
            self._links.extend(numbers + [ABSENT] * (width - len(numbers)))
        if self._filler:
            self._filler.enter(place, plan.heads)
        return place

    def changers(self, found: Found, plans: Ints) -> list[str]:
        """The rules whose matches change their row or touch a relation."""
        outputs = np.array(self._outputs, np.int32)
        active = found.table[(outputs[plans] >= 0) | (outputs[plans - 1] > 0), k.RULE]
        return [self.rules[index] for index in np.unique(active).tolist()]

    def spliced(self, found: Found, plans: Ints) -> Rows:
        """The rows after the first `len(plans)` matches."""
        numbers = found.rows.numbers
        outputs, table = np.array(self._outputs, np.int32), found.table.reshape(-1)
        if self._keeps_shape:
            result = numbers.copy()
            runtime.call(k.overwrite, len(numbers), table, self.scanner.width, plans, outputs, result)
            return found.rows.edited(result)
        result = np.empty(len(numbers) + self._growth * len(plans), np.int32)
        size = runtime.call(k.splice, len(numbers), numbers, table, self.scanner.width, plans, outputs, result)
        return found.rows.holding(result[:size])

    def links(self, found: Found, plans: Ints) -> Links | None:
        """The relations that the first `len(plans)` matches make or take back."""
        links = self._related(found, plans)
        if not found.fillings:
            return links
        rules = np.array([self._names[rule] for rule in self.rules])[found.table[:, k.RULE]].tolist()
        fillings = [filling for filling in found.fillings if filling.match < len(plans)]
        return with_fillings(links, fillings, rules, self._names, self.arity)

    def _related(self, found: Found, plans: Ints) -> Links | None:
        if not self._links:
            return None
        outputs, rows = np.array(self._outputs, np.int32), found.rows
        counts = outputs[plans - 1]
        lines = np.array(self._links, np.int32).reshape(-1, 3 + 2 * self.arity)[ranges(outputs[plans - 2], counts)]
        if not len(lines):
            return None
        indexes, words = lines[:, 3::2], lines[:, 4::2]
        places = np.repeat(found.table[: len(plans), k.FIRST], counts)[:, None] + np.where(
            indexes == ABSENT, 0, indexes
        )
        heads = rows.items.columns().head[rows.numbers[places]]
        args = np.where(indexes == ABSENT, -1, rows.starts[places] + np.where(words == HEAD_WORD, heads, words))
        return Links(lines[:, 0], args.astype(np.int32), lines[:, 1], lines[:, 2])
