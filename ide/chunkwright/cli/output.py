"""Where commands write: results to standard output or `-o FILE`, warnings to standard error."""

import io
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

import click

from chunkwright.cli.sparing import check_outputs, check_standard_output
from chunkwright.model.errors import Diagnostic
from chunkwright.model.saving import replacing

output_option = click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="Write here, not to standard output."
)


@contextmanager
def results(path: Path | None) -> Iterator[TextIO]:
    """The stream for results. An existing file is replaced only if the block ends well."""
    check_outputs([path])
    if path is None or str(path) == "-":
        check_standard_output()
        yield sys.stdout
        return
    with _tidy_when_ended(), replacing(path) as raw:
        stream = io.TextIOWrapper(raw, encoding="utf-8", errors="backslashreplace", newline="\n")
        try:
            yield stream
        finally:
            stream.detach()


def report(lines: Iterable[str], path: Path | None) -> None:
    """Writes a finished report. If its reader has gone, the command still goes on to its other files and its status."""
    with suppress(BrokenPipeError), results(path) as out:
        out.writelines(f"{line}\n" for line in lines)


def report_json(data: object, path: Path | None) -> None:
    import json

    report([json.dumps(data, ensure_ascii=False, indent=2)], path)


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
