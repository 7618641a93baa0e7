"""Finds the grammars, samples and resources that come with Chunkwright, installed or in a checkout."""

import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent.parent


def shipped(folder: Literal["grammars", "sample_texts", "resources", "docs"]) -> Path:
    installed = _PACKAGE / "data" / folder
    return installed if installed.is_dir() else _PACKAGE.parent.parent / folder


def is_shipped(file: str | Path) -> bool:
    """Whether this is one of Chunkwright's own grammars, lists or tables."""
    path = Path(os.path.realpath(file))
    return any(path.is_relative_to(shipped(folder)) for folder in ("grammars", "resources"))


def shipped_grammars() -> Mapping[str, Path]:
    return _grammars_in(shipped("grammars"))


@cache
def _grammars_in(folder: Path) -> Mapping[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.cascade"))}
