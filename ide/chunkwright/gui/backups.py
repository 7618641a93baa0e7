"""Keeps copies of unsaved work while the window runs, and finds the copies that a crash left behind."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile

from chunkwright.gui.session import Session
from chunkwright.gui.workspace.settings import user_folder
from chunkwright.model.errors import Progress
from chunkwright.model.saving import save

SUFFIXES = {"text": ".json", "gold": ".gold"}
"""The kinds of work that are kept."""


class Backup:
    """One copy, of one kind of work. A lock beside it tells other windows that its owner is alive."""

    def __init__(self, session: Session, kind: str) -> None:
        self._session, self._kind = session, kind
        self._path: Path | None = None
        self._lock: QLockFile | None = None
        self._failed = False

    def adopt(self, path: Path) -> None:
        """Takes over an orphan, so that there is no moment without a copy."""
        self.drop()
        self._path, self._lock = path, _lock_of(path)
        self._lock.tryLock(0)

    def keep(self, contents: Callable[[], bytes], name: str) -> None:
        """`contents` is called by a job. `name` is that of the file which the work belongs to."""
        if self._path is None:
            self.adopt(_folder() / f"{Path(name).stem[:50]}.{secrets.token_hex(4)}{SUFFIXES[self._kind]}")
        path, lock = self._path, self._lock
        assert path and lock
        if not lock.isLocked():
            with suppress(OSError):
                path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            lock.tryLock(0)

        def work(_: Progress) -> None:
            data = contents()
            if self._path == path:
                path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)  # If it failed above, this says why.
                save(path, data)
            if self._path != path:  # It was dropped in the meantime.
                discard(path)

        self._session.jobs.start(f"{self._kind} backup", work, lambda _: None, until_edit=False, failed=self._fail)

    def drop(self) -> None:
        path, lock, self._path, self._lock = self._path, self._lock, None, None
        if path and lock:
            discard(path)
            lock.unlock()

    def _fail(self, cause: str) -> None:
        if not self._failed:
            self._failed = True
            told = f"No copy of unsaved {self._kind} can be kept in case of a crash, so save often. {cause}"
            self._session.message.emit(told)


def orphans(kind: str) -> list[Path]:
    """The copies whose windows did not close, the latest first."""
    found = []
    with suppress(OSError):
        for path in sorted(_folder().glob(f"*{SUFFIXES[kind]}"), key=lambda it: -it.stat().st_mtime):
            if (lock := _lock_of(path)).tryLock(0):
                lock.unlock()
                found.append(path)
    return found


def name_of(copy: Path) -> str:
    """The name of the gold document of which this is a copy."""
    return Path(copy.stem).stem + copy.suffix


def discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _folder() -> Path:
    return user_folder("state") / "recovery"


def _lock_of(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock
