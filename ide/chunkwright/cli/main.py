"""The `chunkwright` command: picks a subcommand, and turns every failure into a message and a status."""

import gc
import importlib
import io
import os
import sys
from typing import TextIO

import click

from chunkwright.cli.wildcards import with_wildcards_expanded
from chunkwright.model.collector import relax_collector
from chunkwright.model.errors import ChunkwrightError
from chunkwright.native.entry import EntryPoint

COMMANDS = ["parse", "check", "trace", "why", "test", "score", "diff", "order", "learn", "suggest", "import"]
COMMANDS += ["convert", "talk", "train", "install", "window"]
BAD_INPUT, INTERRUPTED = 2, 130
DEEPEST = 10_000
"""Patterns and phrases are printed and drawn by recursion, a few frames a level."""


class Commands(click.Group):
    """Imports only the command that is run. Arguments that name no command are the window's."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"chunkwright.cli.{cmd_name}_command").command
        if ctx.resilient_parsing:
            from chunkwright.cli.completion import add_completion

            add_completion(command)
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args[:2] == ["-z", "parse"]:  # Apertium puts this after the name of each program in a mode.
            args = args[1:]
        if not ctx.resilient_parsing and (not args or args[0] not in (*COMMANDS, "-h", "--help", "--version")):
            args = ["window", *args]
        return super().parse_args(ctx, args)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        return name, command, with_wildcards_expanded(rest, command) if command else rest

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # click would exit with status 1, which stands for a failed test.
            return 0


class _Messages(io.TextIOWrapper):
    """Standard error. Work goes on when nobody reads its warnings any more."""

    def write(self, text: str) -> int:
        try:
            super().write(text)
            self.flush()
        except OSError:
            _drop(self)
        return len(text)


def _drop(stream: TextIO) -> None:
    """The reader has gone, as `head` does. What is left to write must not fail again on the way out."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="chunkwright", message="Chunkwright %(version)s")
def commands() -> None:
    """Write, run and test cascaded finite-state grammars.

    With no command, `chunkwright [GRAMMAR [INPUT]]` opens the window. GRAMMAR is a path or the name of a
    shipped grammar; INPUT is a path, or - for standard input.
    """


def run(arguments: list[str] | None = None) -> int:
    """Runs one command line and gives its exit status."""
    status = 0
    try:
        status = commands.main(arguments, "chunkwright", standalone_mode=False, windows_expand_args=False) or 0
        sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    except ChunkwrightError as error:
        click.echo(str(error), err=True)
        return BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        return INTERRUPTED
    except BrokenPipeError:
        _drop(sys.stdout)
    except MemoryError:
        click.echo("chunkwright: there is not enough memory for this grammar and text", err=True)
        return BAD_INPUT
    except OSError as error:
        click.echo(f"{error.filename or 'chunkwright'}: {error.strerror or error}", err=True)
        return BAD_INPUT
    return status


def main() -> None:
    """The entry point. Unlike the library, it owns the process and may tune it."""
    # Nothing here multiplies matrices, and the threads that would do so slow start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.stdout = sys.stdout or io.StringIO()  # There is none if it was closed.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr = _Messages(sys.stderr.buffer, encoding="utf-8", errors="backslashreplace", newline="\n")
    if sys.stderr and sys.stderr.isatty():
        EntryPoint.listeners.append(lambda message: click.echo(message, err=True))
    relax_collector()
    sys.setrecursionlimit(DEEPEST)
    status = run()
    if sys.argv[1:2] == ["parse"] and status == 0 and "multiprocessing.process" not in sys.modules:
        os._exit(0)  # All is written, and taking the tables apart would be a tenth of a long run.
    gc.freeze()  # Spares the interpreter a last search through everything before it ends.
    sys.exit(status)
