"""Tells whether a file is still the version that a recovered text came from, and keeps both where it is not."""

import hashlib
from itertools import count
from pathlib import Path
from typing import NamedTuple

from chunkwright.gui.workspace.disk import exists


class Conflict(NamedTuple):
    """A file whose saved text the recovered one must not simply replace. `outcome` tells the user where each is."""

    file: str
    saved: str
    recovered: str
    outcome: str


def version_of(text: str | None) -> str | None:
    """Names a version of a file by its text, whatever its dates say. A file that is not there has none."""
    return None if text is None else hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()


def spare_name(file: str | Path, mark: str) -> Path:
    """A free name beside the file, such as `np.recovered.cascade`."""
    path = Path(file)
    names = (path.with_name(f"{path.stem}.{mark}{f'-{at}' if at > 1 else ''}{path.suffix}") for at in count(1))
    return next(name for name in names if not exists(name))
