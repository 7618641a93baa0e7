"""`chunkwright talk`"""

import io
import re
import sys
from collections.abc import Iterator

import click

from chunkwright import formats
from chunkwright.cli.output import warn
from chunkwright.cli.sparing import load_grammar
from chunkwright.engine import Engine
from chunkwright.language.rules import Emit
from chunkwright.model.errors import input_error

REPLY, SLOT = "Reply", "text"
FAREWELLS = ("bye", "goodbye")


@click.command("talk")
@click.argument("grammar", default="eliza")
def command(grammar: str) -> None:
    """Answer each line that is typed, until "bye".

    The answer is the last template Reply(text=…) that GRAMMAR fills for the line. The default GRAMMAR is eliza.
    """
    engine = Engine(load_grammar(grammar))
    actions = (action for rule in engine.cascade.rules for action in rule.actions)
    if not any(isinstance(action, Emit) and action.type == REPLY for action in actions):
        raise input_error(f"this grammar has nothing to say: no rule has `emit {REPLY}({SLOT}=…)`", engine.cascade.file)
    for line in filter(str.strip, _typed_lines()):
        analysis = engine.parse(formats.read_string(line, "text", "-"))
        warn(analysis.warnings)
        replies = [dict(it.slots) for sentence in analysis for it in sentence.templates if it.type == REPLY]
        click.echo(replies[-1].get(SLOT, "") if replies else "")
        if re.sub(r"\W", "", line).casefold() in FAREWELLS:
            return


def _typed_lines() -> Iterator[str]:
    """Each as soon as it is whole. Only a terminal gets a prompt."""
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(errors="replace")
    while sys.stdin:
        try:
            yield input("> " if sys.stdin.isatty() else "").replace("\0", "")
        except EOFError:
            return
