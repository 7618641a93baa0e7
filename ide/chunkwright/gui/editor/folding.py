"""Hides the rules of a level behind its `level` line."""

import re

from PySide6.QtGui import QTextBlock

from chunkwright.gui.editor.text_edit import TextEdit

_HEADER = re.compile(r"^[ \t]*level[ \t]+[^\s:]+[^:\n]*$|^[ \t]*level[ \t]+\w[^:;\n]*;", re.MULTILINE)


class Folding:
    """What is folded is kept in the lines themselves, so it moves with edits."""

    def __init__(self, editor: TextEdit) -> None:
        self._editor = editor
        editor.cursorPositionChanged.connect(self._reveal_cursor)
        editor.document().contentsChange.connect(self._mend)

    def is_header(self, block: QTextBlock) -> bool:
        return _HEADER.match(block.text()) is not None

    def is_folded(self, block: QTextBlock) -> bool:
        return block.next().isValid() and not block.next().isVisible()

    def toggle(self, header: QTextBlock) -> None:
        if self.is_folded(header):
            self._unfold(header.next())
        else:
            self._fold(header)

    def toggle_at_cursor(self) -> None:
        block = self._editor.textCursor().block()
        while block.isValid() and not self.is_header(block):
            block = block.previous()
        if block.isValid():
            self.toggle(block)

    def fold_all(self) -> None:
        for header in self._headers():
            self._fold(header)

    def unfold_all(self) -> None:
        for header in self._headers():
            self._unfold(header.next())

    def _headers(self) -> list[QTextBlock]:
        editor = self._editor
        return [editor.cursor_over(it.start(), it.start()).block() for it in _HEADER.finditer(editor.source)]

    def _fold(self, header: QTextBlock) -> None:
        body, block = [], header.next()
        while block.isValid() and not self.is_header(block):
            body.append(block)
            block = block.next()
        while body and body[-1].text().strip()[:1] in ("", "#"):  # These introduce the next level.
            body.pop()
        if body:
            editor = self._editor
            if body[0].blockNumber() <= editor.textCursor().blockNumber() <= body[-1].blockNumber():
                editor.select(*[editor.extent(header)[1]] * 2)
            self._set_visible(body, False)

    def _unfold(self, block: QTextBlock) -> None:
        while block.isValid() and block.previous().isValid() and not block.previous().isVisible():
            block = block.previous()
        body = []
        while block.isValid() and not block.isVisible():
            body.append(block)
            block = block.next()
        if body:
            self._set_visible(body, True)

    def _set_visible(self, body: list[QTextBlock], visible: bool) -> None:
        for block in body:
            block.setVisible(visible)
        start = body[0].position()
        self._editor.document().markContentsDirty(start, body[-1].position() + body[-1].length() - start)
        self._editor.viewport().update()

    def _reveal_cursor(self) -> None:
        block = self._editor.textCursor().block()
        if not block.isVisible():
            self._unfold(block)

    def _mend(self, position: int, removed: int, added: int) -> None:
        """Lines never stay hidden once their header is gone."""
        block = self._editor.document().findBlock(position + added)
        if not block.isVisible():
            self._unfold(block)
        elif self.is_folded(block) and not self.is_header(block):
            self._unfold(block.next())
