"""Finds the grammars, samples and resources that come with Chunkwright, installed or in a checkout."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent.parent


def shipped(folder: Literal["grammars", "sample_texts", "resources", "docs"]) -> Path:
    installed = _PACKAGE / "data" / folder
    return installed if installed.is_dir() else _PACKAGE.parent.parent / folder


def shipped_grammars() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped("grammars").glob("*.cascade"))}
