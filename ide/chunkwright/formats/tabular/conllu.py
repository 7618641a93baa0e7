"""CoNLL-U. A sentence's own lines are kept, so that they can be written back."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from chunkwright.formats.core.notation import one_line
from chunkwright.formats.core.source import Broken, TextSource, look_up
from chunkwright.formats.core.value_lists import column_readings, show_feats
from chunkwright.formats.tabular.conll import after_last_blank_line
from chunkwright.formats.tabular.conllu_scanner import Places, scan
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import InputError
from chunkwright.model.memo import Memo
from chunkwright.model.origins import JoinedOrigins, LazyOrigins, Origins
from chunkwright.model.sentences import Annotation, Origin, Presentation, Relation, arc_ends
from chunkwright.model.words import Word

Arcs = dict[int, tuple[int, str]]
"""The position of a word's head (-1 for a root) and the label, by the word's position."""

_ROW = re.compile(r"^(\d+)\t((?:[^\t\n]*\t){4}[^\t\n]*)\t([^\t\n]*)\t([^\t\n]*)\t[^\t\n]*\t[^\t\n]*$", re.MULTILINE)
_WORD_COLUMNS = re.compile(r"(?m)^([0-9]++\t[^\t]*+\t)(?:[^\t]*+\t){3}[^\t]*+")
_NAME = re.compile(r"^#\s*sent_id\s*=[ \t]*(.*)", re.MULTILINE)
_NO_COMMENT = re.compile(rb"^[ \t]*[^#\s]", re.MULTILINE)
_DOCUMENT = r"(?m)^# ?newdoc\b"


def read(source: TextSource) -> Iterator[Corpus]:
    return read_blocks(source, source.blocks(after_last_sentence))


def read_blocks(source: TextSource, blocks: Iterator[tuple[int, bytes]]) -> Iterator[Corpus]:
    def blame(first: int, cause: object, index: int) -> InputError:
        return source.error(cause, first + int(index))

    def blame_word(first: int, lines: Places, index: int, fault: Broken) -> InputError:
        return blame(first, fault, lines[index])

    numbers: Memo[bytes, int] = source.numbering(lambda key: source.lexicon.add(_word(key.decode())))
    for first, block in _with_closing_comments(blocks):
        found = scan(block, source.options.gold, partial(blame, first))
        if not found.keys:
            source.wordless("conllu", found.data.lstrip().decode())
        ids = look_up(numbers, found.keys, partial(blame_word, first, found.word_lines)).astype(np.int32)
        lines = (first + found.word_lines[found.bounds[:-1]]).astype(np.int32)
        origins = _ConlluOrigins(found.data, found.cuts, source.options.gold)
        yield Corpus(
            source.lexicon, ids, found.bounds, lines, origins, gold_kind="dependencies" if found.has_heads else None
        )


def after_last_sentence(piece: bytes) -> int:
    """Comments that stand apart belong to the next sentence."""
    while at := after_last_blank_line(piece):
        piece = piece[:at].rstrip()
        if piece[piece.rfind(b"\n") + 1 :].lstrip()[:1] not in b"#":
            return at
    return 0


def _with_closing_comments(blocks: Iterator[tuple[int, bytes]]) -> Iterator[tuple[int, bytes]]:
    """Comments that no sentence follows join the block before them."""
    first, held = next(blocks, (1, b""))
    for line, block in blocks:
        if _NO_COMMENT.search(block):
            yield first, held
            first, held = line, block
        else:
            held += block
    if held:
        yield first, held


def _own_lines(raw: str) -> str:
    """Without the comments that may close the file, which its last sentence keeps after a blank line."""
    end = raw.find("\n\n")
    return raw if end < 0 else raw[: end + 1]


def _word(columns: str) -> Word:
    cells = columns.split("\t")
    form, lemma, tag, xpos, feats = [cell.strip(" ") for cell in cells] if " " in columns else cells
    if not form:
        raise Broken("this row has no word in its FORM column")
    return Word(form, column_readings(tag, lemma, feats, xpos))


def is_source_of(raw: str, words: Sequence[Word]) -> bool:
    """Whether these lines are one sentence with just these words."""
    closing = raw.partition("\n\n")[2].split("\n")
    rows = [line for line in _own_lines(raw).split("\n")[:-1] if not line.startswith("#")]
    whole = raw.endswith("\n") and all(line[:1] in ("", "#") for line in closing)
    whole = whole and all(row.count("\t") == 9 for row in rows) and len(_WORD_COLUMNS.findall(raw)) == len(words)
    return whole and [_word(row[1]) for row in _ROW.findall(raw)] == list(words)


def relations_in(raw: str) -> tuple[Relation, ...]:
    return tuple(
        Relation(label, (at, int(head) - 1))
        for at, (_, _, head, label) in enumerate(_ROW.findall(raw))
        if head.isdecimal() and len(head) < 10 and int(head)
    )


class _ConlluOrigins(LazyOrigins):
    def __init__(self, data: bytes, cuts: Places, gold: bool) -> None:
        super().__init__(len(cuts) - 1)
        self._data, self._cuts, self._gold = data, cuts, gold

    def raw(self, index: int) -> str:
        raw = self._data[self._cuts[index] : self._cuts[index + 1]].decode().lstrip("\n")
        raw = re.sub("\n\n+", "\n", raw) if "\n\n" in raw else raw
        closing = self._data[self._cuts[-1] :].lstrip() if index == len(self) - 1 else b""
        return f"{raw}\n{closing.decode()}" if closing else raw

    def make(self, index: int) -> Origin:
        raw = self.raw(index)
        own = _own_lines(raw)
        name = _NAME.search(own)
        gold = Annotation(relations=relations_in(raw)) if self._gold else None
        return Origin(
            name[1] if name else None, "newdoc" in own and bool(re.search(_DOCUMENT, own)), gold, "conllu", raw
        )

    def document_starts(self) -> list[int]:
        places = [found.start() for found in re.finditer(_DOCUMENT.encode(), self._data)]
        return sorted(set((np.searchsorted(self._cuts, places, "right") - 1).tolist()) - {len(self)})


def own_texts(origins: Origins) -> Iterator[str]:
    """Each sentence's own lines, without the work of making its origin."""
    if isinstance(origins, JoinedOrigins):
        for part in origins.parts:
            yield from own_texts(part)
    elif isinstance(origins, _ConlluOrigins):
        yield from map(origins.raw, range(len(origins)))
    else:
        yield from (origin.raw if origin else "" for origin in origins)


def arcs_of(relations: Iterable[Relation], presentation: Presentation) -> Arcs:
    """Each word's first labelled relation as dependent. A gold relation's type is its label."""
    arcs: Arcs = {}
    for relation in relations:
        declared, args = presentation.relations.get(relation.type), relation.args
        label = declared.label if declared else None if relation.rule else relation.type
        dependent, head = arc_ends(declared.roles if declared else (), len(args))
        if label and dependent is not None:
            arcs.setdefault(args[dependent], (-1 if head is None else args[head], label))
    return arcs


def cell(text: str) -> str:
    return one_line(text).replace("\t", " ").strip(" ") or "_"


def sorted_feats(pairs: Iterable[str]) -> str:
    """Features and their values in alphabetical order, whatever their case."""
    parts = [pair.partition("=") for pair in sorted(pairs, key=str.lower)]
    return "|".join([name + equals + ",".join(sorted(text.split(","), key=str.lower)) for name, equals, text in parts])


def word_columns(word: Word) -> str:
    """FORM to FEATS. Readings that differ from the first only in their features give value lists."""
    tag, lemma, _, xpos = word.readings[0]
    alike = [each.feats for each in word.readings if (each.tag, each.lemma, each.xpos) == (tag, lemma, xpos)]
    return "\t".join(map(cell, (word.form, lemma, tag, xpos, sorted_feats(show_feats(alike).split("|")))))


def with_words(raw: str, words: Sequence[Word]) -> str:
    """A sentence's own lines, with these words' readings in place of theirs."""
    columns = map(word_columns, words)
    return _WORD_COLUMNS.sub(lambda found: found[1] + next(columns).partition("\t")[2], raw)
