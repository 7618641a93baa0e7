"""Keeps a copy of unsaved text while the window runs, and offers it after a crash."""

import json
import secrets
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer

from chunkwright.gui.session import Session
from chunkwright.gui.workspace.documents import Document
from chunkwright.gui.workspace.settings import user_folder
from chunkwright.gui.workspace.visits import Visit
from chunkwright.model.saving import save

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

    def discard(self) -> None:
        discard(self.path)


class Recovery(QObject):
    """A lock beside the copy tells other windows that its owner is alive."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._folder = session, user_folder("state") / "recovery"
        self._path = self._folder / f"{secrets.token_hex(8)}.json"
        self._lock, self._failed = lock_of(self._path), False
        self._delay = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._delay.timeout.connect(self._keep)
        session.edited.connect(self._keep_soon)
        session.documents_changed.connect(self._keep_soon)

    def orphans(self) -> Iterator[Orphan]:
        """The latest first."""
        with suppress(OSError):
            for path in sorted(self._folder.glob("*.json"), key=lambda it: -it.stat().st_mtime):
                if path != self._path and (lock := lock_of(path)).tryLock(0):
                    lock.unlock()
                    yield _read(path)

    def holds_gold(self) -> bool:
        """Whether there is a copy of unsaved gold, which the regression panel would offer."""
        with suppress(OSError):
            return any(self._folder.glob("*.gold"))
        return False

    def adopt(self, orphan: Orphan) -> None:
        """Takes over the copy, so that there is no moment without one."""
        with suppress(OSError):
            self._lock.tryLock(0)
            orphan.path.replace(self._path)

    def close(self) -> None:
        """Call this once the jobs have ended."""
        self._delay.stop()
        discard(self._path)
        self._lock.unlock()

    def _keep_soon(self) -> None:
        if not self._delay.isActive():
            self._delay.start()

    def _keep(self) -> None:
        workspace, path = self._session.workspace, self._path
        texts = {file: document.text for file, document in workspace.documents.items() if document.modified}
        data = json.dumps({"version": VERSION, "visit": Visit.of(workspace).as_json(), "texts": texts}).encode()
        if texts and not self._lock.isLocked():
            with suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            self._lock.tryLock(0)
        self._session.jobs.start(
            "recovery",
            lambda _: save(path, data) if texts else discard(path),
            lambda _: None,
            until_edit=False,
            failed=self._fail,
        )

    def _fail(self, cause: str) -> None:
        if not self._failed:
            self._failed = True
            self._session.message.emit(f"Unsaved text could not be recovered after a crash, so save often. {cause}")


def discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def lock_of(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


def _read(path: Path) -> Orphan:
    with suppress(OSError, ValueError):
        match json.loads(path.read_bytes()):
            case {"version": int(version), "visit": visit, "texts": dict(texts)} if version <= VERSION:
                return Orphan(path, Visit.from_json(visit), {file: str(text) for file, text in texts.items()})
    return Orphan(path, None, {})
