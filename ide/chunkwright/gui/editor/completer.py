"""The list of completions that opens under the cursor."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeyEvent

from chunkwright.gui.widgets.table import Column, Table
from chunkwright.gui.workspace.completion import completions
from chunkwright.model.corpus import Inventory

if TYPE_CHECKING:
    from chunkwright.gui.editor.rule_editor import RuleEditor

ROWS = 8
Key = Qt.Key
MOVES = {Key.Key_Down: 1, Key.Key_Up: -1, Key.Key_PageDown: ROWS, Key.Key_PageUp: -ROWS}


class Completer(Table):
    """It floats over the window, and the keyboard stays with the editor."""

    def __init__(self, editor: RuleEditor) -> None:
        super().__init__("Completions", [Column("", lambda it: it.text), Column("", lambda it: it.detail, 10, True)], 0)
        self._editor, self._start, self._asked = editor, 0, False
        self.setParent(editor)
        self.setObjectName("completions")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().hide()
        self.chosen.connect(self._accept)
        editor.verticalScrollBar().actionTriggered.connect(self.hide)
        self.hide()

    def offer(self, asked: bool = True) -> None:
        editor, workspace = self._editor, self._editor.session.workspace
        inventory = workspace.parsed.inventory if workspace.parsed else Inventory()
        self._start, found = completions(editor.source, editor.offset, inventory, workspace.names)
        typed = editor.source[self._start : editor.offset]
        in_brackets = editor.source.rfind("[", 0, editor.offset) > editor.source.rfind("]", 0, editor.offset)
        wanted = asked or (found and found[0].text != typed and (len(typed) > 1 or in_brackets))
        if not (found and wanted):
            self.hide()
            return
        self._asked = asked
        self.set_rows(found)
        self.selectRow(0)
        self._place()
        self.show()
        self.raise_()

    def takes(self, event: QKeyEvent) -> bool:
        if self.isHidden():
            return False
        if step := MOVES.get(Key(event.key())):
            self.selectRow(min(max(self.currentIndex().row() + step, 0), len(self.rows) - 1))
        elif event.key() in (Key.Key_Return, Key.Key_Enter, Key.Key_Tab):
            self._accept(self.currentIndex().row())
        elif event.key() == Key.Key_Escape:
            self.hide()
        else:
            return False
        return True

    def follow(self, event: QKeyEvent) -> None:
        """Opens, narrows or closes the list after a key that the editor took."""
        text, shown = event.text(), not self.isHidden()
        if text.isalnum() or text in ("[", "=", "|", "_", "<") or (shown and event.key() == Key.Key_Backspace):
            self.offer(shown and self._asked and text.isalnum())
        elif event.key() not in (Key.Key_Shift, Key.Key_Control, Key.Key_Alt, Key.Key_AltGr):
            self.hide()

    def _place(self) -> None:
        editor = self._editor
        width = self.fontMetrics().horizontalAdvance("0") * 32
        height = min(len(self.rows), ROWS) * self.rowHeight(0) + 2 * self.frameWidth()
        line = editor.cursorRect(editor.cursor_over(self._start, self._start))
        corner = editor.viewport().mapTo(editor, line.bottomLeft()) + QPoint(-4, 2)
        below, above = editor.height() - corner.y(), corner.y() - line.height() - 2
        if below < height and above > below:
            height = min(height, above)
            corner.setY(above - height)
        self.setGeometry(
            max(0, min(corner.x(), editor.width() - width)), corner.y(), width, min(height, max(below, above))
        )

    def _accept(self, row: int) -> None:
        self.hide()
        self._editor.put(self._start, self._editor.offset, self.rows[row].text)
