"""Tells an input's format from its extension, else from its first lines."""

import re
from collections import Counter
from pathlib import Path

from chunkwright.formats import conll, notation, table_shapes
from chunkwright.formats.bracket_parser import has_brackets, is_tagged
from chunkwright.formats.columns import holds_chunks, share
from chunkwright.formats.source import Source
from chunkwright.formats.treetagger import MARK_UP

_EXTENSIONS = {
    "conllu": "conllu",
    "jsonl": "jsonl ndjson",
    "cg3": "cg cg3 vislcg vislcg3",
    "apertium": "apertium",
    "treetagger": "tt vrt",
    "brackets": "brackets",
    "tagged": "tagged",
    "plus": "plus",
    "peas": "peas",
    "table": "csv",
    "columns": "conll iob iob2 bio tsv tab",
}
_BY_EXTENSION = {f".{extension}": name for name, listed in _EXTENSIONS.items() for extension in listed.split()}
_COMMON_TAG = re.compile(
    r"N|V|NNP?S?|VB[DGNPZ]?|JJ[RS]?|RB|DT|IN|PRP\$?|C[CD]|NOUN|VERB|AD[JPV]|DET|PRON|PROPN|PUNCT|AUX|NUM|[CS]CONJ"
)

OWN_HEADER = re.compile(r"chunkwright\s+(\w+)\s+([0-9]{1,9})\s*(#.*)?")
"""The first line of a suite or a gold document, with its kind and version."""
_SNIFFED_BYTES = 8192
NOT_A_TEXT = {
    "suite": "this is a suite, not a text: run it with `chunkwright test`",
    "gold": "this is a gold document, which can be read as a text only by its file's name",
}


def kind_of(path: str | Path) -> str | None:
    """`suite` or `gold` if the file's header or else its extension says so."""
    path, start = Path(path), ""
    if path.is_file():
        with path.open("rb") as stream:
            start = stream.read(_SNIFFED_BYTES).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    return _declared_kind(start) or ("suite" if path.suffix == ".suite" else None)


def _declared_kind(start: str) -> str | None:
    lines = (line.strip() for line in re.split(r"[\r\n]", start[:_SNIFFED_BYTES]))
    found = OWN_HEADER.fullmatch(next((line for line in lines if line and not line.startswith("#")), ""))
    return found[1] if found and found[1] in NOT_A_TEXT else None


def detect_format(source: Source) -> str:
    if source.options.format:
        return source.options.format
    if kind := _declared_kind(source.sample):
        raise source.error(NOT_A_TEXT[kind], 0)
    named = _BY_EXTENSION.get(Path(source.file).suffix.lower())
    lines = [line for line in source.sample.split("\n") if line.strip()][:100]
    if named == "columns" or source.options.columns:
        return _kind_of_columns(source, lines, named)
    return named or _by_content(source, lines)


def _by_content(source: Source, lines: list[str]) -> str:
    if not lines:
        return "tagged"
    start = source.sample.lstrip()
    if re.match(r'(?:\[\s*)?\{\s*"[^"\n]*"\s*:', start):
        return "jsonl"
    if re.match(r"<\?xml\s|<!--|<!DOCTYPE|<DOCUMENT\b|<E\b", start) and not share(lines, r"[^<\s]\S*\t"):
        return "peas"
    if share(lines, r'"<.+>"(?!/)') and share(lines, r'"<.+>"|;?\s+"') > 0.5:
        return "cg3"
    if _is_conllu(lines):
        return "conllu"
    uncommented = [line for line in lines if not re.match(r"# |=+\s*$|\*x\*", line)] or lines
    tokens = [token for line in uncommented for token in notation.tokens(line[:5000])]
    if share(tokens, lambda token: re.search(r"\^.*[>/].*\$|>\$", token[:500])) > 0.3:
        return "apertium"
    words = [token for token in tokens if token not in "[]"]
    tagged = _have_tags(words)
    if share(lines, has_brackets) > (0 if tagged else 0.1) or share(lines, r"(?:.* )?\[[A-Z]+ [^\]]+\]") >= 0.5:
        return "brackets"
    if tagged and share(lines, "# (?:sent_id =|newdoc)"):
        return "brackets"
    if tagged:
        return "penn" if share(lines, r"(?:.*\s)?\[(?:\s|\w[^\s\]]*/.*\])|={5,}\s*$") else "tagged"
    if share(tokens, r".+\+\.?[A-Z]") >= 0.5 or share(tokens, r".+\+[^\W\d]") >= 0.9:
        return "plus"
    return _kind_of_columns(source, lines, None) if _has_columns(source, lines) else "text"


def _have_tags(words: list[str]) -> bool:
    """Some words may lack a tag by mistake. Where all have a slash, a tag may even start with a digit."""
    if share(words, is_tagged) >= 0.5 or share(words, r".+/[A-Z][A-Z$]+(?:$|[\[|])") >= 0.25:
        return True
    slashed = share(words, lambda word: "/" in word[1:-1] and "://" not in word)
    return slashed == 1 or share(words, lambda word: _COMMON_TAG.fullmatch(word.partition("/")[2])) >= 0.1


def _is_conllu(lines: list[str]) -> bool:
    rows = [line.strip() for line in lines if not line.lstrip().startswith("#")]
    numbered = share(rows, r"\d+(?:[-.]\d+)?\s")
    whole = share(rows, lambda row: row.count("\t") == 9 or (len(row.split()) == 10 and "_" in row.split()))
    return (numbered > 0.9 and whole >= 0.5) or (not rows and share(lines, r"# ?(?:sent_id|text) ?=") > 0)


def _has_columns(source: Source, lines: list[str]) -> bool:
    if share(lines, "-DOCSTART-") or share(lines, r"\s*\S[^\t]{0,60}\t+ *\S") > 0.5:
        return True
    if table_shapes.has_header(source.sample):
        return True
    return _look_tagged(conll.sample_rows(source.sample)) or _look_tagged(table_shapes.sample_rows(source.sample))


def _look_tagged(rows: list[list[str]]) -> bool:
    """Whether these are rows of one length with a column of tags, rather than short lines of prose."""
    width, count = Counter(map(len, rows)).most_common(1)[0] if rows else (0, 0)
    if width < 2 or count < 0.6 * len(rows):
        return False
    columns = list(zip(*[row for row in rows if len(row) == width], strict=True))
    shouted = share(columns[0], str.isupper) > 0.5
    for cells in columns[1:4]:
        capitals = share(cells, lambda cell: cell == cell.upper() and " " not in cell) > 0.9
        if holds_chunks(cells) or share(cells, _COMMON_TAG.fullmatch) >= (0.9 if shouted else 0.4):
            return True
        if count > 1 and share(cells, lambda cell: cell != "in" and _COMMON_TAG.fullmatch(cell.upper())) > 0.6:
            return True
        if count > 1 and capitals and not shouted and share(cells, str.isupper) >= 0.5:
            return True
        if count >= 40 and count > 0.95 * len(rows) and 2 * len(set(cells)) < len(set(columns[0])):
            return True
    return False


def _kind_of_columns(source: Source, lines: list[str], named: str | None) -> str:
    if named != "table" and not source.options.columns and _is_conllu(lines):
        return "conllu"
    if named == "table" or table_shapes.is_from_spreadsheet(source.sample, source.options.columns):
        return "table"
    rows = [row for row in conll.sample_rows(source.sample) if not MARK_UP.fullmatch(" ".join(row))]
    if source.options.columns or not share(lines, r".*\t") > 0.5 or any(len(row) > 3 for row in rows):
        return "conll"
    thirds = [row[2] for row in rows if len(row) == 3]
    if thirds and (holds_chunks(thirds, beside_tags=True) or not table_shapes.third_holds_lemmas(rows)):
        return "conll"
    marked_up = share(lines, lambda line: "\t" not in line.strip() and MARK_UP.fullmatch(line))
    return "treetagger" if thirds or marked_up or any(row[1:2] == ["SENT"] for row in rows) else "conll"
