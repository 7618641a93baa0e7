"""A word a row, as a spreadsheet saves it: with tabs, commas or semicolons, perhaps a header and a title above it."""

import re
from collections.abc import Iterator

from chunkwright.formats.core.source import Broken, InputSentence, TextSource
from chunkwright.formats.tabular.columns import RowReader
from chunkwright.formats.tabular.row_gold import RowGold
from chunkwright.formats.tabular.table_layout import TableLayout, cells_of, layout_of, roles_of
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Origin
from chunkwright.model.words import Word

_FULL_STOPS = (".", "!", "?", "…")


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(_sentences(source))


def _sentences(source: TextSource) -> Iterator[InputSentence]:
    layout = layout_of(source.sample)
    with source.at(0 if source.options.columns else layout.skip or 1):
        roles = roles_of(layout, source.options.columns)
    sentence = _TableSentence(roles, RowGold(source, roles, layout.rows), _ends_at_full_stops(layout, roles))
    for number, line in source.lines():
        cells = cells_of(line, layout.delimiter)
        if number <= layout.skip or (cells and cells == layout.header):
            continue
        with source.at(number):
            done = sentence.take(cells, number)
        if done:
            yield done
    if done := sentence.take([], 0):
        yield done


def _ends_at_full_stops(layout: TableLayout, roles: tuple[str, ...]) -> bool:
    """Only where nothing else shows the ends of sentences."""
    filled = [at for at, row in enumerate(layout.rows) if row]
    return "sentence" not in roles and (not filled or filled[-1] - filled[0] == len(filled) - 1)


class _TableSentence:
    """Gathers rows, and hands over each sentence when the next one starts."""

    def __init__(self, roles: tuple[str, ...], gold: RowGold, at_full_stops: bool) -> None:
        self._roles, self._rows, self._at_full_stops = roles, RowReader(roles), at_full_stops
        self._words: list[Word] = []
        self._gold = gold
        self._position = ""
        self._line, self._name, self._document, self._starts_document = 0, "", "", False

    def take(self, cells: list[str], line: int) -> InputSentence | None:
        if not cells or cells[0] == "-DOCSTART-":
            done = None if not cells and "sentence" in self._roles and line else self._finish()
            self._starts_document = self._starts_document or bool(cells)
            return done
        if len(cells) < len(self._roles) and re.fullmatch(r'"[^"]+', cells[-1]):
            raise Broken("a quoted cell runs over the end of the line: a word cannot hold a line break")
        if len(cells) > len(self._roles):
            raise Broken(f"this row has {len(cells)} cells, but the table has {len(self._roles)} columns")
        cells = cells + [""] * (len(self._roles) - len(cells))
        name, document, position = (self._rows.cell(cells, role) for role in ("sentence", "document", "id"))
        new_document = document not in ("", self._document)
        restarts = position in ("0", "1") and (len(self._words) > int(position) or position == self._position)
        self._position = position
        after_stop = self._at_full_stops and self._words and self._words[-1].form in _FULL_STOPS
        done = self._finish() if new_document or restarts or after_stop or name not in ("", self._name) else None
        self._name, self._document = name or self._name, document or self._document
        self._starts_document = self._starts_document or new_document
        self._line = self._line if self._words else line
        self._words.append(self._rows.word(cells))
        self._gold.add(cells, line)
        return done

    def _finish(self) -> InputSentence | None:
        if not self._words:
            return None
        origin = Origin(self._name or None, self._starts_document, self._gold.take())
        done = InputSentence(self._words, self._line, origin, self._gold.kind)
        self._words, self._starts_document = [], False
        return done
