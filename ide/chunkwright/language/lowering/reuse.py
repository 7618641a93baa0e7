"""What the check of an edited grammar takes over from the check before it: passages, definitions and rules.

A learned grammar has thousands of rules, and the window checks it after every key. So lowering is memoised: a rule is
kept with the meanings of the names that it read, and is lowered again only if its text or one of those has changed.
Build systems call this a verifying trace (Mokhov, Mitchell and Peyton Jones, "Build systems à la carte", 2018).
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import TypeVar

from chunkwright.language.lowering.pattern_lowering import PatternLowering
from chunkwright.language.lowering.rule_lowering import RuleLowering
from chunkwright.language.lowering.scope import Definition, Scope
from chunkwright.language.lowering.symbols import MovableSymbols, mover
from chunkwright.language.rules import Context, IfAgree, Mention, Rule
from chunkwright.language.syntax.passages import Passages
from chunkwright.language.syntax.tree import Node, Statement
from chunkwright.model.errors import Span

T = TypeVar("T")
Tags = list[tuple[str, Span]]
_RELATIONS = "*"
_MEANING = attrgetter(*(it.name for it in fields(Definition) if it.name != "span"))


@dataclass(slots=True)
class Lowered:
    """All that a faultless statement added to the scope when it stood at `origin`.

    `meanings` are those of the `names` that it depends on. `mentioned` sums up `mentions` and `assigned`.
    """

    statement: Statement
    origin: Span
    symbols: MovableSymbols
    bare_tags: Tags
    arities: list[tuple[str, int, Span]]
    mentions: list[Mention]
    assigned: list[Mention]
    mentioned: frozenset[tuple[str, str, str]]
    names: tuple[str, ...]
    meanings: list[object]

    def mention(self, scope: Scope, at: Span) -> None:
        moved = mover(self.origin, at)
        for own, into in ((self.mentions, scope.mentions), (self.assigned, scope.assigned)):
            into += [Mention(it.kind, it.name, moved(it.span), it.feature) for it in own]


@dataclass(slots=True)
class KnownRule:
    lowered: Lowered
    rule: Rule
    size: int
    tags: Tags

    def move(self, name: str, to: Span) -> None:
        rule, moved = self.rule, mover(self.rule.span, to)
        contexts = tuple([Context(it.left, it.right, it.negated, moved(it.span)) for it in rule.contexts])
        agreements = rule.agreements and tuple(
            [IfAgree(a.features, a.captures, moved(a.span), a.negated) for a in rule.agreements]
        )
        self.rule = Rule(name, rule.pattern, rule.actions, contexts, agreements, to)
        self.tags = [(tag, moved(span)) for tag, span in self.tags]


class Reuse:
    """Give the same one to each `analyse` of a grammar that is being edited, from one thread at a time.

    The result is as without it, except that the cascade's `mentions` may leave out those that repeat an earlier one.
    """

    def __init__(self) -> None:
        self.passages = Passages()
        self._rules: dict[int, KnownRule] = {}
        self._defines: dict[int, tuple[Lowered, Definition]] = {}
        self._meanings: dict[str, object] = {}
        self.next_version()

    def next_version(self) -> None:
        self.passages.next_version()
        self._earlier_rules, self._rules = self._rules, {}
        self._earlier_defines, self._defines = self._defines, {}
        self._earlier_meanings, self._meanings = self._meanings, {}
        self._mentioned: set[tuple[str, str, str]] = set()
        self._repeating: list[tuple[Lowered, Span]] = []

    def declared(self, scope: Scope, name: str) -> None:
        """Notes what a name now means. An unchanged meaning stays the same object, which is quick to compare."""
        definition, earlier = scope.definitions.get(name), self._earlier_meanings.get(name)
        meaning = definition and _MEANING(definition), scope.relations.get(name), scope.frames.get(name)
        self._meanings[name] = earlier if earlier == meaning else meaning
        if name in scope.relations:
            relations, before = tuple(scope.relations.items()), self._earlier_meanings.get(f"{name}{_RELATIONS}")
            self._meanings[_RELATIONS] = self._meanings[f"{name}{_RELATIONS}"] = (
                before if before == relations else relations
            )

    def rule(
        self, scope: Scope, patterns: PatternLowering, name: str, statement: Statement, node: Node
    ) -> tuple[Rule, Tags]:
        """The rule, and where it tests for each category."""
        known = self._earlier_rules.get(id(statement))
        if known is None or not self._adds_again(scope, known.lowered):
            (rule, tags), lowered = self._lower(
                scope, statement, lambda: lower_rule(scope, patterns, name, statement, node)
            )
            if lowered:
                self._depend(lowered, patterns.reads_all_relations)
                self._rules[id(statement)] = KnownRule(lowered, rule, patterns.size, tags)
            return rule, tags
        self._rules[id(statement)], at, was = known, scope.statement, known.rule.span
        if at.start != was.start or at.line != was.line or at.file != was.file or name != known.rule.name:
            known.move(name, at)
        patterns.size = known.size
        return known.rule, known.tags

    def define(self, scope: Scope, statement: Statement, span: Span, lower: Callable[[], Definition]) -> Definition:
        """Of a `define` without parameters. `span` is that of its name."""
        known, calls = self._earlier_defines.get(id(statement)), len(scope.calls)
        if known is None or not self._adds_again(scope, known[0]):
            definition, lowered = self._lower(scope, statement, lower)
            if lowered and calls == len(scope.calls) and not definition.broken:
                self._depend(lowered, True)
                self._defines[id(statement)] = lowered, definition
            return definition
        self._defines[id(statement)] = known
        return Definition(known[1].pattern, span, *_MEANING(known[1])[1:])

    def _adds_again(self, scope: Scope, lowered: Lowered) -> bool:
        """Unless one of its names has a new meaning, adds to the scope what the statement did before."""
        if lowered.meanings != [*map(self._meanings.get, lowered.names)]:
            return False
        at = scope.statement
        scope.symbols.reuse(lowered.symbols, at, scope.owner)
        if lowered.arities or lowered.bare_tags:
            moved = mover(lowered.origin, at)
            scope.arities += [(relation, count, moved(span)) for relation, count, span in lowered.arities]
            for tag, span in lowered.bare_tags:
                if (at.file, tag) not in scope.bare_tags:
                    scope.bare_tags[at.file, tag] = moved(span)
        if lowered.mentioned <= self._mentioned:
            self._repeating.append((lowered, at))
        else:
            self._mentioned |= lowered.mentioned
            lowered.mention(scope, at)
        return True

    def cut(self, scope: Scope) -> None:
        """Some rules were cut off, and their mentions with them. The definitions among them stay."""
        self._mentioned.clear()
        for lowered, at in self._repeating:
            if lowered.statement.kind == "define":
                lowered.mention(scope, at)

    def finish(self, scope: Scope) -> None:
        """A value that its feature lacks is an error at every mention, so those rules' mentions are all needed."""
        for known, at in self._repeating if scope.features else ():
            if any(name not in scope.features.get(feature, (name,)) for _, name, feature in known.mentioned):
                known.mention(scope, at)

    def _lower(self, scope: Scope, statement: Statement, lower: Callable[[], T]) -> tuple[T, Lowered | None]:
        """What `lower` gives, and what it added to the scope unless it found a fault."""
        faults, symbols, arities = len(scope.diagnostics), len(scope.symbols.noted), len(scope.arities)
        mentions, assigned = len(scope.mentions), len(scope.assigned)
        with _own_bare_tags(scope) as bare_tags:
            result = lower()
        if len(scope.diagnostics) > faults:
            return result, None
        noted, tested, given = scope.symbols.noted[symbols:], scope.mentions[mentions:], scope.assigned[assigned:]
        mentioned = [(it.kind, it.name, it.feature) for it in tested]
        return result, Lowered(
            statement=statement,
            origin=scope.statement,
            symbols=MovableSymbols(noted, scope.statement),
            bare_tags=[(tag, span) for (_, tag), span in bare_tags.items()],
            arities=scope.arities[arities:],
            mentions=tested,
            assigned=given,
            mentioned=frozenset([*mentioned, *(("assigned", it.name, it.feature) for it in given)]),
            names=tuple({symbol.name for symbol in noted if symbol.kind != "capture"}),
            meanings=[],
        )

    def _depend(self, lowered: Lowered, on_all_relations: bool) -> None:
        lowered.names += (_RELATIONS,) * on_all_relations
        lowered.meanings = [*map(self._meanings.get, lowered.names)]


@contextmanager
def _own_bare_tags(scope: Scope) -> Iterator[dict[tuple[str, str], Span]]:
    """Those that are met meanwhile, even if they have been met before."""
    earlier, own = scope.bare_tags, dict[tuple[str, str], Span]()
    scope.bare_tags = own
    try:
        yield own
    finally:
        scope.bare_tags = earlier
        for key, span in own.items():
            earlier.setdefault(key, span)


def lower_rule(
    scope: Scope, patterns: PatternLowering, name: str, statement: Statement, node: Node
) -> tuple[Rule, Tags]:
    rule = RuleLowering(scope, patterns).rule(name, statement, node)
    return rule, [(tag, scope.span(token)) for tag, token in patterns.tags.items()]
