"""The layout that suites and gold documents share: a versioned header, then blocks of `key: value` lines."""

import difflib
from collections.abc import Collection, Iterator
from typing import NamedTuple

from chunkwright.formats.core.notation import one_line
from chunkwright.formats.detection import OWN_HEADER
from chunkwright.model.errors import input_error


class Field(NamedTuple):
    """One `key: value`. Lines count from 1, and a value goes on over indented lines up to `last_line`."""

    key: str
    value: str
    line: int
    column: int
    last_line: int


def header(kind: str, version: int) -> str:
    return f"chunkwright {kind} {version}\n"


def check_version(found: object, version: int, kind: str, file: str, line: int = 1) -> None:
    if not isinstance(found, int) or found < 1:
        raise input_error(f"this is not a Chunkwright {kind} file", file, line)
    if found > version:
        cause = f"this {kind} file has version {found}, and this Chunkwright reads up to {version}: please upgrade"
        raise input_error(cause, file, line)


def read_blocks(text: str, kind: str, version: int, keys: Collection[str], file: str) -> Iterator[list[Field]]:
    """The fields of each block. Blank lines end a block, and lines that start with `#` are comments."""
    block: list[Field] = []
    started = False
    for number, line in enumerate([*text.split("\n"), ""], 1):
        content = line.strip()
        if not content:
            if block:
                yield block
            block = []
        elif is_comment(line) or (content.startswith("#") and not block):
            continue
        elif not started:
            _check_header(content, kind, version, file, number)
            started = True
        elif block and _indent(line) and _key(content) not in keys:
            block[-1] = block[-1]._replace(value=f"{block[-1].value} {content}".strip(), last_line=number)
        else:
            block.append(_field(line, number, keys, file))


def is_comment(line: str) -> bool:
    """An indented line that starts with a word such as `#/SYM` is not one: it goes on with a value."""
    return line.startswith("#") or line.split()[:1] == ["#"]


def field_line(key: str, value: str) -> str:
    return f"{key}: {one_line(value)}" if value else f"{key}:"


def _check_header(line: str, kind: str, version: int, file: str, number: int) -> None:
    found = OWN_HEADER.fullmatch(line)
    if not found or found[1] != kind:
        raise input_error(f"a {kind} file starts with the line `{header(kind, version).strip()}`", file, number)
    check_version(int(found[2]), version, kind, file, number)


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _key(line: str) -> str:
    return " ".join(line.partition(":")[0].lower().split()) if ":" in line else ""


def _field(line: str, number: int, keys: Collection[str], file: str) -> Field:
    key, value = _key(line), line.partition(":")[2]
    if key not in keys:
        close = difflib.get_close_matches(key, keys, 1)
        cause = f"no key `{key}`: {close[0]}?" if close else f"expected `KEY: …`, with one of {', '.join(keys)}"
        raise input_error(cause, file, number, _indent(line) + 1)
    return Field(key, value.strip(), number, len(line) - len(value.lstrip()) + 1, number)
