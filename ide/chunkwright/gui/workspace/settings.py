"""What the window remembers between runs."""

import json
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

from chunkwright.model.saving import save

T = TypeVar("T")
VERSION = 1


def user_folder(kind: str) -> Path:
    """Where the user's `config`, `data` or `state` is kept. It may not exist, and may be read-only."""
    return Path(getattr(platformdirs, f"user_{kind}_dir")("chunkwright", appauthor=False))


class Settings:
    """JSON values by name. Settings of a newer version are left untouched, and `problem` says so."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or user_folder("config") / "settings.json"
        self.problem = ""
        self._values: dict[str, Any] = {}
        try:
            stored = json.loads(self.path.read_bytes())
            if stored["version"] > VERSION:
                self.problem = f"{self.path} is from a newer Chunkwright, so settings are neither read nor saved."
            else:
                self._values = dict(stored["settings"])
        except (OSError, ValueError, KeyError, TypeError):
            pass

    def get(self, name: str, default: T) -> T:
        """The stored value, if it is of the default's type."""
        value = self._values.get(name)
        return value if isinstance(value, type(default)) else default

    def set(self, name: str, value: object) -> None:
        self._values[name] = value

    def write(self) -> bool:
        if self.problem:
            return False
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            save(self.path, json.dumps({"version": VERSION, "settings": self._values}, indent=1).encode())
        except OSError:
            return False
        return True
