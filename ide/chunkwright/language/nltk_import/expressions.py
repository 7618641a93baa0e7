"""Regular expressions as trees, at both of NLTK's scales: rows of tags, and the characters of one tag."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True, slots=True)
class RegexAtom:
    """One tag or one character that matches `regex` whole."""

    regex: str


@dataclass(frozen=True, slots=True)
class RegexAnchor:
    end: bool


@dataclass(frozen=True, slots=True, eq=False)
class Concatenation:
    parts: tuple["Expression", ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Alternation:
    parts: tuple["Expression", ...]


@dataclass(frozen=True, slots=True)
class Quantified:
    body: "Expression"
    least: int
    most: int | None
    lazy: bool = False


@dataclass(frozen=True, slots=True)
class Lookahead:
    body: "Expression"
    negated: bool


Expression: TypeAlias = RegexAtom | RegexAnchor | Concatenation | Alternation | Quantified | Lookahead
NOTHING = Concatenation()

TAG = re.compile(r"<([^<>{}]+)>")
CHARACTER = re.compile(r"(\[\^?\]?(?:\\.|[^\]\\])*\]|\\x[0-9a-fA-F]{2}|\\u[0-9a-fA-F]{4}|\\[dDsSwW\W_]|[^\\\[*+?])")
_QUANTIFIER = re.compile(r"([*+?]|\{(\d*)(,?)(\d*)\})([?+]?)")
_GROUP = re.compile(r"\((?:\?([=!:]))?")
_DEEPEST = 40


class Malformed(Exception):
    """NLTK would refuse this too."""


class Untranslatable(Exception):
    """NLTK would take this, but it has no counterpart here."""


def parse(text: str, atom: re.Pattern[str]) -> Expression:
    """The tree of an expression whose atoms are `TAG`s or `CHARACTER`s."""
    parser = _ExpressionParser(text, atom)
    node = parser.choice(0)
    if parser.at < len(text):
        raise Malformed("a ) has no ( before it")
    return node


class _ExpressionParser:
    def __init__(self, text: str, atom: re.Pattern[str]) -> None:
        self.text, self.atom, self.at = text, atom, 0

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        found = pattern.match(self.text, self.at)
        if found:
            self.at = found.end()
        return found

    def skip(self, character: str) -> bool:
        found = self.text.startswith(character, self.at)
        self.at += found
        return found

    def choice(self, depth: int) -> Expression:
        if depth > _DEEPEST:
            raise Untranslatable(f"its brackets are more than {_DEEPEST} deep")
        rows = [self.row(depth)]
        while self.skip("|"):
            rows.append(self.row(depth))
        return rows[0] if len(rows) == 1 else Alternation(tuple(rows))

    def row(self, depth: int) -> Expression:
        parts = []
        while self.at < len(self.text) and self.text[self.at] not in "|)":
            parts.append(self.repeated(self.unit(depth)))
        return parts[0] if len(parts) == 1 else Concatenation(tuple(parts)) if parts else NOTHING

    def unit(self, depth: int) -> Expression:
        if group := self.take(_GROUP):
            if self.skip("?"):
                raise Untranslatable(f"(?{self.text[self.at : self.at + 1]}…) has no counterpart in a cascade")
            body = self.choice(depth + 1)
            if not self.skip(")"):
                raise Malformed("a ( is never closed")
            return Lookahead(body, group[1] == "!") if group[1] in ("=", "!") else body
        character = self.text[self.at]
        if self.skip("^") or self.skip("$"):
            return RegexAnchor(character == "$")
        if atom := self.take(self.atom):
            return RegexAtom(atom[1])
        if character == "<":
            raise Malformed("a < needs a tag and a > after it")
        if character in "*+?{":
            raise Malformed(f"{character} has nothing before it to repeat")
        if character in ">}":
            raise Malformed(f"a {character} closes nothing")
        raise Untranslatable(f"`{self.text[self.at :][:20]}` is not a tag between < and >")

    def repeated(self, body: Expression) -> Expression:
        if not (found := self.take(_QUANTIFIER)):
            return body
        sign, least, comma, most, manner = found.groups()
        if manner == "+":
            raise Untranslatable(f"the possessive repeat {found[0]} has no counterpart in a cascade")
        if sign in "*+?":
            return Quantified(body, int(sign == "+"), 1 if sign == "?" else None, bool(manner))
        if not (least or most) or max(len(least), len(most)) > 9 or (least and most and int(least) > int(most)):
            raise Malformed(f"{sign} is not a number of repeats")
        return Quantified(body, int(least or 0), int(most) if most else None if comma else int(least), bool(manner))


def walk(*nodes: Expression) -> Iterator[Expression]:
    for node in nodes:
        yield node
        if isinstance(node, Concatenation | Alternation):
            yield from walk(*node.parts)
        elif isinstance(node, Quantified | Lookahead):
            yield from walk(node.body)


def atoms(*nodes: Expression) -> list[str]:
    return list(dict.fromkeys(node.regex for node in walk(*nodes) if isinstance(node, RegexAtom)))


def can_be_empty(node: Expression) -> bool:
    match node:
        case RegexAtom():
            return False
        case Concatenation(parts):
            return all(map(can_be_empty, parts))
        case Alternation(parts):
            return any(map(can_be_empty, parts))
        case Quantified(body, least):
            return least == 0 or can_be_empty(body)
        case RegexAnchor() | Lookahead():
            return True
