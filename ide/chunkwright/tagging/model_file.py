"""Trained taggers as files: JSON with one tag, word or rule a line, checked in full when read."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from chunkwright.model.errors import input_error
from chunkwright.model.saving import save
from chunkwright.model.words import Numbering, Reading
from chunkwright.tagging.brill import REACH, BrillTagger, TagCondition, TagRule
from chunkwright.tagging.conventions import languages
from chunkwright.tagging.full_tags import Readings

FORMAT, VERSION = "chunkwright-tagger", 1
T = TypeVar("T")


def save_tagger(tagger: BrillTagger, path: Path) -> None:
    tags: Numbering[tuple[object, ...]] = Numbering()
    words = [
        [form, count, [[tags[tag, feats, xpos], lemma] for tag, lemma, feats, xpos in readings]]
        for form, analyses in sorted(tagger.lexicon.entries.items())
        for readings, count in sorted(analyses.items())
    ]
    heading = json.dumps({"format": FORMAT, "version": VERSION, "language": tagger.language})
    tables = (_table("rules", tagger.rules), _table("tags", tags.seen), _table("words", words))
    save(path, (",\n".join([heading[:-1], *tables]) + "}\n").encode("utf-8", "backslashreplace"))


def _table(name: str, rows: Iterable[object]) -> str:
    return f'"{name}": [\n' + ",\n".join(json.dumps(row, ensure_ascii=False) for row in rows) + "\n]"


def parse_model(text: str, file: str) -> BrillTagger:
    try:
        return _tagger(json.loads(text))
    except json.JSONDecodeError as error:
        raise input_error(f"this tagger model is damaged: {error.msg}", file, error.lineno, error.colno) from None
    except RecursionError:
        raise input_error("this is not a tagger model", file) from None
    except ValueError as error:
        raise input_error(str(error), file) from None


def _tagger(data: dict[str, Any]) -> BrillTagger:
    version, language = data.get("version"), data.get("language", "")
    if data.get("format") != FORMAT or type(version) is not int:
        raise ValueError("this is not a tagger model; `chunkwright train` makes one")
    if version > VERSION:
        raise ValueError(f"this tagger model is of version {version}, which needs a newer Chunkwright")
    if language not in languages():  # The lists may be another user's.
        language = ""
    tags = _rows(data, "tags", _tag)
    entries: dict[str, dict[Readings, int]] = {}
    for form, readings, count in _rows(data, "words", lambda row: _word(row, tags)):
        entries.setdefault(form, {})[readings] = count
    if not entries:
        raise ValueError("this tagger model has no words")
    return BrillTagger(entries, _rows(data, "rules", _rule), language)


def _rows(data: dict[str, Any], name: str, read: Callable[[object], T | None]) -> list[T]:
    rows = data.get(name)
    if not isinstance(rows, list):
        raise ValueError(f'this tagger model is damaged: it has no list of "{name}"')
    values = []
    for number, row in enumerate(rows, 1):
        if (value := read(row)) is None:
            raise ValueError(f'this tagger model is damaged: entry {number} of "{name}" is wrong')
        values.append(value)
    return values


def _each(rows: list[object], read: Callable[[object], T | None]) -> tuple[T, ...] | None:
    values = tuple(value for value in map(read, rows) if value is not None)
    return values if len(values) == len(rows) else None


def _feature(row: object) -> tuple[str, str] | None:
    match row:
        case [str(name), str(value)]:
            return name, value
    return None


def _tag(row: object) -> Reading | None:
    match row:
        case [str(tag), list(pairs), str(xpos)] if (feats := _each(pairs, _feature)) is not None:
            return Reading(tag, "", feats, xpos)
    return None


def _word(row: object, tags: list[Reading]) -> tuple[str, Readings, int] | None:
    def reading(pair: object) -> Reading | None:
        match pair:
            case [int(number), str(lemma)] if 0 <= number < len(tags):
                return tags[number]._replace(lemma=lemma)
        return None

    match row:
        case [str(form), int(count), list(pairs)] if form and 0 < count < 1 << 53:
            if readings := _each(pairs, reading):
                return form, readings, count
    return None


def _condition(row: object) -> TagCondition | None:
    match row:
        case [list(offsets), str(attribute), str(value)]:
            if offsets and all(type(offset) is int and abs(offset) <= REACH for offset in offsets):
                return TagCondition(tuple(offsets), attribute, value)
    return None


def _rule(row: object) -> TagRule | None:
    match row:
        case [[str(attribute), str(old), str(new)], list(rows), bool(likely_only)]:
            if (conditions := _each(rows, _condition)) is not None:
                return TagRule((attribute, old, new), conditions, likely_only)
    return None
