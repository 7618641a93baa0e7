"""Writes files so that a failure leaves the old one whole.

The bytes go to a hidden draft beside the file, which is then renamed over it. A process that is killed cannot remove
its draft, so each write first clears the folder of those whose writers are dead. A living one holds a lock on its own.
"""

import errno
import os
import re
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

if sys.platform != "win32":
    import fcntl

_NO_ROOM = (errno.ENOSPC, errno.EFBIG)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose bytes take the place of `path` only if the block ends well. Links and permissions are kept."""
    if path.exists() and not path.is_file():  # A device or a pipe cannot be replaced.
        with path.open("wb") as stream:
            yield stream
        return
    target = Path(os.path.realpath(path))
    if target.is_symlink():
        raise OSError(errno.ELOOP, os.strerror(errno.ELOOP), str(path))
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    _clear_dead_drafts(target)
    draft = target.with_name(f".{target.name[:40]}.chunkwright-{os.urandom(4).hex()}.part")
    try:
        with ExitStack() as lock:
            with _create(draft, lock) as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except BaseException as error:
        if isinstance(error, OSError) and (error.filename == str(draft) or error.errno in _NO_ROOM):
            error.filename = str(path)
        if draft.exists():
            draft.unlink()
        raise


def save(path: Path, data: bytes) -> None:
    with replacing(path) as stream:
        stream.write(data)


def _create(draft: Path, lock: ExitStack) -> BinaryIO:
    """The lock outlasts the stream, up to the renaming."""
    stream = draft.open("xb")
    if sys.platform != "win32":
        lock.callback(os.close, held := os.dup(stream.fileno()))
        with suppress(OSError):  # Where files cannot be locked, nothing is cleared either.
            fcntl.flock(held, fcntl.LOCK_EX)
        if not draft.exists():  # Another process cleared it in the instant before it was locked.
            stream.close()
            return _create(draft, lock)
    return stream


def _clear_dead_drafts(target: Path) -> None:
    """Drafts of Chunkwright 0.1 do not bear our name, so of those only this file's own are known for ours."""
    ours = re.compile(rf"\.(.*\.chunkwright-|{re.escape(target.name[:40])}\.)[0-9a-f]{{8}}\.part")
    with suppress(OSError), os.scandir(target.parent) as entries:
        for draft in [Path(it) for it in entries if ours.fullmatch(it.name) and it.is_file(follow_symlinks=False)]:
            with suppress(OSError):
                _clear_if_dead(draft)


def _clear_if_dead(draft: Path) -> None:
    if sys.platform == "win32":  # An open file cannot be removed, and one just closed is about to be renamed.
        if time.time() - draft.stat().st_mtime > 10:
            draft.unlink()
    else:
        with draft.open("rb") as stream:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
            draft.unlink()
