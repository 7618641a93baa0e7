"""A progress bar on standard error, shown only on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import click

from chunkwright.model.errors import Progress


class Bar(NamedTuple):
    """`say` writes a line above the bar."""

    advance_to: Progress
    say: Callable[[str], None]


@contextmanager
def progress_bar(title: str) -> Iterator[Bar]:
    if not sys.stderr.isatty():
        yield Bar(lambda share: None, lambda line: click.echo(line, err=True))
        return
    from rich import progress
    from rich.console import Console

    columns = (progress.TextColumn(title, markup=False), progress.BarColumn(), progress.TimeElapsedColumn())
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=1)
        yield Bar(lambda share: bar.update(task, completed=share), lambda line: bar.console.out(line, highlight=False))
