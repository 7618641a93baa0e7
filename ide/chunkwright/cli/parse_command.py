"""`chunkwright parse`"""

from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from chunkwright import formats, language
from chunkwright.cli.output import output_option, results, warn
from chunkwright.cli.reading import reading_options
from chunkwright.engine import Engine
from chunkwright.language.vocabulary import unknown_names
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus, Inventory


@click.command("parse")
@click.argument("grammar")
@click.argument("source", metavar="INPUT")
@reading_options
@click.option("--to", type=click.Choice(formats.WRITABLE), default="brackets", show_default=True, help="Output format.")
@click.option("--upto", metavar="LEVEL", help="Stop after this level.")
@output_option
def command(
    grammar: str, source: str, reading: formats.ReadOptions, to: str, upto: str | None, output: Path | None
) -> None:
    """Run the cascade on a text."""
    engine = Engine(language.load(grammar))
    engine.levels_through(upto)
    with results(output) as out:
        formats.write(_analyses(engine, formats.read_batches(source, reading), upto), to, out)


def _analyses(engine: Engine, batches: Iterable[Corpus], upto: str | None) -> Iterator[Analysis]:
    inventory = Inventory()
    for batch in batches:
        analysis = engine.parse(batch, upto)
        inventory.add(analysis.corpus)
        warn(analysis.warnings)
        yield analysis
    warn(unknown_names(engine.cascade, inventory))
