"""A quick look at how the start of a file reads, for a dialog in which the user sets the options."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from chunkwright.formats.core.source import Broken, ReadOptions, TextSource
from chunkwright.formats.inputs import sources
from chunkwright.formats.reading import DETECT, read_parts
from chunkwright.formats.registry import FORMATS
from chunkwright.formats.tabular import conll, table_layout, treetagger
from chunkwright.formats.tabular.columns import SKIP
from chunkwright.model.corpus import GoldKind
from chunkwright.model.errors import ChunkwrightError, Diagnostic, InputError, Progress
from chunkwright.model.sentences import Sentence


@dataclass(frozen=True)
class Preview:
    """As much as could be found out before any `error`.

    A file of columns has `rows`, and a role for each column: one of `columns.ROLES`, or a feature's name. Joined
    with commas, roles are a value for `ReadOptions.columns`.
    """

    format: str = ""
    encoding: str = ""
    text: str = ""
    header: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    roles: tuple[str, ...] = ()
    sentences: tuple[Sentence, ...] = ()
    gold_kind: GoldKind | None = None
    error: ChunkwrightError | None = None
    warnings: tuple[Diagnostic, ...] = ()


def preview(
    path: str | Path, options: ReadOptions = DETECT, count: int = 50, progress: Progress | None = None
) -> Preview:
    """Up to `count` lines, rows and sentences. Never raises for bad input, and does not read a long file to its end.

    Of a folder, it shows the first file that has sentences.
    """
    found, warnings = Preview(), list[Diagnostic]()
    try:
        for source, format in sources([path], options, progress, warnings.append):
            found = Preview(format, source.encoding, "\n".join(source.sample.split("\n")[:count]))
            if FORMATS[format].takes_columns:
                found = _with_columns(found, source, count)
            if part := next(read_parts(source, format), None):
                found = replace(found, sentences=tuple(islice(part, count)), gold_kind=part.gold_kind)
                break
    except ChunkwrightError as error:
        found = replace(found, error=error)
    return replace(found, warnings=tuple(warnings))


def _with_columns(found: Preview, source: TextSource, count: int) -> Preview:
    layout = table_layout.layout_of(source.sample) if found.format == "table" else None
    reader = treetagger if found.format == "treetagger" else conll
    rows = [row for row in layout.rows if row] if layout else reader.sample_rows(source.sample)
    roles: tuple[str, ...] = ()
    with suppress(Broken, InputError):  # Reading the sentences reports it.
        if layout:
            roles = table_layout.roles_of(layout, source.options.columns)
        else:
            roles = treetagger.column_roles(source) if reader is treetagger else conll.column_roles(source)[0]
    width = max(map(len, rows[:count]), default=0)
    return replace(
        found,
        header=tuple(layout.header if layout else ()),
        rows=tuple((*row, *[""] * (width - len(row))) for row in rows[:count]),
        roles=(*roles, *[SKIP] * width)[:width],
    )
