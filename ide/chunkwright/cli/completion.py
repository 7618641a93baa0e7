"""What the shell offers for the arguments of commands."""

from pathlib import Path

import click
from click.shell_completion import CompletionItem

from chunkwright.model.shipped import shipped_grammars

GRAMMARS = ("grammar", "old", "new", "against", "start")
FILES = ("train", "tagger", "templates", "language")


def add_completion(command: click.Command) -> None:
    """Most arguments are plain strings to click, since they may be a name or `-` as well as a path."""
    for parameter in command.params:
        if parameter.name in GRAMMARS:
            parameter.type = _Completed(grammars=True)
        elif parameter.type is click.STRING and (isinstance(parameter, click.Argument) or parameter.name in FILES):
            parameter.type = _Completed(grammars=False)


class _Completed(click.types.StringParamType):
    def __init__(self, grammars: bool) -> None:
        self.grammars = grammars

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> list[CompletionItem]:
        names = [name for name in shipped_grammars() if name.startswith(incomplete)] if self.grammars else []
        if not names:
            return [CompletionItem(incomplete, type="file")]
        here = [path.name for path in Path().glob("*.cascade") if path.name.startswith(incomplete)]
        return [CompletionItem(name) for name in (*here, *names)]
