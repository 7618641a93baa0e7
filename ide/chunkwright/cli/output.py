"""Where commands write: results to standard output or `-o FILE`, warnings to standard error."""

import io
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

import click

from chunkwright.model.errors import Diagnostic, input_error
from chunkwright.model.saving import replacing

output_option = click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="Write here, not to standard output."
)


@contextmanager
def results(path: Path | None) -> Iterator[TextIO]:
    """The stream for results. An existing file is replaced only if the block ends well."""
    if path is None or str(path) == "-":
        yield sys.stdout
        return
    spare_inputs(path)
    with _tidy_when_ended(), replacing(path) as raw:
        stream = io.TextIOWrapper(raw, encoding="utf-8", errors="backslashreplace", newline="\n")
        try:
            yield stream
        finally:
            stream.detach()


def spare_inputs(*outputs: Path | None) -> None:
    """Refuses to write over a file that the command's arguments name: a grammar, a text or a suite."""
    context = click.get_current_context()
    values = [context.params.get(own.name or "") for own in context.command.params if isinstance(own, click.Argument)]
    names = [name for value in values if value for name in (value if isinstance(value, tuple) else [value])]
    for output in outputs:
        if output and output.is_file() and any(Path(name).is_file() and output.samefile(name) for name in names):
            raise input_error("this command reads this file, and would replace it: write to another name", str(output))


@contextmanager
def _tidy_when_ended() -> Iterator[None]:
    """Being told to end, as by `timeout`, counts as an interrupt, so that no half-written draft is left."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def warn(diagnostics: Iterable[Diagnostic]) -> None:
    for diagnostic in diagnostics:
        click.echo(str(diagnostic), err=True)
