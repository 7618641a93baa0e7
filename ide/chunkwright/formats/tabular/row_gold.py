"""The gold annotation in a sentence's rows: chunk tags, and heads with their labels."""

from collections.abc import Sequence
from dataclasses import replace

from chunkwright.formats.core import iob
from chunkwright.formats.core.source import TextSource, quoted
from chunkwright.formats.tabular.columns import RowReader, Rows, column
from chunkwright.model.corpus import GoldKind
from chunkwright.model.sentences import Annotation, Relation


def has_heads(roles: Sequence[str], first_rows: Rows) -> bool:
    """A column called Head may also hold the head's form, which says too little."""
    cells = [cell for cell in column(roles, first_rows, "head") if cell not in "_-"]
    return bool(cells) and all(map(str.isdecimal, cells))


class RowGold:
    """Is given the rows of one sentence after another. `kind` is None if the columns hold no gold."""

    def __init__(self, source: TextSource, roles: Sequence[str], first_rows: Rows) -> None:
        self._source, self._rows = source, RowReader(roles)
        self._tags = iob.ChunkTags(column(roles, first_rows, "chunk"))
        self._has_heads = has_heads(roles, first_rows)
        self.kind: GoldKind | None = "chunks" if "chunk" in roles else "dependencies" if self._has_heads else None
        self._chunks: list[str] = []
        self._arcs: list[tuple[str, str, str, int]] = []

    def add(self, cells: Sequence[str], line: int) -> None:
        cell = self._rows.cell
        if self.kind == "chunks":
            self._chunks.append(self._tags[cell(cells, "chunk")])
        if self._has_heads:
            name = cell(cells, "id") or str(len(self._arcs) + 1)
            self._arcs.append((name, cell(cells, "head"), cell(cells, "deprel"), line))

    def take(self) -> Annotation | None:
        if not self.kind:
            return None
        places, relations = {name: at for at, (name, *_) in enumerate(self._arcs)}, []
        for at, (name, head, label, line) in enumerate(self._arcs):
            if head in places and head != name:
                relations.append(Relation("dep" if label in "_" else label, (at, places[head])))
            elif head not in (name, "0", "_", "-", "") and self._source.options.gold:
                self._source.warn(f"the head {quoted(head)} is not a word of this sentence, and is left out", line)
        gold = replace(iob.chunks(self._chunks), relations=tuple(relations))
        self._chunks, self._arcs = [], []
        return gold
