"""Editable copies of the shipped grammars, with their texts and suites."""

import atexit
import hashlib
import json
import shutil
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

from chunkwright.gui.workspace.settings import user_folder
from chunkwright.model.saving import save
from chunkwright.model.shipped import shipped

FIRST = "greek-np"
RECORD, VERSION = "copied.json", 1


class ExampleCopy(NamedTuple):
    grammar: Path
    text: Path | None


def copy_of(name: str) -> ExampleCopy:
    """Copies that the user has changed are kept; the others follow the installed version."""
    try:
        folder = _copy_all(user_folder("data") / "examples")
    except OSError:
        folder = _copy_all(_passing_folder())
    texts = sorted(shipped("sample_texts").glob(f"{name}.*"), key=lambda it: (it.suffix in (".md", ".txt"), it.name))
    return ExampleCopy(
        folder / "grammars" / f"{name}.cascade", folder / "sample_texts" / texts[0].name if texts else None
    )


def original_of(file: str) -> Path | None:
    """The shipped file of which this is a copy."""
    home = _passing_folder() if is_passing(file) else user_folder("data") / "examples"
    folder = (home / "grammars").resolve()
    if not Path(file).is_relative_to(folder):
        return None
    original = shipped("grammars") / Path(file).relative_to(folder)
    return original if original.is_file() else None


def is_passing(file: str) -> bool:
    """Whether this copy, made because the user's own folder is read-only, goes when the window closes."""
    return bool(_passing_folder.cache_info().currsize) and Path(file).is_relative_to(_passing_folder())


@cache
def _passing_folder() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="chunkwright-examples-")).resolve()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _copy_all(folder: Path) -> Path:
    before = _record(folder)
    copied = dict(before or {})
    for kind in ("grammars", "sample_texts"):
        for original in filter(Path.is_file, shipped(kind).rglob("*")):
            name, data = f"{kind}/{original.relative_to(shipped(kind)).as_posix()}", original.read_bytes()
            copy, digest = folder / name, _digest(data)
            if not copy.exists() or (copied.get(name) != digest and _digest(copy.read_bytes()) == copied.get(name)):
                copy.parent.mkdir(parents=True, exist_ok=True)
                save(copy, data)
                copied[name] = digest
    if before is not None and copied != before:
        save(folder / RECORD, json.dumps({"version": VERSION, "files": copied}, indent=1).encode())
    return folder


def _record(folder: Path) -> dict[str, str] | None:
    """What each copy was when it was made. None: a newer version keeps the record, so no copy is replaced."""
    try:
        stored = json.loads((folder / RECORD).read_bytes())
        return dict(stored["files"]) if stored["version"] <= VERSION else None
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
