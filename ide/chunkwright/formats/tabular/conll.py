"""A word a line, in columns: word, tag and perhaps a chunk tag. A blank line ends a sentence."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

import numpy as np

from chunkwright.formats.core import flat, iob
from chunkwright.formats.core.source import Broken, InputSentence, TextSource, quoted
from chunkwright.formats.core.splitting import Splitter
from chunkwright.formats.core.writer import Batch, Writer
from chunkwright.formats.tabular.columns import RowReader, column, guessed_roles, named_roles, share, usual_width
from chunkwright.formats.tabular.row_gold import RowGold, has_heads
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus, document_starts, offsets
from chunkwright.model.errors import InputError
from chunkwright.model.origins import LazyOrigins
from chunkwright.model.sentences import Origin, Presentation, Sentence
from chunkwright.model.words import Ints, Numbering, Word

DOCUMENT_LINE = "-DOCSTART- -X- O\n\n"
BLANK, DOCUMENT, COMMENT = -1, -2, -3
_COMMENT = re.compile(r"# ?(?:[\w.:-]+(?: id)? = |new(?:doc|par)\b)")
_BLANK_LINE = re.compile(rb"(?s:.*)\n[ \t]*\n")


def cells_of(line: str) -> list[str]:
    """Tabs part the cells of a line that has any; else spaces do."""
    line = line.strip(" \t")
    cells = [cell.strip(" ") for cell in line.split("\t")] if "\t" in line else line.split(" ")
    return [cell for cell in cells if cell] if "" in cells else cells


def sample_rows(sample: str) -> list[list[str]]:
    """Without the lines that may be comments, and those whose word is a space."""
    lines = [line for line in sample.split("\n")[:2000] if _kind(line) is None]
    return list(map(cells_of, [line for line in lines if not re.match(r"#(?:$|[^\t]* )| +\t", line)] or lines))


def after_last_blank_line(piece: bytes) -> int:
    found = _BLANK_LINE.match(piece)
    return found.end() if found else 0


def _kind(line: str) -> int | None:
    line = line.strip()
    if line[:1] not in "-#":
        return None
    if not line:
        return BLANK
    if line.startswith(("-DOCSTART-", "# newdoc")):
        return DOCUMENT
    return COMMENT if _COMMENT.match(line) else None


def column_roles(source: TextSource) -> tuple[tuple[str, ...], int]:
    """The roles of the columns, and how many there are."""
    rows = sample_rows(source.sample)
    width = usual_width(rows)
    with source.at(0 if source.options.columns else 1):
        if source.options.columns:
            roles = named_roles(source.options.columns)
            return roles, max(width, len(roles))
        return guessed_roles([row for row in rows if len(row) == width]) or ("form", "tag"), width


class _Lines:
    """Tells rows from the other lines."""

    def __init__(self, source: TextSource) -> None:
        self.roles, self._width = column_roles(source)
        self.first_rows = sample_rows(source.sample)
        self.rows, self.chunk_tags = RowReader(self.roles), iob.ChunkTags(column(self.roles, self.first_rows, "chunk"))
        self._indented = share(source.sample.split("\n"), "  ") > 0.3
        in_prose = {at for row in self.first_rows for at, cell in enumerate(row) if _is_prose(cell)}
        self._in_capitals = set(range(1, self._width)) - in_prose

    def cells(self, line: str) -> list[str] | int:
        """A row's cells, or the kind of any other line. A word that is only a space counts as a comment."""
        if (kind := _kind(line)) is not None:
            return kind
        cells = cells_of(line)
        if line[0] == "#" and "\t" not in line and self._is_comment(cells):
            return COMMENT
        if len(cells) == self._width - 1 and re.match(r" *\t" if self._indented else r" *\t|  ", line):
            return COMMENT
        if len(cells) != self._width and len(cells := cells_of(line.replace("\t", " "))) != self._width:
            raise Broken(
                f"{quoted(line.strip())} has {len(cells_of(line))} columns, where the others have {self._width}"
            )
        return cells

    def _is_comment(self, cells: list[str]) -> bool:
        """`# # B-NP` is a word. A comment has another number of cells, or prose where the rows have tags."""
        if len(cells) != self._width:
            return True
        return cells[0] == "#" and any(_is_prose(cells[at]) for at in self._in_capitals)


def _is_prose(cell: str) -> bool:
    return cell.isalpha() and cell[-1].islower()


def read(source: TextSource) -> Iterator[Corpus]:
    lines = _Lines(source)
    return source.collect(_trees(source, lines)) if has_heads(lines.roles, lines.first_rows) else _parts(source, lines)


def _trees(source: TextSource, lines: _Lines) -> Iterator[InputSentence]:
    gold, words = RowGold(source, lines.roles, lines.first_rows), list[Word]()
    first, starts_document = 0, False
    for number, line in chain(source.lines(), [(0, "")]):
        with source.at(number):
            if isinstance(cells := lines.cells(line), list):
                first = first if words else number
                words.append(lines.rows.word(cells))
                gold.add(cells, number)
        if cells in (BLANK, DOCUMENT) and words:
            yield InputSentence(words, first, Origin(None, starts_document, gold.take()), gold.kind)
            words, starts_document = [], False
        starts_document = starts_document or cells == DOCUMENT


def _parts(source: TextSource, layout: _Lines) -> Iterator[Corpus]:
    roles, rows, tags = layout.roles, layout.rows, Numbering[str]()

    def code(data: bytes) -> int:
        """The word's number, with that of its chunk tag in the upper half."""
        if isinstance(cells := layout.cells(data.decode()), int):
            return cells
        return source.lexicon.add(rows.word(cells)) | tags[layout.chunk_tags[rows.cell(cells, "chunk")]] << 32

    def blame(first: int, lines: list[bytes], index: int, fault: Broken) -> InputError:
        return source.error(fault, first + index)

    splitter, pending = Splitter(source, code, True), False
    for first, block in source.blocks(after_last_blank_line):
        codes = splitter.codes(block + b"\n", partial(blame, first))
        lines = np.flatnonzero(codes != COMMENT).astype(np.int32)
        codes = codes[lines]
        is_word = codes >= 0
        starts, ends = np.flatnonzero(np.diff(is_word, prepend=False)).astype(np.int32).reshape(-1, 2).T
        documents = {0} if pending else set()
        documents.update(np.searchsorted(starts, np.flatnonzero(codes == DOCUMENT)).tolist())
        pending = len(starts) in documents
        codes, bounds = codes[is_word], offsets(ends - starts)
        chunks = (codes >> 32).astype(np.int32) if "chunk" in roles else None
        origins = _ConllOrigins(bounds, chunks, tags.seen, documents - {len(starts)})
        ids = (codes & 0xFFFFFFFF).astype(np.int32)
        yield Corpus(
            source.lexicon, ids, bounds, first + lines[starts], origins, gold_kind=None if chunks is None else "chunks"
        )


class _ConllOrigins(LazyOrigins):
    def __init__(self, bounds: Ints, chunks: Ints | None, tags: Sequence[str], documents: set[int]) -> None:
        super().__init__(len(bounds) - 1)
        self._bounds, self._chunks, self._tags, self._documents = bounds, chunks, tags, documents

    def make(self, index: int) -> Origin | None:
        if self._chunks is None:
            return Origin(starts_document=True) if index in self._documents else None
        numbers = self._chunks[self._bounds[index] : self._bounds[index + 1]].tolist()
        return Origin(None, index in self._documents, iob.chunks(map(self._tags.__getitem__, numbers)))

    def document_starts(self) -> list[int]:
        return sorted(self._documents)


def _cell(text: str) -> str:
    return text if text.isalnum() else re.sub(r"\s", "_", text) or "_"


def _marks_document(origin: Origin | None) -> bool:
    """A treebank's `newdoc` comments are left out with its other comments."""
    return origin is not None and origin.starts_document and origin.format != "conllu"


class ConllWriter(Writer):
    def __init__(self) -> None:
        self._pieces: flat.Pieces | None = None

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        rows = zip(sentence.tokens, iob.chunk_tags(sentence), strict=True)
        text = "".join([f"{_cell(form)} {_cell(readings[0].tag)} {_cell(chunk)}\n" for (form, readings), chunk in rows])
        return DOCUMENT_LINE * _marks_document(sentence.origin) + text + "\n"

    def batch(self, batch: Batch) -> str:
        if not flat.is_flat(batch):
            return super().batch(batch)
        corpus = batch.corpus
        if not self._pieces or self._pieces.lexicon is not corpus.lexicon:
            self._pieces = flat.Pieces(corpus.lexicon, _cell)
        pieces = self._pieces
        parts = np.column_stack((pieces.forms(corpus), self._first_tags(batch, pieces), _chunk_column(batch, pieces)))
        for index in document_starts(corpus) if corpus.format != "conllu" else ():
            if _marks_document(corpus.origins[index]):
                form = corpus.lexicon.words[corpus.ids_of(index)[0]].form
                parts[corpus.bounds[index], 0] = pieces.number[DOCUMENT_LINE + _cell(form)]
        return pieces.join(parts.ravel())

    def _first_tags(self, analysis: Analysis, pieces: flat.Pieces) -> Ints:
        numbers, tags = analysis.tags()
        return pieces.each(numbers, lambda number: f" {_cell(tags[number][0])} ")


def _chunk_column(analysis: Analysis, pieces: flat.Pieces) -> Ints:
    """Each word's chunk tag with the line breaks after it."""

    def text(code: int) -> str:
        label, begins, last = code // 4 - 1, code & 2, code & 1
        return ("O" if label < 0 else f"{'B' if begins else 'I'}-{_cell(table.names[label])}") + "\n" * (1 + last)

    table = analysis.phrase_table(outermost=True)
    steps = np.zeros(len(analysis.corpus.word_ids) + 1, np.int32)
    steps[table.start] = 4 * (table.label + 1)
    steps[table.end] -= 4 * (table.label + 1)
    codes = np.cumsum(steps[:-1], dtype=np.int32)
    codes[table.start] += 2
    codes[analysis.corpus.bounds[1:] - 1] += 1
    return pieces.each(codes, text)
