"""Tells an input's format from its extension, else from its first lines."""

import re
from pathlib import Path

from chunkwright.formats.core.source import TextSource
from chunkwright.formats.detectors import Sample
from chunkwright.formats.foreign import foreign_format, foreign_mark_up
from chunkwright.formats.registry import FORMATS
from chunkwright.model.unpacking import SUFFIXES

OWN_HEADER = re.compile(r"chunkwright\s+(\w+)\s+([0-9]{1,9})\s*(#.*)?")
"""The first line of a suite or a gold document, with its kind and version."""
_SNIFFED_BYTES = 8192
NOT_A_TEXT = {
    "suite": "this is a suite, not a text: run it with `chunkwright test`",
    "gold": "this is a gold document, which can be read as a text only by its file's name",
}


def kind_of(path: str | Path) -> str | None:
    """`suite` or `gold` if the file's header or else its extension says so."""
    path, start = Path(path), ""
    if path.is_file():
        with path.open("rb") as stream:
            start = stream.read(_SNIFFED_BYTES).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    return _declared_kind(start) or ("suite" if path.suffix == ".suite" else None)


def _declared_kind(start: str) -> str | None:
    lines = (line.strip() for line in re.split(r"[\r\n]", start[:_SNIFFED_BYTES]))
    found = OWN_HEADER.fullmatch(next((line for line in lines if line and not line.startswith("#")), ""))
    return found[1] if found and found[1] in NOT_A_TEXT else None


def extension_of(file: str | Path) -> str:
    """That of the text, if the file is compressed."""
    path = Path(str(file).lower())
    return Path(path.stem).suffix if path.suffix in SUFFIXES else path.suffix


def detect_format(source: TextSource) -> str:
    options = source.options
    if options.format:
        return options.format
    if kind := _declared_kind(source.sample):
        raise source.error(NOT_A_TEXT[kind], 0)
    formats = [format for format in FORMATS.values() if format.reader and (format.takes_columns or not options.columns)]
    named = [format for format in formats if extension_of(source.file) in format.extensions.split()]
    *tried, last = named or formats
    sample = Sample(source.sample, options.columns, in_columns=last.takes_columns)
    name = next((format for format in tried if format.detector and format.detector(sample)), last).name
    foreign = None if options.columns else foreign_format(source.sample)
    if foreign := foreign or (foreign_mark_up(source.sample) if _may_be_mark_up(name, source.sample) else None):
        advice = "export it as CoNLL-U or plain text, or take it as it is with --from text"
        raise source.error(f"this is {foreign}, which Chunkwright does not read: {advice}", 1)
    return name


def _may_be_mark_up(format: str, start: str) -> bool:
    """Closing tags look like `word/TAG`, and indented lines like columns."""
    return format in ("text", "tagged", "penn", "brackets", "conll", "table") and not re.match(r"\s*<\S*>[/\t]", start)
