"""Tries one rule on one stretch of a recorded row, and says in a sentence where and why it fails."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice

from chunkwright.engine.choices import pruned
from chunkwright.engine.fronts import Edge, forwards
from chunkwright.engine.intake import Input
from chunkwright.engine.machines import Machine
from chunkwright.engine.matchers import Matcher
from chunkwright.engine.seeing import quoted, seen_item
from chunkwright.engine.terms import NO_PAIRS, Term
from chunkwright.language import patterns as p
from chunkwright.language.printing import Relations, show_context, show_pattern, show_test
from chunkwright.language.rules import Cascade
from chunkwright.model.items import MARKER, PHRASE, Item
from chunkwright.model.trace import Explanation, Reason
from chunkwright.model.words import Feats

Placed = tuple[int, Item]
"""An item with its first word."""
_MOST_SUBSETS = 512


@dataclass(frozen=True)
class Attempt:
    """The items of one row that the rule's level sees: those before the stretch, in it, and after it."""

    machine: Machine
    source: Input
    cascade: Cascade
    before: Sequence[Placed]
    stretch: Sequence[Placed]
    after: Sequence[Placed]

    @property
    def name(self) -> str:
        return f"`{self.machine.rule.name}`"

    @property
    def style(self) -> tuple[Relations, int, p.Names]:
        """How tests and patterns are printed in messages."""
        return self.cascade.presentation.relations, 4, self.cascade.names

    def matches(self) -> bool:
        return self.machine.matcher.matches([item for _, item in self.stretch], not self.before, not self.after)

    def walk(self, term: Term) -> list[list[Edge]]:
        return forwards(term, [self.machine.matcher.symbol(item) for _, item in self.stretch], not self.before)

    def ends(self, layers: list[list[Edge]]) -> set[Term]:
        """The last nodes of a walk that make a match."""
        return {edge[3] for edge in layers[-1] if edge[3].endings[not self.after] is not None}

    def explanation(self, reason: Reason, message: str, layers: list[list[Edge]] | None = None) -> Explanation:
        """With the walk up to and including the item that stopped it."""
        layers = self.walk(self.machine.matcher.term) if layers is None else layers
        count = next((index for index, layer in enumerate(layers) if not layer), len(layers))
        pairs = zip(self.stretch[: count + 1], layers, strict=False)
        items = tuple(seen_item(self.source, item, start, layer) for (start, item), layer in pairs)
        reached = sum(item.width for _, item in self.stretch[:count])
        return Explanation(self.machine.rule.name, reason, message, items=items, reached=reached)

    def shown(self, placed: Placed) -> str:
        start, item = placed
        if item.face.kind == MARKER:
            return f"the marker {item.face.label}"
        words = quoted(self.source, start, start + item.width)
        return f"the {item.face.label} {words}" if item.face.kind == PHRASE else words

    def failed_condition(self) -> str | None:
        """The first context that does not hold, in words."""
        for context, (negated, left, right) in zip(self.machine.rule.contexts, self.machine.contexts, strict=True):
            on_left = left is None or _reaches(left, left.backwards, self.before[::-1])
            on_right = right is None or _reaches(right, right.term, self.after)
            if negated and on_left and on_right:
                return f"its exception `{show_context(context, *self.style)}` applies"
            if not negated and not (on_left and on_right):
                side, pattern = ("before", context.left) if not on_left else ("after", context.right)
                assert pattern
                nearest = self.before[-1:] if not on_left else self.after[:1]
                there = f"next there is {self.shown(nearest[0])}, {_categories(nearest[0][1])}" if nearest else ""
                wanted = show_pattern(pattern, *self.style)
                return f"it needs `{wanted}` {side} it; {there or f'nothing comes {side} it'}"
        return None

    def disagreement(self) -> Explanation | None:
        """If only agreement is in the way: where it fails, and a smallest set of features that fails there."""
        term, matcher = self.machine.matcher.term, self.machine.matcher
        lax = self.walk(term.agreeing_in(frozenset()))
        if not (ends := self.ends(lax)):
            return None
        viable = [{edge[3] for edge in layer} for layer in pruned(lax, ends)[0]]

        def walk(features: Iterable[str]) -> list[list[Edge]]:
            start = term.agreeing_in(frozenset(features))
            layers, nodes = [], {start}
            for layer, allowed in zip(self.walk(start), viable, strict=True):
                layers.append([e for e in layer if e[0] in nodes and e[3].agreeing_in(frozenset()) in allowed])
                nodes = {edge[3] for edge in layers[-1]}
            return layers

        names = sorted(matcher.alphabet.features)
        layers = walk(names)
        stop = next(index for index, layer in enumerate(layers) if not layer)
        features = _smallest(names, lambda subset: not walk(subset)[stop])
        start, item = self.stretch[stop]
        so_far = [tuple(pair for each in edge[2].agreed for pair in each.values) for edge in layers[stop - 1]]
        usable = {edge[1] for edge in walk(())[stop]}
        own = [view.feats for index, view in enumerate(item.face.views) if index in usable]
        message = (
            f"{self.name} stops at {self.shown(self.stretch[stop])}: the words so far are {_values(so_far, features)}, "
            f"and it is {_values(own, features)} ({', '.join(features)})."
        )
        return replace(self.explanation("agreement", message, layers), word=start, features=features)

    def obstacle(self, last_word: int) -> Explanation:
        """The item at which the pattern cannot go on."""
        term = self.machine.matcher.term
        layers = self.walk(term.agreeing_in(frozenset()))
        stop = next((index for index, layer in enumerate(layers) if not layer), len(layers))
        terms = {edge[3] for edge in layers[stop - 1]} if stop else {term}
        expected = self._expected(terms, not stop and not self.before)
        if stop < len(layers):
            start, item = self.stretch[stop]
            wanted = f"it expects {expected}" if expected else "it can take nothing more" if stop else ""
            if not wanted:
                wanted = "it starts only at the start of the row" if term.anchored else "it cannot start with that"
            verb = "stops" if stop else "cannot start"
            message = f"{self.name} {verb} at {self.shown(self.stretch[stop])}, {_categories(item)}: {wanted}."
        else:
            start = self.stretch[-1][0] + self.stretch[-1][1].width
            message = f"{self.name} takes these words, but cannot end after {self.shown(self.stretch[-1])}"
            at_end = any(each.endings[1] is not None for each in terms)
            message += ": it ends only at the end of the row." if at_end else f": it goes on with {expected or 'more'}."
        real = self.walk(term)
        shown = real if all(real[:stop]) else layers
        return replace(self.explanation("item", message, shown), word=min(start, last_word))

    def _expected(self, terms: set[Term], at_start: bool) -> str:
        atoms = self.machine.atoms
        tests: list[p.Test] = []
        anything = 1 << atoms.tests[p.Always()] if p.Always() in atoms.tests else 0
        for number in sorted(self.machine.matcher.alphabet.numbers):
            test = atoms.tests.seen[number]
            if test != p.Always() and any(term.ways((1 << number | anything, NO_PAIRS), at_start) for term in terms):
                tests += test.tests if isinstance(test, p.AnyOf) and test not in self.cascade.names else [test]
        names = self.cascade.names
        shown = [
            names.get(each.entries, "list") if isinstance(each, p.InEntry) else show_test(each, *self.style)
            for each in tests
        ]
        shown = [f"`{text}`" for text in dict.fromkeys(shown)]
        shown = shown[:6] + ["more"] * (len(shown) > 6)
        return f"{', '.join(shown[:-1])} or {shown[-1]}" if len(shown) > 1 else "".join(shown)


def _reaches(matcher: Matcher, term: Term, items: Sequence[Placed]) -> bool:
    state = {term}
    for _, item in items:
        if not state or any(each.endings[0] is not None for each in state):
            return bool(state)
        letters = matcher.symbol(item).letters
        state = {way.rest for each in state for letter in letters for way in each.ways(letter, False)}
    return any(each.endings[1] is not None for each in state)


def _categories(item: Item) -> str:
    """An item's readings, with the features that the grammar looks at if they are few."""
    views = item.face.views
    full = dict.fromkeys(
        " ".join([view.tag or "untagged", *[value or name for name, value in view.feats]]) for view in views
    )
    return "which is " + " or ".join(full if len(full) <= 3 else dict.fromkeys(view.tag for view in views))


def _smallest(names: list[str], fails: Callable[[Iterable[str]], bool]) -> tuple[str, ...]:
    """A smallest set that fails or, where there are too many sets to try, one that needs each of its members."""
    subsets = (subset for size in range(1, len(names) + 1) for subset in combinations(names, size))
    if found := next(filter(fails, islice(subsets, _MOST_SUBSETS)), None):
        return found
    needed = tuple(names)
    for name in names:
        if fails(fewer := tuple(other for other in needed if other != name)):
            needed = fewer
    return needed


def _values(options: Iterable[Feats], features: Sequence[str]) -> str:
    texts = {" ".join(dict(feats)[name] for name in features if name in dict(feats)) for feats in options}
    return " or ".join(sorted(texts - {""}))
