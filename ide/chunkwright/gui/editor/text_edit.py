"""A text field for code, addressed in code points, with the usual keys of a programmer's editor."""

import math
import re
from collections.abc import Callable, Iterator

from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPaintEvent, QTextBlock, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit

from chunkwright.gui.editor.offsets import Offsets
from chunkwright.gui.workspace.edits import change_between
from chunkwright.gui.workspace.statements import INDENT, indent_after, moved


class TextEdit(QPlainTextEdit):
    """`source` is the text, which `source_changed` follows. All offsets count its code points."""

    source_changed = Signal()

    def __init__(self, text: str = "") -> None:
        super().__init__()
        option = self.document().defaultTextOption()
        option.setTextDirection(Qt.LayoutDirection.LeftToRight)  # Even on a line that starts with an Arabic word.
        self.document().setDefaultTextOption(option)
        self.setPlainText(text)
        self.source, self._offsets = text, Offsets(text)
        self._revision = self.document().revision()
        self.textChanged.connect(self._read_source)

    @property
    def offset(self) -> int:
        self._read_source()
        return self._offsets.from_qt(self.textCursor().position())

    @property
    def selected(self) -> tuple[int, int]:
        cursor = self.textCursor()
        return self._offsets.from_qt(cursor.selectionStart()), self._offsets.from_qt(cursor.selectionEnd())

    def offset_at(self, point: QPoint) -> int:
        return self._offsets.from_qt(self.cursorForPosition(point).position())

    def cursor_over(self, start: int, end: int) -> QTextCursor:
        cursor = QTextCursor(self.document())
        cursor.setPosition(self._offsets.to_qt(min(start, len(self.source))))
        cursor.setPosition(self._offsets.to_qt(min(end, len(self.source))), QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def extent(self, block: QTextBlock) -> tuple[int, int]:
        """Where a line starts and ends, without its line end."""
        position = block.position()
        return self._offsets.from_qt(position), self._offsets.from_qt(position + block.length() - 1)

    def select(self, start: int, end: int) -> None:
        self.setTextCursor(self.cursor_over(start, end))

    def put(self, start: int, end: int, text: str) -> None:
        """Replaces a stretch, as one step to undo."""
        cursor = self.cursor_over(start, end)
        cursor.beginEditBlock()
        cursor.insertText(text)
        cursor.endEditBlock()

    def become(self, text: str) -> None:
        if text != self.source:
            start, old_end, new_end = change_between(self.source, text)
            self.put(start, old_end, text[start:new_end])

    def lines_in_view(self) -> Iterator[tuple[QTextBlock, QRectF]]:
        block, shift, bottom = self.firstVisibleBlock(), self.contentOffset(), self.viewport().height()
        top = self.blockBoundingGeometry(block).translated(shift).top()
        while block.isValid() and top <= bottom:
            if block.isVisible():
                self._hang(block)
                box = self.blockBoundingRect(block).translated(0, top)
                yield block, box
                top, block = box.bottom(), block.next()
            else:
                following = self.document().findBlockByLineNumber(block.firstLineNumber())
                block = following if following.blockNumber() > block.blockNumber() else block.next()

    def paintEvent(self, event: QPaintEvent) -> None:
        list(self.lines_in_view())
        super().paintEvent(event)

    def _hang(self, block: QTextBlock) -> None:
        """Breaks a wrapped line again, with its further rows indented. Qt's layout for plain text knows no indents."""
        self.blockBoundingRect(block)  # This has Qt lay the line out, if it has not.
        layout = block.layout()
        if layout.lineCount() < 2 or layout.lineAt(1).x() > layout.lineAt(0).x():
            return
        text, first, rows = block.text(), layout.lineAt(0), layout.lineCount()
        left, width, y = first.x(), first.width(), 0.0
        indent = min(
            self.fontMetrics().horizontalAdvance(text[: len(text) - len(text.lstrip())] + 2 * INDENT), width / 3
        )
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLeadingIncluded(True)
            line.setLineWidth(width - (indent if y else 0))
            line.setPosition(QPointF(left + (indent if y else 0), y))
            y += line.height() + min(0, math.ceil(line.leading()))
        layout.endLayout()
        if layout.lineCount() != rows:
            block.setLineCount(layout.lineCount())
            QTimer.singleShot(0, self, self.announce_size)

    def announce_size(self) -> None:
        layout = self.document().documentLayout()
        layout.documentSizeChanged.emit(layout.documentSize())
        self.viewport().update()
        self.updateRequest.emit(self.viewport().rect(), 0)

    def toggle_comment(self) -> None:
        def toggled(lines: list[str]) -> list[str]:
            written = [line for line in lines if line.strip()]
            if all(line.lstrip().startswith("#") for line in written):
                return [re.sub(r"^(\s*)# ?", r"\1", line) for line in lines]
            margin = min(len(line) - len(line.lstrip()) for line in written)
            return [f"{line[:margin]}# {line[margin:]}" if line.strip() else line for line in lines]

        self._change_lines(toggled)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        start, end = self.selected
        plain = not event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
        held = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and plain:
            pushes_down = self.source[start - 1 : start] in ("", "\n") and self.source[end : end + 1] not in ("", "\n")
            self.insertPlainText("\n" + ("" if pushes_down else indent_after(self.source[:start])))
            self.ensureCursorVisible()
        elif event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down) and held == Qt.KeyboardModifier.AltModifier:
            self._move_statement(1 if event.key() == Qt.Key.Key_Down else -1)
        elif event.matches(QKeySequence.StandardKey.MoveToEndOfLine):
            self._to_end()
        elif event.key() == Qt.Key.Key_Backtab and plain:
            self._change_lines(lambda lines: [re.sub(r"^(\t| {1,2})", "", line) for line in lines])
        elif event.key() == Qt.Key.Key_Tab and plain and "\n" in self.source[start:end]:
            self._change_lines(lambda lines: [line and INDENT + line for line in lines])
        elif event.key() == Qt.Key.Key_Tab and plain:
            self.insertPlainText(INDENT)
        else:
            super().keyPressEvent(event)

    def _move_statement(self, step: int) -> None:
        if found := moved(self.source, self.offset, step):
            self.become(found[0])
            self.select(found[1], found[1])

    def _to_end(self) -> None:
        """Of the row, or from there of the wrapped line."""
        was = self.offset
        self.moveCursor(QTextCursor.MoveOperation.EndOfLine)
        if self.offset == was:
            self.moveCursor(QTextCursor.MoveOperation.EndOfBlock)

    def _change_lines(self, change: Callable[[list[str]], list[str]]) -> None:
        source, (first, last) = self.source, self.selected
        start = source.rfind("\n", 0, first) + 1
        end = source.find("\n", max(first, last - 1))
        end = len(source) if end < 0 else end
        lines = "\n".join(change(source[start:end].split("\n")))
        self.become(source[:start] + lines + source[end:])
        if first < last:
            self.select(start, start + len(lines))

    def _read_source(self) -> None:
        document = self.document()
        if document.revision() == self._revision:
            return
        self._revision = document.revision()
        # toPlainText would turn no-break spaces into plain ones.
        text = document.toRawText().replace("\u2029", "\n")
        if text != self.source:
            self.source, self._offsets = text, Offsets(text)
            self.source_changed.emit()
