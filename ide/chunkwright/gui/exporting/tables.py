"""Writes a table as CSV, TSV or LaTeX, whichever the file's name says."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain
from pathlib import Path
from typing import TextIO

from chunkwright.formats.reports import csv as csv_report
from chunkwright.formats.reports import latex
from chunkwright.model.errors import input_error
from chunkwright.model.saving import replacing

FILE_TYPES = ("Spreadsheet table (*.csv)", "Tab-separated text (*.tsv)", "LaTeX table (*.tex)")
Value = str | int | Decimal
WIDEST_COLUMN, PAGE_LETTERS, SAMPLE = 24, 125, 200
"""A column with more letters than that wraps, and such columns share what the others leave of a line."""

_HEADER = rf"""% Compile with xelatex or lualatex. A paper into which you copy the table needs booktabs and longtable.
\documentclass{{article}}
\usepackage[a4paper,landscape,margin=15mm]{{geometry}}
{latex.FONTS}\usepackage{{array,booktabs,longtable}}
\begin{{document}}
\small
"""


def write_table(titles: Sequence[str], rows: Iterable[Sequence[Value]], path: Path) -> None:
    """Raises `OSError` or `InputError`. A byte order mark tells spreadsheets that a file is UTF-8."""
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".tsv", ".txt", ".tex"):
        raise input_error("a table's name must end in .csv, .tsv or .tex", str(path))
    with replacing(path) as stream:
        out = io.TextIOWrapper(stream, "utf-8" if suffix == ".tex" else "utf-8-sig", "replace", newline="")
        try:
            if suffix == ".tex":
                _write_latex(titles, rows, out)
            else:
                table = csv.writer(out, "excel-tab" if suffix == ".tsv" else "excel", quoting=csv.QUOTE_NONNUMERIC)
                for row in chain([titles], rows):
                    table.writerow([csv_report.as_text(it) if isinstance(it, str) else it for it in row])
        finally:
            out.detach()


def _write_latex(titles: Sequence[str], rows: Iterable[Sequence[Value]], out: TextIO) -> None:
    def line(row: Sequence[Value]) -> str:  # The braces keep a leading [ or * from the line end before it.
        return "{}" + " & ".join(latex.as_text(it) if isinstance(it, str) else f"${it}$" for it in row) + " \\\\\n"

    listed = list(rows)
    out.write(_HEADER + rf"\begin{{longtable}}{{{_column_types(titles, listed[:SAMPLE])}}}" + "\n\\toprule\n")
    out.write(line(titles) + "\\midrule\n\\endhead\n")
    out.writelines(map(line, listed))
    out.write("\\bottomrule\n\\end{longtable}\n\\end{document}\n")


def _column_types(titles: Sequence[str], rows: Sequence[Sequence[Value]]) -> str:
    columns = list(zip(titles, *rows, strict=True))
    letters = [max(len(str(it)) for it in column) for column in columns]
    wide = sum(count for count in letters if count > WIDEST_COLUMN)
    left = max(PAGE_LETTERS - sum(count + 3 for count in letters) + wide, WIDEST_COLUMN) / PAGE_LETTERS
    return "".join(
        rf">{{\raggedright\arraybackslash}}p{{{min(left * count / wide, count / PAGE_LETTERS):.2f}\linewidth}}"
        if count > WIDEST_COLUMN
        else "l"
        if all(isinstance(it, str) for it in column)
        else "r"
        for count, column in zip(letters, columns, strict=True)
    )
