"""Subcategorisation frames: which dependents each lemma takes."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from chunkwright.language import limits
from chunkwright.language.patterns import OneOf, Test
from chunkwright.language.syntax.lexer import Token
from chunkwright.language.tables.lines import rows, table_error
from chunkwright.language.typos import closest, hinted

DEFAULT = "*"
_SLOT_NAME = re.compile(r"\\.|[^\s|\\]+")


@dataclass(frozen=True, slots=True)
class Slot:
    """A kind of dependent. Filling it records `relation(dependent, head)`, or with `head_first` the reverse.

    The dependent stands on `side` of the head and at most `within` items away. Left empty, the slot records
    `otherwise(head)`.
    """

    name: str
    test: Test
    relation: str
    head_first: bool = False
    side: Literal["before", "after"] | None = None
    within: int | None = None
    agreeing: tuple[str, ...] = ()
    otherwise: str | None = None


Frame: TypeAlias = tuple[tuple[Slot, ...], ...]
"""Places for one dependent each. A place lists the slots that can fill it."""


@dataclass(frozen=True, slots=True)
class Frames:
    """Each entry is a test on the lemma, with the frames of those lemmas. No lemma passes two of the tests."""

    name: str
    entries: tuple[tuple[OneOf, tuple[Frame, ...]], ...]
    default: tuple[Frame, ...]

    @property
    def slots(self) -> tuple[Slot, ...]:
        groups = (*(frames for _, frames in self.entries), self.default)
        named = {slot.name: slot for frames in groups for frame in frames for place in frame for slot in place}
        return tuple(named.values())


Row: TypeAlias = tuple[tuple[str, ...], Frame]


def parse_row(line: str, slots: Mapping[str, Slot]) -> Row:
    """Reads `give, hand: subj obj iobj|to`; a tab may stand for the colon. Raises ValueError."""
    before, colon, after = line.rpartition(":") if ":" in line else line.partition("\t")
    lemmas = tuple(" ".join(lemma.split()) for lemma in before.split(","))
    if not colon or not all(lemmas):
        raise ValueError("expected lemmas, a colon and slots, as in `give, hand: subj obj iobj|to`")
    places = [place.split("|") for place in re.sub(r"\s*\|\s*", "|", after).split()]
    if len(places) > limits.FRAME_SLOTS:
        raise ValueError(f"a frame may have at most {limits.FRAME_SLOTS} slots")
    for name in (name for place in places for name in place if name not in slots):
        meant = closest(name, slots)
        raise ValueError(hinted(f"no slot `{name}` is declared before these frames", meant))
    return lemmas, tuple(tuple(slots[name] for name in place) for place in places)


def slot_names(row: Token) -> list[Token]:
    """The names in a row that stands in a grammar as a text."""
    first = row.text.rfind(":") + 1 or len(row.text)
    names = _SLOT_NAME.finditer(row.text, first, row.text.rindex('"'))
    return [
        Token("name", name[0], row.start + name.start(), row.start + name.end()) for name in names if name[0][0] != "\\"
    ]


def parse_rows(text: str, file: str, slots: Mapping[str, Slot]) -> list[Row]:
    found = []
    for number, line in rows(text, file):
        try:
            found.append(parse_row(line, slots))
        except ValueError as error:
            raise table_error(file, number, str(error)) from None
    return found


def table_of(name: str, table: Iterable[Row]) -> Frames:
    """Lemmas with the same frames share one entry."""
    frames: dict[tuple[tuple[str, ...], ...], Frame] = {}
    by_lemma: dict[str, dict[tuple[tuple[str, ...], ...], None]] = {}
    for lemmas, frame in table:
        key = tuple(tuple(slot.name for slot in place) for place in frame)
        frames[key] = frame
        for lemma in lemmas:
            by_lemma.setdefault(lemma, {})[key] = None
    default = tuple(frames[key] for key in by_lemma.pop(DEFAULT, ()))
    groups: dict[tuple[tuple[tuple[str, ...], ...], ...], list[str]] = {}
    for lemma, keys in by_lemma.items():
        groups.setdefault(tuple(keys), []).append(lemma)
    entries = [(OneOf("lemma", frozenset(group)), tuple(frames[key] for key in keys)) for keys, group in groups.items()]
    return Frames(name, tuple(entries), default)
