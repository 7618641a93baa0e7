"""Carries out a move on a grammar's text. Comments go with their statements, and definitions stay ahead of uses."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from chunkwright.evaluation.diff.pairing import meaning
from chunkwright.evaluation.order.moves import LevelMove, LevelSwap, Move, RuleMove, SwitchOff
from chunkwright.evaluation.order.pieces import CutText, Piece
from chunkwright.language import analyse
from chunkwright.language.rules import Cascade, Level, Rule
from chunkwright.model.errors import Diagnostic, InputError, Span

_DEFINITIONS = ("define", "list", "feature", "relation", "slot", "frames")


class Moved(NamedTuple):
    """The whole new text, and the cascade compiled from it."""

    text: str
    cascade: Cascade


def moved(text: str, cascade: Cascade, move: Move, overrides: Mapping[str, str] | None = None) -> Moved:
    """`cascade` is what `text` compiles to. Raises `InputError` if the move cannot be written in this file alone."""
    layout = _Layout(text, cascade, move)
    order, wanted = layout.reordered(), _shape(move.apply(cascade))
    problem = "a name would change its meaning"
    for includes in (False, True):
        new_text = layout.cut.joined(_definitions_first(order, includes))
        checked = analyse(new_text, cascade.file, overrides)
        if checked.cascade and _shape(checked.cascade) == wanted:
            return Moved(new_text, checked.cascade)
        if checked.errors and not includes:
            problem = checked.errors[0].message
    raise layout.refusal(problem)


def all_moved(text: str, cascade: Cascade, moves: Iterable[Move], overrides: Mapping[str, str] | None = None) -> Moved:
    """Several moves in turn. They all call an unnamed rule by the number that it had at first."""
    result = Moved(text, cascade)
    for move in moves:
        result, planned = moved(result.text, cascade, move, overrides), move.apply(cascade)
        levels = []
        for level, was in zip(result.cascade.levels, planned.levels, strict=True):
            rules = tuple(replace(rule, name=old.name) for rule, old in zip(level.rules, was.rules, strict=True))
            levels.append(replace(level, name=was.name, rules=rules))
        cascade = replace(result.cascade, levels=tuple(levels))
    return result


def _shape(cascade: Cascade) -> list[object]:
    return [(replace(level, name="", rules=()), list(map(meaning, level.rules))) for level in cascade.levels]


class _Layout:
    def __init__(self, text: str, cascade: Cascade, move: Move) -> None:
        self.cut, self.cascade, self.move = CutText.of(text), cascade, move
        self.pieces = self.cut.pieces
        self.levels = {level.name: level for level in cascade.levels}
        self.rules = {rule.name: rule for rule in cascade.rules}

    def refusal(self, cause: str) -> InputError:
        return InputError(Diagnostic(Span(self.cascade.file), f"cannot {self.move}: {cause}"))

    def reordered(self) -> list[Piece]:
        move = self.move
        if move.apply(self.cascade) == self.cascade:
            return self.pieces
        match move:
            case RuleMove():
                return self._move_rule(move)
            case LevelMove(level, before):
                return self._placed(self._block(self.levels[level]), self._level_place(before))
            case LevelSwap(level, other):
                a, b = sorted((self._block(self.levels[name]) for name in (level, other)), key=min)
                numbers = [*range(a.start), *b, *range(a.stop, b.start), *a, *range(b.stop, len(self.pieces))]
                return [self.pieces[number] for number in numbers]
            case SwitchOff(rule):
                _comment_out(self._piece(self.rules[rule]))
                return self.pieces

    def _piece(self, statement: Rule | Level) -> Piece:
        span = statement.span
        found = next((piece for piece in self.pieces if piece.start == span.start), None)
        if found is None or span.file != self.cascade.file:
            raise self.refusal(f"{statement.name} is written in {span.file}")
        return found

    def _placed(self, block: range, at: int) -> list[Piece]:
        rest = [piece for piece in self.pieces if piece.number not in block]
        at = sum(piece.number < at for piece in rest)
        return [*rest[:at], *self.pieces[block.start : block.stop], *rest[at:]]

    def _move_rule(self, move: RuleMove) -> list[Piece]:
        piece, level = self._piece(self.rules[move.rule]), self.levels[move.level]
        if move.before:
            at = self._piece(self.rules[move.before]).number
            own_gap = self.pieces[at].gap if move.before == level.rules[0].name else ""
            self.pieces[at].gap = self.pieces[at].gap.removeprefix(own_gap)
        else:
            at, own_gap = self._piece(level.rules[-1] if level.rules else level).number + 1, ""
        left_behind, piece.gap = piece.gap, own_gap
        if not left_behind.strip():
            left_behind = ""
        if piece.number + 1 < len(self.pieces):
            self.pieces[piece.number + 1].gap = left_behind + self.pieces[piece.number + 1].gap
        else:
            self.cut.tail = left_behind + self.cut.tail
        return self._placed(range(piece.number, piece.number + 1), at)

    def _block(self, level: Level) -> range:
        """A level with its rules and tests, and the definitions just above it unless they open the file."""
        kinds = [piece.kind for piece in self.pieces]
        own = start = self._piece(level).number
        while "level" in kinds[:own] and kinds[start - 1] in _DEFINITIONS:
            start -= 1
        following = next((n for n in range(own + 1, len(kinds)) if kinds[n] == "level"), len(kinds))
        # Tests at the end of the file belong to its last level only if the other levels have their own.
        members = ("rule", "test") if following < len(kinds) or "test" in kinds[:own] else ("rule",)
        end = max((n for n in range(own, following) if kinds[n] == "rule"), default=own)
        for number in range(end + 1, following):
            if kinds[number] == "include":
                break
            end = number if kinds[number] in members else end
        return range(start, end + 1)

    def _level_place(self, before: str | None) -> int:
        names, levels = list(self.levels), self.cascade.levels
        number = names.index(before) if before else len(names)
        if before and levels[number].span.file == self.cascade.file:
            return self._block(levels[number]).start
        includes = [piece.number for piece in self.pieces if piece.kind == "include"]
        if number == 0:
            return includes[0]
        if before is None and levels[-1].span.file != self.cascade.file:
            return includes[-1] + 1
        return self._block(levels[number - 1]).stop


def _comment_out(piece: Piece) -> None:
    start = piece.body.rfind("\n", 0, piece.lead) + 1
    indent = piece.body[start : piece.lead]
    lines = piece.body[start:].rstrip("\n").split("\n")
    piece.body = piece.body[:start] + "".join(f"{indent}# {line.removeprefix(indent)}\n" for line in lines)


def _definitions_first(order: list[Piece], includes: bool) -> list[Piece]:
    """A definition that has come to stand after its first use goes ahead of the level of that use."""
    definitions = [piece for piece in order if piece.kind in _DEFINITIONS or (includes and piece.kind == "include")]
    definitions.sort(key=lambda piece: piece.number)

    def needs(user: Piece) -> list[Piece]:
        return [
            own
            for own in definitions
            if own.number < user.number
            and (own.name in user.mentions or own.kind == "include" or (own.kind, user.kind) == ("slot", "frames"))
        ]

    result: list[Piece] = []

    def hoist(piece: Piece, level: Piece | None) -> None:
        ahead = result[: result.index(level)] if level else result
        if piece not in ahead:
            for needed in needs(piece):
                hoist(needed, level)
            if piece in result:
                result.remove(piece)
            result.insert(result.index(level) if level else len(result), piece)

    level = None
    for piece in order:
        if piece in result:
            continue
        for needed in needs(piece):
            if needed not in result:
                hoist(needed, None if piece.kind == "level" else level)
        result.append(piece)
        level = piece if piece.kind == "level" else level
    return result
