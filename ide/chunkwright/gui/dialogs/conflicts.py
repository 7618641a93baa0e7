"""Shows how recovered texts differ from their files."""

import difflib
from collections.abc import Iterator, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QSyntaxHighlighter, QTextDocument
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from chunkwright.gui.theme import Theme
from chunkwright.gui.widgets.plain import PlainLabel, named
from chunkwright.gui.workspace.versions import Conflict

KEY = "Lines with − are only in the saved file, and lines with + only in the recovered text."
COLORS = {"−": "bad", "+": "good", " ": "text"}


class ConflictsDialog(QDialog):
    """It asks nothing, since both versions are kept, and it can stay open while the user merges them."""

    def __init__(self, parent: QWidget, theme: Theme, conflicts: Sequence[Conflict]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Both versions are kept")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.outcome = PlainLabel("\n".join(it.outcome for it in conflicts), wrap=True)
        self.lines = named(QPlainTextEdit(readOnly=True), "The difference")
        self.lines.setFont(theme.code_font())
        self.lines.setPlainText("\n".join(line for it in conflicts for line in _difference(it)).strip("\n"))
        theme.changed.connect(_Colouring(self.lines.document(), theme).rehighlight)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self.outcome, self.lines, PlainLabel(KEY, "muted", wrap=True), buttons):
            layout.addWidget(widget)
        self.resize(760, 440)


class _Colouring(QSyntaxHighlighter):
    def __init__(self, document: QTextDocument, theme: Theme) -> None:
        super().__init__(document)
        self._theme = theme

    def highlightBlock(self, text: str) -> None:
        color = COLORS.get(text[:1], "muted") if text[1:2] == " " else "muted"
        self.setFormat(0, self.currentBlock().length(), self._theme.color(color))


def _difference(conflict: Conflict) -> Iterator[str]:
    saved, recovered = (text.split("\n") for text in (conflict.saved, conflict.recovered))
    for group in difflib.SequenceMatcher(None, saved, recovered).get_grouped_opcodes(2):
        yield f"\n{Path(conflict.file).name}, line {group[0][1] + 1}"
        for kind, start, end, new_start, new_end in group:
            yield from (f"{' ' if kind == 'equal' else '−'} {line}" for line in saved[start:end])
            if kind != "equal":
                yield from (f"+ {line}" for line in recovered[new_start:new_end])
