"""One scan: finds the matches of some competing rules in many rows."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from operator import is_not

import numpy as np

from chunkwright.engine import kernels as k
from chunkwright.engine import limits
from chunkwright.engine.alphabets import USELESS, Alphabet
from chunkwright.engine.aspects import Aspects
from chunkwright.engine.automaton import CONTEXT, Automaton, Threads
from chunkwright.engine.cells import Match, Stretch
from chunkwright.engine.classes import Classifier
from chunkwright.engine.frames import Filling
from chunkwright.engine.gaps import Gaps
from chunkwright.engine.keys import Keys
from chunkwright.engine.machines import Machine
from chunkwright.engine.matchers import Matcher
from chunkwright.engine.rows import Rows
from chunkwright.engine.sieve import Sieve
from chunkwright.language.patterns import Test
from chunkwright.model.items import MARKER, Item
from chunkwright.model.words import Ints, Numbering
from chunkwright.native.runtime import WORTH_COMPILING, runtime

IGNORED = 1
FEW_ITEMS = 300
FIRST_ALLOWANCE = 400_000
NOTHING: frozenset[int] = frozenset()


@dataclass(frozen=True, eq=False)
class Found:
    """A scan's matches, a line each, with the columns that `kernels` names; and the rows that it read."""

    rows: Rows
    classes: Ints
    table: Ints
    ignoring: bool
    fillings: list[Filling] = field(default_factory=list)
    """What `fill` gave each head. The planner enters these."""

    def match(self, line: Sequence[int], machine: Machine, with_sides: bool) -> Match:
        start, end = line[k.FIRST], line[k.END]
        edges = line[k.EDGES] if machine.depends & k.BY_EDGES else 0
        own = Stretch(self.rows.stretch(start, end), edges & 1 > 0, edges & 2 > 0, self.ignored(start, end))
        if not (with_sides and machine.sides):
            return Match(own)
        sides, starts = [], self.rows.starts
        for number, (back, _, _, length) in enumerate(machine.sides):
            far, at_edge = line[k.SIDES + number], edges >> (number + 2) & 1 > 0
            low, high = (far, far + length if length else start) if back else (far - length if length else end, far)
            items, place = self.rows.stretch(low, high), (low - start, starts.item(low) - starts.item(start))
            sides.append(Stretch(items, at_edge and back == 1, at_edge and back == 0, self.ignored(low, high), *place))
        return Match(own, tuple(sides))

    def ignored(self, start: int, end: int) -> frozenset[int]:
        return frozenset(np.flatnonzero(self.classes[start:end] == IGNORED).tolist()) if self.ignoring else NOTHING


class Scanner:
    def __init__(self, machines: Sequence[Machine], ignoring: Test | None, aspects: Aspects) -> None:
        self.machines, self._aspects, atoms = machines, aspects, aspects.atoms
        matchers = [matcher for machine in machines for matcher in machine.matchers]
        features = {name for matcher in matchers for name in matcher.alphabet.features}
        features.update(*[machine.features for machine in machines])
        numbers = {number for matcher in matchers for number in matcher.alphabet.numbers}
        self._strict = all(matcher.strict for matcher in matchers)
        self._alphabet = Alphabet(atoms, numbers, features, self._strict)
        self._ignoring = Alphabet(atoms, [atoms.number(ignoring)], ()) if ignoring else None
        self._judges_children = any(machine.judges_children for machine in machines)
        self._classes: dict[Hashable, int] = {}
        by_item = bool(self._alphabet.deep or (self._ignoring and self._ignoring.deep))
        self.classify = Classifier(self._class, by_item, None if self._judges_children or features else self._alike)
        self._sieve = Sieve(machines[0].rule, aspects) if len(machines) == 1 and not ignoring else None
        self.width = k.SIDES + max((len(machine.sides) for machine in machines), default=0)
        self._may_walk_far = any(matcher.repeats for matcher in matchers)
        self._verdicts = Keys()
        self._barren: tuple[bytes, tuple[Ints, Ints, bool]] | None = None
        self.program, self.side_places, self.automaton = _assemble(machines)
        self.automaton.add_class(frozenset())

    def ignores(self, item: Item) -> bool:
        return self._ignoring is not None and all(mask for mask, _ in self._ignoring.letters(item))

    def _alike(self, items: Ints) -> tuple[Ints, Ints]:
        numbers = self._alphabet.numbers | (self._ignoring.numbers if self._ignoring else frozenset())
        tests = [self._aspects.atoms.tests.seen[number] for number in numbers]
        return self._aspects.alike(items, tests)

    def _class(self, item: Item) -> int:
        if self._ignoring and self.ignores(item):
            return IGNORED
        letters = frozenset(self._alphabet.letters(item))
        if self._strict and USELESS in letters:
            letters -= {USELESS}
        opaque = self._judges_children and any(mask & self._alphabet.deep for mask, _ in letters)
        key = (letters, item.face.kind == MARKER, opaque and item.number)
        number = self._classes.get(key)
        if number is None:
            number = self._classes[key] = self.automaton.add_class(letters)
        return number

    def find(self, rows: Rows, pulse: Callable[[], None]) -> Found:
        """`pulse` is called often, so that the work can be stopped.

        A sentence is scanned again after each edit, and most rules find nothing in it: that much is remembered.
        """
        if len(rows.numbers) > FEW_ITEMS:
            return self._find(rows, pulse)
        key = rows.numbers.tobytes()
        if self._barren and self._barren[0] == key:
            return Found(rows, *self._barren[1])
        found = self._find(rows, pulse)
        if not len(found.table):
            self._barren = key, (found.classes, found.table.copy(), found.ignoring)
        return found

    def _find(self, rows: Rows, pulse: Callable[[], None]) -> Found:
        runtime.expect(len(rows.numbers))
        seen = self._sieve.places(rows) if self._sieve else None
        if seen is not None:
            part, classes = rows.holding(rows.numbers.take(seen)), np.empty_like(rows.numbers)
            classes[seen] = visible = self.classify(part)
        else:
            classes = self.classify(rows)
            if self._ignoring is None or not (classes == IGNORED).any():
                return Found(rows, classes, self._scan(rows, classes, pulse), False)
            seen = np.flatnonzero(classes != IGNORED).astype(np.int32)
            part, visible = rows.holding(rows.numbers.take(seen)), classes.take(seen)
        table = self._scan(part, visible, pulse)
        places = table[:, k.FIRST :]
        places[:] = np.where(places <= places[:, :1], seen[places], seen[places - 1] + 1)
        return Found(rows, classes, table, self._ignoring is not None)

    def _scan(self, rows: Rows, classes: Ints, pulse: Callable[[], None]) -> Ints:
        size, automaton = len(classes), self.automaton
        table = np.empty((size, self.width), np.int32)
        trail, passed = np.empty(size, np.int32), np.empty(size // 16 + 1, np.int64)
        notes = np.zeros(3 * (min(2 * size + 1, 100_003) if self._may_walk_far else 1), np.int64)
        registers = np.zeros(k.REGISTERS, np.int64)
        registers[k.START], registers[k.ALLOWANCE] = 1, FIRST_ALLOWANCE
        registers[k.PATIENCE] = WORTH_COMPILING + 4 * size
        granted, judged, so_far = FIRST_ALLOWANCE, 0, Found(rows, classes, table, False)
        emptied_at, arrays, gaps = 0, (classes,) * 5, Gaps(automaton, classes, pulse)
        while True:
            now = (automaton.moves, automaton.accepts, automaton.lists, *self._verdicts.arrays)
            if any(map(is_not, arrays, now)):
                arrays = now
                tables = (classes, automaton.moves, automaton.stride, automaton.accepts, notes, passed, registers)
                arguments = (tables, automaton.lists, self.program, trail, table.reshape(-1), self.width, now[3:])
                resume = runtime.bind(k.scan, size, *arguments)
            resume()
            status, start, count, state, position, back, entry, *_ = registers.tolist()
            if status == k.DONE:
                return table[:count]
            pulse()
            if granted > limits.IF_LOOKS + 1000 * len(classes) or judged > limits.IF_ITEMS + 20 * len(classes):
                raise limits.TooLarge("`if agree` has too many stretches to try: capture less, or bound its context")
            if status == k.NEED_PAUSE:
                runtime.expect(granted)
                registers[k.ALLOWANCE], size, arrays = granted, max(size, granted), (classes,) * 5
                granted *= 2
            elif status == k.NEED_SPEED:
                runtime.expect(WORTH_COMPILING)
                registers[k.PATIENCE], size, arrays = 100 * WORTH_COMPILING, max(size, WORTH_COMPILING), (classes,) * 5
            elif status == k.NEED_ROOM:
                self._verdicts.grow()
            elif status == k.NEED_VERDICT:
                line = table[count].tolist()
                machine = self.machines[line[k.RULE]]
                self._verdicts.pool[entry + k.VALUE] = machine.agrees(so_far.match(line, machine, True))
                judged += self._verdicts.pool.item(entry + k.LENGTH)
            elif automaton.full and start > emptied_at:
                automaton.empty()
                notes[:], emptied_at = 0, start
            else:
                gaps.fill(start, state, position, back)


def _assemble(machines: Sequence[Machine]) -> tuple[Ints, list[int], Automaton]:
    """The program of conditions that `kernels.scan` reads, where each rule's sides are in it, and an automaton."""
    rules: Threads = frozenset((index, machine.matcher.term) for index, machine in enumerate(machines))
    contexts: Numbering[Threads] = Numbering()

    def state(matcher: Matcher | None, back: int) -> int:
        if matcher is None:
            return 0
        return k.ROW_START + 1 + contexts[frozenset([(CONTEXT, matcher.backwards if back else matcher.term)])]

    lefts = list(dict.fromkeys(state(left, 1) for machine in machines for _, left, _ in machine.contexts if left))
    program, conditions, side_places = [len(lefts), *lefts], [], []
    for machine in machines:
        conditions.append(len(program) if machine.contexts or machine.rule.agreements else 0)
        program.append(len(machine.contexts))
        for negated, left, right in machine.contexts:
            program += [negated, state(left, 1), state(right, 0)]
        side_places.append(len(program))
        program += [bool(machine.rule.agreements), len(machine.sides)]
        for back, whole, _, length in machine.sides:
            program += [back, state(whole, back), 0, length]
    anchored = any(term.anchored for _, term in rules)
    starts = [(rules, False), (rules, anchored), *[(threads, False) for threads in contexts.seen]]
    return np.array(program, np.int32), side_places, Automaton(starts, conditions)
