"""`chunkwright convert`: changes a corpus's format."""

from pathlib import Path

import click

from chunkwright.cli.batches import batches_to_write, input_files
from chunkwright.cli.output import output_option, results
from chunkwright.cli.reading import format_option, reading_options
from chunkwright.evaluation.gold.annotation import read_gold
from chunkwright.formats import ReadOptions, write
from chunkwright.formats.detection import kind_of
from chunkwright.model.collector import relax_collector


@click.command("convert")
@click.argument(
    "sources", metavar="INPUT...", nargs=-1, required=True, type=click.Path(allow_dash=True, readable=False)
)
@reading_options
@format_option(required=True)
@output_option
def command(sources: tuple[str, ...], reading: ReadOptions, output_format: str, output: Path | None) -> None:
    """Write INPUT, with its annotation, in another format.

    Several files or folders are read as one text. Of a gold document, the reviewed sentences are written.
    """
    relax_collector()
    input_files(sources, output)
    with results(output) as out:
        if len(sources) == 1 and kind_of(sources[0]) and not reading.format:
            write([read_gold(sources[0], reading)], output_format, out)
        else:
            write(batches_to_write(sources, reading, output_format, out), output_format, out)
