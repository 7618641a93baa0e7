"""Checks one line of JSON and makes a sentence of it."""

import json
from dataclasses import replace
from typing import Any, TypeVar, get_args

from chunkwright.formats.core.nesting import nested
from chunkwright.formats.core.source import Broken, InputSentence, quoted
from chunkwright.formats.core.value_lists import spread
from chunkwright.formats.tabular.conllu import is_source_of
from chunkwright.model.corpus import GoldKind
from chunkwright.model.memo import Memo
from chunkwright.model.sentences import Annotation, Marker, Origin, Phrase, Relation, Template
from chunkwright.model.words import UNTAGGED, Feats, Reading, Word

VERSION = 1
T = TypeVar("T")
Record = dict[str, Any]
_KINDS = {str: "a string", int: "a whole number", list: "a list", dict: "an object", bool: "true or false"}


class RecordParser:
    def __init__(self) -> None:
        self._feats: Memo[tuple[tuple[str, Any], ...], list[Feats]] = Memo(_spread)

    def sentence(self, line: str, number: int) -> InputSentence:
        record = _record(line)
        words = [self._word(token) for token in _records(record, "tokens", required=True)]
        size = len(words)
        phrases = [self._phrase(each, size) for each in _records(record, "phrases")]
        ordered = nested(phrases)
        gold = Annotation(
            ordered,
            tuple(_relation(each, size) for each in _records(record, "relations")),
            tuple(_marker(each, size, ordered) for each in _records(record, "markers")),
            tuple(_template(each, size) for each in _records(record, "templates")),
        )
        name = str(record["id"]) if type(record.get("id")) is int else _field(record, "id", str, "")
        annotated = any(key in record for key in ("phrases", "relations", "markers", "templates"))
        origin = Origin(name or None, _field(record, "newdoc", bool, False), gold if annotated else None)
        if (raw := _field(record, "conllu", str, "")) and is_source_of(raw, words):
            origin = replace(origin, format="conllu", raw=raw)
        return InputSentence(words, number, origin, _gold_kind(record))

    def _word(self, token: Record) -> Word:
        form = _field(token, "form", str)
        if not form.strip(" \t\n\r"):
            raise Broken('a token has an empty "form"')
        readings = []
        for each in _records(token, "readings", required=True):
            tag, lemma, xpos = _field(each, "tag", str), _field(each, "lemma", str, ""), _field(each, "xpos", str, "")
            readings += [Reading(tag, lemma, feats, xpos) for feats in self._tuples(_field(each, "feats", dict, {}))]
        return Word(form, tuple(readings) or UNTAGGED)

    def _tuples(self, feats: Record) -> list[Feats]:
        pairs = tuple(feats.items())
        try:
            return self._feats[pairs]
        except TypeError:  # A list of values cannot be a key.
            return _spread(pairs)

    def _phrase(self, record: Record, size: int) -> Phrase:
        start = _position(record, "start", 0, size - 1)
        end = _position(record, "end", start + 1, size)
        head = _position(record, "head", start, end - 1, end - 1)
        listed = [record["feats"]] if isinstance(record.get("feats"), dict) else _records(record, "feats")
        feats = tuple(each for values in listed for each in self._tuples(values)) or ((),)
        return Phrase(_name(record, "label"), start, end, head, _field(record, "rule", str, ""), feats)


def _record(line: str) -> Record:
    try:
        record = json.loads(line)
    except json.JSONDecodeError as error:
        cause = f"this is not JSON with one sentence a line: {error.msg.removesuffix(' at').lower()}"
        raise Broken(cause, error.colno) from None
    except (RecursionError, ValueError):
        raise Broken("this JSON nests too deeply, or has a number that is too long") from None
    if not isinstance(record, dict):
        raise Broken('each line must be one JSON object, with "tokens"')
    if (version := _field(record, "version", int, VERSION)) > VERSION:
        raise Broken(f"this sentence has version {version}, which needs a newer Chunkwright")
    if version < 1:
        raise Broken('"version" must be 1 or more')
    return record


def _field(record: Record, key: str, kind: type[T], default: T | None = None) -> T:
    value = record.get(key)
    if type(value) is kind:
        return value
    if value is None and default is not None:
        return default
    where = quoted(json.dumps({k: v for k, v in record.items() if type(v) not in (list, dict)}, ensure_ascii=False))
    raise Broken(f'"{key}" is missing in {where}' if value is None else f'"{key}" must be {_KINDS[kind]}')


def _name(record: Record, key: str) -> str:
    if name := _field(record, key, str):
        return name
    raise Broken(f'"{key}" is empty')


def _records(record: Record, key: str, required: bool = False) -> list[Record]:
    listed: list[Record] = _field(record, key, list, None if required else [])
    for each in listed:
        if type(each) is not dict:
            raise Broken(f'"{key}" must be a list of objects')
    return listed


def _position(record: Record, key: str, least: int, most: int, default: int | None = None) -> int:
    value = _field(record, key, int, default)
    if not least <= value <= most:
        raise Broken(f'"{key}" is {value}, but here it must be from {least} to {most}')
    return value


def _spread(pairs: tuple[tuple[str, Any], ...]) -> list[Feats]:
    features = []
    for name, value in pairs:
        values = value.split(",") if isinstance(value, str) else value if isinstance(value, list) else [value]
        if not name or not values or any(type(each) not in (str, int) for each in values):
            raise Broken(f"the feature {quoted(name)} needs a name, and a string or a list of strings as its value")
        features.append((name, list(map(str, values))))
    return spread(features)


def _relation(record: Record, size: int) -> Relation:
    args = tuple(_position({"args": arg}, "args", 0, size - 1) for arg in _field(record, "args", list))
    if not args:
        raise Broken('a relation has no "args"')
    return Relation(_name(record, "type"), args, _field(record, "rule", str, ""))


def _marker(record: Record, size: int, phrases: tuple[Phrase, ...]) -> Marker:
    parent = None if record.get("parent") is None else _position(record, "parent", 0, len(phrases) - 1)
    depth = 0 if parent is None else phrases[parent].depth + 1
    return Marker(
        _name(record, "label"), _position(record, "at", 0, size), _field(record, "rule", str, ""), depth, parent
    )


def _template(record: Record, size: int) -> Template:
    slots = _field(record, "slots", dict, {})
    filled = tuple((name, _field(slots, name, str)) for name in slots)
    return Template(_name(record, "type"), filled, _field(record, "rule", str, ""), _position(record, "at", 0, size, 0))


def _gold_kind(record: Record) -> GoldKind | None:
    kind: GoldKind | None = record.get("gold")
    if kind in get_args(GoldKind):
        return kind
    unsaid = "gold" not in record and "phrases" in record
    return "brackets" if unsaid or record.get("phrases") else "dependencies" if record.get("relations") else None
