"""Applies a scan's matches to its rows. Each distinct match is worked out once, as a plan."""

from collections.abc import Callable

import numpy as np

from chunkwright.engine import kernels as k
from chunkwright.engine import limits
from chunkwright.engine.actions import HEAD_WORD
from chunkwright.engine.frames import Filler, with_fillings
from chunkwright.engine.plans import ABSENT, LINK_HEAD, Plans
from chunkwright.engine.rows import Rows
from chunkwright.engine.scanner import IGNORED, Found, Scanner
from chunkwright.engine.values import Texts
from chunkwright.language.rules import Delete, Extend, Fill, Group, Insert, Relate, Unwrap
from chunkwright.model.items import Item
from chunkwright.model.links import Links
from chunkwright.model.sentences import Template
from chunkwright.model.words import Ints
from chunkwright.native.runtime import runtime

RESHAPING = (Group, Extend, Unwrap, Insert, Delete)


class Planner:
    def __init__(self, scanner: Scanner, book: Plans) -> None:
        self.scanner, self._book, self._names = scanner, book, book.names
        self.rules = tuple([machine.rule.name for machine in scanner.machines])
        actions = [action for machine in scanner.machines for action in machine.rule.actions]
        tables = [action.frames for action in actions if isinstance(action, Fill)]
        self._filler = Filler(tables, scanner.machines[0].atoms) if tables else None
        arities = [len(action.args) for action in actions if isinstance(action, Relate)]
        self.arity = max(*arities, 2 * bool(tables), 0)
        self._keeps_shape = not any(isinstance(action, RESHAPING) for action in actions)
        self._may_grow = any(isinstance(action, Unwrap | Insert) for action in actions)
        keying = []
        for machine, sides in zip(scanner.machines, scanner.side_places, strict=True):
            # Classes mean something else in another scan, and a filler must see each plan: such plans are not shared.
            owner = next(book.owners) if tables or machine.depends & k.BY_CLASS else machine.number
            keying += [machine.depends, owner, sides if machine.depends & k.BY_CONTEXT else 0]
        self._keying = np.array(keying, np.int32)

    def plans(
        self, found: Found, texts: Callable[[int], Texts], pulse: Callable[[], None]
    ) -> tuple[Ints, list[tuple[int, Template]]]:
        """Each match's plan, and the templates that matches filled. `texts` gives the words from a position on."""
        entries, new = self._entries(found)
        places, templates, machines = [], [], self.scanner.machines
        for index, rule, edges, start, end in zip(new.tolist(), *found.table[new, : k.SIDES].T.tolist(), strict=True):
            pulse()
            machine = machines[rule]
            try:
                if machine.shortcut and not (found.ignoring and found.ignored(start, end)):
                    items = found.rows.stretch(start, end)
                    if output := machine.shortcut.output(items, edges & 1 > 0, edges & 2 > 0):
                        places.append(self._book.enter(None if output == items else output))
                        continue
                words = texts(found.rows.starts.item(start)) if machine.depends & k.BY_WORDS else None
                match = found.match(found.table[index].tolist(), machine, bool(machine.depends & k.BY_CONTEXT))
                plan = machine.plan(match, words)
            except limits.TooLarge as error:
                error.rule = machine.rule.name
                raise
            places.append(self._book.enter(plan.output, plan.links, machine.rule.name))
            if self._filler:
                self._filler.enter(places[-1], plan.heads)
            if plan.templates:
                templates += [(index, template) for template in plan.templates]
        pool, shared = self._book.keys.pool, entries[new] > 0
        pool[entries[new][shared] + k.VALUE] = np.array(places, np.int32)[shared]
        plans = pool.take(entries)
        plans[new] = places
        if self._filler:
            ignored = (found.classes == IGNORED) & found.ignoring
            found.fillings[:] = self._filler.fill(found.rows, found.table, plans, ignored)
        return plans, templates

    def _entries(self, found: Found) -> tuple[Ints, Ints]:
        """Each match's place among the keys (0: it has a plan of its own), and the matches that need a new plan."""
        table, numbers, keys = found.table, found.rows.numbers, self._book.keys
        entries, new = np.empty(len(table), np.int32), np.empty(len(table), np.int32)
        registers = np.zeros(k.REGISTERS, np.int64)
        registers[k.STATE] = next(self._book.marks)
        keying = (self._keying, self.scanner.program, np.zeros(4 + 4 * k.RECENT, np.int64))
        while True:
            arguments = (keying, (numbers, found.classes), keys.arrays, entries, new, registers)
            runtime.call(k.look_up_plans, len(numbers), table.reshape(-1), self.scanner.width, *arguments)
            if registers[k.STATUS] == k.DONE:
                return entries, new[: registers[k.COUNT]]
            keys.grow()

    def output(self, plan: int) -> list[Item]:
        """The items that a plan puts in its match's place: none if it leaves them as they are."""
        outputs, items = self._book.outputs.array(), self.scanner.machines[0].narrower.items.items
        return [items[number] for number in outputs[plan + 1 : plan + 1 + max(outputs.item(plan), 0)].tolist()]

    def changers(self, found: Found, plans: Ints) -> list[str]:
        """The rules whose matches change their row or touch a relation."""
        outputs = self._book.outputs.array()
        active = found.table[(outputs[plans] >= 0) | (outputs[plans - 1] > 0), k.RULE]
        return [self.rules[index] for index in np.unique(active).tolist()]

    def spliced(self, found: Found, plans: Ints) -> Rows:
        """The rows after the first `len(plans)` matches."""
        numbers, outputs = found.rows.numbers, self._book.outputs.array()
        arguments = (found.table.reshape(-1), self.scanner.width, plans, outputs)
        if self._keeps_shape:
            result = numbers.copy()
            runtime.call(k.overwrite, len(numbers), *arguments, result)
            return found.rows.edited(result)
        room = int(outputs.take(plans).clip(0).sum()) if self._may_grow else 0
        result = np.empty(len(numbers) + room, np.int32)
        return found.rows.holding(result[: runtime.call(k.splice, len(numbers), numbers, *arguments, result)])

    def links(self, found: Found, plans: Ints) -> Links | None:
        """The relations that the first `len(plans)` matches make or take back."""
        links = self._related(found, plans)
        if not found.fillings:
            return links
        rules = np.array([self._names[rule] for rule in self.rules])[found.table[:, k.RULE]].tolist()
        fillings = [filling for filling in found.fillings if filling.match < len(plans)]
        return with_fillings(links, fillings, rules, self._names, self.arity)

    def _related(self, found: Found, plans: Ints) -> Links | None:
        if not self.arity:
            return None
        rows, (counts, lines) = found.rows, self._book.links(plans, self.arity)
        if not len(lines):
            return None
        indexes, words = lines[:, LINK_HEAD::2], lines[:, LINK_HEAD + 1 :: 2]
        firsts = np.repeat(found.table[: len(plans), k.FIRST], counts)
        places = firsts[:, None] + np.where(indexes == ABSENT, 0, indexes)
        heads = rows.items.columns().head[rows.numbers[places]]
        args = np.where(indexes == ABSENT, -1, rows.starts[places] + np.where(words == HEAD_WORD, heads, words))
        return Links(lines[:, 0].copy(), args.astype(np.int32), lines[:, 1].copy(), lines[:, 2].copy())
