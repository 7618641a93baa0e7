"""Everything that the engine has worked out and may use again, for one grammar and its edited versions."""

import threading
from typing import Any

from chunkwright.engine.alphabets import Alphabet
from chunkwright.engine.aspects import Aspects
from chunkwright.engine.atoms import Atoms
from chunkwright.engine.classes import Classifier
from chunkwright.engine.machines import Machine
from chunkwright.engine.narrowing import Narrower
from chunkwright.engine.planner import Planner
from chunkwright.engine.plans import Plans
from chunkwright.engine.scanner import Scanner
from chunkwright.engine.signature import Signature
from chunkwright.language import patterns as p
from chunkwright.language.rules import Level, Rule
from chunkwright.model.items import PHRASE, Item, Items
from chunkwright.model.words import Word

OTHER, HOLDS_TARGET, TARGET = range(3)


class Stage:
    """A level, compiled: a planner for each of its scans, and for `inside` a classifier of phrases."""

    def __init__(self, level: Level, store: "Store") -> None:
        self.level = level
        groups = [(rule,) for rule in level.rules] if level.in_order else [level.rules] * bool(level.rules)
        self.planners = [store.planner(rules, level.ignoring) for rules in groups]
        self.targets = store.targets(level.inside or p.Always()) if level.inside or level.everywhere else None


class Store:
    """Rules and scans are found by their meaning, so an edit keeps all that it does not touch."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.items = Items()
        self.signature = Signature()
        self.atoms = Atoms(self.signature)
        self.narrower = Narrower(self.items)
        self._aspects = Aspects(self.items, self.atoms)
        self._plans = Plans(self.items.names)
        self._machines: dict[tuple[Rule, p.Test | None], Machine] = {}
        self._latest: dict[str, tuple[tuple[Rule, p.Test | None], Machine]] = {}
        self._planners: dict[tuple[Machine, ...], Planner] = {}
        self._targets: dict[p.Test, Classifier] = {}
        self.described: tuple[list[Word], dict[Any, Any]] = [], {}
        """The words that were traced last, and what the trace said of each match."""

    def planner(self, rules: tuple[Rule, ...], ignoring: p.Test | None) -> Planner:
        machines = tuple([self._latest_machine(rule, ignoring) for rule in rules])
        if machines not in self._planners:
            self._planners[machines] = Planner(Scanner(machines, ignoring, self._aspects), self._plans)
        return self._planners[machines]

    def _latest_machine(self, rule: Rule, ignoring: p.Test | None) -> Machine:
        """Comparing a rule with its last version, whose parts it may share, is far quicker than hashing it."""
        key, machine = self._latest.get(rule.name, (None, None))
        if machine is None or key != (rule, ignoring):
            machine = self._machine(rule, ignoring)
        self._latest[rule.name] = (rule, ignoring), machine
        return machine

    def _machine(self, rule: Rule, ignoring: p.Test | None) -> Machine:
        machine = self._machines.get((rule, ignoring))
        if machine is None:
            machine = Machine(rule, next(self._plans.owners), ignoring is not None, self.atoms, self.narrower)
            self._machines[rule, ignoring] = machine
        return machine

    def targets(self, test: p.Test) -> Classifier:
        """Tells the phrases that pass the test, and those that have such a phrase inside."""
        if test not in self._targets:
            alphabet = Alphabet(self.atoms, [self.atoms.number(test)], ())
            known: dict[Item, int] = {}

            def classify(item: Item) -> int:
                if item.face.kind != PHRASE:
                    return OTHER
                if item not in known:
                    passes = any(mask for mask, _ in alphabet.letters(item))
                    known[item] = TARGET if passes else HOLDS_TARGET if any([*map(classify, item.children)]) else OTHER
                return known[item]

            self._targets[test] = Classifier(classify, True)
        return self._targets[test]

    @property
    def size(self) -> int:
        """Roughly how much has piled up, counted in items."""
        return len(self.items.items) + len(self.atoms.terms) + 20 * len(self._planners) + len(self._plans.outputs) // 50
