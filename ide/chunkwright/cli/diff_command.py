"""`chunkwright diff`: the sentences that two grammars analyse differently."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from chunkwright.cli import scoring
from chunkwright.cli.baselines import baseline_of, home_of
from chunkwright.cli.output import output_option, report, report_json, warn
from chunkwright.cli.progress import progress_bar
from chunkwright.cli.reading import reading_options
from chunkwright.cli.sparing import check_outputs, load_grammar
from chunkwright.engine import Engine
from chunkwright.evaluation.diff.revisions import grammar_at
from chunkwright.evaluation.diff.sentences import ChangedSentence, Diff, diff
from chunkwright.evaluation.gold.annotation import read_sentences
from chunkwright.evaluation.regression.baselines import baseline_path
from chunkwright.evaluation.regression.excerpts import differences, trimmed
from chunkwright.formats import ReadOptions
from chunkwright.language import Cascade, locate
from chunkwright.language.checks.vocabulary import unknown_names
from chunkwright.model.corpus import Inventory
from chunkwright.model.errors import input_error


@click.command("diff")
@click.argument("old", metavar="[OLD]", nargs=-1)
@click.argument("new")
@click.argument("source", metavar="INPUT")
@click.option("--since", metavar="REVISION", help="In place of OLD: NEW and the files that it reads, as Git has them.")
@click.option("--baseline", is_flag=True, help="In place of OLD: the grammar that was saved with NEW's baseline.")
@reading_options
@scoring.upto_option
@scoring.json_option
@output_option
def command(
    old: tuple[str, ...],
    new: str,
    source: str,
    since: str | None,
    baseline: bool,
    reading: ReadOptions,
    upto: str | None,
    as_json: bool,
    output: Path | None,
) -> None:
    """List the sentences that two grammars analyse differently, and the rule behind each."""
    if len(old) + (since is not None) + baseline != 1:
        raise click.UsageError("Give one grammar to compare with: OLD, --since REVISION or --baseline.")
    before = Engine(load_grammar(old[0], output) if old else _past(new, since, output))
    after = Engine(load_grammar(new, output))
    ruling = after if after.cascade.presentation.stream else before
    corpus = read_sentences(source, reading.of(ruling.cascade.presentation))
    with progress_bar("Comparing") as bar:
        found = diff(before, after, corpus, upto, bar.advance_to)
    warn(dict.fromkeys((*found.before.warnings, *found.after.warnings)))
    for engine, analysis in ((before, found.before), (after, found.after)):
        warn(unknown_names(engine.cascade, Inventory().add(analysis.corpus)))
    if as_json:
        report_json({"sentences": len(corpus), "changed": [_as_json(found, c) for c in found.changes]}, output)
    else:
        report(_lines(found), output)


def _past(grammar: str, revision: str | None, output: Path | None) -> Cascade:
    """As it was in the revision, or else in its baseline."""
    if revision is not None:
        cascade, warnings, _ = grammar_at(locate(grammar), revision)
        warn(warnings)
        return cascade
    saved, path = baseline_of(grammar), baseline_path(home_of(grammar))
    check_outputs([output], path)
    if saved is None:
        raise input_error("there is no such baseline: save one with `test --save-baseline`", str(path))
    if saved.cascade is None:
        raise input_error("the grammar in this baseline needs a file that has since changed or gone", str(path))
    return saved.cascade


def _as_json(found: Diff, change: ChangedSentence) -> dict[str, Any]:
    aspects = differences(found.before, found.after, change.sentence)
    return {
        "sentence": change.sentence + 1,
        "rules": list(change.rules),
        "edits": [
            {"rule": rule, "kind": kind, "file": span.file, "line": span.line} for rule, kind, span in change.edits
        ],
        "old": {aspect: was for aspect, was, _ in aspects},
        "new": {aspect: now for aspect, _, now in aspects},
    }


def _lines(found: Diff) -> Iterator[str]:
    corpus, unexplained = found.after.corpus, "the words' own readings"
    for change in found.changes:
        causes = ", ".join(map(str, change.edits)) or unexplained
        yield f"sentence {change.sentence + 1} (line {corpus.lines[change.sentence]}): {causes}"
        for aspect, was, now in differences(found.before, found.after, change.sentence):
            was, now = trimmed(was, now)
            title = "" if aspect == "brackets" else f"{aspect}: "
            yield f"  - {title}{was or '(none)'}"
            yield f"  + {title}{now or '(none)'}"
        yield ""
    yield f"{len(found.changes):,} of {len(corpus):,} sentences changed"
    for edit, count in Counter(edit for change in found.changes for edit in change.edits).most_common():
        yield f"  {count:>7,}  {edit} at {edit.span}"
