"""The formats by name. A format's module is imported when it is first used."""

import importlib
from types import ModuleType

from chunkwright.model.errors import input_error

_BOTH = ("brackets", "tagged-brackets", "tagged", "conll", "conllu", "jsonl", "cg3", "apertium", "peas")
READABLE = (*_BOTH, "penn", "table", "treetagger", "plus", "text")
WRITABLE = (*_BOTH, "muc", "html", "csv", "latex", "templates")


def format_module(name: str, known: tuple[str, ...]) -> ModuleType:
    if name not in known:
        verb = "read" if known is READABLE else "write"
        raise input_error(f"cannot {verb} the format {name!r}: choose from {', '.join(known)}")
    return importlib.import_module(f"chunkwright.formats.{name.replace('-', '_')}")
