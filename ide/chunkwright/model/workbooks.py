"""The first sheet of an `.xlsx` workbook, as text with a line for each row."""

import codecs
import datetime
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from itertools import islice
from typing import Any

import openpyxl
from defusedxml import DefusedXmlException, ElementTree

from chunkwright.model.archives import MOST_GROWTH, STRETCH, too_much_growth
from chunkwright.model.errors import ChunkwrightError, Diagnostic, Span, input_error
from chunkwright.model.input_warnings import Warn

MOST_BYTES, MOST_ROWS, MOST_COLUMNS = 500_000_000, 1 << 20, 100


def sheet_text(pieces: Iterable[bytes], file: str, warn: Warn) -> bytes:
    data = io.BytesIO()
    for piece in pieces:
        if data.write(piece) and data.tell() > MOST_BYTES:
            raise input_error(f"a workbook may have at most {MOST_BYTES // 1_000_000} MB: save it as CSV", file, 1)
    most = max(STRETCH, MOST_GROWTH * data.tell())
    try:
        _check(zipfile.ZipFile(data), file, most)
        text = bytearray(codecs.BOM_UTF8)
        for line in _lines(data, file, warn):
            text += line.encode(errors="replace")
            if len(text) > min(most, MOST_BYTES):  # Many cells can share one long text.
                raise too_much_growth(file)
    except (ChunkwrightError, MemoryError):
        raise
    except DefusedXmlException:
        raise input_error("a workbook that declares a document type or entities is not read", file, 1) from None
    except Exception as error:  # openpyxl passes on whatever a damaged part makes Python raise.
        raise input_error(f"this spreadsheet or archive is damaged: {str(error)[:200]}", file, 1) from None
    return bytes(text)


def _check(archive: zipfile.ZipFile, file: str, most: int) -> None:
    names = archive.namelist()
    if not any(name.startswith("xl/") for name in names):
        kind = "a Word document: save it as text" if "word/document.xml" in names else "a zip archive: unpack it"
        kind = "an OpenDocument file: save it as .xlsx, CSV or text" if "content.xml" in names else kind
        raise input_error(f"this is {kind}", file, 1)
    size = sum(part.file_size for part in archive.infolist())
    if size > most:
        raise too_much_growth(file)
    if size > MOST_BYTES:
        raise input_error(f"a workbook may unpack to at most {MOST_BYTES // 1_000_000} MB: save it as CSV", file, 1)
    for name in names:
        with archive.open(name) as part, suppress(ElementTree.ParseError):  # A part need not be XML.
            next(ElementTree.iterparse(part, ("start",), forbid_dtd=True), None)


def _lines(data: io.BytesIO, file: str, warn: Warn) -> Iterator[str]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # It tells of styles that it cannot keep.
        book = openpyxl.load_workbook(data, read_only=True, data_only=True, keep_links=False)
    told = False
    with closing(book):
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible" and _is_filled(sheet)]
        if len(sheets) > 1:
            cause = f"of {len(sheets)} sheets, only the first is read: {sheets[0].title}"
            warn(Diagnostic(Span(file), cause, "warning"))
        for number, row in enumerate(_rows(sheets[0]) if sheets else (), 1):
            if number > MOST_ROWS:
                raise input_error(f"a sheet may have at most {MOST_ROWS:,} rows", file, number)
            if row.count(None) == len(row):
                yield "\n"
                continue
            if any(isinstance(cell, datetime.date) for cell in row) and not told:
                cause = "this row has a date, which the spreadsheet may have made of a word such as 1/2"
                warn(Diagnostic(Span(file, number), cause, "warning"))
                told = True
            yield "\t".join(["" if cell is None else _cell(cell) for cell in row]).rstrip("\t") + "\n"


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Some programs state a wrong size.
    yield from sheet.iter_rows(max_col=MOST_COLUMNS, values_only=True)


def _is_filled(sheet: Any) -> bool:
    return any(row.count(None) < len(row) for row in islice(_rows(sheet), 1000))


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    text = str(value).removesuffix(" 00:00:00") if isinstance(value, datetime.date) else str(value)
    text = text.removesuffix(".0") if isinstance(value, float) else text
    text = text.translate({9: " ", 10: " ", 13: " "})
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
