"""`chunkwright test`: a grammar's own examples, its suites and gold corpora."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import click

from chunkwright import language
from chunkwright.cli import scoring
from chunkwright.cli.baselines import baseline_of, home_of
from chunkwright.cli.output import output_option, report, warn
from chunkwright.cli.reading import reading_options
from chunkwright.cli.slips import slips
from chunkwright.cli.sparing import check_outputs, load_grammar
from chunkwright.engine import Engine
from chunkwright.evaluation.gold.stored import StoredText
from chunkwright.evaluation.gold.suites import SuiteFile, suite_beside
from chunkwright.evaluation.regression import history
from chunkwright.evaluation.regression.accepting import accepted_in_grammar, accepted_in_suite
from chunkwright.evaluation.regression.baselines import Baseline, Shift, baseline_path
from chunkwright.evaluation.regression.runs import Outcome, Run, SourceRun, load_source, run_tests
from chunkwright.evaluation.reports import run_report
from chunkwright.evaluation.scoring.options import ScoringOptions
from chunkwright.formats import ReadOptions
from chunkwright.model.errors import Diagnostic, Span
from chunkwright.model.saving import save
from chunkwright.model.shipped import is_shipped
from chunkwright.model.text import read_text_file

MOST_GOLD_FAILURES = 20
_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command("test")
@click.argument("grammar")
@click.argument("suites", metavar="[SUITE]...", nargs=-1)
@click.option("--junit", type=_FILE, help="Also write the results here as JUnit XML.")
@click.option("--html", type=_FILE, help="Also write the results here as one HTML page.")
@click.option("--accept", is_flag=True, help="First make the present results the expected ones in failing tests.")
@click.option(
    "--save-baseline", is_flag=True, help="Keep this run to compare later ones with, and add it to the history."
)
@scoring.scoring_options
@reading_options
@output_option
def command(
    grammar: str,
    suites: tuple[str, ...],
    junit: Path | None,
    html: Path | None,
    accept: bool,
    save_baseline: bool,
    given: ScoringOptions | None,
    reading: ReadOptions,
    output: Path | None,
) -> int:
    """Run a grammar's examples and suites.

    A SUITE may also be a gold corpus. With none given, NAME.suite beside the grammar runs, if there is one.
    The status is 1 if a test fails.
    """
    path = language.locate(grammar)
    files = suites or ((str(suite_beside(path)),) if suite_beside(path).is_file() else ())
    home = home_of(grammar)
    check_outputs([output, junit, html], *files, baseline_path(path), baseline_path(home), history.history_path(home))

    engine = Engine(load_grammar(path, output, junit, html))
    engine.levels_through(given.upto if given else None)
    chosen = {file: scoring.chosen_options(given, grammar, engine, file) for file in dict.fromkeys(files)}
    run = _run(engine, chosen, reading)
    if scores := [source.score for source in run.sources if source.score]:
        scoring.check_labels(*scores)
    if accept and (accepted := sum(_accept(source, not is_shipped(home)) for source in run.sources)):
        click.echo(f"Accepted the present result of {accepted:,} test{'s' * (accepted > 1)}.", err=True)
        run = _run(Engine(language.load(path), engine), chosen, reading)
    if save_baseline:
        history.save_run(run, Baseline.of(run, read_text_file(path).text), home)
        click.echo(f"Saved {baseline_path(home)}.", err=True)
    baseline = baseline_of(grammar)
    run = baseline.excusing(run) if baseline else run
    shifts = baseline.shifts(run) if baseline else []
    if junit:
        _save(junit, run_report.junit(run))
    if html:
        _save(html, run_report.page(run, shifts).encode())
    report(_report(run, shifts, baseline), output)
    warn(_diagnostics(run, path))
    return 2 if run.counts["error"] else int(not run.passed)


def _run(engine: Engine, files: Mapping[str, ScoringOptions], reading: ReadOptions) -> Run:
    reading = reading.of(engine.cascade.presentation)
    return run_tests(engine, [load_source(file, reading, options) for file, options in files.items()])


def _accept(source: SourceRun, spare_shipped: bool) -> int:
    if source.kind == "gold":
        return 0
    failed = [source.outcome(index) for index, status in enumerate(source.statuses) if status == "failed"]
    failed = [outcome for outcome in failed if outcome.acceptable]
    accepted = 0
    for file in dict.fromkeys(outcome.span.file for outcome in failed):
        if spare_shipped and is_shipped(file):
            warn([Diagnostic(Span(file), "this file is part of Chunkwright, so --accept leaves it alone", "warning")])
            continue
        own = [outcome for outcome in failed if outcome.span.file == file]
        accepted += len(own)
        if source.kind == "suite":
            stored = SuiteFile(file)
            stored.save(accepted_in_suite(stored.suite, own))
        else:
            text = StoredText(Path(file))
            text.write(accepted_in_grammar(text.text, own))
    return accepted


def _save(path: Path, data: bytes) -> None:
    with suppress(BrokenPipeError):
        save(path, data)


def _diagnostics(run: Run, path: Path) -> Iterator[Diagnostic]:
    if not run.sources:
        yield Diagnostic(Span(str(path)), f"no tests: add `test` statements, or {suite_beside(path).name}", "warning")
    yield from run.warnings()
    if run.counts["failed"]:
        yield from slips(run.sources[0].engine.cascade, *[source.corpus for source in run.sources])
    for source in run.sources:
        for index in (source.broken | (source.known & (source.errors == 0) & (source.kind != "gold"))).nonzero()[0]:
            outcome = source.outcome(int(index))
            yield outcome.problem or Diagnostic(outcome.span, "this known failure passes now", "warning")


def _report(run: Run, shifts: Sequence[Shift], baseline: Baseline | None) -> Iterator[str]:
    for source in run.sources:
        own = {shift.number: shift for shift in shifts if shift.source is source}
        failed = [index for index, status in enumerate(source.statuses) if status == "failed"]
        shown = failed[:MOST_GOLD_FAILURES] if source.score else failed
        for index in shown:
            yield from _failure(source.outcome(index), own.get(index))
        if len(shown) < len(failed):
            yield f"{source.name}: {len(failed) - len(shown):,} more sentences fail; `score --errors` groups them\n"
        if source.score:
            was = baseline.f1(run, source) if baseline else None
            gain = "" if was is None else f" ({100 * (source.score.f1 - was):+z.2f})"
            yield f"{source.name}: F {100 * source.score.f1:.2f}{gain}"
    yield run_report.summary(run) + (f"; since the baseline {run_report.shift_summary(shifts)}" if shifts else "")


def _failure(outcome: Outcome, shift: Shift | None) -> Iterator[str]:
    yield f"{outcome.span}: failed: {outcome.name}"
    notes = [f"note: {outcome.note}"] * bool(outcome.note) + ([run_report.shift_text(shift)] if shift else [])
    yield from (f"  {line}" for line in (*run_report.failure_lines(outcome), *notes))
    yield ""
