"""One pattern walked over items: the terms that are left after each, and the ways that led there."""

from collections.abc import Container, Iterable, Sequence
from typing import Any, NamedTuple

from chunkwright.engine.terms import Letter, Term, Way

Edge = tuple[Any, int, Way, Any]
"""From a node, by a reading (its index) and a way, to a node of the next layer."""


class Symbol(NamedTuple):
    """An item as one pattern sees it: a letter for each of its readings.

    `lacking` is the bit set of the readings that lack a value for one of the pattern's agreeing features.
    """

    letters: tuple[Letter, ...]
    is_marker: bool
    lacking: int


class Front:
    """The terms that are left. `ends[at_end]` are those that can end here. `steps` go on, by symbol number."""

    __slots__ = ("at_start", "ends", "nodes", "steps")

    def __init__(self, nodes: tuple[Term, ...], at_start: bool) -> None:
        self.nodes, self.at_start = nodes, at_start
        self.steps: dict[int, Step] = {}
        self.ends = [
            frozenset([node for node in nodes if node.endings[2 * at_start + at_end] is not None]) for at_end in (0, 1)
        ]


class Step(dict[frozenset[Term], tuple[list[Edge], int, frozenset[Term]]]):
    """Every way over one item, to `front`. For some nodes of that front, it remembers what `leading_to` gives."""

    __slots__ = ("edges", "front")
    edges: list[Edge]
    front: Front

    def __missing__(self, targets: frozenset[Term]) -> tuple[list[Edge], int, frozenset[Term]]:
        found = self[targets] = leading_to(self.edges, targets)
        return found


def leading_to(edges: Iterable[Any], targets: Container[Any]) -> tuple[list[Any], int, frozenset[Any]]:
    """Of edges (node, label, …, node): those that end in a target, the bit set of their labels, and their sources."""
    kept, mask, sources = [], 0, []
    for edge in edges:
        if edge[-1] in targets:
            kept.append(edge)
            sources.append(edge[0])
            mask |= 1 << edge[1]
    return kept, mask, frozenset(sources)


def step(nodes: Iterable[Term], letters: Sequence[Letter], at_start: bool) -> tuple[list[Edge], tuple[Term, ...]]:
    """Every way from these nodes over one item, and the nodes that are reached."""
    layer: list[Edge] = []
    reached = {}
    for node in nodes:
        first, reading = node.first if node.strict else 0, 0
        for letter in letters:
            if letter[0] & first or not first:
                for way in node.ways(letter, at_start):
                    layer.append((node, reading, way, way[1]))
                    reached[way[1]] = True
            reading += 1  # noqa: SIM113
    return layer, tuple(reached)


def forwards(term: Term, symbols: Sequence[Symbol], at_start: bool) -> list[list[Edge]]:
    """Every step that a term can take over the symbols, whether or not it leads to a match."""
    layers: list[list[Edge]] = []
    nodes: Iterable[Term] = (term,)
    for symbol in symbols:
        layer, nodes = step(nodes, symbol.letters, at_start and not layers)
        layers.append(layer)
    return layers
