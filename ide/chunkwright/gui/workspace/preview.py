"""How the start of a text would be read with some options."""

from dataclasses import dataclass, field
from pathlib import Path

from chunkwright.formats import READABLE, ReadOptions, conll, show, table
from chunkwright.formats.columns import guessed_roles, header_roles
from chunkwright.formats.detection import detect_format
from chunkwright.formats.reading import PIECE_BYTES, opened
from chunkwright.formats.registry import format_module
from chunkwright.model.errors import InputError, input_error
from chunkwright.model.sentences import Sentence
from chunkwright.model.text import Decoder, open_binary
from chunkwright.model.words import UNTAGGED

SENTENCES, ROWS = 30, 30


@dataclass
class Preview:
    """As much as could be learnt before any `problem`. A file in columns has `rows`, and guessed `roles`."""

    format: str = ""
    encoding: str = ""
    lines: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    roles: tuple[str, ...] = ()
    sentences: list[tuple[str, str]] = field(default_factory=list)
    gold: str | None = None
    tagged: bool = False
    problem: str = ""


def preview(path: Path, options: ReadOptions) -> Preview:
    found = Preview()
    try:
        if not path.is_file():
            raise input_error("there is no such file", str(path))
        _fill(found, path, options)
    except InputError as error:
        found.problem = str(error)
    return found


def _fill(found: Preview, path: Path, options: ReadOptions) -> None:
    with open_binary(path) as stream:
        decoder = Decoder(str(path), options.encoding)
        next(decoder.pieces(stream, PIECE_BYTES))
        found.encoding = decoder.encoding or "utf-8"
    with opened(path, options, None) as source:
        found.lines = [line[:300] for line in source.sample.split("\n")[:ROWS]]
        found.format = detect_format(source)
        if found.format in ("conll", "table"):
            shape = table.shape_of(source.sample)
            rows = conll.sample_rows(source.sample) if found.format == "conll" else [row for row in shape.rows if row]
            even = [row for row in rows if len(row) == len(rows[0])]
            found.rows, found.roles = rows[:ROWS], header_roles(shape.header) or guessed_roles(even) or ()
        part = next(filter(len, format_module(found.format, READABLE).read(source)), None)
    if part is None:
        raise input_error("there are no sentences in this file", str(path))
    sentences = [part[index] for index in range(min(len(part), SENTENCES))]
    found.gold = part.gold_kind
    found.tagged = any(word.readings != UNTAGGED for sentence in sentences for word in sentence.tokens)
    found.sentences = [(sentence.id, _shown(sentence, found.tagged)) for sentence in sentences]


def _shown(sentence: Sentence, tagged: bool) -> str:
    words = sentence.tokens[:60]
    return show(Sentence("", words), "tagged") if tagged else " · ".join(word.form for word in words)
