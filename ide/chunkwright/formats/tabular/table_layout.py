"""Works out from its first lines how a table is laid out: its delimiter, its header and its columns."""

import re
from collections import Counter
from typing import NamedTuple

from chunkwright.formats.core.source import Broken, quoted
from chunkwright.formats.tabular import conll
from chunkwright.formats.tabular.columns import (
    SKIP,
    guessed_roles,
    header_roles,
    holds_chunks,
    named_roles,
    usual_width,
)
from chunkwright.model.cells import split_cells

_TITLE_LINES = 12


class TableLayout(NamedTuple):
    """How a table is laid out. Its words start after `skip` lines, of which the last is the `header`, if any."""

    delimiter: str
    skip: int
    header: list[str]
    rows: list[list[str]]
    """The first rows of words, blank ones included."""


def cells_of(line: str, delimiter: str) -> list[str]:
    """A row's cells, without empty ones at its end."""
    return conll.cells_of(line) if delimiter == " " else split_cells(line, delimiter)


def layout_of(sample: str, spaces_first: bool = False) -> TableLayout:
    """With `spaces_first`, rows such as `1,000 CD` are taken to be parted by their spaces."""
    lines = sample.split("\n")[:2000]
    declared = re.fullmatch(r"sep=(.)", lines[0])
    delimiter = declared[1] if declared and declared[1] in "\t,;|" else _delimiter(lines, spaces_first)
    rows = [cells_of(line, delimiter) for line in lines]
    filled = [at for at, row in enumerate(rows) if row][: 1 if delimiter == " " else _TITLE_LINES]
    header = next((at for at in filled if header_roles(rows[at])), None)
    if header is None and delimiter != " ":
        first = next((at for at in filled if len(rows[at]) > 1 and rows[at][0] != "-DOCSTART-"), None)
        header = first if first is not None and _stands_out(rows[first], rows[first + 1 :]) else None
    skip = int(bool(declared)) if header is None else header + 1
    return TableLayout(delimiter, skip, [] if header is None else rows[header], rows[skip:])


def _delimiter(lines: list[str], spaces_first: bool) -> str:
    """The one that gives most rows the same number of cells."""
    filled = [line for line in lines if line.strip(" \t,;")][:200]

    def merit(delimiter: str) -> float:
        rows = [cells_of(line, delimiter) for line in filled]
        if delimiter != " " and any(map(header_roles, rows[:_TITLE_LINES])):
            return len(rows) + 1
        if delimiter == " ":
            rows = [row for row in rows if row and not row[0][1:].endswith((",", ";"))]
        even = max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
        return even if delimiter != " " or spaces_first else 0.9 * even

    return max("\t ;,", key=merit)


def _stands_out(first: list[str], rows: list[list[str]]) -> bool:
    """Whether a row has a word where all the rows under it have tags in capitals, as a header in any language has."""
    for at, name in enumerate(first[1:], 1):
        cells = [row[at] for row in rows if at < len(row)]
        is_word = name.replace(" ", "").isalpha() and name[1:].islower() and len(name) > 3
        in_capitals = all(cell == cell.upper() for cell in cells) and 2 * sum(map(str.isupper, cells)) > len(cells)
        if is_word and in_capitals and len(cells) > 2 and name.casefold() != first[0].casefold():
            return True
    return False


def has_header(sample: str) -> bool:
    layout = layout_of(sample)
    rows = [row for row in layout.rows if row]
    even = 2 * sum(len(row) == len(layout.header) for row in rows) > len(rows)
    return bool(header_roles(layout.header)) and (even or layout.delimiter == "\t")


def sample_rows(sample: str) -> list[list[str]]:
    return [row for row in layout_of(sample).rows if row]


def is_from_spreadsheet(sample: str, columns: str | None) -> bool:
    """Whether these columns need more than the `conll` reader knows."""
    layout = layout_of(sample, spaces_first=True)
    quoting = layout.delimiter == "\t" and re.search(r'(?m)^""""\t|^"[^"\t\n]+"\t"', sample)
    rows = [row for row in layout.rows if row]
    try:
        roles = named_roles(columns) if columns else guessed_roles([row for row in rows if len(row) == len(rows[0])])
    except Broken:
        roles = ()
    return bool(layout.skip or quoting or layout.delimiter in ",;" or {"sentence", "document"} & set(roles))


def third_holds_lemmas(rows: list[list[str]]) -> bool:
    try:
        return guessed_roles([row for row in rows if len(row) == 3])[:2] == ("form", "tag")
    except Broken:
        return True


def roles_of(layout: TableLayout, columns: str | None) -> tuple[str, ...]:
    rows = [row for row in layout.rows if row and row[0] != "-DOCSTART-"]
    width = usual_width(rows)
    if columns:
        named = named_roles(columns)
        return named + (SKIP,) * (max(width, len(layout.header)) - len(named))
    if not (roles := header_roles(layout.header)):
        if layout.header:
            raise Broken(f"{quoted(', '.join(layout.header))} looks like a header: say what it means with --columns")
        return guessed_roles([row for row in rows if len(row) == width]) or ("form", "tag")
    for at, role in enumerate(roles):
        cells = [row[at] for row in rows if at < len(row)]
        if role in ("tag", "xpos", SKIP) and "chunk" not in roles and any(cells) and holds_chunks(cells):
            roles = (*roles[:at], "chunk", *roles[at + 1 :])
    return roles
