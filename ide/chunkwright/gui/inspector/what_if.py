"""Asks what the grammar would do if the tagger had given a word other readings. The open text stays as it is."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from chunkwright.formats import show
from chunkwright.formats.core import notation
from chunkwright.formats.core.source import Broken
from chunkwright.gui.debugger import wording
from chunkwright.gui.debugger.typed import corpus_of
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.buttons import tool_button
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.plain import PlainLabel, named
from chunkwright.gui.workspace.state import Place, Traced
from chunkwright.model.words import UNTAGGED, Reading, Word


def tagger_readings(traced: Traced, at: int, only: Reading | None) -> tuple[Reading, ...]:
    """A word's readings as the text has them, before any tagset is decoded: all, or those behind one reading."""
    word, prepare = traced.place.corpus[traced.place.index].tokens[at], traced.engine.cascade.preparation.apply
    if only is None:
        return traced.trace.input.tokens[at].readings if word.readings == UNTAGGED else word.readings
    behind = [it for it in word.readings if it.tag and only in prepare(Word(word.form, (it,))).readings]
    return tuple(behind) or (only,)


def typed_readings(text: str) -> tuple[Reading, ...]:
    """Raises `Broken`."""
    text = re.sub(r"(?<!\\)\s*([,|=\[\]])\s*", r"\1", text.strip())
    if len([token for token in notation.tokens(text) if token]) != 1:
        raise Broken("write TAG[Name=Value,Name=Value], with | between several readings")
    return notation.parse_readings(text)


class ReadingsEditor(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._workspace = session, session.workspace
        self._word = 0
        self._asked: Place | None = None
        self._original: Traced | None = None
        self.title, self.remark = Elided(), PlainLabel(wrap=True)
        self.line = named(QLineEdit(maxLength=1_000_000), "The word's readings")
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 2, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.title, 0, 0)
        layout.addWidget(tool_button(session.theme, "close", "Back to what the tagger said", self.give_up), 0, 1)
        layout.addWidget(self.line, 1, 0)
        layout.addWidget(tool_button(session.theme, "play", "Try these readings (Enter)", self.try_readings), 1, 1)
        layout.addWidget(self.remark, 2, 0, 1, 2)
        self.hide()
        self.line.returnPressed.connect(self.try_readings)
        session.sentence_changed.connect(self._follow_place)
        session.trace_changed.connect(self._compare)

    def open(self, at: int, only: Reading | None = None) -> None:
        traced = self._workspace.traced
        if traced is None or traced.place != self._workspace.place:
            return
        self._word = at
        if traced.place is not self._asked:
            self._original = traced
        self.title.say(f" What if the tagger had said this of “{wording.words(traced.trace.input, at, at + 1)}”?")
        self.line.setText(notation.show_readings(tagger_readings(traced, at, only)))
        self.line.setCursorPosition(0)
        self.remark.hide()
        self.show()
        self.line.setFocus()

    def try_readings(self) -> None:
        place = self._workspace.place
        if place is None or self._original is None:
            return
        try:
            readings = typed_readings(self.line.text())
        except Broken as fault:
            self._say(str(fault), "bad")
            return
        words, before = list(place.corpus[place.index].tokens), self._original.place
        words[self._word] = Word(words[self._word].form, readings)
        edited = [new for old, new in zip(before.corpus[before.index].tokens, words, strict=True) if old != new]
        told = " and ".join(f"“{it.form}” were {notation.show_readings(it.readings)}" for it in edited)
        self._asked = Place(corpus_of(words, "what if"), 0, f"What if {told or 'nothing were changed'}?")
        self._session.go_to(self._asked)

    def give_up(self) -> None:
        self.hide()
        if self._original and self._workspace.place is self._asked:
            self._session.go_to(self._original.place)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.give_up()
        else:
            super().keyPressEvent(event)

    def _say(self, text: str, tone: str) -> None:
        self.remark.say(text, tone)
        self.remark.show()

    def _follow_place(self) -> None:
        if self._workspace.place is not self._asked:
            self._original = self._asked = None
            self.hide()

    def _compare(self) -> None:
        """Only while the grammar is the one that the original was run with."""
        traced, original = self._workspace.traced, self._original
        self.remark.hide()
        if traced and original and traced.place is self._asked and traced.engine.cascade is original.engine.cascade:
            was, now = original.trace.result, traced.trace.result
            if show(was) != show(now):
                self._say(" The brackets change.", "warning")
            elif (was.relations, was.templates) != (now.relations, now.templates):
                self._say(" The brackets stay, but relations or templates change.", "warning")
            else:
                self._say(" The brackets stay as they were.", "muted")
