"""Positional tagsets: tables that decode a tag such as `NCUSN@DS` into a category and features."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from chunkwright.language.tables.lines import combinations, rows, table_error
from chunkwright.language.typos import closest, hinted
from chunkwright.model.shipped import shipped
from chunkwright.model.words import Feats

Values = dict[str, list[str]]
Codes = dict[str, Values]
ANY_CHARACTER, ANY_REST = "_", "*"


class Shape(NamedTuple):
    """One `tag` line: the features that all its tags have, and the fields that follow its prefix."""

    prefix: str
    category: str
    values: Values
    fields: tuple[Codes | str, ...]


@dataclass(frozen=True)
class Tagset:
    """Tables with the same text are equal."""

    text: str = field(repr=False)
    shapes: tuple[Shape, ...] = field(compare=False, repr=False)
    blanks: tuple[str, ...] = field(compare=False, repr=False)
    _decoded: dict[str, tuple[str, tuple[Feats, ...]] | None] = field(default_factory=dict, compare=False, repr=False)

    def decode(self, tag: str) -> tuple[str, tuple[Feats, ...]] | None:
        """The category, and the features of each reading. None if the table does not explain the whole tag."""
        if tag not in self._decoded:
            found = (self._fit(shape, tag) for shape in self.shapes if tag.startswith(shape.prefix))
            self._decoded[tag] = next(filter(None, found), None)
        return self._decoded[tag]

    def _fit(self, shape: Shape, tag: str) -> tuple[str, tuple[Feats, ...]] | None:
        rest, values = tag[len(shape.prefix) :], dict(shape.values)
        for codes in shape.fields:
            if isinstance(codes, str):
                rest = rest[1:] if codes == ANY_CHARACTER else ""
            elif rest:
                code = max((code for code in (*codes, *self.blanks) if rest.startswith(code)), key=len, default="")
                if not code:
                    return None
                values |= codes.get(code, {})
                rest = rest[len(code) :]
        try:
            return None if rest else (shape.category, combinations(dict(sorted(values.items()))))
        except ValueError:
            return None


def shipped_tagsets() -> dict[str, Path]:
    return {path.stem: path for path in sorted((shipped("resources") / "tagsets").glob("*.tagset"))}


def parse_tagset(text: str, file: str) -> Tagset:
    fields: dict[str, Codes] = {}
    shapes: list[Shape] = []
    blanks: list[str] = []
    for number, line in rows(text, file):
        keyword, *words = line.split()
        try:
            if keyword == "blank":
                blanks += words
            elif keyword == "field" and len(words) >= 2:
                fields.setdefault(words[0], {}).update(_code(words[0].partition(".")[0], word) for word in words[1:])
            elif keyword == "tag" and len(words) >= 2:
                shapes.append(_shape(words, fields))
            else:
                raise ValueError("expected `blank CODE…`, `field NAME CODE=Value…` or `tag PREFIX CATEGORY FIELD…`")
        except ValueError as error:
            raise table_error(file, number, str(error)) from None
    return Tagset(text, tuple(sorted(shapes, key=lambda shape: -len(shape.prefix))), tuple(blanks))


def _code(feature: str, word: str) -> tuple[str, Values]:
    """Reads `U=Com`, `C=Masc|Fem`, `I=Ind,VerbForm=Fin`, or `S=` for a code that says nothing."""
    code, equals, meaning = word.partition("=")
    if not code or not equals:
        raise ValueError(f"expected a code and its value, such as `S=Sing`, but found `{word}`")
    return code, _values([part if "=" in part else f"{feature}={part}" for part in meaning.split(",") if meaning])


def _values(parts: list[str]) -> Values:
    values = {name: choices.split("|") for name, _, choices in (part.partition("=") for part in parts)}
    if "" in values or any("" in choices for choices in values.values()):
        raise ValueError(f"expected `Feature=Value`, but found `{','.join(parts)}`")
    return values


def _shape(words: list[str], fields: Mapping[str, Codes]) -> Shape:
    prefix, category, *rest = words
    names = [word for word in rest if "=" not in word]
    for name in names:
        if name not in fields and name not in (ANY_CHARACTER, ANY_REST):
            meant = closest(name, fields)
            raise ValueError(hinted(f"no field `{name}` is listed above this line", meant))
    values = _values([word for word in rest if "=" in word])
    return Shape(prefix, category, values, tuple(fields.get(name, name) for name in names))
