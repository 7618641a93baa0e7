"""What the table files (tagsets, lexicons and frames) have in common: comments, a version, and feature lists."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product
from math import prod

from chunkwright.language import limits
from chunkwright.language.patterns import fold
from chunkwright.model.errors import Diagnostic, GrammarError, Span
from chunkwright.model.words import Feats

VERSION = 1
_VERSION_LINE = re.compile(r"#\s*version:?\s*(\d+)\s*", re.IGNORECASE)


def table_error(file: str, line: int, message: str) -> GrammarError:
    return GrammarError(Diagnostic(Span(file, line, 1), message))


def has_version_line(text: str, file: str) -> bool:
    """Whether the first line gives a version. A newer one is refused."""
    found = _VERSION_LINE.fullmatch(text.partition("\n")[0])
    if found and float(found[1]) > VERSION:
        raise table_error(file, 1, f"this table has version {found[1]}, which needs a newer Chunkwright")
    return bool(found)


def rows(text: str, file: str) -> Iterator[tuple[int, str]]:
    """Each line that says something, in NFC, with its number. A comment starts with `#` and a space."""
    skipped = int(has_version_line(text, file))
    for number, line in enumerate(fold(text, "").split("\n")[skipped:], 1 + skipped):
        if line.strip() not in ("", "#") and not line.startswith("# "):
            yield number, line


def combinations(values: Mapping[str, Sequence[str]]) -> tuple[Feats, ...]:
    """One tuple of features for each choice of values. Raises ValueError if there are too many."""
    if prod(map(len, values.values())) > limits.READINGS:
        raise ValueError(f"these values make more than {limits.READINGS:,} readings")
    return tuple(tuple(zip(values, choice, strict=True)) for choice in product(*values.values()))


@lru_cache(maxsize=4096)
def feature_choices(text: str) -> tuple[Feats, ...]:
    """Reads `Case=Nom|Acc,Number=Sing` and CoNLL-U's `Case=Nom,Acc|Number=Sing` alike, also with spaces between.

    Raises ValueError.
    """
    values: dict[str, list[str]] = {}
    current: list[str] | None = None
    pieces = re.split(r"\s*[|,;][\s|,;]*|(?<![\s=])\s+(?=[^\s=|,;]+\s*=)", text.strip().rstrip(";,"))
    for piece in pieces if text not in ("", "_") else ():
        name, equals, value = map(str.strip, piece.rpartition("="))
        if name:
            current = values.setdefault(name, [])
        if current is None or not value or (equals and not name):
            raise ValueError(f"expected features such as `Case=Nom|Acc,Number=Sing`, but found `{text}`")
        current.append(value)
    return combinations(values)
