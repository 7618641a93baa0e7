"""Which of a file's lines differ from the grammar that results are compared with, or else from when it was opened."""

from collections.abc import Mapping

from PySide6.QtCore import QObject, Signal

from chunkwright.gui.session import Session
from chunkwright.gui.workspace.documents import OpenDocument
from chunkwright.gui.workspace.edits import changed_lines


class ChangeMarks(QObject):
    """`lines` follows the tests, and so the pauses in typing."""

    changed = Signal()

    def __init__(self, parent: QObject, session: Session, document: OpenDocument) -> None:
        super().__init__(parent)
        self._session, self._document, self._opened = session, document, document.text
        self._compared = document.text, document.text
        self._key = f"changed lines {id(self)}"
        self.lines: Mapping[int, str] = {}
        self.since = "the file was opened"
        session.evaluator.changed.connect(self._compare)
        self._compare()

    def stop(self) -> None:
        self._session.evaluator.changed.disconnect(self._compare)
        self._session.jobs.cancel(self._key)

    def _compare(self) -> None:
        past = self._session.evaluator.past
        saved = past.texts.get(self._document.file) if past else None
        self.since = past.since if past and saved is not None else "the file was opened"
        texts = self._opened if saved is None else saved, self._document.text
        if texts != self._compared:
            self._compared = texts
            self._session.jobs.start(self._key, lambda _: changed_lines(*texts), self._take, until_edit=False)

    def _take(self, lines: Mapping[int, str]) -> None:
        self.lines = lines
        self.changed.emit()
