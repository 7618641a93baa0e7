"""A rule's pattern as a small graph of states, with the path that a match or an attempt took through it.

The states are the engine's own terms without their agreed values, which would multiply them by every tuple.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from chunkwright.engine.compile.terms import Matcher, Term, Terms
from chunkwright.engine.explain.items import Item, forwards
from chunkwright.engine.explain.labels import Labels
from chunkwright.engine.explain.recording import Recording, matcher_of, recorded
from chunkwright.engine.runner import Runner
from chunkwright.model.corpus import Corpus
from chunkwright.model.trace import SeenItem

MOST_STATES = 24
MOST_ARROWS = 60
MOST_ON_PATH = 40
FEW_ARROWS = 14

Node = tuple[Term, bool]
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


def rule_graph(engine: Runner, rule: str) -> Graph:
    with engine.working() as program:
        return _graph(engine, _matcher(engine, program.terms, rule), ())


def match_graph(engine: Runner, corpus: Corpus, index: int, step: int) -> Graph:
    """With the first way through the match `Trace.steps[step]` of a sentence."""
    with recorded(engine, corpus, index, rows=False) as recording:
        match = recording.matches[step]
        matcher = _matcher(engine, recording.terms, match.rule)
        return _graph(engine, matcher, [matcher.term, *(taken.first.rest for taken in match.taken if taken.first)])


def attempt_graph(engine: Runner, corpus: Corpus, index: int, rule: str, items: Sequence[SeenItem]) -> Graph:
    """With one way over the items of an `Explanation`, as far as they could be taken."""
    with recorded(engine, corpus, index) as recording:
        matcher = _matcher(engine, recording.terms, rule)
        stretch = _recorded(recording, [item for item in items if item.usable and not item.ignored])
        walks = (
            _one_way(term, stretch, at_start)
            for term in (matcher.term, matcher.term.agreeing_in(frozenset()))
            for at_start in (False, True)
        )
        return _graph(engine, matcher, next(filter(None, walks), [matcher.term]))


def _matcher(engine: Runner, terms: Terms, name: str) -> Matcher:
    levels = engine.cascade.levels
    return next(matcher_of(terms, level, rule.pattern) for level in levels for rule in level.rules if rule.name == name)


def _recorded(recording: Recording, seen: Sequence[SeenItem]) -> list[Item]:
    """The engine's items behind these."""
    placed: dict[tuple[int, int], list[Item]] = {}
    for parent in dict.fromkeys([recording.roots[0], *(scan.parent for scan in recording.scans), *recording.roots]):
        for item in parent.children:
            placed.setdefault((item.start, item.end), []).append(item)
    found = []
    for wanted in seen:
        there = reversed(placed.get((wanted.start, wanted.end), []))
        same = next((item for item in there if item.whole() == wanted.readings), None)
        if same is None:
            break
        found.append(same)
    return found


def _one_way(term: Term, items: Sequence[Item], at_start: bool) -> list[Term]:
    """The terms along a way over all the items: one that ends well, if there is one."""
    layers = forwards(term, items, at_start)
    if not layers or not layers[-1]:
        return []
    path = [min(layers[-1], key=lambda edge: (not edge.target.endings[1], edge.way.rank)).target]
    for layer in reversed(layers):
        path.append(next(edge.source for edge in layer if edge.target is path[-1]))
    return path[::-1]


def _graph(engine: Runner, matcher: Matcher, walked: Sequence[Term]) -> Graph:
    labels = Labels(matcher, engine.cascade.presentation.relations, engine.cascade.names)
    start = matcher.term.without_agreement()
    numbers: dict[Node, int] = {(start, start.anchored): 0}
    path = [0] * bool(walked)
    for term in walked[1:]:
        if len(numbers) >= MOST_ON_PATH:
            break
        path.append(numbers.setdefault((term.without_agreement(), False), len(numbers)))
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
        accepts = term.endings[1]
        takes = tuple(dict.fromkeys(test for tests in leaving.values() for test in tests))
        states.append(DrawnState(accepts, accepts and not term.endings[0], cut, takes))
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
