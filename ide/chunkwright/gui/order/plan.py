"""The moves that the user is trying out, and the list of levels and rules that they give."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple

from chunkwright.evaluation.order.moves import LevelMove, LevelSwap, Move, RuleMove, SwitchOff
from chunkwright.language.rules import Cascade


class PlanLine(NamedTuple):
    """A rule of a level or, with no `rule`, the level itself. `file` names the included file that holds it."""

    level: str
    rule: str = ""
    on: bool = True
    moved: bool = False
    file: str = ""

    @property
    def name(self) -> str:
        return self.rule or self.level

    @property
    def key(self) -> tuple[bool, str]:
        return bool(self.rule), self.name


def outline_of(cascade: Cascade) -> list[tuple[str, list[str]]]:
    return [(level.name, [rule.name for rule in level.rules]) for level in cascade.levels]


@dataclass(frozen=True, eq=False)
class OrderPlan:
    """`shifts` move rules and levels of `cascade`, and then the rules in `off` are switched off."""

    cascade: Cascade
    shifts: tuple[Move, ...] = ()
    off: tuple[str, ...] = ()

    @classmethod
    def of(cls, cascade: Cascade, move: Move) -> "OrderPlan":
        return cls(cascade, off=(move.rule,)) if isinstance(move, SwitchOff) else cls(cascade, (move,))

    @property
    def moves(self) -> list[Move]:
        return [*self.shifts, *map(SwitchOff, self.off)]

    @cached_property
    def lines(self) -> list[PlanLine]:
        moved, lines = {key for move in self.shifts for key in _subjects(move)}, []
        for level in self._arranged.levels:
            on = not level.rules or any(rule.name not in self.off for rule in level.rules)
            lines.append(PlanLine(level.name, "", on, (False, level.name) in moved, self._foreign(level.span.file)))
            lines += [
                PlanLine(
                    level.name, it.name, it.name not in self.off, (True, it.name) in moved, self._foreign(it.span.file)
                )
                for it in level.rules
            ]
        return lines

    @cached_property
    def _arranged(self) -> Cascade:
        return reduce(lambda cascade, move: move.apply(cascade), self.shifts, self.cascade)

    def _foreign(self, file: str) -> str:
        return "" if file == self.cascade.file else file

    def carried_to(self, cascade: Cascade) -> "OrderPlan":
        """The moves outlive an edit that leaves the levels and rules in their places."""
        return replace(self, cascade=cascade) if outline_of(cascade) == outline_of(self.cascade) else OrderPlan(cascade)

    def toggled(self, line: PlanLine) -> "OrderPlan":
        """A level is switched off with all its rules."""
        names = [line.rule] if line.rule else [it.rule for it in self.lines if it.level == line.level and it.rule]
        rest = [name for name in self.off if name not in names]
        return replace(self, off=(*rest, *names) if line.on else tuple(rest))

    def gaps(self, line: PlanLine) -> Sequence[int]:
        """Where it can be dropped. Gap n lies above line n."""
        lines = self.lines
        return (
            range(1, len(lines) + 1) if line.rule else [*(n for n, it in enumerate(lines) if not it.rule), len(lines)]
        )

    def dropped(self, line: PlanLine, gap: int) -> "OrderPlan":
        below = self.lines[gap] if gap < len(self.lines) else PlanLine("")
        move: Move = LevelMove(line.level, below.level or None)
        if line.rule:
            move = RuleMove(line.rule, self.lines[gap - 1].level, below.rule or None)
        wanted = outline_of(move.apply(self._arranged))
        if wanted == outline_of(self._arranged):
            return self
        again = bool(self.shifts) and _subjects(self.shifts[-1]) == [line.key]
        earlier = replace(self, shifts=self.shifts[:-1]) if again else self
        if wanted == outline_of(self.cascade):
            return replace(self, shifts=())
        return earlier if wanted == outline_of(earlier._arranged) else replace(self, shifts=(*earlier.shifts, move))

    def stepped(self, line: PlanLine, step: int) -> "OrderPlan":
        """One place up or down."""
        at = [it.key for it in self.lines].index(line.key)
        above, below = [n for n in self.gaps(line) if n < at], [n for n in self.gaps(line) if n > at][1:]
        gaps = below[:1] if step > 0 else above[-1:]
        return self.dropped(line, gaps[0]) if gaps else self


def _subjects(move: Move) -> list[tuple[bool, str]]:
    if isinstance(move, LevelSwap):
        return [(False, move.level), (False, move.other)]
    return [(False, move.level)] if isinstance(move, LevelMove) else [(True, move.rule)]
