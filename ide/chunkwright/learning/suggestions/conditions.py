"""Narrows a rule that does good in some places and harm in others, by what stands in and around its matches.

Each match has a worth, above or below 0. Conditions are added greedily while they raise the sum that is kept, as rule
induction specialises a rule (Quinlan, "Learning logical definitions from relations", 1990). Every value that is named
has a price, so that single cases are not learned by heart.
"""

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

import numpy as np

from chunkwright.evaluation.scoring.units import Bools
from chunkwright.language import patterns as p
from chunkwright.language.combining import ANYTHING, all_of, any_of, either, negation, sequence
from chunkwright.language.printing import show_context
from chunkwright.language.rules import Context
from chunkwright.learning.names import category, words
from chunkwright.learning.suggestions.experiment import Floats
from chunkwright.learning.suggestions.top_items import EDGE, TopItems
from chunkwright.model.words import Ints

MOST_CONDITIONS = 3
MOST_VALUES = 20
FIRST, LAST = 0, 3
"""Places inside the match. Around it they are -2, -1, 1 and 2."""


class Cue(NamedTuple):
    """Something about the item at some place: its category, its head word, or its first child's category or word."""

    place: int
    of: Literal["category", "form", "first_child", "first_word"]

    @property
    def cost(self) -> float:
        """Of naming one value. Words are many, and so are more easily fitted to chance."""
        return 1 if self.of == "category" else 2.5


AROUND = (
    *(Cue(place, "category") for place in (1, -1, 2, -2)),
    *(Cue(place, "form") for place in (1, -1)),
    *(Cue(place, "first_child") for place in (1, -1)),
)


class Condition(NamedTuple):
    """The cue has one of these values or, if `negated`, none. `words_only`: no phrase was seen to have one."""

    cue: Cue
    values: tuple[str, ...]
    negated: bool
    words_only: bool

    def test(self, defined: Collection[str]) -> p.Test:
        """For an item that has one of the values."""
        if self.cue.of == "form":
            return words(self.values) if self.words_only else p.OneOf("form", frozenset(self.values), "i")
        categories = [category(name, defined) for name in self.values if name]
        test = words(self.values) if self.cue.of == "first_word" else any_of(categories)
        return test if self.cue.of == "category" else p.Children(sequence([p.One(test), ANYTHING]))

    def restricted(self, test: p.Test, defined: Collection[str]) -> p.Test:
        """The test of an item inside the match, with this condition added."""
        own = self._replace(words_only=False).test(defined)
        return all_of([test, negation(own) if self.negated else own])


class Narrowed(NamedTuple):
    """`merit` is the worth of the matches that are `kept`, less the price of the conditions."""

    merit: float
    conditions: tuple[Condition, ...]
    kept: Bools


class _Column(NamedTuple):
    """`values` index `names`; None is for a match that has no such item."""

    cue: Cue
    values: Ints
    names: list[str | None]
    on_phrase: Bools


def narrow(row: TopItems, first: Ints, end: Ints, worth: Floats, cues: Sequence[Cue], price: float) -> Narrowed:
    """The best few conditions for matches from item `first` to `end`, each of which has this worth."""
    columns = [_column(row, first, end, cue) for cue in cues]
    starts = [Narrowed(float(worth.sum()), (), np.ones(len(worth), np.bool_))]
    # A rule that does harm nearly everywhere may need two conditions before either of them pays.
    good = np.maximum(worth, 0)
    for column in columns if starts[0].merit < good.sum() / 2 else ():
        mass = np.bincount(column.values, good)
        promise = mass * mass / (np.bincount(column.values, abs(worth)) + price)
        for value in np.argsort(-promise, kind="stable")[:2]:
            if mass[value] > 2 * price and column.names[value] is not None:
                starts.append(_with(starts[0], column, np.array([value]), False, worth, price))
    starts[1:] = sorted(starts[1:], key=lambda start: -(good[start.kept].sum() ** 2) / abs(worth[start.kept]).sum())[:6]
    return max((_improved(start, columns, worth, price) for start in starts), key=lambda found: found.merit)


def _improved(found: Narrowed, columns: list[_Column], worth: Floats, price: float) -> Narrowed:
    """Adds conditions, and chooses the values of the earlier ones again, while that pays."""
    by_cue = {column.cue: column for column in columns}
    for _ in range(2 * MOST_CONDITIONS):
        masks = {condition.cue: _passing(condition, by_cue[condition.cue]) for condition in found.conditions}
        best = found
        for column in columns:
            others = tuple(condition for condition in found.conditions if condition.cue != column.cue)
            if len(others) == MOST_CONDITIONS:
                continue
            rest = found
            if others != found.conditions:
                kept = np.logical_and.reduce([np.ones_like(found.kept), *(masks[c.cue] for c in others)])
                rest = Narrowed(float(worth[kept].sum()) - _price(others, price), others, kept)
            sums = np.bincount(column.values[rest.kept], worth[rest.kept], len(column.names))
            options = [rest]
            for sign in (1, -1):
                enough = np.flatnonzero(sign * sums > price * column.cue.cost)
                paying = np.array([v for v in enough.tolist() if column.names[v] is not None], np.int32)
                if len(chosen := paying[np.argsort(-sign * sums[paying], kind="stable")][:MOST_VALUES]):
                    options.append(_with(rest, column, chosen, sign < 0, worth, price))
            best = max(best, *options, key=lambda option: round(option.merit, 6))
        if best is found:
            break
        found = best
    return found


def _price(conditions: Sequence[Condition], price: float) -> float:
    return price * sum(1 + len(one.values) * one.cue.cost for one in conditions)


def _with(base: Narrowed, column: _Column, chosen: Ints, negated: bool, worth: Floats, price: float) -> Narrowed:
    table = np.zeros(len(column.names), np.bool_)
    table[chosen] = True
    named = table[column.values]
    values = tuple(column.names[value] or "" for value in chosen.tolist())
    conditions = (*base.conditions, Condition(column.cue, values, negated, not column.on_phrase[named].any()))
    kept = base.kept & (named != negated)
    return Narrowed(float(worth[kept].sum()) - _price(conditions, price), conditions, kept)


def _passing(condition: Condition, column: _Column) -> Bools:
    wanted = set(condition.values)
    passing: Bools = np.array([name in wanted for name in column.names], np.bool_)[column.values] != condition.negated
    return passing


def _column(row: TopItems, first: Ints, end: Ints, cue: Cue) -> _Column:
    place = cue.place
    items = np.clip(end - 1 if place == LAST else first + place if place <= 0 else end + place - 1, 0, len(row) - 1)
    values = getattr(row, cue.of)[items]
    if abs(place) == 2:
        values = np.where(row.category[first - 1 if place < 0 else end] == EDGE, -1, values)
    if cue.of != "category":
        values = np.where(values == EDGE, -1, values)
    distinct, inverse = np.unique(values, return_inverse=True)
    texts = row.forms.texts if cue.of in ("form", "first_word") else row.names
    names = [texts[value] if value >= 0 else None for value in distinct.tolist()]
    return _Column(cue, inverse.astype(np.int32), names, row.is_phrase[items])


def item_test(name: str, conditions: Sequence[Condition], defined: Collection[str]) -> p.Test:
    """For the one item of a match: its category, with the conditions on the item itself."""
    test = category(name, defined)
    for condition in conditions:
        if condition.cue.place == FIRST:
            test = condition.restricted(test, defined)
    return test


def contexts(conditions: Sequence[Condition], defined: Collection[str]) -> str:
    """The conditions on what stands around a match, in rule syntax, each after a space."""
    found: list[Context] = []
    for condition in sorted(conditions, key=lambda one: (one.negated, abs(one.cue.place))):
        place = condition.cue.place
        if place in (FIRST, LAST):
            continue
        items: list[p.Pattern] = [p.One(condition.test(defined))] if any(condition.values) else []
        row = [*[p.One(p.Always())] * (abs(place) - 1), either(items + [p.Edge(place > 0)] * ("" in condition.values))]
        left, right = (None, sequence(row)) if place > 0 else (sequence(reversed(row)), None)
        last = found[-1] if found and not condition.negated else None
        if last and not (last.left and left) and not (last.right and right):
            found[-1] = Context(last.left or left, last.right or right)
        else:
            found.append(Context(left, right, condition.negated))
    return "".join(f" {show_context(context)}" for context in found)
