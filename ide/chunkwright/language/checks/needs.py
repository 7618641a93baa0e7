"""Finds the features and values without which a rule cannot match. One that has an alternative is not needed."""

from collections.abc import Callable

from chunkwright.language import patterns as p
from chunkwright.language.rules import Rule

Need = tuple[str, str]
"""A feature and one of its values, or "" for any value."""

_NONE: frozenset[Need] = frozenset()


class Needs:
    def __init__(self, is_missing: Callable[[Need], bool]) -> None:
        self._is_missing = is_missing
        self._known: dict[int, frozenset[Need]] = {}

    def unmet(self, rule: Rule) -> frozenset[Need]:
        """What is missing and keeps the rule from ever matching; nothing, if it can match."""
        sides = [side for it in rule.contexts if not it.negated for side in (it.left, it.right) if side]
        return _NONE.union(*map(self._of, [rule.pattern, *sides]))

    def _of(self, node: p.Pattern | p.Test) -> frozenset[Need]:
        if id(node) not in self._known:
            self._known[id(node)] = self._work_out(node)
        return self._known[id(node)]

    def _work_out(self, node: p.Pattern | p.Test) -> frozenset[Need]:
        match node:
            case p.OneOf() | p.Has() | p.Like() if node.attribute not in p.TEXT_ATTRIBUTES:
                values = node.texts if isinstance(node, p.OneOf) and not node.flags else [""]
                needs = frozenset((node.attribute, value) for value in values)
                return needs if all(map(self._is_missing, needs)) else _NONE
            case p.Not() | p.Complement() | p.Repeat(least=0):
                return _NONE
        parts = [self._of(part) for part in p.parts_of(node)]
        return _NONE if isinstance(node, p.AnyOf | p.Either) and not all(parts) else _NONE.union(*parts)
