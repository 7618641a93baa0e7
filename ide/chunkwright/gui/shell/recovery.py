"""Keeps a copy of unsaved text while the window runs, and offers it after a crash."""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer

from chunkwright.gui import backups
from chunkwright.gui.session import Session
from chunkwright.gui.workspace.disk import changed_after, exists
from chunkwright.gui.workspace.documents import OpenDocument
from chunkwright.gui.workspace.versions import Conflict, spare_name, version_of
from chunkwright.gui.workspace.visits import Visit

VERSION = 2
DELAY_MS = 700


class Orphan(NamedTuple):
    """What a window that did not close left behind. With no `visit`, it is damaged or of a later version.

    `bases` names the version of each file that its text came from. Copies of version 1 do not say.
    """

    path: Path
    visit: Visit | None
    texts: dict[str, str]
    bases: dict[str, str | None]

    def restored(self) -> tuple[list[OpenDocument], list[Conflict]]:
        """The documents, the grammar first. Saving them all loses neither a recovered text nor a newer file."""
        assert self.visit
        documents, conflicts = [], []
        for file in dict.fromkeys([self.visit.grammar, *self.texts]):
            own, conflict = self._restore(file)
            documents += own
            conflicts += [conflict] if conflict else []
        return documents, conflicts

    def _restore(self, file: str) -> tuple[list[OpenDocument], Conflict | None]:
        stored, name = OpenDocument(file, "").on_disk(), Path(file).name
        saved = stored.text if stored else ""
        text = self.texts.get(file, saved)
        if not exists(file) or (stored and (text == saved or self.bases.get(file) == version_of(saved))):
            return [OpenDocument(file, text, stored)], None
        if stored and file not in self.bases and not changed_after(file, self.path):
            # The dates speak for the copy, but the file may have changed while the copy's window was open.
            spare = spare_name(file, "saved")
            outcome = f"{name} may have changed since. It has the recovered text, and {spare.name} the saved one."
            return [OpenDocument(file, text, stored), OpenDocument(str(spare), saved)], Conflict(
                file, saved, text, outcome
            )
        spare = spare_name(file, "recovered")
        cause = "has changed since these edits were made" if stored else "cannot be read"
        outcome = f"{name} {cause}, and stays as it is. The recovered text is open as {spare.name}."
        documents = [OpenDocument(file, saved, stored)] if stored else []
        return [*documents, OpenDocument(str(spare), text)], Conflict(file, saved, text, outcome)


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
        if changed := [it for it in workspace.documents.values() if it.modified]:
            copy = {
                "version": VERSION,
                "visit": Visit.of(workspace).as_json(),
                "texts": {it.file: it.text for it in changed},
                "bases": {it.file: version_of(it.stored.text if it.stored else None) for it in changed},
            }
            self._backup.keep(lambda: json.dumps(copy).encode(), workspace.main)
        else:
            self._backup.drop()


def _read(path: Path) -> Orphan:
    with suppress(OSError, ValueError, TypeError, RecursionError):
        match {"bases": {}} | json.loads(path.read_bytes()):
            case {"version": int(version), "visit": visit, "texts": dict(texts), "bases": dict(bases)} if (
                version <= VERSION
            ):
                return Orphan(path, Visit.from_json(visit), {file: str(text) for file, text in texts.items()}, bases)
    return Orphan(path, None, {}, {})
