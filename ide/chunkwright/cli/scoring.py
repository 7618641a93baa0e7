"""What the commands that judge a grammar have in common."""

import json
from collections.abc import Iterable
from typing import Any, TextIO

import click

from chunkwright.cli.output import warn
from chunkwright.engine import Engine
from chunkwright.evaluation.scoring.scores import Score, Scorer
from chunkwright.language.checks.vocabulary import unknown_names
from chunkwright.language.typos import closest, hinted
from chunkwright.model.corpus import Inventory
from chunkwright.model.errors import Diagnostic, Span, input_error


def _label_list(context: click.Context, parameter: click.Parameter, text: str | None) -> list[str] | None:
    labels = None if text is None else text.replace(",", " ").split()
    if labels == []:
        raise click.BadParameter("name at least one label, as in NP,VP")
    return labels


upto_option = click.option("--upto", metavar="LEVEL", help="Stop after this level.")
json_option = click.option("--json", "as_json", is_flag=True, help="Write JSON.")
labels_option = click.option("--labels", metavar="A,B", callback=_label_list, help="Score only these labels.")
outermost_option = click.option("--outermost", is_flag=True, help="Of nested gold brackets, score only the outermost.")
lenient_option = click.option(
    "--lenient", is_flag=True, help="On CoNLL-U, accept any part of a name, and the head's auxiliary or copula."
)


def check_rule(engine: Engine, rule: str | None) -> None:
    names = [own.name for own in engine.cascade.rules]
    if rule is not None and rule not in names:
        meant = closest(rule, names)
        raise input_error(hinted(f"no rule {rule}", meant), engine.cascade.file)


def checked_score(engine: Engine, scorer: Scorer, upto: str | None) -> Score:
    """The score, after warnings about whatever would make it misleading."""
    analysis = engine.parse(scorer.corpus, upto)
    score = scorer.score(analysis, engine.cascade)
    warn([*analysis.warnings, *unknown_names(engine.cascade, Inventory().add(analysis.corpus))])
    for label in sorted((scorer.only or set()) - score.labels.keys()):
        meant = closest(label, scorer.gold.labels)
        cause = hinted(f"nothing has the label {label}", meant)
        warn([Diagnostic(Span(scorer.corpus.file), cause, "warning")])
    return score


def write_json(data: Any, out: TextIO) -> None:
    write_lines([json.dumps(data, ensure_ascii=False, indent=2)], out)


def write_lines(lines: Iterable[str], out: TextIO) -> None:
    out.writelines(f"{line}\n" for line in lines)
