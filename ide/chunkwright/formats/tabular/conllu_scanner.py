"""Finds and checks the rows of a stretch of CoNLL-U, working on all its bytes at once.

Splitting each row in Python costs more than parsing the text afterwards. So the tabs and line breaks of a whole block
are found by one array comparison, and IDs and heads are checked as arrays too. Only the columns from FORM to FEATS
become Python objects, as one key a word, by which the reader finds the words that it has seen before. A block with
untidy rows is mended line by line and scanned again.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chunkwright.formats.core.source import quoted
from chunkwright.model.corpus import offsets
from chunkwright.model.errors import InputError
from chunkwright.model.words import Ints

TAB, NEWLINE, SPACE, HASH, UNDERSCORE = b"\t\n #_"
Places = NDArray[np.intp]
Bytes = NDArray[np.uint8]
Blame = Callable[[str, int], InputError]
"""Makes an error from a cause and the index of a line."""


class ScannedRows(NamedTuple):
    """`keys` holds FORM to FEATS of each word. Sentence n, with its comments, is `data[cuts[n]:cuts[n + 1]]`."""

    data: bytes
    keys: list[bytes]
    word_lines: Places
    bounds: Ints
    cuts: Places
    has_heads: bool


def scan(data: bytes, check_heads: bool, blame: Blame, tidied: bool = False) -> ScannedRows:
    text = np.frombuffer(data, np.uint8)
    marks = np.flatnonzero(text <= NEWLINE)
    kinds = text[marks]
    if kinds.min() < TAB:
        marks, kinds = marks[kinds >= TAB], kinds[kinds >= TAB]
    breaks = np.flatnonzero(kinds == NEWLINE)
    ends = marks[breaks]
    starts = np.concatenate(([0], ends[:-1] + 1))
    is_blank = starts == ends
    rows = np.flatnonzero(~is_blank & (text[starts] != HASH))
    widths = np.diff(breaks, prepend=-1)[rows]
    edges = np.concatenate((text[ends - 1], text[starts]))
    if not tidied and ((widths != 10).any() or (edges == SPACE).any() or (edges == TAB).any()):
        return scan(b"\n".join(map(_tidy, data.split(b"\n"))), check_heads, blame, True)
    for wrong in np.flatnonzero(widths != 10)[:1]:
        raise blame(f"this row has {widths[wrong]} columns, but CoNLL-U has 10, with tabs between them", rows[wrong])

    first_tabs = breaks[rows] - 9
    ids = _numbers(text, starts[rows], marks[first_tabs])
    for other in np.flatnonzero(ids < 1).tolist():
        name = data[starts[rows[other]] : marks[first_tabs[other]]]
        if not re.fullmatch(rb"\d+[-.]\d+", name):
            raise blame(f"{quoted(name.decode())} is not an ID such as 1, 1-2 or 1.1", rows[other])
    lines, first_tabs, ids = rows[ids > 0], first_tabs[ids > 0], ids[ids > 0]

    paragraphs = np.cumsum(is_blank)[lines]
    bounds = np.append(np.flatnonzero(np.diff(paragraphs, prepend=-1)), len(lines))
    lengths = np.diff(bounds)
    expected = np.arange(len(lines)) - np.repeat(bounds[:-1], lengths) + 1
    for wrong in np.flatnonzero(ids != expected)[:1]:
        advice = ": a blank line must end the sentence before" if ids[wrong] == 1 else ""
        raise blame(f"word {expected[wrong]} of the sentence has the ID {ids[wrong]}{advice}", lines[wrong])

    has_heads = False
    if check_heads:
        after, until = marks[first_tabs + 5] + 1, marks[first_tabs + 6]
        heads = _numbers(text, after, until)
        given = (until > after) & ((until - after > 1) | (text[after] != UNDERSCORE))
        for wrong in np.flatnonzero(given & ((heads < 0) | (heads > np.repeat(lengths, lengths))))[:1]:
            head = quoted(data[after[wrong] : until[wrong]].decode())
            raise blame(f"the HEAD {head} is not a word of this sentence, 0 or _", lines[wrong])
        has_heads = bool(given.any())

    cuts = np.concatenate(([0], np.append(starts[is_blank], len(data))[paragraphs[bounds[:-1]]]))
    keys = _between(text, marks[first_tabs], marks[first_tabs + 5])
    return ScannedRows(data, keys, lines, offsets(lengths.astype(np.int32)), cuts, has_heads)


def _tidy(line: bytes) -> bytes:
    """Drops blanks at a line's ends, and gives tabs to a row that was typed with spaces."""
    bare = line.strip(b" \t")
    if bare.startswith(b"#") or bare.count(b"\t") == 9:
        return bare
    if len(cells := bare.split()) == 10 and b"\t" not in bare:
        return b"\t".join(cells)
    if bare and line.count(b"\t") == 9:
        return b"\t".join([cell.strip() or b"_" for cell in line.split(b"\t")])
    return bare


def _numbers(text: Bytes, starts: Places, ends: Places) -> Places:
    """The number that each stretch spells, or -1."""
    lengths = ends - starts
    values = np.where((lengths > 0) & (lengths < 10), 0, -1)
    for place in range(9):
        going = np.flatnonzero((lengths > place) & (values >= 0))
        if not len(going):
            break
        digits = text[starts[going] + place] - np.uint8(ord("0"))
        values[going] = np.where(digits < 10, values[going] * 10 + digits, -1)
    return values


def _between(text: Bytes, befores: Places, afters: Places) -> list[bytes]:
    """The stretches between pairs of places, got by one split."""
    marked = text.copy()
    marked[befores] = marked[afters] = 0
    return marked.tobytes().split(b"\0")[1::2]
