"""`chunkwright [GRAMMAR [INPUT]]`"""

from difflib import get_close_matches
from pathlib import Path

import click

from chunkwright.cli.main import COMMANDS
from chunkwright.cli.reading import reading_options
from chunkwright.formats import ReadOptions
from chunkwright.model.shipped import shipped_grammars
from chunkwright.model.text import open_binary


class WindowCommand(click.Command):
    """Whatever names no command arrives here, so this is where a mistyped command is noticed."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        word = args[0] if args and not ctx.resilient_parsing else "-"
        if word.replace("-", "").isalpha() and not word.startswith("-") and not _is_grammar(word):
            meant = get_close_matches(word.lower(), [*COMMANDS, *shipped_grammars(), "--help", "--version"], 1)
            guess = (
                f"Did you mean '{meant[0]}'?" if meant else f"The shipped grammars: {', '.join(shipped_grammars())}."
            )
            raise click.UsageError(f"'{word}' is neither a command nor a grammar. {guess}", ctx.parent)
        return super().parse_args(ctx, args)


def _is_grammar(word: str) -> bool:
    return word in shipped_grammars() or Path(word).is_file()


@click.command("window", cls=WindowCommand)
@click.argument("grammar", required=False)
@click.argument("input_file", metavar="[INPUT]", required=False, type=click.Path(path_type=Path))
@reading_options
def command(grammar: str | None, input_file: Path | None, reading: ReadOptions) -> int:
    """Open the window.

    With no GRAMMAR it goes on where you left off, or shows an example. A shipped grammar opens as a copy that can
    be edited.
    """
    from chunkwright.gui.startup import require_window
    from chunkwright.language import locate

    if grammar:
        locate(grammar)
    if input_file and str(input_file) != "-":
        open_binary(input_file).close()
    require_window()

    from chunkwright.gui.application import run

    return run(Path(grammar) if grammar else None, input_file, reading)
