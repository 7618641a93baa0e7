"""Tries one rule on one stretch of a recorded row, and says in a sentence where and why it fails."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice

from chunkwright.engine.compile.terms import NO_PAIRS, Matcher, Term
from chunkwright.engine.explain.items import Item, Transition, forwards, step
from chunkwright.engine.explain.recording import Recording, matcher_of
from chunkwright.language import patterns as p
from chunkwright.language.printing import Relations, show_context, show_pattern, show_test
from chunkwright.language.rules import Level, Rule
from chunkwright.model.trace import Explanation, Reason
from chunkwright.model.words import Feats

_MOST_SUBSETS = 512


@dataclass(frozen=True)
class Attempt:
    """The items of one row that the rule's level sees: those before the stretch, in it, and after it."""

    recording: Recording
    level: Level
    rule: Rule
    before: Sequence[Item]
    stretch: Sequence[Item]
    after: Sequence[Item]

    @property
    def name(self) -> str:
        return f"`{self.rule.name}`"

    @property
    def matcher(self) -> Matcher:
        return matcher_of(self.recording.terms, self.level, self.rule.pattern)

    @property
    def style(self) -> tuple[Relations, int, p.Names]:
        """How tests and patterns are printed in messages."""
        return self.recording.cascade.presentation.relations, 4, self.recording.cascade.names

    def matches(self) -> bool:
        return bool(self.stretch and self.ends(self.walk(self.matcher.term)))

    def walk(self, term: Term) -> list[list[Transition]]:
        return forwards(term, self.stretch, not self.before)

    def ends(self, layers: list[list[Transition]]) -> set[Term]:
        """The last terms of a walk that make a match."""
        return {edge.target for edge in layers[-1] if edge.target.endings[not self.after]}

    def explanation(self, reason: Reason, message: str, layers: list[list[Transition]] | None = None) -> Explanation:
        """With the walk up to and including the item that stopped it."""
        layers = self.walk(self.matcher.term) if layers is None else layers
        count = next((index for index, layer in enumerate(layers) if not layer), len(layers))
        pairs = zip(self.stretch[: count + 1], layers, strict=False)
        items = tuple(item.seen([(edge.reading, edge.way.move) for edge in layer]) for item, layer in pairs)
        reached = sum(item.end - item.start for item in self.stretch[:count])
        return Explanation(self.rule.name, reason, message, items=items, reached=reached)

    def failed_condition(self) -> str | None:
        """The first context that does not hold, in words."""
        for context in self.rule.contexts:
            left, right = (
                matcher_of(self.recording.terms, self.level, side) if side else None
                for side in (context.left, context.right)
            )
            on_left = left is None or reaches(left.backwards, self.before[::-1])
            on_right = right is None or reaches(right.term, self.after)
            if context.negated and on_left and on_right:
                return f"its exception `{show_context(context, *self.style)}` applies"
            if not context.negated and not (on_left and on_right):
                side, pattern = ("before", context.left) if not on_left else ("after", context.right)
                assert pattern
                nearest = self.before[-1:] if not on_left else self.after[:1]
                there = f"its neighbour there is {described(nearest[0])}" if nearest else ""
                wanted = show_pattern(pattern, *self.style)
                return f"it needs `{wanted}` {side} it; {there or f'nothing comes {side} it'}"
        return None

    def idleness(self) -> str | None:
        """For a rule that matches only where it can drop some readings, and not all."""
        readings, fitting = self.stretch[0].readings, {edge.reading for edge in self.walk(self.matcher.term)[0]}
        if not self.rule.sifts or len(fitting) < len(readings):
            return None
        return "it has only one reading left" if len(readings) == 1 else "all its readings fit, so none would go"

    def disagreement(self) -> Explanation | None:
        """If only agreement is in the way: where it fails, and a smallest set of features that fails there."""
        term = self.matcher.term
        lax = self.walk(term.agreeing_in(frozenset()))
        if not (ends := self.ends(lax)):
            return None
        viable = [ends]
        for layer in lax[:0:-1]:
            viable.append({edge.source for edge in layer if edge.target in viable[-1]})
        viable.reverse()

        def walk(features: Iterable[str]) -> list[list[Transition]]:
            start = term.agreeing_in(frozenset(features))
            layers, nodes = [], {start}
            for layer, allowed in zip(self.walk(start), viable, strict=True):
                layers.append([e for e in layer if e.source in nodes and e.target.agreeing_in(frozenset()) in allowed])
                nodes = {edge.target for edge in layers[-1]}
            return layers

        names = sorted(self.matcher.features)
        layers = walk(names)
        stop = next(index for index, layer in enumerate(layers) if not layer)
        features = smallest(names, lambda subset: not walk(subset)[stop])
        item = self.stretch[stop]
        so_far = [tuple(pair for each in edge.way.move.agreed for pair in each) for edge in layers[stop - 1]]
        usable = {edge.reading for edge in walk(())[stop]}
        own = list(map(item.scene.feats, usable))
        message = (
            f"{self.name} stops at {shown(item)}: the words so far are {values_in(so_far, features)}, "
            f"and it is {values_in(own, features)} ({', '.join(features)})."
        )
        return replace(self.explanation("agreement", message, layers), word=item.start, features=features)

    def obstacle(self, last_word: int) -> Explanation:
        """The item at which the pattern cannot go on."""
        term = self.matcher.term
        layers = self.walk(term.agreeing_in(frozenset()))
        stop = next((index for index, layer in enumerate(layers) if not layer), len(layers))
        terms = {edge.target for edge in layers[stop - 1]} if stop else {term}
        expected = self._expected(terms, not stop and not self.before)
        if stop < len(layers):
            start, item = self.stretch[stop].start, self.stretch[stop]
            wanted = f"it expects {expected}" if expected else "it can take nothing more" if stop else ""
            if not wanted:
                wanted = (
                    "it starts only at the start of the row"
                    if term.anchored
                    else "its first item would have to pass other tests"
                )
            verb = "stops" if stop else "cannot start"
            message = f"{self.name} {verb} at {described(item)}: {wanted}."
        else:
            start = self.stretch[-1].end
            message = f"{self.name} takes these words, but cannot end after {shown(self.stretch[-1])}"
            at_end = any(each.endings[1] for each in terms)
            message += ": it ends only at the end of the row." if at_end else f": it goes on with {expected or 'more'}."
        real = self.walk(term)
        return replace(
            self.explanation("item", message, real if all(real[:stop]) else layers), word=min(start, last_word)
        )

    def _expected(self, terms: set[Term], at_start: bool) -> str:
        tests, names = list[p.Test](), self.recording.cascade.names
        anything = sum(bit for bit, test in self.matcher.tests.items() if test == p.Always())
        for bit, test in self.matcher.tests.items():
            if bit != anything and any(term.ways((bit | anything, NO_PAIRS), at_start) for term in terms):
                tests += test.tests if isinstance(test, p.AnyOf) and test not in names else [test]
        texts = [
            names.get(each.entries, "list") if isinstance(each, p.InEntry) else show_test(each, *self.style)
            for each in tests
        ]
        texts = [f"`{text}`" for text in dict.fromkeys(texts)]
        texts = texts[:6] + ["more"] * (len(texts) > 6)
        return f"{', '.join(texts[:-1])} or {texts[-1]}" if len(texts) > 1 else "".join(texts)


def shown(item: Item) -> str:
    if item.kind == "marker":
        return f"the marker {item.label}"
    words = item.scene.quoted(item.start, item.end)
    return f"the {item.label} {words}" if item.kind == "phrase" else words


def described(item: Item) -> str:
    """With its readings, unless they say no more than its name does."""
    readings = categories(item)
    is_told = readings == item.label and (item.kind != "word" or item.scene.words[item.head].form == readings)
    return shown(item) if is_told else f"{shown(item)}, which is {readings}"


def reaches(term: Term, items: Sequence[Item]) -> bool:
    state = {term}
    for item in items:
        if not state or any(each.endings[0] for each in state):
            return bool(state)
        state = {edge.target for edge in step(state, item, False)}
    return any(each.endings[1] for each in state)


def categories(item: Item, features: bool = True) -> str:
    """An item's readings, with the features that the grammar looks at if they are few."""
    readings = sorted((item.scene.tag(reading), item.scene.feats(reading)) for reading in item.readings)
    full = dict.fromkeys(
        " ".join([tag or "untagged", *[value or name for name, value in feats]]) for tag, feats in readings
    )
    return " or ".join(full if features and len(full) <= 3 else dict.fromkeys(tag or "untagged" for tag, _ in readings))


def smallest(names: list[str], fails: Callable[[Iterable[str]], bool]) -> tuple[str, ...]:
    """A smallest set that fails or, where there are too many sets to try, one that needs each of its members."""
    subsets = (subset for size in range(1, len(names) + 1) for subset in combinations(names, size))
    if found := next(filter(fails, islice(subsets, _MOST_SUBSETS)), None):
        return found
    needed = tuple(names)
    for name in names:
        if fails(fewer := tuple(other for other in needed if other != name)):
            needed = fewer
    return needed


def values_in(options: Iterable[Feats], features: Sequence[str]) -> str:
    texts = {" ".join(dict(feats)[name] for name in features if name in dict(feats)) for feats in options}
    return " or ".join(sorted(texts - {""}))
