"""`chunkwright trace`"""

from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from chunkwright import formats
from chunkwright.cli.batches import batch_with, batches
from chunkwright.cli.output import output_option, results, warn
from chunkwright.cli.reading import reading_options
from chunkwright.cli.sparing import load_grammar
from chunkwright.engine import Engine
from chunkwright.language.checks.vocabulary import unknown_names
from chunkwright.model.corpus import Corpus, Inventory
from chunkwright.model.sentences import Presentation
from chunkwright.model.trace import Removal, Trace
from chunkwright.tagging.guessed import guessed_words


@click.command("trace")
@click.argument("grammar")
@click.argument("source", metavar="INPUT")
@click.option("--sentence", type=click.IntRange(1), metavar="N", help="Only this sentence, counted from 1.")
@click.option("--upto", metavar="LEVEL", help="Stop after this level.")
@reading_options
@output_option
def command(
    grammar: str, source: str, sentence: int | None, upto: str | None, reading: formats.ReadOptions, output: Path | None
) -> None:
    """Show the bracketing after each level, with the rules that fired."""
    engine, inventory = Engine(load_grammar(grammar, output)), Inventory()
    engine.levels_through(upto)
    reading = reading.of(engine.cascade.presentation)
    if sentence:
        batch = batch_with(sentence, source, reading)
        parts: Iterable[Corpus] = [batch.select([sentence - 1 - batch.skipped])]
    else:
        parts = batches(source, reading)
    with results(output) as out:
        for batch in parts:
            analysis = engine.parse(batch, upto)
            inventory.add(analysis.corpus)
            warn(analysis.warnings)
            for index in range(len(batch)):
                print(f"sentence {batch.skipped + index + 1}", file=out)
                guessed = guessed_words(batch[index].tokens, engine.cascade.preparation, reading.tagger)
                lines = _lines(engine.trace(batch, index, upto), engine.cascade.presentation, guessed)
                print(*lines, "", sep="\n", file=out)
    warn(unknown_names(engine.cascade, inventory))


def _lines(trace: Trace, presentation: Presentation, guessed: set[int]) -> Iterator[str]:
    width = max(len(name) for name in ("input", *(level.name for level in trace.levels))) + 2
    lost: dict[int, dict[str, list[Removal]]] = {}
    for removal in trace.removals:
        if removal.label is None:
            word = f"“{trace.input.tokens[removal.start].form}” ({removal.start + 1})"
            lost.setdefault(removal.step, {}).setdefault(word, []).append(removal)
    yield "input".ljust(width) + formats.show(trace.input, "brackets", presentation).strip()
    for at in sorted(guessed):
        form, given = trace.input.tokens[at]
        yield f"{'':{width}}  “{form}” ({at + 1}) is guessed: {' | '.join(dict.fromkeys(r.tag for r in given))}"
    number = 0
    for level in trace.levels:
        yield level.name.ljust(width) + formats.show(level.after, "brackets", presentation).strip()
        for step in level.steps:
            effects = "; ".join(effect.text for effect in step.effects) or "no change"
            place = f"{step.start + 1}-{step.end}" if step.start < step.end else f"before {step.start + 1}"
            yield f"{'':{width}}  {step.rule} {place}: {effects}"
            for word, removals in lost.get(number, {}).items():
                readings = (" ".join([r.reading.tag, *(v or n for n, v in r.reading.feats)]) for r in removals)
                yield f"{'':{width}}    {word} loses {' | '.join(readings)}"
            number += 1
