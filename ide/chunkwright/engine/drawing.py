"""A rule's pattern as a small graph of states, with the path that a match or an attempt took through it.

The states are the engine's own terms without their agreed values, which would multiply them by every tuple.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

from chunkwright.engine import kernels as k
from chunkwright.engine import terms as t
from chunkwright.engine.choices import forwards
from chunkwright.engine.engine import Engine, Recording
from chunkwright.engine.matchers import Matcher
from chunkwright.engine.seeing import whole
from chunkwright.engine.store import Stage
from chunkwright.language import patterns as p
from chunkwright.language.printing import Relations, show_test
from chunkwright.model.corpus import Corpus
from chunkwright.model.items import Item
from chunkwright.model.trace import SeenItem

MOST_STATES = 24
MOST_ARROWS = 60
MOST_ON_PATH = 40
MOST_COMBINED = 6
"""Under `&`, `-` and `~`, every combination of up to so many tests is tried. Of more, each test is tried alone."""

Node = tuple[t.Term, bool]
"""A term, and whether it cares that it stands at the start of the row."""


@dataclass(frozen=True)
class DrawnState:
    """`cut` says that some of its arrows are left out. With `only_at_end`, it accepts at the end of the row alone."""

    accepts: bool
    only_at_end: bool
    cut: bool


@dataclass(frozen=True)
class Arrow:
    source: int
    target: int
    tests: tuple[str, ...]


@dataclass(frozen=True)
class Graph:
    """State 0 is the start. `path` has the states passed, one more than the items taken, or none."""

    states: tuple[DrawnState, ...]
    arrows: tuple[Arrow, ...]
    path: tuple[int, ...] = ()


def rule_graph(engine: Engine, rule: str) -> Graph:
    with engine.working() as stages:
        return _graph(engine, _matcher(stages, rule), ())


def match_graph(engine: Engine, corpus: Corpus, index: int, step: int) -> Graph:
    """With the first way through the match `Trace.steps[step]` of a sentence."""
    with engine.working():
        recording = engine.record(corpus, index)
        lines = [(scan, line) for scans in recording.scans for scan in scans for line in scan.found.table.tolist()]
        scan, line = lines[step]
        machine = scan.planner.scanner.machines[line[k.RULE]]
        forest = machine.performance(scan.found.match(line, machine, True), None).forest
        return _graph(engine, machine.matcher, [machine.matcher.term, *(way.rest for way in forest.choices.first)])


def attempt_graph(engine: Engine, corpus: Corpus, index: int, rule: str, items: Sequence[SeenItem]) -> Graph:
    """With one way over the items of an `Explanation`, as far as they could be taken."""
    with engine.working():
        recording = engine.record(corpus, index)
        matcher = _matcher(recording.stages, rule)
        taken = [item for item in items if item.usable and not item.ignored]
        stretch = _recorded(recording, taken)
        walks = (
            _one_way(term, matcher, stretch, at_start)
            for term in (matcher.term, matcher.term.agreeing_in(frozenset()))
            for at_start in (False, True)
        )
        return _graph(engine, matcher, next(filter(None, walks), [matcher.term]))


def _matcher(stages: Sequence[Stage], name: str) -> Matcher:
    machines = (machine for stage in stages for planner in stage.planners for machine in planner.scanner.machines)
    return next(machine.matcher for machine in machines if machine.rule.name == name)


def _recorded(recording: Recording, seen: Sequence[SeenItem]) -> list[Item]:
    """The engine's items behind these."""
    rows = [recording.source.rows, *(scan.found.rows for scans in recording.scans for scan in scans)]
    placed: dict[tuple[int, int], dict[Item, None]] = {}
    for each in (*rows, *(state.rows for state in recording.states)):
        for start, item in zip(each.starts.tolist(), each.stretch(0, len(each.numbers)), strict=True):
            if item.number:
                placed.setdefault((start, start + item.width), {})[item] = None
    found = []
    for wanted in seen:
        there = reversed(placed.get((wanted.start, wanted.end), {}))
        same = [item for item in there if whole(recording.source, item, wanted.start) == wanted.readings]
        if not same:
            break
        found.append(same[0])
    return found


def _one_way(term: t.Term, matcher: Matcher, items: Sequence[Item], at_start: bool) -> list[t.Term]:
    """The terms along a way over all the items: one that ends well, if there is one."""
    layers = forwards(term, [matcher.symbol(item) for item in items], at_start)
    if not layers or not layers[-1]:
        return []
    path = [min(layers[-1], key=lambda edge: (edge[3].endings[1] is None, edge[2].rank))[3]]
    for layer in reversed(layers):
        path.append(next(edge[0] for edge in layer if edge[3] is path[-1]))
    return path[::-1]


def _plain(term: t.Term) -> t.Term:
    """The term without agreement. What stands under a complement is left alone."""
    terms = term.terms
    if not term.agrees:
        return term
    match term:
        case t.Agreeing():
            return _plain(term.body)
        case t.Then():
            return terms.then(_plain(term.left), _plain(term.right))
        case t.Choice():
            return terms.make(t.Choice, *map(_plain, term.parts))
        case t.Loop():
            return terms.repeat(_plain(term.body), term.least, term.most)
        case t.Meet():
            return terms.make(t.Meet, _plain(term.left), _plain(term.right))
        case t.Named():
            return terms.wrap(t.Named, _plain(term.body), term.name)
        case t.Exempt():
            return terms.wrap(t.Exempt, _plain(term.body))
    return term


def _graph(engine: Engine, matcher: Matcher, walked: Sequence[t.Term]) -> Graph:
    labels = _Labels(matcher, engine.cascade.presentation.relations)
    start = _plain(matcher.term)
    numbers: dict[Node, int] = {(start, start.anchored): 0}
    path = [0] * bool(walked)
    for term in walked[1:]:
        if len(numbers) >= MOST_ON_PATH:
            break
        path.append(numbers.setdefault((_plain(term), False), len(numbers)))
    taken = set(pairwise(path))
    nodes, states, arrows = list(numbers), [], {}
    for source, (term, at_start) in enumerate(nodes):
        cut = labels.is_partial(term)
        for rest, tests in labels.leaving(term, at_start).items():
            if (rest, False) not in numbers and len(nodes) < MOST_STATES and len(arrows) < MOST_ARROWS:
                numbers[rest, False] = len(nodes)
                nodes.append((rest, False))
            target = numbers.get((rest, False))
            if target is not None and (len(arrows) < MOST_ARROWS or (source, target) in taken):
                arrows[source, target] = Arrow(source, target, tests)
            else:
                cut = True
        accepts = term.endings[1] is not None
        states.append(DrawnState(accepts, accepts and term.endings[0] is None, cut))
    for pair in sorted(taken - arrows.keys()):
        arrows[pair] = Arrow(*pair, ("…",))
    return _without_dead_ends(Graph(tuple(states), tuple(arrows.values()), tuple(path)))


def _without_dead_ends(graph: Graph) -> Graph:
    """Under `~` and `&` a pattern may go on where it can no longer match."""
    alive = {0, *graph.path, *(number for number, it in enumerate(graph.states) if it.accepts or it.cut)}
    while more := {arrow.source for arrow in graph.arrows if arrow.target in alive} - alive:
        alive |= more
    new = {old: number for number, old in enumerate(sorted(alive))}
    arrows = [Arrow(new[it.source], new[it.target], it.tests) for it in graph.arrows if it.target in alive]
    return Graph(tuple(graph.states[old] for old in new), tuple(arrows), tuple(new[old] for old in graph.path))


def _decided(test: p.Test, category: str | None) -> bool | None:
    """Whether a reading passes, if its category alone tells. None stands for a category that no test names."""
    match test:
        case p.Always():
            return True
        case p.Category(name, False):
            return name == category
        case p.Not(inner):
            return None if (holds := _decided(inner, category)) is None else not holds
        case p.AllOf(tests) | p.AnyOf(tests):
            found, deciding = {_decided(part, category) for part in tests}, isinstance(test, p.AnyOf)
            return deciding if deciding in found else None if None in found else not deciding
    return None


class _Labels:
    """Says in rule syntax which readings lead from a term to each of the next."""

    def __init__(self, matcher: Matcher, relations: Relations) -> None:
        self._tests = {1 << number: matcher.atoms.tests.seen[number] for number in sorted(matcher.alphabet.numbers)}
        self._relations = relations
        self._always = sum(bit for bit, test in self._tests.items() if test == p.Always())
        self._combines = any(isinstance(part, p.Both | p.Complement) for part in p.walk(matcher.pattern, False))

    def is_partial(self, term: t.Term) -> bool:
        return self._combines and (term.first & ~self._always).bit_count() > MOST_COMBINED

    def leaving(self, term: t.Term, at_start: bool) -> dict[t.Term, tuple[str, ...]]:
        always = self._always * self._combines
        bits = [bit for bit in self._tests if bit & term.first & ~always]
        exact = self._combines and not self.is_partial(term)
        possible = self._possible(bits) if exact else {}
        found: dict[tuple[t.Term, frozenset[str], bool], list[int]] = {}
        masks = dict.fromkeys(mask for masks in possible.values() for mask in masks) or [0] * self._combines + bits
        ways = [(way, mask) for mask in masks for way in term.ways((mask | always, ()), at_start)]
        for way, mask in sorted(ways, key=lambda pair: pair[0].rank):
            found.setdefault((way.rest, way.captures, way.free), []).append(mask)
        labels: dict[t.Term, dict[str, None]] = {}
        for (rest, captures, free), passing in found.items():
            each = self._described(set(passing), possible, bits) if exact else [self._chosen(it, 0) for it in passing]
            for tests in each:
                text = self._text(tests, bool(captures) and not free)
                text = "".join(f"{name}=" for name in sorted(captures)) + (f"free({text})" if free else text)
                labels.setdefault(rest, {})[text] = None
        return {rest: tuple(texts) for rest, texts in labels.items()}

    def _possible(self, bits: list[int]) -> dict[str | None, list[int]]:
        """For each category, the sets of tests that a reading could pass."""
        parts = [part for bit in bits for part in p.walk(self._tests[bit], False)]
        possible: dict[str | None, list[int]] = {}
        for category in (*sorted({it.name for it in parts if isinstance(it, p.Category) and not it.regex}), None):
            options = [
                {True: (bit,), False: (0,), None: (0, bit)}[_decided(self._tests[bit], category)] for bit in bits
            ]
            possible[category] = [sum(choice) for choice in product(*options)]
        return possible

    def _described(
        self, passing: set[int], possible: dict[str | None, list[int]], bits: list[int]
    ) -> list[list[p.Test]]:
        """Conjunctions that just the passing sets of tests satisfy: a list of categories, where that will do."""
        if any(len(masks) > 1 for masks in possible.values()):
            every = [mask for masks in possible.values() for mask in masks]
            return [self._chosen(held, failed) for held, failed in _covering(passing, every, bits)]
        others = possible[None][0] in passing
        named = [name for name, (mask,) in possible.items() if name is not None and (mask in passing) != others]
        test = p.Category(named[0]) if len(named) == 1 else p.AnyOf(tuple(map(p.Category, named)))
        return [[p.Not(test) if others else test] if named else []]

    def _chosen(self, held: int, failed: int) -> list[p.Test]:
        return [test if bit & held else p.Not(test) for bit, test in self._tests.items() if bit & (held | failed)]

    def _text(self, tests: list[p.Test], bound: bool) -> str:
        texts = [show_test(test, self._relations, 3) for test in tests]
        if bound or len(texts) > 1:
            texts = [f"({text})" if " | " in text and text[0] != "!" else text for text in texts]
        return " & ".join(texts) or "."


def _covering(passing: set[int], possible: list[int], bits: list[int]) -> list[tuple[int, int]]:
    """Few and short conjunctions, each the tests that hold and those that fail, for just the passing sets."""

    def covered(mask: int, asked: int) -> set[int]:
        return {other for other in possible if other & asked == mask & asked}

    conjunctions, left = [], set(passing)
    while left:
        mask, asked = min(left), sum(bits)
        for bit in sorted(bits, key=lambda bit: bit & mask):
            if covered(mask, asked & ~bit) <= passing:
                asked &= ~bit
        conjunctions.append((mask & asked, ~mask & asked))
        left -= covered(mask, asked)
    return conjunctions
