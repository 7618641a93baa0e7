"""Lets the user give any command another key."""

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QKeySequenceEdit,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from chunkwright.gui.keymap import Keymap
from chunkwright.gui.widgets.plain import PlainLabel, named
from chunkwright.gui.widgets.table import Column, Table

ADVICE = "Choose a command, click the box and press its new key."


class KeysDialog(QDialog):
    """A change counts at once."""

    def __init__(self, parent: QWidget, keymap: Keymap) -> None:
        super().__init__(parent)
        self._keymap = keymap
        self.setWindowTitle("Keys")
        self.resize(560, 520)
        self.search = named(QLineEdit(placeholderText="Find a command or a key"), "Find a command or a key")
        self.table = Table("Commands and their keys", [Column("Command", str, 42), Column("Keys", self._keys)])
        self.key, self.remark = named(QKeySequenceEdit(), "The new key"), PlainLabel(ADVICE, "muted", wrap=True)
        self.key.setMaximumSequenceLength(1)
        none, usual = (QPushButton(text, autoDefault=False) for text in ("No key", "Default"))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        row, layout = QHBoxLayout(), QVBoxLayout(self)
        for widget in (self.key, none, usual):
            row.addWidget(widget, int(widget is self.key))
        layout.addWidget(self.search)
        layout.addWidget(self.table, 1)
        layout.addLayout(row)
        layout.addWidget(self.remark)
        layout.addWidget(buttons)
        self.search.textChanged.connect(self._list)
        self.key.editingFinished.connect(self._take_key)
        none.clicked.connect(lambda: self._assign([]))
        usual.clicked.connect(lambda: self._assign(None))
        buttons.rejected.connect(self.reject)
        self._list()

    def _keys(self, name: str) -> str:
        return ",  ".join(key.toString(QKeySequence.SequenceFormat.NativeText) for key in self._keymap.keys(name))

    def _list(self) -> None:
        text = self.search.text().casefold()
        self.table.show_rows([it for it in self._keymap.defaults if text in f"{it} {self._keys(it)}".casefold()], str)

    def _take_key(self) -> None:
        key = self.key.keySequence()
        if key.isEmpty():
            return
        self.key.clear()
        modifier, _, last = key.toString().rpartition("+")
        if modifier in ("", "Shift") and not (last[:1] == "F" and last[1:].isdigit()):
            self.remark.say("That key is needed for typing. Add Ctrl or Alt, or take a function key.", "bad")
            return
        owner = self._keymap.owner(key)
        self._assign([key])
        if owner and owner != self.table.current():
            self.remark.say(f"That key no longer does “{owner}”.", "warning")

    def _assign(self, keys: list[QKeySequence] | None) -> None:
        if name := self.table.current():
            self._keymap.assign(name, keys)
            self.table.refresh()
            self.remark.say(ADVICE, "muted")
