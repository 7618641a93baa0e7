"""Compiles rules, scans and levels. They are found by their meaning, so an edit keeps all that it does not touch."""

from collections.abc import Sequence
from typing import NamedTuple

from chunkwright.engine import limits
from chunkwright.engine.compile import needs
from chunkwright.engine.compile.machine import Machine
from chunkwright.engine.compile.needs import Needs
from chunkwright.engine.compile.operands import Operands
from chunkwright.engine.compile.patterns import Patterns
from chunkwright.engine.compile.signature import Signature, Tables
from chunkwright.engine.compile.terms import Terms
from chunkwright.engine.run import layout as f
from chunkwright.engine.run.actions import ACTIONS, OPCODES
from chunkwright.language import patterns as p
from chunkwright.language import rules as r
from chunkwright.model.faces import lists
from chunkwright.model.memo import Memo


class CompiledRule(NamedTuple):
    """`contexts` has the terms of its left contexts, and of its right ones."""

    address: int
    needs: Needs
    contexts: tuple[tuple[int, ...], ...]
    prefilters: tuple[int, int]
    """For its row, and for the item that it sifts."""


def scans_of(level: r.Level) -> list[tuple[r.Rule, ...]]:
    return [(rule,) for rule in level.rules] if level.in_order else [level.rules] * bool(level.rules)


class Program:
    """A machine with all that has been compiled into it. `actions` has the action behind each step."""

    def __init__(self, signature: Signature) -> None:
        self.signature, self.machine = signature, Machine()
        self.patterns, self.tables = Patterns(signature, self.machine), Tables(signature, self.machine)
        self.terms = Terms(self.patterns)
        self.actions: dict[int, r.Action] = {}
        self._operands = Operands(self.patterns)
        self._rules: dict[tuple[object, ...], dict[str, CompiledRule]] = {}
        self._latest: dict[str, tuple[r.Rule, bool, CompiledRule]] = {}
        self._scans: dict[tuple[object, ...], int] = {}
        self._entries = Memo(self._entry)
        self.first_size: int | None = None
        """Of the heap, before the first sentence was done."""

    @property
    def is_cluttered(self) -> bool:
        return self.first_size is not None and self.machine.heap > self.first_size + limits.KEPT_CELLS

    def levels(self, levels: Sequence[r.Level]) -> list[int]:
        """A section starts with the scans of the sections just before it."""
        found, scans = [], list[int]()
        for index, level in enumerate(levels):
            goes_on = index > 0 and level.section and levels[index - 1].section
            scans = scans * goes_on + [self._scan(rules, level) for rules in scans_of(level)]
            found.append(self._level(level, scans))
        return found

    def _level(self, level: r.Level, scans: list[int]) -> int:
        machine, atom = self.machine, self.patterns.atom
        passed_over = atom(p.Not(level.inside or p.Always())).address if level.inside or level.everywhere else 0
        ignoring, wanted = atom(level.ignoring) if level.ignoring else (0, ())
        actions = (action for rule in level.rules for action in rule.actions)
        return machine.put(
            machine.put_list(scans),
            passed_over,
            level.everywhere or not level.inside,
            ignoring,
            machine.put_list(needs.cells(wanted)),
            level.repeat,
            level.repeat and not level.section and any(ACTIONS[type(action)].reversible for action in actions),
            machine.put_list([cell for scan in scans for cell in self._entries[scan]] if level.section else ()),
        )

    def _entry(self, scan: int) -> list[int]:
        """For a section: its rarest need that lies in one cell, or else a mask of 0."""
        machine = self.machine
        prefilter = lists(machine.cells(machine.m[scan + f.SCAN_PREFILTER]))
        return [*next((need for need in prefilter if len(need) == 2), (0, 0)), scan]

    def _scan(self, rules: tuple[r.Rule, ...], level: r.Level) -> int:
        ignoring, put_list = level.ignoring is not None, self.machine.put_list
        compiled = [self._known_rule(rule, ignoring) for rule in rules]
        key = (level.shortest, level.backwards, level.stepwise, *[rule.address for rule in compiled])
        if key not in self._scans:
            self._scans[key] = self.machine.put(
                put_list(needs.cells(needs.any_of([rule.needs for rule in compiled]))),
                compiled[0].prefilters[0],
                put_list([rule.address for rule in compiled]),
                put_list([self.patterns.term(rule.pattern, level.backwards, ignoring).address for rule in rules]),
                put_list(list({term: None for rule in compiled for term in rule.contexts[level.backwards]})),
                any(self.machine.m[rule.address + f.SURVEYS] for rule in compiled),
                all(rule.sifts for rule in rules),
                level.shortest,
                level.backwards,
                level.stepwise,
                compiled[0].prefilters[1] * (len(rules) == 1),
                0,
                0,
                0,
            )
        return self._scans[key]

    def prefilter(self, rule: r.Rule, level: r.Level) -> int:
        return self._known_rule(rule, level.ignoring is not None).prefilters[0]

    def _known_rule(self, rule: r.Rule, ignoring: bool) -> CompiledRule:
        """Comparing a rule with its last version, whose parts it may share, is far quicker than hashing it."""
        last = self._latest.get(rule.name)
        if last and last[1] == ignoring and (last[0] is rule or last[0].meaning == rule.meaning):
            compiled = last[2]
        else:
            by_name = self._rules.setdefault((ignoring, *rule.meaning), {})
            compiled = by_name[rule.name] = by_name.get(rule.name) or self._named(rule, ignoring, by_name)
        self._latest[rule.name] = rule, ignoring, compiled
        return compiled

    def _named(self, rule: r.Rule, ignoring: bool, alike: dict[str, CompiledRule]) -> CompiledRule:
        """A new rule gives new names to all unnamed ones after it. Those need only a copy of their record."""
        for twin in alike.values():
            record = self.machine.m[twin.address + f.PATTERN : twin.address + f.CHANGED_IN].tolist()
            return twin._replace(address=self.machine.put(self.signature.names[rule.name], *record, 0))
        try:
            return self._rule(rule, ignoring)
        except limits.TooLarge as error:
            error.rule = rule.name
            raise

    def _rule(self, rule: r.Rule, ignoring: bool) -> CompiledRule:
        machine, patterns = self.machine, self.patterns
        steps, read = self._steps(rule), self._operands.read
        acted_on = {ref.capture for ref in read}
        wanted = acted_on.union(*[agreement.captures for agreement in rule.agreements])
        contexts, sides, reads, required = [], [], 0, [patterns.term(rule.pattern, False, ignoring).needs]
        for context in rule.contexts:
            contexts.append(int(context.negated))
            for back, side in ((True, context.left), (False, context.right)):
                term, its_needs = patterns.term(side, back, ignoring) if side else (0, ())
                contexts.append(term)
                if not side or context.negated:
                    continue
                required.append(its_needs)
                if (captures := p.captures_in(side)) & wanted:
                    far, length = _far_end(side, back)
                    sides.append(machine.put(back, term, patterns.binding(far, ignoring), length))
                    reads = max(
                        [
                            reads,
                            *[f.READS_FIELDS if it.path else f.READS_ITEMS for it in read if it.capture in captures],
                        ]
                    )
        agreements: list[int] = []
        for each in rule.agreements:
            compared = machine.put_list(list(map(patterns.capture, each.captures)))
            agreements += [patterns.spec(each.features), compared, each.negated]
        if any(ACTIONS[type(action)].reads_contexts for action in rule.actions):
            reads = reads or f.READS_ITEMS
        lists = [machine.put_list(cells) for cells in (contexts, sides, agreements, *steps)]
        narrows = any(ACTIONS[type(action)].narrows for action in rule.actions)
        name, pattern = self.signature.names[rule.name], patterns.binding(rule.pattern, ignoring)
        terms = tuple(tuple(filter(None, contexts[side :: f.CONTEXT_SIZE])) for side in (f.LEFT, f.RIGHT))
        address, all_needs = machine.put(name, pattern, *lists, narrows, reads, rule.sifts, 0), needs.all_of(required)
        own = required[0] * rule.sifts
        prefilters = machine.put_list(needs.prefilter(all_needs, own)), machine.put_list(needs.prefilter(own, ()))
        return CompiledRule(address, all_needs, terms, prefilters)

    def _steps(self, rule: r.Rule) -> tuple[list[int], ...]:
        """Those that survey, those that choose and those that act."""
        phases: tuple[list[int], ...] = ([], [], [])
        self._operands.read.clear()
        for action in rule.actions:
            meaning, operands = ACTIONS[type(action)], self._operands.of(action)
            for steps, kernel in zip(phases, (meaning.survey, meaning.choose, meaning.act), strict=True):
                if kernel:
                    steps.append(self.machine.put(OPCODES.index(kernel), *operands))
                    self.actions[steps[-1]] = action
        return phases


def _far_end(side: p.Pattern, back: bool) -> tuple[p.Pattern, int]:
    """In `s=NP no(VG)* _` only the far end matters once the stretch is known to match: that, with its length.

    Otherwise the whole, and 0.
    """
    if isinstance(side, p.Sequence):
        capturing = [index for index, part in enumerate(side.parts) if p.captures_in(part)]
        far = p.Sequence(side.parts[: capturing[-1] + 1] if back else side.parts[capturing[0] :])
        if len(far.parts) < len(side.parts) and (length := _fixed_length(far)):
            return far, length
    return side, 0


def _fixed_length(pattern: p.Pattern) -> int | None:
    lengths: dict[object, int | None] = {}
    for part in reversed(p.walk(pattern, False)):
        inner = [lengths[each] for each in p.parts_of(part)] if not isinstance(part, p.Test) else []
        if isinstance(part, p.One | p.Edge):
            lengths[part] = int(isinstance(part, p.One))
        elif isinstance(part, p.Capture | p.Agree | p.Free | p.Sequence) and None not in inner:
            lengths[part] = sum(filter(None, inner))
        else:
            lengths[part] = inner[0] if isinstance(part, p.Either) and len(set(inner)) == 1 else None
    return lengths[pattern]
