"""`chunkwright import`"""

import sys
from pathlib import Path

import click

from chunkwright.cli.output import output_option, results, warn
from chunkwright.language.nltk_import import MOST_LOOPS, import_file, translate
from chunkwright.model.errors import input_error
from chunkwright.model.text import Decoder


@click.command("import")
@click.argument("file")
@output_option
@click.option(
    "--loop", type=click.IntRange(1, MOST_LOOPS), help="Run the stages this many times, as NLTK's `loop` does."
)
@click.option("--pick", metavar="NAME|LINE", help="Which grammar of a Python file: its variable, or its first line.")
def command(file: str, output: Path | None, loop: int | None, pick: str | None) -> None:
    """Translate an NLTK RegexpParser grammar.

    FILE holds the grammar alone, or is a Python file with the grammar in a string; it is not run. A warning names
    each line whose translation can chunk otherwise than NLTK.
    """
    if file == "-":
        if sys.stdin is None:
            raise input_error("standard input is closed", "<stdin>")
        translation = translate(Decoder("<stdin>").decode(sys.stdin.buffer.read(), final=True), "<stdin>", loop, pick)
    else:
        translation = import_file(file, loop, pick)
    with results(output) as out:
        out.write(translation.text)
    warn(translation.warnings)
