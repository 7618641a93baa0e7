"""Find and replace in the editor's current file."""

import re
from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLineEdit, QPushButton, QToolButton, QWidget

from chunkwright.gui.editor.text_edit import TextEdit
from chunkwright.gui.theme import Theme
from chunkwright.gui.widgets.buttons import tool_button
from chunkwright.gui.widgets.plain import PlainLabel, named


class FindBar(QWidget):
    """`sought_changed` tells editors to mark the matches of `pattern` anew."""

    sought_changed = Signal()

    def __init__(self, theme: Theme, editor: Callable[[], TextEdit]) -> None:
        super().__init__()
        self._editor = editor
        self.sought = named(QLineEdit(placeholderText="Find"), "Find")
        self.replacement = named(QLineEdit(placeholderText="Replace with"), "Replace with")
        self.match_case = self._option(theme, "format-letter-case", "Match case")
        self.whole_words = self._option(theme, "format-letter-matches", "Whole words only")
        self.count = PlainLabel(tone="muted")
        self.count.setMinimumWidth(self.fontMetrics().horizontalAdvance("No matches "))
        finding = QHBoxLayout()
        for widget in (self.count, self.match_case, self.whole_words):
            finding.addWidget(widget)
        finding.addWidget(tool_button(theme, "arrow-up", "Previous match (Shift+F3)", self.find_previous))
        finding.addWidget(tool_button(theme, "arrow-down", "Next match (F3)", self.find_next))
        finding.addWidget(tool_button(theme, "close", "Close (Esc)", self.dismiss))
        self._replacing = QWidget()
        replacing = QHBoxLayout(self._replacing)
        replacing.setContentsMargins(0, 0, 0, 0)
        for text, act in (("Replace", self.replace), ("Replace all", self.replace_all)):
            replacing.addWidget(button := QPushButton(text))
            button.clicked.connect(act)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 3, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.sought, 0, 0)
        layout.addLayout(finding, 0, 1)
        layout.addWidget(self.replacement, 1, 0)
        layout.addWidget(self._replacing, 1, 1)
        layout.setColumnStretch(0, 1)
        self.setTabOrder(self.sought, self.replacement)
        self.sought.textChanged.connect(self._search_anew)
        self.hide()

    @property
    def pattern(self) -> re.Pattern[str] | None:
        if not (text := re.escape(self.sought.text())):
            return None
        flags = 0 if self.match_case.isChecked() else re.IGNORECASE
        return re.compile(rf"(?<!\w){text}(?!\w)" if self.whole_words.isChecked() else text, flags)

    def open(self, replacing: bool = False) -> None:
        editor = self._editor()
        selected = editor.source[slice(*editor.selected)]
        self.replacement.setVisible(replacing)
        self._replacing.setVisible(replacing)
        self.show()
        if selected and "\n" not in selected:
            self.sought.setText(selected)
        self.sought.setFocus()
        self.sought.selectAll()
        self.sought_changed.emit()

    def dismiss(self) -> None:
        self.hide()
        self.sought_changed.emit()
        self._editor().setFocus()

    def find_next(self) -> None:
        self._find(self._editor().selected[1])

    def find_previous(self) -> None:
        self._find(self._editor().selected[0], backwards=True)

    def replace(self) -> None:
        editor = self._editor()
        start, end = editor.selected
        if self.pattern and (match := self.pattern.match(editor.source, start)) and match.end() == end:
            editor.put(start, end, self.replacement.text())
        self.find_next()

    def replace_all(self) -> None:
        if self.pattern:
            replacement = self.replacement.text()
            text, count = self.pattern.subn(lambda _: replacement, self._editor().source)
            self._editor().become(text)
            self.count.say(f"{count:,} replaced", "muted")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif self.replacement.hasFocus():
            self.replace()
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.find_previous()
        else:
            self.find_next()

    def _option(self, theme: Theme, icon: str, name: str) -> QToolButton:
        option = tool_button(theme, icon, name, self._search_anew)
        option.setCheckable(True)
        return option

    def _search_anew(self) -> None:
        self._find(self._editor().selected[0])
        self.sought_changed.emit()

    def _find(self, origin: int, backwards: bool = False) -> None:
        editor, pattern = self._editor(), self.pattern
        spans = [match.span() for match in pattern.finditer(editor.source)] if pattern else []
        if not spans:
            self.count.say("No matches" if pattern else "", "bad")
            return
        number = (sum(start < origin for start, _ in spans) - backwards) % len(spans)
        editor.select(*spans[number])
        editor.ensureCursorVisible()
        self.count.say(f"{number + 1:,} of {len(spans):,}", "muted")
