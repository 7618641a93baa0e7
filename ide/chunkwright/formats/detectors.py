"""Tests of whether the start of a text looks like a format.

Files have stray lines and words, so most tests ask for a share of them rather than for all. A test may rely on those
before it in `registry` having failed. They stand apart from the readers so that detection imports few of those.
"""

import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property

from chunkwright.formats.core import notation
from chunkwright.formats.foreign import xml_root
from chunkwright.formats.inline.bracket_parser import has_brackets, is_tagged
from chunkwright.formats.inline.underscored import are_underscored
from chunkwright.formats.tabular import table_layout
from chunkwright.formats.tabular import treetagger as vertical
from chunkwright.formats.tabular.columns import holds_chunks, share
from chunkwright.formats.tabular.conll import sample_rows

_COMMON_TAG = re.compile(
    r"N|V|NNP?S?|VB[DGNPZ]?|JJ[RS]?|RB|DT|IN|PRP\$?|C[CD]|NOUN|VERB|AD[JPV]|DET|PRON|PROPN|PUNCT|AUX|NUM|[CS]CONJ"
)


class Sample:
    """The start of a text, with what several tests ask of it. `lines` are the first that are not blank."""

    def __init__(self, text: str, columns: str | None, in_columns: bool) -> None:
        self.text, self.columns, self._in_columns = text, columns, in_columns
        self.lines = [line for line in text.split("\n") if line.strip()][:100]

    @cached_property
    def tokens(self) -> list[str]:
        uncommented = [line for line in self.lines if not re.match(r"# |=+\s*$|\*x\*", line)] or self.lines
        return [token for line in uncommented for token in notation.tokens(line[:5000])]

    @cached_property
    def has_tags(self) -> bool:
        """Some words may lack a /TAG by mistake. Where all have a slash, a tag may even start with a digit."""
        words = [token for token in self.tokens if token not in "[]"]
        if share(words, is_tagged) >= 0.5 or share(words, r".+/[A-Z][A-Z$]+(?:$|[\[|])") >= 0.25:
            return True
        slashed = share(words, lambda word: "/" in word[1:-1] and "://" not in word)
        return slashed == 1 or share(words, lambda word: _COMMON_TAG.fullmatch(word.partition("/")[2])) >= 0.1

    @cached_property
    def has_columns(self) -> bool:
        if self._in_columns or share(self.lines, "-DOCSTART-") or share(self.lines, r"\s*\S[^\t]{0,60}\t+ *\S") > 0.5:
            return True
        if table_layout.has_header(self.text):
            return True
        return _look_tagged(sample_rows(self.text)) or _look_tagged(table_layout.sample_rows(self.text))


def starts(pattern: str) -> Callable[[Sample], object]:
    """A detector for a format whose first words give it away."""
    return lambda sample: re.match(pattern, sample.text.lstrip())


def peas(sample: Sample) -> bool:
    return xml_root(sample.text) in ("DOCUMENT", "E") and not share(sample.lines, r"[^<\s]\S*\t")


def tiger(sample: Sample) -> bool:
    marks = re.search(r'<terminals>|<feature [^>]*domain="N?T"|<edgelabel>', sample.text)
    return bool(marks) and xml_root(sample.text) in ("corpus", "subcorpus", "body", "s")


def tei(sample: Sample) -> bool:
    root = xml_root(sample.text)
    has_words = root and re.search(r"<w [^<>]*\b(?:pos|lemma|msd|ana|type)=", sample.text)
    is_tei = has_words or root in ("TEI", "TEI.2", "teiCorpus", "bncDoc")
    return bool(is_tei) and share(sample.lines, r"[^<\s][^\t<]*\t\S") < 0.3


def negra(sample: Sample) -> bool:
    return bool(re.match(r"(?:\s*%%.*)*+\s*#(?:FORMAT [34]|BO[ST] )", sample.text))


def trees(sample: Sample) -> bool:
    """Prose, too, may start with a bracket, but not with two that each have a label."""
    text = "\n".join([line for line in sample.lines if not re.match(r"\s*(?:\*x\*|[#;%<]|//)", line)])[:5000]
    tokens = re.findall(r"[()]|[^\s()]+", text)
    opens = re.match(r"\s*(?:\(\s*)?\(\s*[A-Za-z][^\s()]*+\s*+(?:[^\s()]+/[A-Z]\S*\s+)*+\(\s*[^\s()]+[\s(]", text)
    return bool(opens) and share(tokens, r"[()]|.+/[A-Z]") > 0.25


def mecab(sample: Sample) -> bool:
    ends = share(sample.lines, r"EOS\s*$")
    rows = share(sample.lines, r"[^\t]+\t(?:[^\t,]+(?:,[^\t,]*){5}|[^\t]+\t[^\t]+\t)|\* [0-9]")
    return (ends > 0 and rows > 0 and ends + rows > 0.9) or share(sample.lines, r"[^\t]+\t[^\t,]+詞,[^\t]*,") > 0.5


def lookup(sample: Sample) -> bool:
    """Each paragraph has one word's analyses."""
    paragraphs = [each.strip("\n").split("\n") for each in re.split(r"\n\s*\n", sample.text.strip()[:5000])]
    alike = all(len({line.partition("\t")[0] for line in lines}) == 1 for lines in paragraphs[:-1] or paragraphs)
    tags = r"[^\t]+\t(?:[^\t]*\t?\+[\w?]|[^\t]+<\w[^\t]*>|[^\t]*\[\w+=)"
    weighed = share(sample.lines, r".+\t.+\t *(?:[0-9]+[.,][0-9]+|inf)\s*$") > 0.7
    return (alike or weighed) and share(sample.lines, tags) > 0.7


def freeling(sample: Sample) -> bool:
    probability, rest = r"(?:[01](?:\.[0-9]+)?|[0-9.]+e-[0-9]+)", r"(?: \S+ \S+ [0-9]| -| [0-9]{8}-|$)"
    lines = [" ".join(line.split()) for line in sample.lines]
    return share(lines, rf"\S+ \S+ [A-Z]\S* {probability}{rest}") > 0.9 and share(lines, r"\S+ [^A-Z]") > 0.7


def conllu_plus(sample: Sample) -> bool:
    declared = re.match(r"\s*#\s*global\.columns\s*=(.*)", sample.text)
    return bool(declared and " ".join(declared[1].split()) != "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC")


def conll2009(sample: Sample) -> bool:
    rows = [line for line in sample.lines if line[0] != "#"]
    return share(rows, r"[0-9]+(?:\s+\S+){7}(?:\s+(?:[0-9]+|_)){2}(?:\s+\S+){2}") > 0.9


def underscored(sample: Sample) -> bool:
    return are_underscored(sample.tokens) and not share(sample.lines, ".*\t") > 0.5


def cg3(sample: Sample) -> bool:
    return share(sample.lines, r'"<.+>"(?!/)') > 0 and share(sample.lines, r'"<.+>"|;?\s+"') > 0.5


def conllu(sample: Sample) -> bool:
    rows = [line.strip() for line in sample.lines if not line.lstrip().startswith("#")]
    numbered = share(rows, r"\d+(?:[-.]\d+)?\s")
    whole = share(rows, lambda row: row.count("\t") == 9 or (len(row.split()) == 10 and "_" in row.split()))
    return (numbered > 0.9 and whole >= 0.5) or (not rows and share(sample.lines, r"# ?(?:sent_id|text) ?=") > 0)


def apertium(sample: Sample) -> bool:
    return share(sample.tokens, lambda token: re.search(r"\^.*[>/].*\$|>\$", token[:500])) > 0.3


def brackets(sample: Sample) -> bool:
    lines = sample.lines
    if share(lines, has_brackets) > (0 if sample.has_tags else 0.1):
        return True
    named = sample.has_tags and share(lines, "# (?:sent_id =|newdoc)") > 0
    return named or share(lines, r"(?:.* )?\[[A-Z]+ [^\]]+\]") >= 0.5


def penn(sample: Sample) -> bool:
    return sample.has_tags and share(sample.lines, r"(?:.*\s)?\[(?:\s|\w[^\s\]]*/.*\])|={5,}\s*$") > 0


def tagged(sample: Sample) -> bool:
    return sample.has_tags or not sample.lines


def plus(sample: Sample) -> bool:
    return share(sample.tokens, r".+\+\.?[A-Z]") >= 0.5 or share(sample.tokens, r".+\+[^\W\d]") >= 0.9


def table(sample: Sample) -> bool:
    if share(sample.lines, r"</?(?:s|text|doc|p)(?: [^\t]*)?>\s*$"):
        return False
    return sample.has_columns and table_layout.is_from_spreadsheet(sample.text, sample.columns)


def treetagger(sample: Sample) -> bool:
    rows = vertical.sample_rows(sample.text)
    marked_up = share(sample.lines, lambda line: "\t" not in line.strip() and vertical.MARK_UP.fullmatch(line)) > 0
    lines = [line for line in sample.lines if not vertical.MARK_UP.fullmatch(line)]
    has_tabs = share(lines, r"\s*[^\s<][^\t]{0,60}\t+ *\S") > 0.5
    if marked_up and (has_tabs or sample.columns):
        return True
    if marked_up and share(sample.lines, r"<s[ >]"):
        return share(lines, r"[^\s<]+\s*$") > 0.9 or _look_tagged(rows)
    if sample.columns or not sample.has_columns or not has_tabs:
        return False
    if share([row[-1] for row in rows], vertical.WEIGHED.fullmatch) > 0.9:
        return True
    if any(len(row) > 3 for row in rows):
        return False
    if thirds := [row[2] for row in rows if len(row) == 3]:
        return not holds_chunks(thirds, beside_tags=True) and table_layout.third_holds_lemmas(rows)
    return any(row[1:2] == ["SENT"] for row in rows)


def conll(sample: Sample) -> bool:
    return sample.has_columns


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
