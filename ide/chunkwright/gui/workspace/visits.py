"""Which text was open with which grammar, and how it was read."""

from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple

from chunkwright.formats import ReadOptions
from chunkwright.formats.analysers import COMMAND, STORED
from chunkwright.gui.workspace.documents import key_of
from chunkwright.gui.workspace.settings import Settings
from chunkwright.gui.workspace.state import Workspace
from chunkwright.language.files import is_file

KEPT = 10
_STORED = [it.name for it in fields(ReadOptions) if it.name != "stream"]


class Visit(NamedTuple):
    grammar: str
    text: str = ""
    reading: ReadOptions = ReadOptions()
    sentence: int = 0

    @classmethod
    def of(cls, workspace: Workspace) -> "Visit":
        corpus, place = workspace.corpus, workspace.place
        if corpus is None or not is_file(Path(corpus.file)):
            return cls(workspace.main)
        sentence = place.index if place and place.corpus is corpus else 0
        return cls(workspace.main, str(Path(corpus.file).resolve()), workspace.reading or ReadOptions(), sentence)

    @classmethod
    def from_json(cls, stored: Any) -> "Visit | None":
        match stored:
            case {"grammar": str(grammar), "text": str(text), "reading": dict(reading), "sentence": int(sentence)}:
                known = {name: reading[name] for name in _STORED if name in reading}
                if str(known.get("tagger")).startswith(COMMAND):
                    known["tagger"] = STORED + known["tagger"].removeprefix(COMMAND)
                if all(isinstance(value, str | bool | None) for value in known.values()):
                    return cls(grammar, text, ReadOptions(**known), max(sentence, 0))
        return None

    def as_json(self) -> dict[str, Any]:
        return {**self._asdict(), "reading": {name: getattr(self.reading, name) for name in _STORED}}


def reading_of(workspace: Workspace, file: str | Path) -> ReadOptions:
    """How to read a file: if it is the open text, as that was read."""
    visit = Visit.of(workspace)
    return visit.reading if visit.text == key_of(file) else ReadOptions()


def recent(settings: Settings, kind: str = "grammar") -> list[Visit]:
    """The latest visit to each `grammar`, or to each `text`, latest first."""
    return list(filter(None, map(Visit.from_json, settings.get(f"recent {kind}s", list[Any]()))))


def remember(settings: Settings, visit: Visit) -> None:
    for kind in ("grammar", "text"):
        if is_file(Path(file := getattr(visit, kind))):
            visits = [visit, *(it for it in recent(settings, kind) if getattr(it, kind) != file)]
            settings.set(f"recent {kind}s", [it.as_json() for it in visits[:KEPT]])
