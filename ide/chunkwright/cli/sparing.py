"""Keeps a command from writing over the files that it reads."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import click

from chunkwright.language import Cascade, analyse_file
from chunkwright.language.files import is_file
from chunkwright.model.errors import input_error


def is_among(output: Path, files: Iterable[str | Path | None]) -> bool:
    return is_file(output) and any(file and is_file(Path(file)) and output.samefile(file) for file in files)


def check_outputs(outputs: Iterable[Path | None], *inputs: str | Path | None) -> None:
    """Refuses at once an output that would replace an input, or that would fail after the work is done.

    The files that the command's arguments and reading options name are inputs without being given here.
    """
    for output in filter(None, outputs):
        if is_among(output, chain(inputs, _named_inputs())):
            raise input_error("this command reads this file, and would replace it: write to another name", str(output))
        if not output.exists() and not output.parent.is_dir():
            raise input_error("there is no such folder to write in", str(output))


def _named_inputs() -> Iterator[str | Path | None]:
    context = click.get_current_context()
    for parameter in context.command.params:
        if isinstance(parameter, click.Argument):
            value = context.params.get(parameter.name or "")
            yield from value if isinstance(value, tuple) else [value]
    yield context.params.get("tagger")
    if language := context.params.get("language"):
        from chunkwright.tagging.conventions import language_files

        yield from language_files(language)


def load_grammar(name_or_path: str | Path, *outputs: Path | None) -> Cascade:
    """Loads a grammar, and checks the outputs against its file, its includes, its lists and its tables."""
    checked = analyse_file(name_or_path)
    cascade = checked.required()
    check_outputs(outputs, *checked.files)
    return cascade
