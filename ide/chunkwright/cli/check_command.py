"""`chunkwright check`: a grammar's errors and warnings."""

from pathlib import Path

import click

from chunkwright.cli.output import output_option, report
from chunkwright.cli.sparing import check_outputs
from chunkwright.engine import static_warnings
from chunkwright.language import analyse_file
from chunkwright.model.errors import GrammarError


@click.command("check")
@click.argument("grammar")
@click.option("--strict", is_flag=True, help="End with status 1 if there are warnings.")
@output_option
def command(grammar: str, strict: bool, output: Path | None) -> int:
    """Report a grammar's errors and warnings.

    Each is a line of the form file:line:column: message. Errors end with status 2, warnings with 0.
    """
    checked = analyse_file(grammar)
    if checked.cascade is None:
        raise GrammarError(*checked.diagnostics)
    check_outputs([output], *checked.files)
    warnings = sorted(
        [*checked.diagnostics, *static_warnings(checked.cascade)], key=lambda one: (one.span.file, one.span.start)
    )
    report(map(str, warnings), output)
    return int(strict and bool(warnings))
