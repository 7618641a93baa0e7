"""Notices when another program changes the grammar's files or the open text."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from chunkwright.gui.session import Session
from chunkwright.gui.widgets.notices import Notices
from chunkwright.gui.workspace.disk import Stamp, stamp_of
from chunkwright.gui.workspace.documents import OpenDocument
from chunkwright.gui.workspace.visits import Visit
from chunkwright.model.text import TextFile


class Watcher(QObject):
    """It polls: unlike the system's notifications, that survives atomic saves and works on network drives."""

    def __init__(self, session: Session, notices: Notices) -> None:
        super().__init__(session)
        self._session, self._workspace, self._notices = session, session.workspace, notices
        self._stamps: dict[str, Stamp] = {}
        self._timer = QTimer(self, interval=1000)
        self._timer.timeout.connect(self.look)
        self._timer.start()
        session.grammar_opened.connect(self._start_anew)
        session.corpus_changed.connect(self._text_read)
        session.text_saved.connect(self._text_read)

    def close(self) -> None:
        self._timer.stop()

    def look(self) -> None:
        workspace = self._workspace
        for document in list(workspace.documents.values()):
            if document.stored and (document.file not in self._stamps) | self._has_changed(document.file):
                self._compare(document)
        unopened = set(workspace.checked.files if workspace.checked else ()) - set(workspace.documents)
        if [file for file in unopened if self._has_changed(file)]:
            self._session.pipeline.check()
        if workspace.corpus and self._has_changed(workspace.corpus.file):
            text = f"The text {Path(workspace.corpus.file).name} has changed on disk."
            self._notices.post("text", text, ("Read it again", self._read_again), ("Ignore", None))

    def _has_changed(self, file: str) -> bool:
        stamp = stamp_of(file)
        before, self._stamps[file] = self._stamps.get(file, stamp), stamp
        return before != stamp

    def _compare(self, document: OpenDocument) -> None:
        disk = document.on_disk()
        if disk is None:
            document.missing = True
            self._notices.post(
                document.file, f"{document.name} is gone from the disk, or unreadable. Save to restore it."
            )
            self._session.documents_changed.emit()
        elif document.stored and disk.text in (document.stored.text, document.text):
            self._notices.withdraw(document.file)
            self._accept(document, disk)
        elif document.modified:
            self._notices.post(
                document.file,
                f"{document.name} has changed on disk, and you have unsaved changes.",
                ("Load the disk's version", partial(self._load, document, disk)),
                ("Keep mine", partial(self._accept, document, disk)),
            )
        else:
            self._load(document, disk)
            self._notices.post(
                document.file, f"{document.name} changed on disk and was reloaded. Undo takes that back."
            )

    def _accept(self, document: OpenDocument, disk: TextFile) -> None:
        document.stored, document.missing = disk, False
        self._session.documents_changed.emit()

    def _load(self, document: OpenDocument, disk: TextFile) -> None:
        self._session.set_text(document.file, disk.text)
        self._accept(document, disk)

    def _read_again(self) -> None:
        visit = Visit.of(self._workspace)
        if visit.text:
            self._session.open_text(visit.text, visit.reading, visit.sentence)

    def _start_anew(self) -> None:
        self._stamps.clear()
        self._notices.clear()

    def _text_read(self) -> None:
        self._notices.withdraw("text")
        if self._workspace.corpus:
            self._has_changed(self._workspace.corpus.file)
