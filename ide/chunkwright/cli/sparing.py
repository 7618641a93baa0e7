"""Keeps a command from writing over the files that it reads."""

import os
import stat
import sys
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import click

from chunkwright.formats.inputs import files_of
from chunkwright.language import Cascade, analyse_file
from chunkwright.language.files import is_file, resolved
from chunkwright.model.errors import InputError, input_error

_GRAMMARS = ("grammar", "old", "new")


def is_among(output: Path, files: Iterable[str | Path | None]) -> bool:
    """Whether this file is one of these, or is read with one of these folders. `-` is standard input."""
    return is_file(output) and any(file and _covers(str(file), output.stat()) for file in files)


def _covers(file: str, output: os.stat_result) -> bool:
    try:
        if file == "-":
            return sys.stdin is not None and os.path.samestat(output, os.fstat(sys.stdin.fileno()))
        return any(os.path.samestat(output, Path(own).stat()) for own in files_of(file))
    except (OSError, ValueError, InputError):
        return False


def check_outputs(outputs: Iterable[Path | None], *inputs: str | Path | None) -> None:
    """Refuses at once an output that would replace an input or another output, or would fail after the work is done.

    The files that the command's arguments and reading options name are inputs without being given here.
    """
    taken = set()
    for output in (output for output in outputs if output and str(output) != "-"):
        if is_among(output, chain(inputs, _named_inputs())):
            raise input_error("this command reads this file, and would replace it: write to another name", str(output))
        if not output.exists() and not output.parent.is_dir():
            raise input_error("there is no such folder to write in", str(output))
        if resolved(output) in taken and (is_file(output) or not output.exists()):
            raise input_error("two outputs have this name, so one would be lost", str(output))
        taken.add(resolved(output))


def check_standard_output() -> None:
    """After `>> INPUT` a command would read what it writes, without end."""
    try:
        output = os.fstat(sys.stdout.fileno())
    except (OSError, ValueError):
        return
    for file in map(str, filter(None, _named_inputs())) if stat.S_ISREG(output.st_mode) else ():
        if _covers(file, output):
            raise input_error("this command reads this file, and its output goes there too", file)


def _named_inputs() -> Iterator[str | Path | None]:
    context = click.get_current_context()
    for parameter in context.command.params:
        value = context.params.get(parameter.name or "") if isinstance(parameter, click.Argument) else None
        for name in filter(None, value if isinstance(value, tuple) else [value]):
            if parameter.name not in _GRAMMARS or is_file(Path(name)):  # Else it is a shipped one's name.
                yield name
    if tagger := context.params.get("tagger"):
        yield from (tagger, tagger.removeprefix("lttoolbox:").removeprefix("hfst:"))
    yield context.params.get("tagset")
    if language := context.params.get("language"):
        from chunkwright.tagging.conventions import language_files

        yield from language_files(language)


def load_grammar(name_or_path: str | Path, *outputs: Path | None) -> Cascade:
    """Loads a grammar, and checks the outputs against its file, its includes, its lists and its tables."""
    checked = analyse_file(name_or_path)
    cascade = checked.required()
    check_outputs(outputs, *checked.files)
    return cascade
