"""The choices of readings behind one match, kept as a layered graph so that they are never listed."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

from chunkwright.engine import limits
from chunkwright.engine.terms import Letter, Term, Way
from chunkwright.model.words import Feats


class Symbol(NamedTuple):
    """An item as one pattern sees it: a letter for each of its readings."""

    letters: tuple[Letter, ...]
    is_marker: bool


Edge = tuple[Any, int, Way, Any]
"""From a node, by a reading (its index) and a way, to a node of the next layer."""


class Grouping(NamedTuple):
    """A stretch of the match that becomes a phrase."""

    start: int
    end: int
    head: int


class Outcome(NamedTuple):
    """What a choice gives a new phrase: the readings of the items asked about, and values agreed with its head."""

    readings: tuple[int, ...]
    agreed: Feats


Layers = list[list[tuple[Any, int, Any]]]


class Lattice:
    """Choices with nothing but their readings. Each layer has edges (node, label, node), and all paths are whole.

    Most phrases are never narrowed again, so the layers are only made when they are first needed.
    """

    def __init__(self, make: Callable[[], Layers]) -> None:
        self._make = make
        self._supports: dict[tuple[int, ...], tuple[int, ...] | None] = {}

    @cached_property
    def layers(self) -> Layers:
        return [list(dict.fromkeys(layer)) for layer in self._make()]

    def support(self, allowed: tuple[int, ...]) -> tuple[int, ...] | None:
        """For each layer, the labels on some path that has only allowed labels. None if there is no such path."""
        if allowed not in self._supports:
            reached = {source for source, _, _ in self.layers[0]}
            kept = []
            for layer, mask in zip(self.layers, allowed, strict=True):
                kept.append([edge for edge in layer if edge[0] in reached and mask >> edge[1] & 1])
                reached = {target for _, _, target in kept[-1]}
            self._supports[allowed] = tuple(_labels(_pruned(kept, reached))) if reached else None
        return self._supports[allowed]


class Paths:
    """Some of a match's choices. `used` has, for each item, the bit set of the readings that they use."""

    def __init__(self, layers: list[list[Edge]], symbols: Sequence[Symbol]) -> None:
        self.layers, self.symbols = layers, symbols
        self.used = _labels(layers)
        self._outcomes: dict[Hashable, tuple[list[Outcome], Lattice]] = {}

    @cached_property
    def lattice(self) -> Lattice:
        return Lattice(partial(_bare, self.layers))

    def outcomes(self, head: int, others: tuple[int, ...], features: int | None) -> tuple[list[Outcome], Lattice]:
        """The distinct outcomes for a head and other items, and the choices with one more layer for their outcome.

        `features` is the number of agreeing features. A head that has them all takes no values from agreement.
        With None, it may have lost some since the match, so all agreed values are given.
        """
        found = self._outcomes.get((head, others, features))
        if found is None:
            letters = self.symbols[head].letters
            own = [() if features is None else values for _, values in letters]
            make = partial(_with_outcomes, self.layers, own, head, others)
            readings = [index for index in range(len(letters)) if self.used[head] >> index & 1]
            if others or features is None or any(len(own[index]) < features for index in readings):
                outcomes, layers = make()
                found = outcomes, Lattice(lambda: layers)
            else:
                found = [Outcome((index,), ()) for index in readings], Lattice(lambda: make()[1])
            self._outcomes[head, others, features] = found
        return found


def _bare(layers: list[list[Edge]]) -> Layers:
    return [[(source, reading, target) for source, reading, _, target in layer] for layer in layers]


def _with_outcomes(
    layers: list[list[Edge]], own: Sequence[Feats], head: int, others: tuple[int, ...]
) -> tuple[list[Outcome], Layers]:
    def carry(state: Any, position: int, reading: int, way: Way) -> Hashable:
        """The readings picked so far, and the values of each `agree` that binds the head (-1: one that has ended)."""
        picked, agreed = state
        if position == head or position in others:
            picked = (*picked, reading)
        if position == head:
            agreed = tuple([(each.number, each.values) for each in way.agreed if each.binds])
        elif agreed:
            going = {each.number: each.values for each in way.agreed if not each.opens}
            agreed = tuple([(number, going[number]) if number in going else (-1, values) for number, values in agreed])
        return picked, agreed

    split, ends = _product(layers, ((), ()), carry)
    asked, results = sorted({head, *others}), {}
    for end in ends:
        picked, agreed = end[1]
        readings = tuple([picked[asked.index(at)] for at in (head, *others)])
        has = dict(own[readings[0]])
        values = dict([pair for _, pairs in reversed(agreed) for pair in pairs if pair[0] not in has])
        results[end] = Outcome(readings, tuple(sorted(values.items())))
    outcomes = sorted(set(results.values()))
    order = {outcome: index for index, outcome in enumerate(outcomes)}
    return outcomes, [*_bare(split), [(end, order[outcome], None) for end, outcome in results.items()]]


class Choices(Paths):
    """All choices with which a term matches a stretch. `first` is the first way through it, an item at a time."""

    def __init__(self, term: Term, symbols: Sequence[Symbol], at_start: bool, at_end: bool) -> None:
        layers = forwards(term, symbols, at_start)
        ends = {edge[3] for edge in layers[-1] if edge[3].endings[at_end] is not None} if layers else set()
        super().__init__(_pruned(layers, ends), symbols)
        self._headed: dict[tuple[Grouping, ...], Paths | None] = {}

    @cached_property
    def first(self) -> list[Way]:
        ways = []
        nodes = None
        for layer in self.layers:
            if len(layer) > 1:
                layer = [edge for edge in layer if nodes is None or edge[0] in nodes]
                best = min([edge[2].rank for edge in layer])
                layer = [edge for edge in layer if edge[2].rank == best]
            nodes = {edge[3] for edge in layer}
            ways.append(layer[0][2])
        return ways

    def grouping(self, start: int, end: int, may_be_named: bool = True) -> Grouping | None:
        """The stretch with its head, or None if it has only markers."""
        able = [at for at in range(start, end) if not self.symbols[at].is_marker]
        named = [at for at in able if may_be_named and "head" in self.first[at].captures]
        return Grouping(start, end, (named or able)[-1]) if able else None

    def with_heads(self, groupings: tuple[Grouping, ...]) -> Paths:
        """The choices that can match with these heads."""
        if groupings not in self._headed:
            paths: Paths = self
            for grouping in groupings:
                paths = self._with_head(paths, grouping)
            self._headed[groupings] = None if paths is self else paths
        return self._headed[groupings] or self

    def _with_head(self, paths: Paths, grouping: Grouping) -> Paths:
        start, end, head = grouping
        able = [at for at in range(start, end) if not self.symbols[at].is_marker]
        named = {(at, "head" in edge[2].captures) for at in able for edge in paths.layers[at]}
        if len(named) == len(able):  # All ways name the same items.
            return paths
        counted = set(able)

        def last_named(state: Hashable, position: int, reading: int, way: Way) -> Hashable:
            if position in counted and "head" in way.captures:
                return "right" if position == head else "wrong"
            return state

        layers, ends = _product(paths.layers, "right" if head == able[-1] else "wrong", last_named)
        return Paths(_pruned(layers, {node for node in ends if node[1] == "right"}), self.symbols)


def forwards(term: Term, symbols: Sequence[Symbol], at_start: bool) -> list[list[Edge]]:
    """Every step that a term can take over the symbols, whether or not it leads to a match."""
    layers = []
    nodes: Iterable[Term] = (term,)
    for letters, _ in symbols:
        layer: list[Edge] = [
            (node, reading, way, way.rest)
            for node in nodes
            for reading, letter in enumerate(letters)
            for way in node.ways(letter, at_start)
        ]
        layers.append(layer)
        nodes = dict.fromkeys([edge[3] for edge in layer])
        at_start = False
    return layers


def _product(
    layers: list[list[Edge]], initial: Hashable, step: Callable[[Any, int, int, Way], Hashable]
) -> tuple[list[list[Edge]], list[Any]]:
    """The same paths, with each node split by a state that `step` carries along them; and the last nodes."""
    states: dict[Any, dict[Hashable, None]] = {edge[0]: {initial: None} for edge in layers[0]}
    result = []
    for position, layer in enumerate(layers):
        edges: list[Edge] = []
        following: dict[Any, dict[Hashable, None]] = {}
        for source, reading, way, target in layer:
            for state in states[source]:
                after = step(state, position, reading, way)
                following.setdefault(target, {})[after] = None
                edges.append(((source, state), reading, way, (target, after)))
        if len(edges) > 50 * limits.READINGS:
            raise limits.TooLarge("a match has too many different results")
        result.append(edges)
        states = following
    return result, [(node, state) for node, reached in states.items() for state in reached]


def _pruned(layers: list[list[Any]], ends: set[Any]) -> list[list[Any]]:
    result = []
    for layer in reversed(layers):
        result.append([edge for edge in layer if edge[-1] in ends])
        ends = {edge[0] for edge in result[-1]}
    return result[::-1]


def _labels(layers: list[list[Any]]) -> list[int]:
    masks = []
    for layer in layers:
        mask = 0
        for edge in layer:
            mask |= 1 << edge[1]
        masks.append(mask)
    return masks
