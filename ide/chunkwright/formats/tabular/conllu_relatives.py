"""CoNLL-U Plus and CoNLL-2009. Their rows are rewritten as those of CoNLL-U, line for line, and read as such."""

import re
from collections.abc import Callable, Iterator

from chunkwright.formats.core.source import Broken, TextSource
from chunkwright.formats.tabular import conllu
from chunkwright.model.corpus import Corpus

_COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_DECLARED = re.compile(r"\s*#\s*global\.columns\s*=(.*)")


def read_plus(source: TextSource) -> Iterator[Corpus]:
    """Columns that CoNLL-U lacks go into MISC."""
    declared = _DECLARED.match(source.sample)
    names = declared[1].upper().split() if declared else _COLUMNS
    if "FORM" not in names:
        raise source.error("these `global.columns` have no FORM", 1)

    def row(cells: list[str], position: int) -> list[str]:
        if len(cells) != len(names):
            raise Broken(f"this row has {len(cells)} columns, but `global.columns` names {len(names)}")
        given = {"ID": str(position)} | dict(zip(names, cells, strict=True))
        others = [f"{name}={cell}" for name, cell in given.items() if name not in _COLUMNS and cell not in "_*"]
        given["MISC"] = "|".join([each for each in (given.get("MISC", "_"), *others) if each != "_"])
        given.setdefault("UPOS", given.get("XPOS", "_"))
        return [given.get(name, "_") for name in _COLUMNS]

    return _as_conllu(source, row)


def read_2009(source: TextSource) -> Iterator[Corpus]:
    """A predicted column stands in for an empty gold one, except for heads. Semantic roles are left out."""

    def row(cells: list[str], position: int) -> list[str]:
        if len(cells) < 12:
            raise Broken(f"this row has {len(cells)} columns, but CoNLL-2009 has at least 12")
        lemma, tag, feats = (cells[at + 1] if cells[at] == "_" else cells[at] for at in (2, 4, 6))
        return [cells[0], cells[1], lemma, tag, "_", feats, cells[8], cells[10], "_", "_"]

    return _as_conllu(source, row)


def _as_conllu(source: TextSource, row: Callable[[list[str], int], list[str]]) -> Iterator[Corpus]:
    def blocks() -> Iterator[tuple[int, bytes]]:
        position = 0
        for first, block in source.blocks(conllu.after_last_sentence):
            lines = block.decode().split("\n")
            for at, line in enumerate(lines):
                if not (line := line.strip(" \t")) or _DECLARED.match(line):
                    lines[at], position = "", 0
                elif line[0] != "#" or ("\t" in line and line[1] != " "):
                    position += 1
                    with source.at(first + at):
                        cells = row(line.split("\t") if "\t" in line else line.split(), position)
                    lines[at] = "\t".join([cell.strip(" ") or "_" for cell in cells])
            yield first, "\n".join(lines).encode()

    return conllu.read_blocks(source, blocks())
