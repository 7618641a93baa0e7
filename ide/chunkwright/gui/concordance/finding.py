"""From what the user asks for to the rows of the table, and from those to a file. All this runs in jobs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from chunkwright.evaluation.variants import matches_of, sentences_of
from chunkwright.gui.concordance.hits import COUNT_COLUMNS, LINE_COLUMNS, HitCounts, Lines, SearchedText, counts_of
from chunkwright.gui.concordance.queries import read_pattern
from chunkwright.gui.exporting.tables import write_table
from chunkwright.gui.workspace.state import Parsed
from chunkwright.model.errors import Progress


@dataclass(frozen=True)
class Query:
    """The matches of a `rule`, or else of a `pattern` just before a level or after the last."""

    pattern: str = ""
    before_level: str | None = None
    rule: str = ""


@dataclass(frozen=True)
class Arrangement:
    """`counted` names a layer of the text. `only` keeps the lines that are, in a layer, like one stretch of it."""

    counted: str = ""
    column: int = 0
    descending: bool = False
    only: tuple[str, int, int] | None = None


@dataclass(frozen=True, eq=False)
class SearchResult:
    query: Query
    parsed: Parsed
    lines: Lines
    sentences: int
    warning: str


def find(
    query: Query, parsed: Parsed, main: str, texts: Mapping[str, str], last: SearchResult | None, progress: Progress
) -> SearchResult:
    from chunkwright.engine import search

    if query.rule:
        matches, warning = matches_of(parsed.analysis, query.rule), ""
    else:
        pattern, warning = read_pattern(query.pattern, main, texts, parsed.inventory)
        known = any(level.name == query.before_level for level in parsed.engine.cascade.levels)
        matches = search(parsed.engine, parsed.corpus, pattern, query.before_level if known else None, progress)
    text = last.lines.text if last and last.parsed is parsed else SearchedText(parsed.analysis)
    lines = Lines(parsed.corpus, text, matches.start, matches.end, sentences_of(parsed.corpus, matches.start))
    return SearchResult(query, parsed, lines, int(np.count_nonzero(np.bincount(lines.sentence))), warning)


def arranged(lines: Lines, how: Arrangement) -> Lines | HitCounts:
    if how.counted:
        return counts_of(lines, how.counted, how.column, how.descending)
    return (lines.like(*how.only) if how.only else lines).sorted(how.column, how.descending)


def write_hits(hits: Lines | HitCounts, path: Path, progress: Progress) -> None:
    def rows() -> Iterator[list[str | int]]:
        for row in range(len(hits)):
            if row % 1000 == 0:
                progress(row / len(hits))
            number, *texts = hits.cells(row)
            yield [int(number), *texts]

    write_table(COUNT_COLUMNS if isinstance(hits, HitCounts) else LINE_COLUMNS, rows(), path)
