"""From what the user asks for to the rows of the table, and from those to a file. All this runs in jobs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from chunkwright.evaluation.variants import effective_in, sentences_of
from chunkwright.gui.concordance.hits import HitCounts, Lines, SearchedText, counts_of
from chunkwright.gui.concordance.queries import read_pattern
from chunkwright.gui.concordance.relations import RelationQuery, choices, find_relations
from chunkwright.gui.exporting.tables import write_table
from chunkwright.gui.workspace.state import Parsed
from chunkwright.model.analysis import Matches
from chunkwright.model.errors import Progress


@dataclass(frozen=True)
class Query:
    """Some `relations`, the matches of a `rule`, or those of a `pattern` just before a level or after the last."""

    pattern: str = ""
    before_level: str | None = None
    rule: str = ""
    relations: RelationQuery | None = None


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
    labels: tuple[list[str], list[str]] | None = None
    """What a search for relations can choose from."""


def find(
    query: Query, parsed: Parsed, main: str, texts: Mapping[str, str], last: SearchResult | None, progress: Progress
) -> SearchResult:
    from chunkwright.engine import search

    if last and last.parsed is not parsed:
        last = None
    treebank = parsed.corpus if parsed.corpus.gold_kind == "dependencies" else None
    text, warning, arcs, labels = last.lines.text if last else SearchedText(parsed.analysis, treebank), "", None, None
    if query.relations:
        dependents, arcs = find_relations(query.relations, parsed.corpus, parsed.analysis, text)
        matches, labels = (
            Matches(dependents, dependents + 1),
            (last and last.labels) or choices(parsed.corpus, parsed.analysis),
        )
    elif query.rule:
        matches = effective_in(parsed.analysis, query.rule)
    else:
        pattern, warning = read_pattern(query.pattern, main, texts, parsed.inventory)
        known = any(level.name == query.before_level for level in parsed.engine.cascade.levels)
        matches = search(parsed.engine, parsed.corpus, pattern, query.before_level if known else None, progress)
    lines = Lines(parsed.corpus, text, *matches, sentences_of(parsed.corpus, matches.start), arcs)
    return SearchResult(query, parsed, lines, int(np.count_nonzero(np.bincount(lines.sentence))), warning, labels)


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

    write_table(hits.columns, rows(), path)
