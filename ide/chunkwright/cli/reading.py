"""The options with which every command reads its input."""

import functools
import warnings
from collections.abc import Callable
from typing import Any, TypeVar

import click

from chunkwright.formats import READABLE, WRITABLE, ReadOptions
from chunkwright.model.input_warnings import InputWarning

T = TypeVar("T")


class _InputFormat(click.Choice[str]):
    """Takes the usual names of a spreadsheet's files for `table`."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        return super().convert("table" if value in ("csv", "tsv", "xlsx") else value, param, ctx)


_OPTIONS = (
    click.option(
        "--from",
        "format",
        type=_InputFormat(READABLE),
        metavar="FORMAT",
        help=f"The input's format, if it is not to be detected: {', '.join(READABLE)}.",
    ),
    click.option("--encoding", metavar="NAME", help="The input's encoding, such as iso-8859-7, if not to be detected."),
    click.option("--columns", metavar="NAMES", help="What a table's columns hold, as in form,-,tag,chunk."),
    click.option(
        "--tagger",
        metavar="TAGGER",
        help="Tags raw text: a trained model, a lexicon, spacy:MODEL, lttoolbox:FILE, hfst:FILE, run:COMMAND, "
        "auto for an installed one, or none.",
    ),
    click.option("--retag", is_flag=True, help="Tag the words afresh with --tagger, and keep their own tags as gold."),
    click.option("--tagset", metavar="NAME|FILE", help="Decodes the tags: apertium, eagles, ilsp, parole or a table."),
    click.option("--language", metavar="NAME|FILE", help="The abbreviations and clitics by which to split raw text."),
    click.option("--sentence-per-line", "by_line", is_flag=True, help="Each line of raw text is one sentence."),
)


def _show_warning(otherwise: Callable[..., None], warning: Warning | str, *place: Any, **rest: Any) -> None:
    if isinstance(warning, InputWarning):
        click.echo(str(warning), err=True)
    else:
        otherwise(warning, *place, **rest)


def reading_options(command: Callable[..., T]) -> Callable[..., T]:
    """Adds the options, and passes them to the command as `reading: ReadOptions`."""

    @functools.wraps(command)
    def with_reading(*arguments: Any, **options: Any) -> T:
        names = ("format", "encoding", "columns", "tagger", "language", "by_line", "tagset", "retag")
        grammar = options.get("grammar") or options.get("new")
        reading = ReadOptions(**{name: options.pop(name) for name in names}, grammar=grammar)
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = functools.partial(_show_warning, warnings.showwarning)
            return command(*arguments, reading=reading, **options)

    for option in reversed(_OPTIONS):
        option(with_reading)
    return with_reading


def format_option(**settings: Any) -> Callable[[Callable[..., T]], Callable[..., T]]:
    """Adds `--to` and `--complete`, and passes them to the command as `output_format`."""
    text = f"The output's format: {', '.join(WRITABLE)}."
    to = click.option("--to", "output_format", type=click.Choice(WRITABLE), metavar="FORMAT", help=text, **settings)
    flag = click.option("--complete", is_flag=True, help="With --to conllu: make each sentence a valid tree.")

    def add(command: Callable[..., T]) -> Callable[..., T]:
        @functools.wraps(command)
        def with_format(*arguments: Any, output_format: str, complete: bool, **options: Any) -> T:
            if complete and output_format not in ("conllu", "conllu-complete"):
                raise click.UsageError("--complete needs --to conllu")
            return command(*arguments, output_format="conllu-complete" if complete else output_format, **options)

        return to(flag(with_format))

    return add
