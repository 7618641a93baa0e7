"""The text in a file that may be compressed, or be a workbook.

A small file can unpack to more than memory holds, or than anyone would wait for. Compressed text is therefore unpacked
some way ahead of its reader, and refused as soon as a stretch of it has grown more than real text does.
"""

import io
from collections.abc import Iterator
from importlib import import_module
from itertools import chain
from typing import Any, BinaryIO

from chunkwright.model.archives import MOST_GROWTH, STRETCH, too_much_growth
from chunkwright.model.errors import input_error
from chunkwright.model.input_warnings import Warn, issue_warning

SUFFIXES = (".gz", ".bz2", ".xz")
FLUSHES = (b"\0", b"<STREAMCMD:FLUSH>\n")
"""After these, Apertium and CG-3 wait for an answer before they write more."""

_MODULES = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma", **{b"BZh%d1AY&SY" % level: "bz2" for level in range(1, 10)}}
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old spreadsheet or Word document: save it as .xlsx, CSV or text",
    b"%PDF-": "a PDF document: save it as text",
    b"PK\3\4": "a spreadsheet, a document or an archive: save or unpack it as CSV or text",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard: unpack it",
    b"7z\xbc\xaf": "a 7-Zip archive: unpack it",
    b"Rar!\x1a": "a RAR archive: unpack it",
    **dict.fromkeys(_MODULES, "compressed: unpack it"),
}


def refuse_binary(start: bytes, file: str) -> None:
    """Names a kind of file that is no text, if it starts like one."""
    if start[257:263] in (b"ustar\0", b"ustar "):
        raise input_error("this is a tar archive: unpack it, and name its folder", file, 1)
    for magic, kind in _NOT_TEXT.items():
        if start.startswith(magic):
            raise input_error(f"this is {kind}", file, 1)


def unpacked(stream: BinaryIO, file: str, size: int, warn: Warn = issue_warning) -> Iterator[bytes]:
    """In pieces of about this size. A workbook comes as rows with tabs between their cells."""
    pieces = _pieces(stream, size)
    first = next(pieces, b"")
    pieces = chain([first], pieces)
    module = next((name for magic, name in _MODULES.items() if first.startswith(magic)), None)
    if first.startswith(b"PK\3\4"):
        from chunkwright.model.workbooks import sheet_text

        return _pieces(io.BytesIO(sheet_text(pieces, file, warn)), size)
    return _decompressed(_Packed(pieces), module, file, size) if module else pieces


def _pieces(stream: Any, size: int) -> Iterator[bytes]:
    data = b""
    while more := stream.read1(size - len(data)):
        data += more
        if len(data) == size or data.endswith(FLUSHES):
            yield data
            data = b""
    if data:
        yield data


class _Packed:
    """Pieces as a stream, which counts the bytes that it has given."""

    def __init__(self, pieces: Iterator[bytes]) -> None:
        self._pieces, self._piece, self.given = pieces, io.BytesIO(), 0

    def read(self, size: int) -> bytes:
        data = self._piece.read(size)
        while len(data) < size and (piece := next(self._pieces, b"")):
            self._piece = io.BytesIO(piece)
            data += self._piece.read(size - len(data))
        self.given += len(data)
        return data


def _decompressed(packed: _Packed, module: str, file: str, size: int) -> Iterator[bytes]:
    import lzma
    import zlib

    stream = import_module(module).open(packed)
    while True:
        before = packed.given
        try:
            data = stream.read(STRETCH)
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise input_error(f"this compressed file is damaged or cut short: {error}", file, 1) from None
        if len(data) == STRETCH > MOST_GROWTH * (packed.given - before):
            raise too_much_growth(file)
        if not data:
            return
        yield from (data[at : at + size] for at in range(0, len(data), size))
