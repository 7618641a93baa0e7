"""Changes to the order of a grammar, and the cascades that they would give."""

from dataclasses import dataclass, replace
from typing import TypeAlias

from chunkwright.evaluation.variants import places, with_rule, without
from chunkwright.language.rules import Cascade


@dataclass(frozen=True, slots=True)
class RuleMove:
    """Puts a rule in `level`, ahead of the rule `before`, or with None at the end."""

    rule: str
    level: str
    before: str | None = None

    def __str__(self) -> str:
        place = f"before {self.before} in" if self.before else "to the end of"
        return f"move rule {self.rule} {place} level {self.level}"

    def apply(self, cascade: Cascade) -> Cascade:
        if self.before == self.rule:
            return cascade
        level, index = places(cascade)[self.rule]
        rest, target = without(cascade, {self.rule}), _level_number(cascade, self.level)
        at = places(rest)[self.before][1] if self.before else len(rest.levels[target].rules)
        return with_rule(rest, cascade.levels[level].rules[index], target, at)


@dataclass(frozen=True, slots=True)
class LevelMove:
    """Puts a level ahead of the level `before`, or with None at the end."""

    level: str
    before: str | None = None

    def __str__(self) -> str:
        return f"move level {self.level} " + (f"before level {self.before}" if self.before else "to the end")

    def apply(self, cascade: Cascade) -> Cascade:
        levels, source = list(cascade.levels), _level_number(cascade, self.level)
        target = _level_number(cascade, self.before) if self.before else len(levels)
        levels.insert(target - (target > source), levels.pop(source))
        return replace(cascade, levels=tuple(levels))


@dataclass(frozen=True, slots=True)
class LevelSwap:
    level: str
    other: str

    def __str__(self) -> str:
        return f"swap levels {self.level} and {self.other}"

    def apply(self, cascade: Cascade) -> Cascade:
        levels, a, b = list(cascade.levels), _level_number(cascade, self.level), _level_number(cascade, self.other)
        levels[a], levels[b] = levels[b], levels[a]
        return replace(cascade, levels=tuple(levels))


@dataclass(frozen=True, slots=True)
class SwitchOff:
    """In the text, the rule becomes a comment."""

    rule: str

    def __str__(self) -> str:
        return f"switch off rule {self.rule}"

    def apply(self, cascade: Cascade) -> Cascade:
        return without(cascade, {self.rule})


Move: TypeAlias = RuleMove | LevelMove | LevelSwap | SwitchOff


def _level_number(cascade: Cascade, name: str) -> int:
    return [level.name for level in cascade.levels].index(name)
