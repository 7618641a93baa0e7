"""`chunkwright convert`: changes a corpus's format."""

from pathlib import Path

import click

from chunkwright.cli.output import output_option, results
from chunkwright.cli.reading import format_option, reading_options
from chunkwright.evaluation.gold.annotation import read_gold
from chunkwright.formats import ReadOptions, write
from chunkwright.formats.detection import kind_of
from chunkwright.formats.reading import batches_of, opened
from chunkwright.model.collector import relax_collector


@click.command("convert")
@click.argument("source", metavar="INPUT", type=click.Path(allow_dash=True, readable=False))
@reading_options
@format_option(required=True)
@output_option
def command(source: str, reading: ReadOptions, output_format: str, output: Path | None) -> None:
    """Write INPUT, with its annotation, in another format.

    Of a gold document, the reviewed sentences are written.
    """
    relax_collector()
    if kind_of(source) and not reading.format:
        with results(output) as out:
            write([read_gold(source, reading)], output_format, out)
        return
    with results(output) as out, opened(source, reading) as text:
        write(batches_of(text), output_format, out)
        if output_format == "conllu":
            out.write(text.lone_comments)
