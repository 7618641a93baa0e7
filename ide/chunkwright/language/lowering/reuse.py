"""What the check of an edited grammar takes over from the check before it: passages, definitions and rules.

A learned grammar has thousands of rules, and the window checks it after every key. So lowering is memoised: a rule is
kept with the meanings of the names that it read, and is lowered again only if its text or one of those has changed.
Build systems call this a verifying trace (Mokhov, Mitchell and Peyton Jones, "Build systems à la carte", 2018).
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from operator import attrgetter

from chunkwright.language.lowering.pattern_lowering import PatternLowering
from chunkwright.language.lowering.rule_lowering import RuleLowering
from chunkwright.language.lowering.scope import Definition, Scope
from chunkwright.language.lowering.symbols import Symbol
from chunkwright.language.rules import Context, IfAgree, Mention, Rule
from chunkwright.language.syntax.passages import Passages
from chunkwright.language.syntax.tree import Node, Statement
from chunkwright.model.errors import Span

Tags = list[tuple[str, Span]]
_RELATIONS = "*"
_MEANING = attrgetter(*(it.name for it in fields(Definition) if it.name != "span"))


def _mover(origin: Span, to: Span) -> Callable[[Span], Span]:
    """Gives the new place of a span in a statement that has moved from `origin`."""
    file, lines, shift = to.file, to.line - origin.line, to.start - origin.start
    return lambda span: Span(file, span.line + lines, span.column, span.start + shift, span.end + shift)


@dataclass(slots=True)
class Lowered:
    """A faultless rule, all that it added to the scope, and the `meanings` of the names that it depends on.

    `mentions` and `assigned` are moved only when needed, so they keep the places that they had at `origin`.
    """

    statement: Statement
    rule: Rule
    size: int
    tags: Tags
    symbols: list[Symbol]
    bare_tags: Tags
    arities: list[tuple[str, int, Span]]
    origin: Span
    mentions: list[Mention]
    assigned: list[Mention]
    mentioned: frozenset[tuple[str, str, str]]
    names: tuple[str, ...]
    meanings: list[object]

    def move(self, name: str, to: Span) -> None:
        rule, moved = self.rule, _mover(self.rule.span, to)
        contexts = tuple([Context(it.left, it.right, it.negated, moved(it.span)) for it in rule.contexts])
        agreements = rule.agreements and tuple(
            [IfAgree(a.features, a.captures, moved(a.span), a.negated) for a in rule.agreements]
        )
        self.rule = Rule(name, rule.pattern, rule.actions, contexts, agreements, to)
        self.symbols = [
            Symbol(kind, called, moved(span), defines, owner and name, to)
            for kind, called, span, defines, owner, _ in self.symbols
        ]
        if self.tags:
            self.tags = [(tag, moved(span)) for tag, span in self.tags]
            self.bare_tags = [(tag, moved(span)) for tag, span in self.bare_tags]
        if self.arities:
            self.arities = [(relation, count, moved(span)) for relation, count, span in self.arities]

    def mention(self, scope: Scope, at: Span) -> None:
        moved = _mover(self.origin, at)
        for own, into in ((self.mentions, scope.mentions), (self.assigned, scope.assigned)):
            for it in own:
                into.append(Mention(it.kind, it.name, moved(it.span), it.feature))


@dataclass(slots=True)
class Defined:
    """A faultless `define` without parameters, and all that its pattern added to the scope when it stood `at` there."""

    statement: Statement
    at: Span
    definition: Definition
    symbols: list[Symbol]
    mentions: list[Mention]
    bare_tags: Tags
    names: tuple[str, ...]
    meanings: list[object]

    def move(self, to: Span) -> None:
        moved, self.at = _mover(self.at, to), to
        self.symbols = [Symbol(it.kind, it.name, moved(it.span), it.is_definition, it.scope, to) for it in self.symbols]
        self.mentions = [Mention(it.kind, it.name, moved(it.span), it.feature) for it in self.mentions]
        self.bare_tags = [(tag, moved(span)) for tag, span in self.bare_tags]


class Reuse:
    """Give the same one to each `analyse` of a grammar that is being edited, from one thread at a time.

    The result is as without it, except that the cascade's `mentions` may leave out those that repeat an earlier one.
    """

    def __init__(self) -> None:
        self.passages = Passages()
        self._rules: dict[int, Lowered] = {}
        self._defines: dict[int, Defined] = {}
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
        if known is None or known.meanings != [*map(self._meanings.get, known.names)]:
            return self._lower(scope, patterns, name, statement, node)
        self._rules[id(statement)], at, was = known, scope.statement, known.rule.span
        if at.start != was.start or at.line != was.line or at.file != was.file or name != known.rule.name:
            known.move(name, at)
        patterns.size = known.size
        scope.symbols += known.symbols
        scope.arities += known.arities
        for tag, span in known.bare_tags:
            scope.bare_tags.setdefault((at.file, tag), span)
        if known.mentioned <= self._mentioned:
            self._repeating.append((known, at))
        else:
            self._mentioned |= known.mentioned
            known.mention(scope, at)
        return known.rule, known.tags

    def define(self, scope: Scope, statement: Statement, span: Span, lower: Callable[[], Definition]) -> Definition:
        """`span` is that of its name."""
        known, at = self._earlier_defines.get(id(statement)), scope.statement
        if known is None or known.meanings != [*map(self._meanings.get, known.names)]:
            return self._define_anew(scope, statement, lower)
        self._defines[id(statement)] = known
        if (at.start, at.line, at.file) != (known.at.start, known.at.line, known.at.file):
            known.move(at)
        scope.symbols += known.symbols
        scope.mentions += known.mentions
        for tag, place in known.bare_tags:
            scope.bare_tags.setdefault((at.file, tag), place)
        return replace(known.definition, span=span)

    def _define_anew(self, scope: Scope, statement: Statement, lower: Callable[[], Definition]) -> Definition:
        faults, calls, symbols, mentions = map(len, (scope.diagnostics, scope.calls, scope.symbols, scope.mentions))
        with _own_bare_tags(scope) as bare_tags:
            definition = lower()
        if (faults, calls) == (len(scope.diagnostics), len(scope.calls)) and not definition.broken:
            noted, tested = scope.symbols[symbols:], scope.mentions[mentions:]
            names = (*{symbol.name for symbol in noted if symbol.kind != "capture"}, _RELATIONS)
            tags, meanings = [(tag, at) for (_, tag), at in bare_tags.items()], [*map(self._meanings.get, names)]
            self._defines[id(statement)] = Defined(
                statement, scope.statement, definition, noted, tested, tags, names, meanings
            )
        return definition

    def cut(self) -> None:
        """Some rules were cut off, and their mentions with them."""
        self._mentioned.clear()

    def finish(self, scope: Scope) -> None:
        """A value that its feature lacks is an error at every mention, so those rules' mentions are all needed."""
        for known, at in self._repeating if scope.features else ():
            if any(name not in scope.features.get(feature, (name,)) for _, name, feature in known.mentioned):
                known.mention(scope, at)

    def _lower(
        self, scope: Scope, patterns: PatternLowering, name: str, statement: Statement, node: Node
    ) -> tuple[Rule, Tags]:
        faults, symbols, arities = len(scope.diagnostics), len(scope.symbols), len(scope.arities)
        mentions, assigned = len(scope.mentions), len(scope.assigned)
        with _own_bare_tags(scope) as bare_tags:
            rule, tags = lower_rule(scope, patterns, name, statement, node)
        if len(scope.diagnostics) == faults:
            noted, tested, given = scope.symbols[symbols:], scope.mentions[mentions:], scope.assigned[assigned:]
            names = tuple({symbol.name for symbol in noted if symbol.kind != "capture"})
            names += (_RELATIONS,) * patterns.reads_all_relations
            mentioned = [(it.kind, it.name, it.feature) for it in tested]
            self._rules[id(statement)] = Lowered(
                statement=statement,
                rule=rule,
                size=patterns.size,
                tags=tags,
                symbols=noted,
                bare_tags=[(tag, span) for (_, tag), span in bare_tags.items()],
                arities=scope.arities[arities:],
                origin=rule.span,
                mentions=tested,
                assigned=given,
                mentioned=frozenset([*mentioned, *(("assigned", it.name, it.feature) for it in given)]),
                names=names,
                meanings=[*map(self._meanings.get, names)],
            )
        return rule, tags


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
