"""The choices of readings behind one match, kept as a layered graph so that they are never listed."""

from collections.abc import Callable, Container, Hashable, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from chunkwright.engine import limits
from chunkwright.engine.fronts import Edge, Symbol, leading_to
from chunkwright.engine.terms import NO_PAIRS, Pairs, Way
from chunkwright.model.words import Feats


class Grouping(NamedTuple):
    """A stretch of the match that becomes a phrase."""

    start: int
    end: int
    head: int


class Outcome(NamedTuple):
    """What a choice gives a new phrase: the readings of the items asked about, and values agreed with its head."""

    readings: tuple[int, ...]
    agreed: Feats


Masks = tuple[int, ...]
"""A bit set of labels for each layer."""


class Lattice:
    """Choices with nothing but their readings: layers of edges (node, label, …, node), in which all paths are whole."""

    __slots__ = ("_layers", "_supports")

    def __init__(self, layers: Sequence[Sequence[Any]]) -> None:
        self._layers = layers
        self._supports: dict[Masks, Masks | None] = {}

    def support(self, allowed: Masks) -> Masks | None:
        """For each layer, the labels on some path that has only allowed labels. None if there is no such path."""
        if allowed not in self._supports:
            self._supports[allowed] = self._support(allowed)
        return self._supports[allowed]

    def _support(self, allowed: Masks) -> Masks | None:
        reached, kept = None, []
        for layer, mask in zip(self._layers, allowed, strict=True):
            kept.append([edge for edge in layer if mask >> edge[1] & 1 and (reached is None or edge[0] in reached)])
            reached = {edge[-1] for edge in kept[-1]}
        return pruned(kept, reached)[1] if reached else None


class Mirrored(Lattice):
    """With one more layer, whose labels count through this bit set of readings of the head."""

    __slots__ = ("_head", "_readings")

    def __init__(self, layers: Sequence[Sequence[Any]], head: int, readings: int) -> None:
        self._layers, self._supports, self._head, self._readings = layers, {}, head, readings

    def _support(self, allowed: Masks) -> Masks | None:
        *masks, own = allowed
        head, readings = self._head, [outcome.readings[0] for outcome in own_outcomes(self._readings)]
        masks[head] &= sum([1 << reading for label, reading in enumerate(readings) if own >> label & 1])
        found = super()._support(tuple(masks))
        return found and (*found, sum([1 << label for label, at in enumerate(readings) if found[head] >> at & 1]))


class Paths:
    """Some choices that lead to a match. `used` has, for each item, the bit set of their readings."""

    def __init__(self, layers: list[list[Edge]], used: Sequence[int], symbols: Sequence[Symbol]) -> None:
        self.layers, self.used, self.symbols = layers, used, symbols

    @cached_property
    def _outcomes(self) -> dict[Hashable, tuple[Sequence[Outcome], Lattice]]:
        return {}

    @cached_property
    def lattice(self) -> Lattice:
        return Lattice(self.layers)

    def outcomes(self, head: int, others: tuple[int, ...], intact: bool = True) -> tuple[Sequence[Outcome], Lattice]:
        """The distinct outcomes for a head and other items, and the choices with one more layer for their outcome.

        A head takes from agreement only the values that it lacks. Unless it is `intact`, it may have lost some since
        the match, so all agreed values are given.
        """
        found = self._outcomes.get((head, others, intact))
        if found is None:
            if others or not intact or self.symbols[head].lacking & self.used[head]:
                own = [values if intact else NO_PAIRS for _, values in self.symbols[head].letters]
                found = _with_outcomes(self.layers, own, head, others)
            else:
                found = own_outcomes(self.used[head]), Mirrored(self.layers, head, self.used[head])
            self._outcomes[head, others, intact] = found
        return found


@lru_cache(256)
def own_outcomes(mask: int) -> tuple[Outcome, ...]:
    """For a head with these readings, which takes nothing from agreement."""
    return tuple([Outcome((index,), ()) for index in range(mask.bit_length()) if mask >> index & 1])


def _with_outcomes(
    layers: list[list[Edge]], own: Sequence[Pairs], head: int, others: tuple[int, ...]
) -> tuple[Sequence[Outcome], Lattice]:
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
    return tuple(outcomes), Lattice([*split, [(end, order[outcome], None) for end, outcome in results.items()]])


class Choices(Paths):
    """All the choices that make a match. `first` is the first way, an item at a time."""

    @cached_property
    def _headed(self) -> dict[tuple[Grouping, ...], Paths | None]:
        return {}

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
        return Paths(*pruned(layers, {node for node in ends if node[1] == "right"}), self.symbols)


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


def pruned(layers: list[list[Any]], ends: Container[Any]) -> tuple[list[list[Any]], Masks]:
    """The edges that lead to one of the ends, and their labels."""
    result, masks = [], []
    for layer in reversed(layers):
        kept, mask, ends = leading_to(layer, ends)
        result.append(kept)
        masks.append(mask)
    return result[::-1], tuple(masks[::-1])
