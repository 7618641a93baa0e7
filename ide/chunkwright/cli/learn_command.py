"""`chunkwright learn`"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import click

from chunkwright import formats
from chunkwright.cli.output import output_option, results
from chunkwright.cli.progress import progress_bar
from chunkwright.cli.reading import reading_options
from chunkwright.cli.sparing import check_outputs
from chunkwright.evaluation.gold.annotation import read_gold
from chunkwright.learning.learner import Learner, Options
from chunkwright.learning.start import Start
from chunkwright.learning.templates import load_templates, shipped_templates
from chunkwright.learning.writing import curve_heading, curve_row, grammar_text, is_landmark
from chunkwright.model.errors import Cancelled


def _show_templates(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        click.echo(shipped_templates()["default"].read_text(encoding="utf-8"), nl=False)
        context.exit()


@click.command("learn")
@click.argument("train")
@reading_options
@output_option
@click.option("--start", metavar="GRAMMAR", help="Learn corrections to this grammar's chunks.")
@click.option("--upto", metavar="LEVEL", help="The start grammar's last level.  [default: the one that scores best]")
@click.option("--templates", default="default", metavar="FILE", help="A template file, or ramshaw-marcus.")
@click.option(
    "--show-templates",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_templates,
    help="Print the default templates, to copy and edit.",
)
@click.option(
    "--min-gain",
    type=click.IntRange(1, 10**9),
    default=Options.least_gain,
    show_default=True,
    metavar="N",
    help="A rule must fix this many more chunk tags than it breaks.",
)
@click.option("--max-rules", type=click.IntRange(min=0), metavar="N", help="Stop after this many rules.")
@click.option(
    "--held-out",
    type=click.IntRange(0, 90),
    default=round(100 * Options.held_out),
    show_default=True,
    metavar="PERCENT",
    help="The share of the sentences, from the end, that is kept back for the learning curve.",
)
def command(
    train: str,
    reading: formats.ReadOptions,
    output: Path | None,
    start: str | None,
    upto: str | None,
    templates: str,
    min_gain: int,
    max_rules: int | None,
    held_out: int,
) -> None:
    """Learn a readable grammar from chunked text.

    Ctrl+C stops the learning and keeps the rules so far.
    """
    if upto and not start:
        raise click.UsageError("--upto names a level of the grammar given with --start")
    first = Start.load(start, upto) if start else None
    options = Options(load_templates(templates), first, min_gain, max_rules, held_out / 100)
    check_outputs([output], templates, *(first.checked.files if first else ()))
    with results(output) as out:
        learner = Learner(read_gold(train, reading), options)
        with _stop_request() as stop:
            _learn(learner, stop)
            if stop.is_set() and not learner.rules:
                click.echo("Stopped before the first rule; nothing was written.", err=True)
                raise click.Abort
            out.write(grammar_text(learner, output))
    count = f"{len(learner.rules):,} rule{'' if len(learner.rules) == 1 else 's'}"
    click.echo(f"Learned {count}." if learner.finished else f"Stopped; kept the {count} learned so far.", err=True)


def _learn(learner: Learner, stop: threading.Event) -> None:
    training = len(learner.corpus) - learner.held_out
    after = f", after level {learner.started.upto} of {learner.started.source}" if learner.started else ""
    click.echo(f"Learning from {training:,} sentences{after}; {learner.held_out:,} held out.", err=True)
    click.echo(f"{curve_heading(learner.held_out > 0)}\n{curve_row(learner.curve[0])}", err=True)
    with suppress(Cancelled), progress_bar("Learning") as bar:

        def progress(share: float) -> None:
            if stop.is_set():
                raise Cancelled
            bar.advance_to(share)

        for point in learner.learn(progress):
            if is_landmark(point.rules):
                bar.say(curve_row(point))
    if not is_landmark(len(learner.rules)):
        click.echo(curve_row(learner.curve[-1]), err=True)


@contextmanager
def _stop_request() -> Iterator[threading.Event]:
    """Turns Ctrl+C and a request to terminate into an event, so that no rule is left half made."""
    stop = threading.Event()
    signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, lambda *_: stop.set()) for number in signals}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
