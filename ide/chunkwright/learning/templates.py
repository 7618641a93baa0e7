"""Template files: which words, tags and chunk tags a learned rule may test."""

import itertools
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from chunkwright.model.errors import InputError, input_error
from chunkwright.model.shipped import shipped
from chunkwright.model.text import read_text_file

VERSION = 1
ATTRIBUTES = ("chunk", "word", "tag", "family", "suffix", "initial", "lemma", "xpos")
FEATURE = "Chunk"
"""The feature in which a learned grammar keeps each word's chunk tag."""
REACH = 9
MOST_TEMPLATES = 1000
MOST_CHUNK_TESTS = 5
MOST_PLACINGS = 20
MOST_HANDICAP = 999_999

_TOKEN = re.compile(r"(?P<name>\+?\w+)(?P<place>\[[^\]]*\]?)?|\S")
_PLACE = re.compile(r"\[\s*([-+]?\d{1,9})\s*(?:\.\.\s*([-+]?\d{1,9})\s*)?\]")


class TemplateTest(NamedTuple):
    """Some word from `first` to `last` places away has a given value of the attribute."""

    attribute: str
    first: int
    last: int

    @property
    def offsets(self) -> range:
        return range(self.first, self.last + 1)


class RuleTemplate(NamedTuple):
    """The `handicap` is taken off the gain of each of its rules."""

    slots: tuple[TemplateTest, ...] = ()
    handicap: int = 0


class _Token(NamedTuple):
    name: str
    place: str
    line: int
    column: int


def shipped_templates() -> dict[str, Path]:
    return {path.stem: path for path in sorted((shipped("resources") / "templates").glob("*.templates"))}


def load_templates(name_or_path: str | Path = "default") -> tuple[RuleTemplate, ...]:
    """The templates of a file, or the shipped ones of that name."""
    path = Path(name_or_path)
    if not path.is_file():
        known = shipped_templates()
        if str(name_or_path) not in known:
            raise input_error(f"no such template file; the shipped ones are {', '.join(known)}", str(name_or_path))
        path = known[str(name_or_path)]
    return parse_templates(read_text_file(path).text, str(path))


def parse_templates(text: str, file: str = "<templates>") -> tuple[RuleTemplate, ...]:
    """The distinct templates, in the order in which they are written."""
    return _Reader(file).read(text)


def _statements(text: str) -> Iterator[list[_Token]]:
    """A statement is a line, with the lines after it that start with `|`."""
    statement: list[_Token] = []
    for number, line in enumerate(text.split("\n"), 1):
        found = _TOKEN.finditer(line.partition("#")[0])
        tokens = [_Token(m["name"] or m[0], m["place"] or "", number, m.start() + 1) for m in found]
        if tokens and tokens[0].name != "|" and statement:
            yield statement
            statement = []
        statement += tokens
    if statement:
        yield statement


class _Reader:
    def __init__(self, file: str) -> None:
        self.file = file
        self.sets: dict[str, list[RuleTemplate]] = {}

    def read(self, text: str) -> tuple[RuleTemplate, ...]:
        statements = _statements(text)
        self._version(next(statements, [_Token("", "", 1, 1)]))
        templates: dict[tuple[TemplateTest, ...], RuleTemplate] = {}
        for tokens in statements:
            if len(tokens) > 1 and tokens[1].name == "=" and not tokens[0].place:
                self.sets[tokens[0].name] = self._choices(tokens[2:], tokens[1])
                continue
            for template in self._choices(tokens, tokens[0]):
                templates.setdefault(template.slots, template)
            self._limit(len(templates), tokens[0])
        if not templates:
            raise input_error("there are no templates here; write one a line, such as: chunk[0] tag[-1]", self.file)
        return tuple(templates.values())

    def _error(self, token: _Token, message: str) -> InputError:
        return input_error(message, self.file, token.line, token.column)

    def _version(self, tokens: list[_Token]) -> None:
        if len(tokens) != 2 or tokens[0].name != "version" or not re.fullmatch(r"[1-9][0-9]{0,8}", tokens[1].name):
            raise self._error(tokens[0], f"a template file starts with the line: version {VERSION}")
        if int(tokens[1].name) > VERSION:
            message = f"these templates are version {tokens[1].name}, and this Chunkwright reads up to {VERSION}"
            raise self._error(tokens[1], message)

    def _limit(self, count: int, token: _Token) -> None:
        if count > MOST_TEMPLATES:
            raise self._error(token, f"this makes more than {MOST_TEMPLATES} templates")

    def _choices(self, tokens: list[_Token], before: _Token) -> list[RuleTemplate]:
        found: list[RuleTemplate] = []
        row = [RuleTemplate()]
        for token in [*tokens, before._replace(name="|", place="")]:
            if token.name != "|":
                row = [self._joined(a, b, token) for a, b in itertools.product(row, self._term(token))]
            elif not row[0].slots:
                raise self._error(token, "a test such as tag[0] is missing here")
            else:
                found, row = found + row, [RuleTemplate()]
            self._limit(len(found) + len(row) - 1, token)
        return found

    def _joined(self, left: RuleTemplate, right: RuleTemplate, token: _Token) -> RuleTemplate:
        slots = tuple(sorted({*left.slots, *right.slots}))
        if sum(slot.attribute == "chunk" for slot in slots) > MOST_CHUNK_TESTS:
            raise self._error(token, f"a template may test at most {MOST_CHUNK_TESTS} chunk tags")
        if math.prod(len(slot.offsets) for slot in slots) > MOST_PLACINGS:
            raise self._error(token, f"this template's ranges can be placed in more than {MOST_PLACINGS} ways")
        return RuleTemplate(slots, min(left.handicap + right.handicap, MOST_HANDICAP))

    def _term(self, token: _Token) -> list[RuleTemplate]:
        if token.place:
            return [RuleTemplate((self._slot(token),))]
        if re.fullmatch(r"\+[0-9]{1,6}", token.name):
            return [RuleTemplate((), int(token.name))]
        if token.name not in self.sets:
            raise self._error(token, f"expected a test such as tag[-1], or a set named above, but found {token.name}")
        return self.sets[token.name]

    def _slot(self, token: _Token) -> TemplateTest:
        if token.name == FEATURE or not (token.name in ATTRIBUTES or token.name[0].isupper()):
            known = ", ".join(ATTRIBUTES)
            raise self._error(token, f"no attribute {token.name}: use {known}, or a feature such as Case")
        place = _PLACE.fullmatch(token.place)
        if not place:
            raise self._error(token, f"expected a place such as [0], [-1] or [1..3], but found {token.place}")
        first, last = sorted((int(place[1]), int(place[2] or place[1])))
        if max(-first, last) > REACH:
            raise self._error(token, f"a template reaches at most {REACH} words to either side")
        if first != last and token.name == "chunk":
            raise self._error(token, "chunk takes a single place, not a range")
        if first != last and first <= 0 <= last:
            raise self._error(token, "a range lies wholly to the left or wholly to the right of the word")
        return TemplateTest(token.name, first, last)
