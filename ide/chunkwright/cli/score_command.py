"""`chunkwright score`: precision, recall and F against gold data, and the errors behind them."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from chunkwright.cli import scoring
from chunkwright.cli.output import output_option, report, report_json
from chunkwright.cli.progress import progress_bar
from chunkwright.cli.reading import reading_options
from chunkwright.cli.sparing import check_outputs, load_grammar
from chunkwright.engine import Engine
from chunkwright.evaluation.blame.attribution import blame
from chunkwright.evaluation.gold.annotation import read_gold
from chunkwright.evaluation.reports.tables import aligned, confusion_rows, error_lines, score_rows
from chunkwright.evaluation.scoring.mistakes import Blame
from chunkwright.evaluation.scoring.options import ScoringOptions
from chunkwright.evaluation.scoring.readings import score_readings
from chunkwright.evaluation.scoring.scores import Score
from chunkwright.evaluation.scoring.significance import bootstrap
from chunkwright.evaluation.scoring.units import labelled_relations
from chunkwright.formats import ReadOptions
from chunkwright.learning.baselines import ChunkerScore, comparison_rows

_KINDS = {"chunks": "outermost phrases", "brackets": "phrases at any depth", "dependencies": "labelled relations"}


@click.command("score")
@click.argument("grammar")
@click.argument("gold")
@reading_options
@scoring.scoring_options
@click.option("--beta", type=click.FloatRange(0.01, 100), default=1.0, help="Weight of recall in F.  [default: 1]")
@click.option("--against", metavar="OTHER", help="Compare with another grammar, by a paired bootstrap.")
@click.option("--compare", is_flag=True, help="Add the most-frequent-tag chunker and Church's noun-group bracketer.")
@click.option("--train", metavar="FILE", help="Train those two on this text, not on the rest of the gold.")
@click.option("--confusion", is_flag=True, help="Add the table of gold labels by found labels.")
@click.option("--errors", is_flag=True, help="Add the errors, grouped by the rule to blame and by tag pattern.")
@click.option("--rule", metavar="NAME", help="Add just the errors that this rule made or led to.")
@click.option("--top", type=click.IntRange(1), default=10, show_default=True, help="How many groups of errors.")
@click.option("--examples", type=click.IntRange(0), default=1, show_default=True, help="How many for each pattern.")
@scoring.json_option
@output_option
def command(
    grammar: str,
    gold: str,
    reading: ReadOptions,
    given: ScoringOptions | None,
    beta: float,
    against: str | None,
    compare: bool,
    train: str | None,
    confusion: bool,
    errors: bool,
    rule: str | None,
    top: int,
    examples: int,
    as_json: bool,
    output: Path | None,
) -> None:
    """Score a grammar against gold data, by label and by rule.

    Chunk tags are scored as conlleval does, brackets at any depth, and CoNLL-U by the relations that the grammar
    gives a label, with attachment scores over all words. With --retag, the grammar's choice of readings is scored too.
    """
    if math.isnan(beta):
        raise click.BadParameter("give a number", param_hint="--beta")
    check_outputs([output], train)
    engine = Engine(load_grammar(grammar, output))
    other = Engine(load_grammar(against, output)) if against else None
    options = scoring.chosen_options(given, grammar, engine, gold)
    scoring.check_rule(engine, rule)
    corpus, upto = read_gold(gold, reading.of(engine.cascade.presentation)), options.upto
    if reading.retag:
        with progress_bar("Scoring readings") as bar:
            readings = score_readings(engine, corpus, upto, bar.advance_to)
        reading_lines = list(readings.lines(corpus, top, examples))
        has_arcs = options.cores or options.labels or labelled_relations(engine.cascade.presentation)
        if not corpus.gold_kind or (corpus.gold_kind == "dependencies" and not has_arcs):
            return report_json(readings.as_json(), output) if as_json else report(reading_lines, output)
    scorer = options.scorer(corpus)
    score = scoring.checked_score(engine, scorer, upto)
    data, lines = score.as_json(beta), _score_lines(score, beta)
    if reading.retag:
        data, lines = data | readings.as_json(), [*lines, "", *reading_lines]
    if other:
        rival = scorer.score(other.parse(scorer.corpus, upto))
        interval = bootstrap(score, rival, beta)
        data["against"] = rival.total.as_json() | asdict(interval) | {"grammar": against, "real": interval.real}
        lines += ["", f"Against {against} (F{beta:g} {100 * rival.total.f(beta):.2f}): {interval}"]
    if compare or train:
        rows = comparison_rows(scorer, read_gold(train, reading) if train else None)
        data["comparisons"] = [row.as_json() for row in rows]
        lines += ["", *_comparison_lines(score, rows, train, beta)]
    if confusion:
        data["confusion"] = [{"gold": a, "found": b, "count": n} for (a, b), n in score.confusion.most_common()]
        lines += ["", *aligned(confusion_rows(score))]
    if errors or rule:
        with progress_bar("Tracing errors") as bar:
            blamed = blame(engine, scorer, upto, bar.advance_to)
        blamed = blamed.involving(rule) if rule else blamed
        if as_json:
            data |= _errors_as_json(blamed)
        else:
            lines += ["", *error_lines(blamed, top, examples, 2 * top if rule else max(top // 2, 1))]
    if as_json:
        report_json(data, output)
    else:
        report(lines, output)


def _score_lines(score: Score, beta: float) -> list[str]:
    corpus, right = score.scorer.corpus, int((score.errors == 0).sum())
    by_label = score_rows("label", [*score.labels.items(), ("all", score.total)], beta)
    table = aligned(by_label + score_rows("rule", score.rules.items(), beta))
    kind = "noun cores" if score.scorer.cores else _KINDS[score.scorer.kind]
    kind += ", scored leniently" * score.scorer.lenient
    return [
        f"{corpus.file}: {kind}; {right:,} of {len(corpus):,} sentences have no error",
        "",
        *table[: len(by_label)],
        *(["", f"{score.attachment}, over all {score.attachment.words:,} words"] if score.attachment else []),
        *(["", *table[len(by_label) :]] if score.rules else []),
    ]


def _comparison_lines(score: Score, rows: list[ChunkerScore], train: str | None, beta: float) -> list[str]:
    table = []
    for label in dict.fromkeys(row.label for row in rows):
        own = ChunkerScore("this grammar", label, score.labels.get(label or "", score.total))
        table += [(row.title, row.counts) for row in (own, *rows) if row.label == label]
    source = f"on {train}" if train else "for each tenth of the gold on the other nine"
    return [f"Beside two simple chunkers, trained {source}", "", *aligned(score_rows("chunker", table, beta))]


def _errors_as_json(blamed: Blame) -> dict[str, Any]:
    groups = {"by_rule": blamed.by_rule, "by_pattern": blamed.by_pattern, "by_cause": blamed.by_cause}
    return {
        "error_groups": {name: {group.title: len(group) for group in own} for name, own in groups.items()},
        "errors": [mistake.as_json(blamed.arcs) for mistake in blamed.mistakes],
    }
