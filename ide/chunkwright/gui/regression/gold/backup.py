"""Keeps a copy of unsaved gold while the window runs, and finds the copies that a crash left behind."""

import secrets
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile

from chunkwright.evaluation.annotation import GoldDocument
from chunkwright.gui.session import Session
from chunkwright.gui.shell.recovery import discard, lock_of
from chunkwright.gui.workspace.settings import user_folder
from chunkwright.model.errors import Progress
from chunkwright.model.saving import save

JOB = "gold backup"


class Backup:
    """A lock beside a copy tells other windows that its owner is alive."""

    def __init__(self, session: Session) -> None:
        self._session, self._folder = session, user_folder("state") / "recovery"
        self._path: Path | None = None
        self._lock: QLockFile | None = None

    def orphans(self) -> list[Path]:
        found = []
        with suppress(OSError):
            for path in sorted(self._folder.glob("*.gold"), key=lambda it: -it.stat().st_mtime):
                if path != self._path and (lock := lock_of(path)).tryLock(0):
                    lock.unlock()
                    found.append(path)
        return found

    def adopt(self, path: Path) -> None:
        self.drop()
        self._path, self._lock = path, lock_of(path)
        self._lock.tryLock(0)

    def keep(self, document: GoldDocument, name: str) -> None:
        """`document` must not change any more."""
        if self._path is None:
            with suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            self.adopt(self._folder / f"{Path(name).stem}.{secrets.token_hex(4)}.gold")
        path = self._path
        assert path

        def work(_: Progress) -> None:
            data = document.text().encode(errors="backslashreplace")
            if self._path == path:
                save(path, data)
            if self._path != path:  # It was dropped in the meantime.
                discard(path)

        def failed(cause: str) -> None:
            self._session.message.emit(f"Unsaved gold could not be recovered after a crash, so save often. {cause}")

        self._session.jobs.start(JOB, work, lambda _: None, until_edit=False, failed=failed)

    def drop(self) -> None:
        path, lock, self._path, self._lock = self._path, self._lock, None, None
        if path and lock:
            discard(path)
            lock.unlock()


def name_of(copy: Path) -> str:
    """The name of the document of which this is a copy."""
    return f"{Path(copy.stem).stem}.gold"
