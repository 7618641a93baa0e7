"""The way in for other tools' grammars: tells which kind a file is, and translates it."""

import re
from contextlib import suppress
from io import BytesIO
from pathlib import Path

from chunkwright.language import cg3_import, nltk_import
from chunkwright.language.nltk_import import Translation
from chunkwright.model.errors import input_error
from chunkwright.model.text import read_text_file

CG3_SUFFIXES = (".rlx", ".cg3", ".cg", ".dis")
_CG3 = re.compile(
    r"(?m)^\s*(?:(?:SOFT-)?DELIMITERS\s*=|(?:LIST|SET)\s+\S+\s*=|SECTION\b(?!\s*:)|(?:SELECT|REMOVE)\s+\(?\w.*;)"
)


def import_file(path: str | Path, loop: int | None = None, pick: str | None = None) -> Translation:
    with suppress(OSError), Path(path).open("rb") if Path(path).is_file() else BytesIO() as stream:
        if stream.read(4) == b"CG3B":
            raise input_error("this is a compiled grammar: import its source, which ends in .rlx or .cg3", str(path))
    return import_text(read_text_file(path).text, str(path), loop, pick)


def import_text(text: str, file: str, loop: int | None = None, pick: str | None = None) -> Translation:
    suffix = Path(file).suffix.lower()
    if suffix not in CG3_SUFFIXES and (suffix in (".py", ".pyw") or not _CG3.search(text)):
        return nltk_import.translate(text, file, loop, pick)
    if loop or pick:
        raise input_error("--loop and --pick are for NLTK's grammars, and this is a Constraint Grammar", file)
    translated, warnings = cg3_import.translate(text, file)
    return Translation(translated, tuple(warnings))
