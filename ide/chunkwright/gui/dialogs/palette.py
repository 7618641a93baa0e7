"""One box that finds any command, level, rule, definition or sentence."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QDialog, QLineEdit, QVBoxLayout, QWidget

from chunkwright.gui.pictures.canvas import STEPS
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import named
from chunkwright.gui.widgets.table import Column, Table
from chunkwright.gui.workspace.state import Place, words_of
from chunkwright.language import Symbol
from chunkwright.language.patterns import fold

KINDS = {"rule": "rule", "level": "level", "define": "definition", "list": "list", "relation": "relation"}
MOST_SENTENCES = 30
PLACEHOLDER = "A command, rule, level or definition, or a sentence's number or id"


class Destination(NamedTuple):
    kind: str
    name: str
    detail: str
    go: Callable[[], object]


def _show(session: Session, symbol: Symbol) -> None:
    session.show_span(symbol.statement)
    session.select_rule(symbol.name if symbol.kind == "rule" else None)


class Palette(QDialog):
    def __init__(self, parent: QWidget, session: Session, commands: Mapping[str, QAction]) -> None:
        super().__init__(parent)
        self._session, self._chosen = session, list[Destination]()
        self._named = [*self._statements(), *self._commands(commands)]
        self.setWindowTitle("Go to anything")
        self.resize(680, 380)
        self.line = named(QLineEdit(placeholderText=PLACEHOLDER), PLACEHOLDER)
        columns: list[Column[Destination]] = [
            Column("Kind", lambda it: it.kind, 10),
            Column("Name", lambda it: it.name, 34),
            Column("Detail", lambda it: it.detail),
        ]
        self.table = Table("Destinations", columns)
        self.table.horizontalHeader().hide()
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = QVBoxLayout(self)
        layout.addWidget(self.line)
        layout.addWidget(self.table)
        self.line.textChanged.connect(self._list)
        self.line.returnPressed.connect(self._choose)
        self.table.chosen.connect(self._choose)
        self._list("")

    def run(self) -> None:
        """A command acts once the keyboard is back where it was."""
        self.exec()
        self.deleteLater()
        for destination in self._chosen:
            if (parent := self.parentWidget()) is not None:
                parent.activateWindow()
            QTimer.singleShot(0, self._session, destination.go)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in STEPS and self.table.rows:
            self.table.mark((self.table.currentIndex().row() + STEPS[Qt.Key(event.key())]) % len(self.table.rows))
        else:
            super().keyPressEvent(event)

    def _choose(self) -> None:
        if destination := self.table.current():
            self._chosen = [destination]
            self.accept()

    def _list(self, text: str) -> None:
        wanted = fold(text.strip(), "ia")
        parts = wanted.split()
        names = ((fold(it.name, "ia"), it) for it in self._named)
        found = [pair for pair in names if all(part in f"{pair[1].kind} {pair[0]}" for part in parts)]
        found.sort(key=lambda pair: (pair[0] != wanted, not pair[0].startswith(wanted), wanted not in pair[0]))
        sentences, rest = list(islice(self._sentences(text.strip()), MOST_SENTENCES)), [it for _, it in found]
        self.table.set_rows([*sentences, *rest] if wanted.isdecimal() else [*rest, *sentences])
        self.table.mark(0)

    def _commands(self, commands: Mapping[str, QAction]) -> Iterator[Destination]:
        for name, action in commands.items():
            if action.isVisible() and action.isEnabled():
                yield Destination("command", name, self._session.keymap.shown(name), action.trigger)

    def _statements(self) -> Iterator[Destination]:
        names = self._session.workspace.names
        for kind, title in KINDS.items():
            for symbol in names.defined(kind).values() if names else ():
                where = f"{Path(symbol.span.file).name}:{symbol.span.line}"
                yield Destination(title, symbol.name, where, partial(_show, self._session, symbol))

    def _sentences(self, text: str) -> Iterator[Destination]:
        """By number, then by id: the very id, and then those that hold the text."""
        corpus = self._session.workspace.corpus
        if not corpus or not text:
            return
        ids = {index: origin.id for index, origin in enumerate(corpus.origins) if origin and origin.id}
        numbered = [int(text) - 1] if text.isdecimal() and len(text) < 12 and 0 < int(text) <= len(corpus) else []
        holding = sorted((index for index, own in ids.items() if text in own), key=lambda index: ids[index] != text)
        for index in dict.fromkeys([*numbered, *holding]):
            name = f"{index + 1}" + (f"  ({ids[index]})" if index in ids else "")
            yield Destination(
                "sentence", name, words_of(corpus, index, 20), partial(self._session.go_to, Place(corpus, index))
            )
