"""Back and Forward, through the rules and the sentences that links have led to."""

from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QTextCursor

from chunkwright.gui.editor.area import EditorArea
from chunkwright.gui.session import Session
from chunkwright.gui.shell.docks import Docks
from chunkwright.gui.shell.layouts import WindowLayout
from chunkwright.gui.workspace.documents import OpenDocument
from chunkwright.gui.workspace.state import Place, Selection

LONGEST = 100


class TrailStop(NamedTuple):
    """The `cursor` moves with later edits."""

    place: Place | None
    selection: Selection | None
    document: OpenDocument
    cursor: QTextCursor
    layout: WindowLayout


class Trail(QObject):
    changed = Signal()

    def __init__(self, session: Session, area: EditorArea, docks: Docks) -> None:
        super().__init__(area)
        self._session, self._workspace, self._area, self._docks = session, session.workspace, area, docks
        self.behind: list[TrailStop] = []
        self.ahead: list[TrailStop] = []
        self._moving = False
        session.leaving.connect(self._note)
        session.grammar_opened.connect(self._forget)
        session.corpus_changed.connect(self._forget)

    def back(self) -> None:
        self._move(self.behind, self.ahead)

    def forward(self) -> None:
        self._move(self.ahead, self.behind)

    def _here(self) -> TrailStop:
        editor, workspace = self._area.editor, self._workspace
        return TrailStop(workspace.place, workspace.selection, editor.file, editor.textCursor(), self._docks.layout)

    def _note(self) -> None:
        if self._workspace.documents and not self._moving:
            here = self._here()
            self.behind, self.ahead = self.behind[-LONGEST:] + [here] * (here not in self.behind[-1:]), []
            self.changed.emit()

    def _forget(self) -> None:
        self.behind, self.ahead = [], []
        self.changed.emit()

    def _move(self, source: list[TrailStop], target: list[TrailStop]) -> None:
        while source and source[-1] == self._here():
            source.pop()
        if source:
            target.append(self._here())
            stop, self._moving = source.pop(), True
            try:
                self._docks.switch(stop.layout)
                if stop.place and stop.place != self._workspace.place:
                    self._session.go_to(stop.place, stop.selection)
                if stop.document in self._workspace.documents.values():
                    self._area.return_to(stop.document, stop.cursor)
            finally:
                self._moving = False
        self.changed.emit()
