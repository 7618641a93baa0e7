"""Keeps a command from writing over the files that it reads, beyond those that its arguments name."""

from collections.abc import Iterable
from pathlib import Path

from chunkwright.language import Cascade, analyse_file
from chunkwright.language.files import is_file
from chunkwright.model.errors import input_error


def is_among(output: Path, files: Iterable[str | Path | None]) -> bool:
    return is_file(output) and any(file and is_file(Path(file)) and output.samefile(file) for file in files)


def check_outputs(outputs: Iterable[Path | None], *inputs: str | Path | None) -> None:
    """Refuses at once an output that would replace an input, or that would fail after the work is done."""
    for output in filter(None, outputs):
        if is_among(output, inputs):
            raise input_error("this command reads this file, and would replace it: write to another name", str(output))
        if not output.exists() and not output.parent.is_dir():
            raise input_error("there is no such folder to write in", str(output))


def load_grammar(name_or_path: str | Path, *outputs: Path | None) -> Cascade:
    """Loads a grammar, and checks the outputs against its file, its includes, its lists and its tables."""
    checked = analyse_file(name_or_path)
    cascade = checked.required()
    check_outputs(outputs, *checked.files)
    return cascade
