"""`chunkwright parse`"""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import click

from chunkwright import formats
from chunkwright.cli.batches import batches, batches_to_write, input_files
from chunkwright.cli.output import output_option, results, warn
from chunkwright.cli.reading import format_option, reading_options
from chunkwright.cli.sparing import load_grammar
from chunkwright.engine import Engine
from chunkwright.formats.detection import kind_of
from chunkwright.language.checks.vocabulary import unknown_names
from chunkwright.language.rules import Cascade
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus, Inventory

BYTES_A_WORD = 50
"""Of a treebank. Other formats have fewer."""


def _cg_proc_flags(context: click.Context, option: click.Parameter, flags: str | None) -> str | None:
    if flags and flags.strip("dwn1z- "):
        raise click.BadParameter("the flags are d, w, n, 1 and z, as in --cg-proc w1n")
    return flags


@click.command("parse")
@click.argument("grammar")
@click.argument("sources", metavar="INPUT...", nargs=-1, required=True)
@reading_options
@format_option(default="brackets", show_default=True)
@click.option("--upto", metavar="LEVEL", help="Stop after this level.")
@click.option("--jobs", type=click.IntRange(1), default=1, metavar="N", help="Work in so many processes.")
@click.option(
    "--cg-proc", metavar="FLAGS", callback=_cg_proc_flags,
    help="Read and write an Apertium stream as cg-proc does with these flags: any of d, w, n, 1 and z.",
)  # fmt: skip
@output_option
def command(
    grammar: str,
    sources: tuple[str, ...],
    reading: formats.ReadOptions,
    output_format: str,
    upto: str | None,
    jobs: int,
    cg_proc: str | None,
    output: Path | None,
) -> None:
    """Run the cascade on a text, or on several files or folders as one."""
    cascade = load_grammar(grammar, output)
    if cg_proc is not None:
        if reading.format not in (None, "apertium") or output_format not in ("brackets", "apertium"):
            raise click.UsageError("--cg-proc reads and writes Apertium's stream, and no other format")
        cascade = replace(cascade, presentation=replace(cascade.presentation, cg_proc=cg_proc))
        reading, output_format = replace(reading, format="apertium"), "apertium"
    engine, inventory = Engine(cascade), Inventory()
    engine.levels_through(upto)
    reading = reading.of(engine.cascade.presentation)
    size = sum(path.stat().st_size for path in map(Path, input_files(sources, output)) if path.is_file())
    engine.foresee(size // BYTES_A_WORD)
    writer = formats.writer(output_format)
    with results(output) as out:
        if len(sources) == 1 and kind_of(sources[0]):
            parts = batches(sources[0], reading)
        else:
            parts = batches_to_write(sources, replace(reading, gold=False), output_format, out)
        if jobs > 1 and not writer.merges_templates(engine.cascade.presentation):
            with closing(_in_parallel(parts, engine.cascade, upto, output_format, jobs, inventory)) as texts:
                writer.write_file(texts, out)
        else:
            formats.write(_analyses(engine, parts, upto, inventory), output_format, out)
    warn(unknown_names(engine.cascade, inventory))


def _analyses(engine: Engine, parts: Iterable[Corpus], upto: str | None, inventory: Inventory) -> Iterator[Analysis]:
    for batch in parts:
        analysis = engine.parse(batch, upto)
        inventory.add(analysis.corpus)
        warn(analysis.warnings)
        yield analysis


def _in_parallel(
    parts: Iterable[Corpus], cascade: Cascade, upto: str | None, format: str, jobs: int, seen: Inventory
) -> Generator[str, None, None]:
    from chunkwright.cli.parallel import written

    for text, warnings, inventory in written(parts, cascade, upto, format, jobs):
        warn(warnings)
        seen.include(inventory)
        yield text
