"""One suggestion in full: the lines that it changes, and the sentences that it fixes and breaks."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QTextCharFormat
from PySide6.QtWidgets import QPlainTextEdit, QSplitter

from chunkwright.gui.theme import Theme
from chunkwright.gui.widgets.plain import named
from chunkwright.gui.widgets.table import Column, Table
from chunkwright.model.errors import Span

if TYPE_CHECKING:
    from chunkwright.learning.suggestions import Suggestion
    from chunkwright.learning.suggestions.report import Excerpt


class SentenceChange(NamedTuple):
    sentence: int
    fixed: bool


class Offer(NamedTuple):
    """A suggestion, with what the panel shows of it worked out ahead. The broken sentences come first."""

    suggestion: Suggestion
    lines: list[str]
    place: Span
    effects: list[SentenceChange]


def offer(suggestion: Suggestion) -> Offer:
    from chunkwright.learning.suggestions.report import changed_lines, place_after

    effects = [SentenceChange(index, False) for index in suggestion.breaks.tolist()]
    effects += [SentenceChange(index, True) for index in suggestion.fixes.tolist()]
    return Offer(suggestion, changed_lines(suggestion), place_after(suggestion), effects)


class Details(QSplitter):
    def __init__(self, theme: Theme) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._theme = theme
        self._offer: Offer | None = None
        self._change = lru_cache(maxsize=256)(self._work_out)
        self.change = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), "The change to the grammar")
        columns: list[Column[SentenceChange]] = [
            Column("Effect", lambda effect: "fixed" if effect.fixed else "broken", 9, icon=self._icon),
            Column("Sentence", lambda effect: f"{effect.sentence + 1:,}", 8, True),
            Column("Now", lambda effect: self._change(effect.sentence).before),
            Column("With the edit", lambda effect: self._change(effect.sentence).after),
        ]
        self.sentences = Table("Sentences that the suggestion fixes and breaks", columns, stretch=2)
        header = self.sentences.horizontalHeader()
        header.setSectionResizeMode(3, header.ResizeMode.Stretch)
        for widget in (self.change, self.sentences):
            widget.setMinimumHeight(40)
            self.addWidget(widget)
        self.setSizes([1000, 2200])

    def show_offer(self, shown: Offer | None) -> None:
        self.sentences.set_rows(())
        self._offer = shown
        self._change.cache_clear()
        self.sentences.set_rows(shown.effects if shown else ())
        self.redraw()

    def redraw(self) -> None:
        self.change.clear()
        self.change.setFont(self._theme.code_font())
        cursor = self.change.textCursor()
        for number, line in enumerate(self._offer.lines if self._offer else ()):
            look = QTextCharFormat()
            look.setForeground(self._theme.color("good" if line.startswith("+") else "bad"))
            cursor.insertText("\n" * (number > 0) + line, look)
        self.change.moveCursor(cursor.MoveOperation.Start)

    def _icon(self, effect: SentenceChange) -> QIcon:
        return self._theme.icon("check", "good") if effect.fixed else self._theme.icon("close", "bad")

    def _work_out(self, sentence: int) -> Excerpt:
        from chunkwright.learning.suggestions.report import change_in

        assert self._offer
        return change_in(self._offer.suggestion, sentence)
