"""Vertical text, as TreeTagger, the Corpus Workbench and Sketch Engine have it: columns between lines of mark-up."""

import html
import re
from collections.abc import Iterator, Sequence

from chunkwright.formats.core.source import Broken, InputSentence, TextSource, quoted
from chunkwright.formats.tabular.columns import (
    SKIP,
    RowReader,
    column,
    guessed_roles,
    header_roles,
    holds_lemmas,
    named_roles,
    share,
    usual_width,
)
from chunkwright.formats.tabular.conll import cells_of
from chunkwright.formats.tabular.row_gold import RowGold
from chunkwright.model.corpus import Corpus
from chunkwright.model.memo import Memo
from chunkwright.model.sentences import Origin
from chunkwright.model.words import Reading, Word

MARK_UP = re.compile(r"\s*<(/?)([A-Za-z?!][^\s<>/]*)(?:[ /][^\t]*)?>\s*")
WEIGHED = re.compile(r"(\S+) (?:(.+) )?[01]\.[0-9]+")
"""A tag, perhaps a lemma, and a probability, as TreeTagger's `-prob` gives them."""
_DECLARED = re.compile(r"<!--\s*(?:#vrt positional-attributes|Positional attributes):([^>]*)-->")
_ENTITY = re.compile(r"&(?:amp|lt|gt|quot|apos|#[0-9]{2,7}|#x[0-9a-fA-F]{2,6});")
_FULL_STOPS = ("SENT", "$.", "FS", "Fp", "PTERM_P")
_DOCUMENTS = ("text", "doc", "document", "meta", "article", "file")
_BLOCKS = ("s", "seg", "sentence", "p", "paragraph", "head", "u", "div", *_DOCUMENTS)


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(_sentences(source))


def sample_rows(sample: str) -> list[list[str]]:
    return [cells_of(line) for line in sample.split("\n")[:2000] if line.strip() and not MARK_UP.fullmatch(line)]


def column_roles(source: TextSource) -> tuple[str, ...]:
    rows = sample_rows(source.sample)
    width = usual_width(rows)
    rows = [row for row in rows if len(row) == width]
    declared = _DECLARED.search(source.sample)
    with source.at(0 if source.options.columns else 1):
        if source.options.columns:
            roles = named_roles(source.options.columns)
        elif declared and (named := header_roles(declared[1].replace("dephead", "head").replace("ref", "id").split())):
            roles = named
        elif width > 3:
            roles = guessed_roles(rows)
        elif width == 3 and _lemma_is_second(*zip(*rows, strict=True)):
            roles = ("form", "lemma", "tag")
        else:
            roles = ("form", "tag", "lemma") if width > 1 else ("form",)
    return roles + (SKIP,) * (width - len(roles))


def _lemma_is_second(forms: Sequence[str], seconds: Sequence[str], thirds: Sequence[str]) -> bool:
    return holds_lemmas(seconds, forms) and not holds_lemmas(thirds, forms)


def _sentences(source: TextSource) -> Iterator[InputSentence]:
    """Where no `<s>` or blank line shows the ends of sentences, the tag of a full stop does."""
    marked = re.search(r"(?m)^\s*</(?:s|seg|sentence)>", source.sample)
    parted = marked or re.search(r"\S[ \t]*\n[ \t]*\n", source.sample.strip())
    has_glue = re.search(r"(?m)^<g ?/>", source.sample)
    rows = _VerticalRows(source)
    known, gold = Memo(rows.read), RowGold(source, rows.roles, sample_rows(source.sample))
    words: list[Word] = []
    glued: set[int] = set()
    first, starts_document = 0, False

    def finished() -> InputSentence:
        annotation = gold.take()
        origin = Origin(None, starts_document, annotation) if starts_document or annotation else None
        if has_glue:
            text = "".join([word.form + " " * (at not in glued) for at, word in enumerate(words, 1)])
            origin = Origin(None, starts_document, annotation, "text", text.rstrip(" ") + "\n")
        return InputSentence(words, first, origin, gold.kind)

    for number, line in source.lines():
        element = MARK_UP.fullmatch(line)
        ends = element[2].lower() in _BLOCKS if element else not line.strip()
        if element and element[2] == "g":
            glued.add(len(words))
        if not element and not ends:
            with source.at(number):
                word, cells = known[line]
                gold.add(cells, number)
            words.append(word)
            first = first or number
            tag = word.readings[0].tag
            ends = not marked and (tag in _FULL_STOPS or (not parted and word.form in (".", "!", "?")))
        if ends and words:
            yield finished()
            words, glued, first, starts_document = [], set(), 0, False
        starts_document = starts_document or bool(element and not element[1] and element[2].lower() in _DOCUMENTS)
    if words:
        yield finished()


class _VerticalRows:
    def __init__(self, source: TextSource) -> None:
        self.roles = column_roles(source)
        self._rows, self._named = RowReader(self.roles), bool(source.options.columns)
        is_vertical = re.search(r"(?i)\.ve?rt\b", source.file)
        self._escaped = bool(is_vertical or any(map(MARK_UP.fullmatch, source.sample.split("\n"))))
        # Sketch Engine's "lempos" is a lemma with a letter for its category: `mouse-n`.
        self._lempos = share(column(self.roles, sample_rows(source.sample), "lemma"), r".+-[a-z]$") > 0.9

    def read(self, line: str) -> tuple[Word, list[str]]:
        cells = cells_of(line)
        if len(cells) != len(self.roles) == line.count("\t") + 1:
            cells = [cell.strip(" ") for cell in line.split("\t")]
        if self._escaped and "&" in line:
            cells = [_ENTITY.sub(lambda found: html.unescape(found[0]), cell) for cell in cells]
        weighed = [found for cell in cells[1:] if (found := WEIGHED.fullmatch(cell))]
        if weighed and len(weighed) == len(cells) - 1 and not self._named:
            form, readings = cells[0], [Reading(found[1], found[2] or "") for found in weighed]
        else:
            cells += [""] * (self.roles[len(cells) :] == ("lemma",))
            if len(cells) != len(self.roles):
                wanted = ", ".join(self.roles)
                raise Broken(f"{quoted(line.strip())} lacks or exceeds the columns {wanted}: mend it, or use --columns")
            form, readings = (word := self._rows.word(cells)).form, list(word.readings)
        each = [reading._replace(lemma=lemma) for reading in readings for lemma in self._lemmas(reading.lemma, form)]
        return Word(form, tuple(dict.fromkeys(each))), cells

    def _lemmas(self, lemma: str, form: str) -> list[str]:
        lemma = re.sub(r"(?<=.)-[a-z]$", "", lemma) if self._lempos else lemma
        if lemma == "<unknown>":
            return [""]
        return [lemma] if "|" in form else [each for each in lemma.split("|") if each] or [""]
