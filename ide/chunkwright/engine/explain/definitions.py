"""The definitions and the list through which a statement comes to make an elementary test."""

from collections.abc import Iterator

from chunkwright.engine.explain.item_tests import holds_list
from chunkwright.language import patterns as p
from chunkwright.language.printing import show_pattern
from chunkwright.language.rules import Cascade, Declared
from chunkwright.model.errors import Span
from chunkwright.model.memo import Memo
from chunkwright.model.trace import CausalStep

_MOST_DEPTH, _LONGEST = 12, 160


class Definitions:
    """Patterns have their definitions written out, so a name is known again by its parts and by who uses it."""

    def __init__(self, cascade: Cascade) -> None:
        self._cascade = cascade
        self._used: dict[Span, list[Declared]] = {}
        for declared in cascade.declared:
            for user in declared.users:
                self._used.setdefault(user, []).append(declared)
        self._leaves = Memo[p.Pattern | p.Test, frozenset[object]](
            lambda node: frozenset(part for part in p.walk(node) if not p.parts_of(part))
        )

    def named(self, kind: str, name: str) -> Declared:
        return next(each for each in self._cascade.declared if (each.kind, each.name) == (kind, name))

    def behind(self, statement: Span, whole: p.Test | None, part: p.Test | p.Entries) -> list[Declared]:
        """From the outermost name inwards. `whole` is the test on one item that has the `part`."""
        return next(self._ways(statement, whole, part, set(), 0), [])

    def _ways(
        self, statement: Span, whole: p.Test | None, part: p.Test | p.Entries, seen: set[Span], depth: int
    ) -> Iterator[list[Declared]]:
        for each in self._used.get(statement, ()) if depth < _MOST_DEPTH else ():
            if each.kind == "list" and self._is_list(each, part):
                yield [each]
            elif each.kind == "define" and each.span not in seen:
                seen.add(each.span)
                if each.pattern is None:
                    yield from ([each, *way] for way in self._ways(each.span, whole, part, seen, depth + 1))
                elif self._brings(each.pattern, whole, part):
                    yield [each, *next(self._ways(each.span, whole, part, seen, depth + 1), [])]

    def _is_list(self, declared: Declared, part: p.Test | p.Entries) -> bool:
        if isinstance(part, p.OneOf):
            return holds_list(part.texts, declared.entries.get(part.flags))
        return isinstance(part, p.Entries) and self._cascade.names.get(part) == declared.name

    def _brings(self, pattern: p.Pattern, whole: p.Test | None, part: p.Test | p.Entries) -> bool:
        if whole is None:
            return part in p.walk(pattern)
        tests = (node.test for node in p.walk(pattern) if isinstance(node, p.One))
        return any(self._leaves[test] <= self._leaves[whole] and part in p.walk(test) for test in tests)

    def step(self, declared: Declared) -> CausalStep:
        """For a definition."""
        message = f"`{declared.name}` is written out with its arguments."
        if declared.pattern:
            names = {test: name for test, name in self._cascade.names.items() if name != declared.name}
            text = show_pattern(declared.pattern, self._cascade.presentation.relations, 4, names)
            message = f"`{declared.name}` is `{text if len(text) <= _LONGEST else text[:_LONGEST] + ' …'}`."
        return CausalStep("define", declared.name, message, declared.span)
