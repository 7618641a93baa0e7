"""What is drawn over the text in view: underlines, dimmed rules, found text and matching brackets."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from PySide6.QtGui import QTextCharFormat, QTextFormat
from PySide6.QtWidgets import QTextEdit

from chunkwright.language.syntax.lexer import tokens

if TYPE_CHECKING:
    from chunkwright.gui.editor.rule_editor import RuleEditor

PAIRS = {"(": ")", "[": "]", "{": "}"}
_REACH = 3000


def partner(text: str, offset: int) -> tuple[int, int | None] | None:
    """The bracket beside `offset` and its partner, if it has one. Brackets in texts, tags and comments do not count."""
    if not set(text[max(0, offset - 1) : offset + 1]) & {*PAIRS, *PAIRS.values()}:
        return None
    origin = text.rfind("\n", 0, max(0, offset - _REACH)) + 1
    partners: dict[int, int | None] = {}
    opened: list[int] = []
    for token in tokens(text[origin : offset + _REACH]):
        at = origin + token.start
        if token.text == ";":
            opened.clear()
        elif token.text in PAIRS:
            opened.append(at)
            partners[at] = None
        elif token.text in PAIRS.values():
            partners[at] = opened.pop() if opened and PAIRS[text[opened[-1]]] == token.text else None
            if (other := partners[at]) is not None:
                partners[other] = at
    return next(((at, partners[at]) for at in (offset - 1, offset) if at in partners), None)


class Marks:
    def __init__(self, editor: RuleEditor) -> None:
        self._editor, self._theme, self._workspace = editor, editor.session.theme, editor.session.workspace

    def within(self, start: int, end: int) -> list[QTextEdit.ExtraSelection]:
        editor = self._editor
        line = self._mark(editor.offset, editor.offset, fill="alternate")
        line.format.setProperty(QTextFormat.Property.FullWidthSelection, True)
        marks = [line, *self._rules(start, end), *self._brackets(), *self._problems(start, end)]
        if editor.sought:
            marks += [
                self._mark(*it.span(), fill="highlight") for it in editor.sought.finditer(editor.source, start, end)
            ]
        return marks

    def _rules(self, start: int, end: int) -> Iterator[QTextEdit.ExtraSelection]:
        for rule in self._editor.rules.within(start, end):
            if rule.name == self._workspace.rule and (not self._editor.hasFocus() or self._is_stepped_to(rule.name)):
                yield self._mark(rule.start, rule.end, fill="highlight")
            elif self._workspace.match_count(rule.name) == 0 and not rule.start <= self._editor.offset <= rule.end:
                yield self._mark(rule.start, rule.end, ink="faint")

    def _is_stepped_to(self, rule: str) -> bool:
        step = self._workspace.step
        return step is not None and step.rule == rule

    def _brackets(self) -> Iterator[QTextEdit.ExtraSelection]:
        if self._editor.hasFocus() and (pair := partner(self._editor.source, self._editor.offset)):
            for at in pair:
                if at is not None:
                    yield self._mark(at, at + 1, fill="bad_fill" if None in pair else "selection")

    def _problems(self, start: int, end: int) -> Iterator[QTextEdit.ExtraSelection]:
        source = self._editor.source
        for problem in reversed(self._editor.problems_within(start, end)):
            first, last = problem.span.start, problem.span.end
            if not source[first:last].strip():  # Something is missing here, so mark what it should follow.
                last = len(source[:first].rstrip())
                first = max(0, last - 1)
            is_error = problem.severity == "error"
            mark = self._mark(first, last, fill="bad_fill" if is_error else "")
            mark.format.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
            mark.format.setUnderlineColor(self._theme.color("bad" if is_error else "warning"))
            yield mark

    def _mark(self, start: int, end: int, fill: str = "", ink: str = "") -> QTextEdit.ExtraSelection:
        mark = QTextEdit.ExtraSelection()
        mark.cursor = self._editor.cursor_over(start, end)
        if fill:
            mark.format.setBackground(self._theme.color(fill))
        if ink:
            mark.format.setForeground(self._theme.color(ink))
        return mark
