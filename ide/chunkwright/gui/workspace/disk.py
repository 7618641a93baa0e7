"""Questions about paths that never raise.

Those of `Path` do, for a folder that the user may not enter or a name that is too long.
See also `language.files.is_file`.
"""

import os
import stat
from pathlib import Path

Stamp = tuple[int, int, int] | None


def exists(path: str | Path) -> bool:
    return _status(path) is not None


def is_folder(path: str | Path) -> bool:
    return (status := _status(path)) is not None and stat.S_ISDIR(status.st_mode)


def stamp_of(path: str | Path) -> Stamp:
    """Changes when the file does."""
    status = _status(path)
    return None if status is None else (status.st_mtime_ns, status.st_size, status.st_ino)


def changed_after(path: str | Path, other: str | Path) -> bool:
    """Whether the first file is the later one. A file that was put in place with an old date counts as new."""
    own, theirs = _status(path), _status(other)
    return own is None or theirs is None or max(own.st_mtime_ns, own.st_ctime_ns) > theirs.st_mtime_ns


def _status(path: str | Path) -> os.stat_result | None:
    try:
        return Path(path).stat()
    except (OSError, ValueError):
        return None
