"""Colours lines through the project's Pygments lexer, as they come into view."""

from collections.abc import Iterator
from functools import lru_cache

from pygments.token import Comment, Keyword, Name, Number, String, _TokenType
from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QFont, QTextBlock, QTextCharFormat, QTextLayout

from chunkwright.gui.editor.offsets import Offsets
from chunkwright.gui.editor.text_edit import TextEdit
from chunkwright.gui.theme import Theme
from chunkwright.language.highlighting import CascadeLexer
from chunkwright.language.syntax.lexer import tokens

INKS = {
    Comment: "muted",
    Keyword: "keyword",
    Name.Builtin: "keyword",
    String: "string",
    Number: "capture",
    Name.Variable: "capture",
    Name.Tag: "tag",
    Name.Entity: "tag",
    Name.Class: "tag",
    Name.Attribute: "feature",
    Name.Constant: "feature",
}
BOLD = (Name.Function, Name.Namespace, Name.Class)
REACH = 30
"""So many lines of a statement are read, on either side, to colour one of them."""

Stretch = tuple[int, int, _TokenType]


class Colouring:
    """QSyntaxHighlighter would colour a whole file at once, which takes too long for a large grammar.

    A line's user state is a hash of the colours that it was given.
    """

    def __init__(self, editor: TextEdit, theme: Theme) -> None:
        self._editor, self._theme = editor, theme
        self._formats: dict[tuple[bool, _TokenType], QTextCharFormat] = {}

    def colour(self, blocks: list[QTextBlock]) -> None:
        source, first, last = self._editor.source, 0, -1
        for block in blocks:
            start, end = self._editor.extent(block)
            if end > last:
                first, last = _statements_around(source, start, end)
            stretches = tuple(_cut(_lexed(source[first:last]), start - first, end - first))
            state = hash((stretches, self._theme.dark, block.revision())) & 0x3FFFFFFF
            if block.userState() != state:
                offsets = Offsets(source[start:end])
                block.setUserState(state)
                self._set_formats(block, [self._range(offsets, *stretch) for stretch in stretches])

    def _set_formats(self, block: QTextBlock, formats: list[QTextLayout.FormatRange]) -> None:
        """Qt would paint the whole view again, though only a line that wraps anew moves the others."""
        editor, layout = self._editor, block.document().documentLayout()
        before = editor.blockBoundingGeometry(block)
        with QSignalBlocker(layout):
            block.layout().setFormats(formats)
            block.document().markContentsDirty(block.position(), block.length())
        if editor.blockBoundingRect(block).height() == before.height() and block.layout().lineCount() == 1:
            editor.viewport().update(before.translated(editor.contentOffset()).toAlignedRect())
        else:
            editor.announce_size()

    def _range(self, offsets: Offsets, start: int, end: int, kind: _TokenType) -> QTextLayout.FormatRange:
        key = (self._theme.dark, kind)
        if key not in self._formats:
            look = self._formats[key] = QTextCharFormat()
            look.setForeground(self._theme.color(_ink(kind) or "text"))
            if kind in BOLD:
                look.setFontWeight(QFont.Weight.Bold)
        stretch = QTextLayout.FormatRange()
        stretch.start, stretch.length = offsets.to_qt(start), offsets.to_qt(end) - offsets.to_qt(start)
        stretch.format = self._formats[key]
        return stretch


@lru_cache(maxsize=100)
def _ink(kind: _TokenType) -> str | None:
    return next((INKS[it] for it in reversed(kind.split()) if it in INKS), None)


@lru_cache(maxsize=1000)
def _lexed(statements: str) -> list[Stretch]:
    found = CascadeLexer().get_tokens_unprocessed(statements)
    return [(start, start + len(text), kind) for start, kind, text in found if _ink(kind) or kind in BOLD]


def _cut(stretches: list[Stretch], start: int, end: int) -> Iterator[Stretch]:
    return ((first - start, last - start, kind) for first, last, kind in stretches if start <= first < end)


def _statements_around(source: str, start: int, end: int) -> tuple[int, int]:
    """Widens a line to the lines of the statements that it is part of."""
    own = source[start:end]
    if _last_token(own) is None:
        return start, end
    for _ in range(REACH):
        above = source.rfind("\n", 0, max(0, start - 1)) + 1
        if not start or _last_token(source[above : start - 1]) == ";":
            break
        start = above
    for _ in range(REACH):
        if end >= len(source) or _last_token(own) == ";":
            break
        below = source.find("\n", end + 1)
        own, end = source[end + 1 : below if below >= 0 else None], below if below >= 0 else len(source)
    return start, end


@lru_cache(maxsize=1000)
def _last_token(line: str) -> str | None:
    return next((token.text for token in reversed(tokens(line)) if token.kind != "comment"), None)
