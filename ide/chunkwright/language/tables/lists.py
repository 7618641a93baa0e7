"""Word lists, as patterns and as tests on an attribute."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from chunkwright.language.combining import all_of, any_of
from chunkwright.language.patterns import Either, Entries, IsWord, One, OneOf, Pattern, Test, fold
from chunkwright.language.tables.cutting import cuts
from chunkwright.language.tables.lines import has_version_line
from chunkwright.model.cells import split_cells

_NUMBER = re.compile(r"[-+]?\d[\d.,' \xa0]*%?")
_COUNTED = re.compile(r" {2,}\d+ (?=\S)")


def flag_set(flags: str) -> str:
    """Flags in one order, so that equal meanings compare equal."""
    return "".join([flag for flag in "ia" if flag in flags])


def spellings(text: str, flags: str) -> Iterator[tuple[str, str]]:
    """What a text with flags matches, as pairs of flags and a folded text.

    The capital of a dotless ı is I, which folds to i. So a word with ı also stands for its spellings with capitals.
    """
    yield flag_set(flags), fold(text, flags)
    if "i" in flags and ("ı" in text or ("I" in text and re.search("[İĞŞğş]", text))):
        exact, small = flag_set(flags.replace("i", "")), text.replace("I", "ı").replace("İ", "i").lower()
        yield flag_set(flags), fold(small, flags)
        dotted = re.sub(r"\bi", "İ", small)
        for spelled in (small.replace("i", "İ").upper(), dotted.title(), dotted[0].upper() + small[1:]):
            yield exact, fold(spelled, exact)


class WordList:
    """Entries by their flags. Each is folded, with one space between its words."""

    def __init__(self, entries: Mapping[str, frozenset[str]]) -> None:
        self.entries = {flags: texts for flags, texts in sorted(entries.items()) if texts}

    @classmethod
    def of(cls, entries: Iterable[tuple[str, str]]) -> "WordList":
        """From pairs of a text and its flags."""
        groups: dict[str, set[str]] = {}
        for entry in entries:
            for flags, text in spellings(*entry):
                groups.setdefault(flags, set()).add(" ".join(text.split()))
        return cls({flags: frozenset(texts) - {""} for flags, texts in groups.items()})

    @classmethod
    def from_text(cls, text: str, flags: str, file: str) -> "WordList":
        """One entry a line. A line that starts with `# ` is a comment, so that `#` and `#tag` can be entries."""
        lines = text.split("\n")[has_version_line(text, file) :]
        lines = [line for line in lines if line.strip() and not re.match(r"\s*#\s+\S", line)]
        return cls.of((entry, flags) for entry in _first_column(lines, file.lower().endswith(".csv")))

    def test(self, attribute: str) -> Test:
        return any_of([OneOf(attribute, texts, flags) for flags, texts in self.entries.items()])

    @cached_property
    def pattern(self) -> Pattern:
        """Longer entries come first, so that a capture takes them when it can. They also fit one word with spaces."""
        parts: list[Pattern] = []
        # A list of single words stays a test on one item, which may stand after `!` or in a slot.
        several = any(" " in text for texts in self.entries.values() for text in texts)
        for flags, texts in self.entries.items() if several else ():
            if longer := frozenset([words for text in texts for words in cuts(text, flags) if len(words) > 1]):
                parts.append(Entries(longer, flags))
        parts.append(One(all_of([IsWord(), self.test("form")])))
        return parts[0] if len(parts) == 1 else Either(tuple(parts))


def _first_column(lines: list[str], is_csv: bool) -> list[str]:
    """The entries of a list that may have come from a spreadsheet, or from `uniq -c`, with counts beside them."""
    if lines and all(map(_COUNTED.match, lines)):
        return [line.split(maxsplit=1)[1] for line in lines]
    declared = re.fullmatch(r"sep=(.)", lines[0]) if lines else None
    lines = lines[bool(declared) :]
    delimiter = declared[1] if declared else _delimiter(lines[:200], is_csv)
    rows = [row for line in lines if (row := split_cells(line.lstrip(), delimiter))]
    numbers = [[bool(_NUMBER.fullmatch(cell)) for cell in row] for row in rows[:200]]
    full = next((at for at, row in enumerate(numbers) if any(row)), 0)
    counted = numbers[full:] and all(len(row) > 1 and any(row) for row in numbers[full:])
    if not counted:
        return [row[0] for row in rows]
    headed = 0 < full < 4 and len(rows[full - 1]) > 1
    column = min([row.index(False) for row in numbers[full:] if False in row], default=0)
    column = 0 if any(not row[0] for row in numbers[full:]) else column
    return [row[min(column, len(row) - 1)] for row in rows[full * headed :]]


def _delimiter(lines: list[str], is_csv: bool) -> str:
    """Commas and semicolons belong to the entries, unless the file is a CSV file or every row ends in a number."""
    if not any("\t" in line.strip() for line in lines):
        for sign in ";,":
            ends = [re.search(rf"[^\d{sign}]{sign} ?(?:\d[\d.,]*)?{sign}*\s*$|^{sign}+$", line) for line in lines]
            if len(lines) > 1 and all(ends[1:]) and sign in lines[0][1:]:
                return sign
        if is_csv:
            return ";" if all(";" in line for line in lines) else ","
    return "\t"
