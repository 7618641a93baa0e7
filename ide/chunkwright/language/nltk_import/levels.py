"""Writes NLTK's stages as levels.

NLTK's rules move brackets within a stage, and see the chunks of earlier stages as single tags. Here a stage's chunks
are phrases from the start: a strip or a split runs inside them, builds the pieces, and unwraps the old phrase.
"""

import re
from collections.abc import Callable, Sequence
from functools import partial

from chunkwright.language.nltk_import.expressions import (
    NOTHING,
    Alternation,
    Concatenation,
    Expression,
    Quantified,
    RegexAnchor,
    RegexAtom,
    atoms,
    can_be_empty,
)
from chunkwright.language.nltk_import.grammar import NltkRule, NltkStage
from chunkwright.language.nltk_import.tags import matches, plain_tags
from chunkwright.language.printing import quote_name, quote_tag, show_repeat

_CHOICE, _ROW, _REPEAT, _UNIT = range(4)


class CascadeWriter:
    def __init__(self, stages: Sequence[NltkStage]) -> None:
        self.lines: list[str] = []
        self._built: set[str] = set()
        self._names: set[str] = set()
        self._taken = {stage.label for stage in stages}
        for rule in (rule for stage in stages for rule in stage.rules):
            self._taken.update(tag for regex in _atoms_of(rule) for tag in plain_tags(regex) or ())
        self._label = self._stem = self._open_level = ""

    def stage(self, stage: NltkStage, turn: int) -> None:
        """Adds a stage's levels. Comments and warnings are written on the first `turn` of a loop only."""
        rules = stage.rules
        self._stem = _word(stage.label).lower() + (f"_loop{turn}" if turn > 1 else "")
        self._label = self._helper(_word(stage.label) + "_new") if self._needs_own_label(stage) else stage.label
        self._open_level = ""
        if self.lines and stage.lines:
            self.lines.append("")
        for line in stage.lines:
            notes = [*([line.comment] if line.comment else []), *(f"# Warning: {text}" for text in line.warnings)]
            if line.text and (line.warnings or line.kind != "chunk"):
                notes.append(f"# NLTK: {line.text}")
            notes = [" ".join(note.splitlines()) for note in notes] if turn == 1 else []
            if line.kind in ("chunk", "context"):
                self._chunk(line, notes, rules)
            elif line.kind == "none":
                self.lines += ["  " * bool(self._open_level) + note for note in notes]
            else:
                self.lines += notes
                {"strip": self._strip, "split": self._split, "merge": self._merge}[line.kind](line)
                self._open_level = ""
        if self._label != stage.label:
            self.lines.append(f"# {self._label} has kept this stage's chunks apart from earlier ones with their label.")
            self._level("done", "", f"c={self._tag} -> relabel c {quote_name(stage.label)}")
        if rules:
            self._built.add(stage.label)

    def _needs_own_label(self, stage: NltkStage) -> bool:
        """Whether a rule could mistake an earlier stage's phrase for one of this stage's chunks."""
        return stage.label in self._built and any(
            rule.kind not in ("chunk", "context")
            or (number and any(matches(regex, stage.label) for regex in _atoms_of(rule)))
            for number, rule in enumerate(stage.rules)
        )

    @property
    def _tag(self) -> str:
        return quote_tag(self._label)

    @property
    def _any_chunk(self) -> str:
        """One of this stage's chunks, and not a word whose tag is spelled like their label."""
        return self._tag + "{.*}"

    def _helper(self, name: str) -> str:
        while name in self._taken:
            name += "_"
        return name

    def _level(self, purpose: str, options: str, *rules: str) -> str:
        base = name = f"{self._stem}_{purpose}"
        number = 1
        while name in self._names:
            number += 1
            name = f"{base}{number}"
        self._names.add(name)
        self.lines += [f"level {name}{options};", *(f"  {rule};" for rule in rules)]
        return name

    def _chunk(self, rule: NltkRule, notes: list[str], rules: list[NltkRule]) -> None:
        number = next(number for number, other in enumerate(rules) if other is rule)
        if not self._open_level:
            more = any(other.kind in ("chunk", "context") for other in rules[number + 1 : number + 2])
            self._open_level = self._level("chunks", " in order" if more else "")
        show = partial(_show, label=self._label if number else "")
        if rule.kind == "chunk":
            text = f"{show(rule.middle)} -> {quote_name(self._label)}{_condition(rule, show)}"
        else:
            parts = _side(rule.left, show), f"c={show(rule.middle, _REPEAT)}", _side(rule.right, show)
            text = f"{' '.join(filter(None, parts))} -> group c as {quote_name(self._label)}"
        self.lines += [f"  {line}" for line in (*notes, text + ";")]

    def _strip(self, rule: NltkRule) -> None:
        gap = self._helper("Stripped")
        strip = f"{_show(rule.middle)} -> {gap}{_condition(rule, _show)}"
        self._level("strip", f" inside {self._tag} in order", strip, f"!{gap}+ -> {quote_name(self._label)}")
        self._level("stripped", " in order", f"c={self._any_chunk} -> unwrap c", f"c={gap} -> unwrap c")

    def _split(self, rule: NltkRule) -> None:
        cut, right = self._helper("Cut"), _side(rule.right, _show)
        action = f"insert {cut} after" + (f" || _ {right}" if right else "")
        cuts = [f"{_show(rule.left)} -> {action}"] if rule.left != NOTHING else []
        if can_be_empty(rule.left):
            longer = f" unless _ ({_show(rule.left, _ROW)} & .+) {right}".rstrip() if cuts else ""
            cuts.append(f". -> {action}{longer}")
        self._level("split", f" inside {self._tag}", *cuts)
        self._level("pieces", f" inside {self._tag}", f"!{cut}+ -> {quote_name(self._label)}")
        self._level("apart", " in order", f"c={self._any_chunk} -> unwrap c", f"c={cut} -> delete c")

    def _merge(self, rule: NltkRule) -> None:
        ends, starts = f".* {_side(rule.left, _show)}".strip(), f"{_side(rule.right, _show)} .*".strip()
        chain = f"{self._tag}{{{ends}}} {self._tag}{{{starts} & {ends}}}* {self._tag}{{{starts}}}"
        self._level("merge", "", f"{chain} -> {quote_name(self._label)}")
        self._level("merged", f" inside {self._tag}", f"c={self._any_chunk} -> unwrap c")


def _word(label: str) -> str:
    """A name made from a label."""
    word = re.sub(r"\W+", "_", label).strip("_")
    return word if word[:1].isalpha() else f"stage{word}"


def _atoms_of(rule: NltkRule) -> list[str]:
    return atoms(rule.left, rule.middle, rule.right, rule.ahead or NOTHING)


def _side(node: Expression, show: Callable[[Expression, int], str]) -> str:
    return "" if node == NOTHING else show(node, _ROW)


def _condition(rule: NltkRule, show: Callable[[Expression, int], str]) -> str:
    if rule.ahead is None:
        return ""
    return f" {'unless' if rule.ahead.negated else '||'} _ {show(rule.ahead.body, _ROW)}"


def _show(node: Expression, within: int = _CHOICE, label: str = "") -> str:
    """The node in rule syntax, bracketed as its place needs. No test in it takes a phrase called `label`."""
    match node:
        case RegexAtom(regex):
            text, binding = _test(regex)
            if label and matches(regex, label):
                text, binding = f"{text if binding == _UNIT else f'({text})'} - {quote_tag(label)}{{.*}}", _CHOICE - 1
        case RegexAnchor(end):
            text, binding = "$" if end else "^", _ROW
        case Alternation(parts):
            text, binding = " | ".join(_show(part, _CHOICE, label) for part in parts), _CHOICE
        case Concatenation(parts) if parts:
            text, binding = " ".join(_show(part, _ROW, label) for part in parts), _ROW
        case Quantified(body, least, most):
            text, binding = _show(body, _UNIT, label) + show_repeat(least, most), _REPEAT
        case _:
            text, binding = ".{0}", _ROW
    return text if binding >= within else f"({text})"


def _test(regex: str) -> tuple[str, int]:
    if regex in (".*", ".+"):
        return ".", _UNIT
    if tags := plain_tags(regex):
        return " | ".join(map(quote_tag, tags)), _UNIT if len(tags) == 1 else _CHOICE
    return "<(.)>" if regex == "." else f"<{regex}>", _UNIT
