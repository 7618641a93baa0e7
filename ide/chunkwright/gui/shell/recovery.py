"""Keeps a copy of unsaved text while the window runs, and offers it after a crash."""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer

from chunkwright.gui import backups
from chunkwright.gui.session import Session
from chunkwright.gui.workspace.documents import Document
from chunkwright.gui.workspace.visits import Visit

VERSION = 1
DELAY_MS = 700


class Orphan(NamedTuple):
    """What a window that did not close left behind. With no `visit`, it is damaged or of a later version."""

    path: Path
    visit: Visit | None
    texts: dict[str, str]

    def documents(self) -> list[Document]:
        """The grammar first. Each has its unsaved text, over the file as it is now."""
        assert self.visit
        found = []
        for file in dict.fromkeys([self.visit.grammar, *self.texts]):
            stored = Document(file, "").on_disk()
            found.append(Document(file, self.texts.get(file, stored.text if stored else ""), stored))
        return found


class Recovery(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._workspace, self._backup = session.workspace, backups.Backup(session, "text")
        self._delay = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._delay.timeout.connect(self._keep)
        session.edited.connect(self._keep_soon)
        session.documents_changed.connect(self._keep_soon)

    def orphans(self) -> Iterator[Orphan]:
        """The latest first. One that another window takes in the meantime is passed over."""
        return (_read(path) for path in backups.orphans("text") if path in backups.orphans("text"))

    def adopt(self, orphan: Orphan) -> None:
        self._backup.adopt(orphan.path)

    def close(self) -> None:
        """Call this once the jobs have ended."""
        self._delay.stop()
        self._backup.drop()

    def _keep_soon(self) -> None:
        if not self._delay.isActive():
            self._delay.start()

    def _keep(self) -> None:
        workspace = self._workspace
        if texts := {file: document.text for file, document in workspace.documents.items() if document.modified}:
            stored = {"version": VERSION, "visit": Visit.of(workspace).as_json(), "texts": texts}
            self._backup.keep(lambda: json.dumps(stored).encode(), workspace.main)
        else:
            self._backup.drop()


def _read(path: Path) -> Orphan:
    with suppress(OSError, ValueError):
        match json.loads(path.read_bytes()):
            case {"version": int(version), "visit": visit, "texts": dict(texts)} if version <= VERSION:
                return Orphan(path, Visit.from_json(visit), {file: str(text) for file, text in texts.items()})
    return Orphan(path, None, {})
