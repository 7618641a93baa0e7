"""A rule's pattern as a small graph of states, with the path that a match or an attempt took through it.

The states are the engine's own terms without their agreed values, which would multiply them by every tuple.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from chunkwright.engine import kernels as k
from chunkwright.engine import terms as t
from chunkwright.engine.engine import Engine, Recording
from chunkwright.engine.fronts import forwards
from chunkwright.engine.labels import Labels
from chunkwright.engine.matchers import Matcher
from chunkwright.engine.seeing import whole
from chunkwright.engine.store import Stage
from chunkwright.model.corpus import Corpus
from chunkwright.model.items import Item
from chunkwright.model.trace import SeenItem

MOST_STATES = 24
MOST_ARROWS = 60
MOST_ON_PATH = 40
FEW_ARROWS = 14

Node = tuple[t.Term, bool]
"""A term, and whether it cares that it stands at the start of the row."""


@dataclass(frozen=True)
class DrawnState:
    """`cut` says that some of its arrows are left out. With `only_at_end`, it accepts at the end of the row alone.

    `takes` has the tests on all its arrows, drawn or not.
    """

    accepts: bool
    only_at_end: bool
    cut: bool
    takes: tuple[str, ...]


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
    labels = Labels(matcher, engine.cascade.presentation.relations, engine.cascade.names)
    start = _plain(matcher.term)
    numbers: dict[Node, int] = {(start, start.anchored): 0}
    path = [0] * bool(walked)
    for term in walked[1:]:
        if len(numbers) >= MOST_ON_PATH:
            break
        path.append(numbers.setdefault((_plain(term), False), len(numbers)))
    taken = set(pairwise(path))
    nodes, states = list(numbers), []
    arrows: dict[tuple[int, int], Arrow] = {}
    for source, (term, at_start) in enumerate(nodes):
        cut, leaving = labels.is_partial(term), labels.leaving(term, at_start)
        for rest, tests in leaving.items():
            if (rest, False) not in numbers and len(nodes) < MOST_STATES and len(arrows) < MOST_ARROWS:
                numbers[rest, False] = len(nodes)
                nodes.append((rest, False))
            target = numbers.get((rest, False))
            if target is not None and (len(arrows) < MOST_ARROWS or (source, target) in taken):
                arrows[source, target] = Arrow(source, target, tests)
            else:
                cut = True
        accepts = term.endings[1] is not None
        takes = tuple(dict.fromkeys(test for tests in leaving.values() for test in tests))
        states.append(DrawnState(accepts, accepts and term.endings[0] is None, cut, takes))
    for pair in sorted(taken - arrows.keys()):
        arrows[pair] = Arrow(*pair, ("…",))
    return _without_dead_ends(Graph(tuple(states), tuple(arrows.values()), tuple(path)))


def _without_dead_ends(graph: Graph) -> Graph:
    """Under `~` and `&` a pattern may go on where it can no longer match."""
    alive = {0, *graph.path, *(number for number, it in enumerate(graph.states) if it.accepts or it.cut)}
    while more := {arrow.source for arrow in graph.arrows if arrow.target in alive} - alive:
        alive |= more
    return _part(graph, alive, [arrow for arrow in graph.arrows if arrow.target in alive])


def abridged(graph: Graph) -> Graph:
    """Of a graph with more than a few arrows, only the path, or else the arrows nearest to the start."""
    if len(graph.arrows) <= FEW_ARROWS:
        return graph
    taken = set(pairwise(graph.path))
    arrows = [it for it in graph.arrows if (it.source, it.target) in taken] or [*graph.arrows[:FEW_ARROWS]]
    cut = {arrow.source for arrow in graph.arrows if arrow not in arrows}
    states = tuple(replace(state, cut=state.cut or number in cut) for number, state in enumerate(graph.states))
    return _part(replace(graph, states=states), {0, *(end for it in arrows for end in (it.source, it.target))}, arrows)


def _part(graph: Graph, states: set[int], arrows: Sequence[Arrow]) -> Graph:
    new = {old: number for number, old in enumerate(sorted(states))}
    return Graph(
        tuple(graph.states[old] for old in new),
        tuple(Arrow(new[it.source], new[it.target], it.tests) for it in arrows),
        tuple(new[old] for old in graph.path),
    )
