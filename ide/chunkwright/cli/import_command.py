"""`chunkwright import`"""

import sys
from pathlib import Path

import click

from chunkwright.cli.output import output_option, results, warn
from chunkwright.language.importing import import_file, import_text
from chunkwright.language.nltk_import import MOST_LOOPS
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
    """Translate a CG-3 grammar, or an NLTK RegexpParser grammar.

    FILE is a Constraint Grammar, such as a .rlx or .cg3 file. Or it holds an NLTK grammar, alone or in a string of a
    Python file, which is not run. A warning names each line that is left out, or whose translation can act otherwise.
    """
    if file == "-":
        if sys.stdin is None:
            raise input_error("standard input is closed", "<stdin>")
        translation = import_text(Decoder("<stdin>").decode(sys.stdin.buffer.read(), final=True), "<stdin>", loop, pick)
    else:
        translation = import_file(file, loop, pick)
    with results(output) as out:
        out.write(translation.text)
    warn(translation.warnings)
