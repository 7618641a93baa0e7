"""What the commands that judge a grammar have in common."""

from dataclasses import replace

import click

from chunkwright.cli.output import warn
from chunkwright.engine import Engine
from chunkwright.evaluation.scoring.scores import Score, Scorer
from chunkwright.language.checks.vocabulary import unknown_names
from chunkwright.language.typos import closest, hinted
from chunkwright.model.corpus import Inventory
from chunkwright.model.errors import Diagnostic, InputError, Span, input_error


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
    check_labels(score)
    return score


def check_labels(*scores: Score) -> None:
    """Warns of each chosen label that a corpus has no gold for, and refuses if nothing at all would be scored."""
    faults = []
    for score in scores:
        scorer = score.scorer
        for label in sorted(scorer.only or ()):
            if label not in score.labels or not score.labels[label].gold:
                faults.append(Diagnostic(Span(scorer.corpus.file), _without_gold(label, score)))
        if not scorer.only and not score.total.gold:
            cause = "this gold has nothing to score: none of its labels is one that the grammar declares"
            cause = cause if scorer.kind == "dependencies" else "this gold has no phrases, so nothing can be right"
            warn([Diagnostic(Span(scorer.corpus.file), cause, "warning")])
    if faults and not any(score.labels for score in scores):
        raise InputError(*faults)
    warn(replace(fault, severity="warning") for fault in faults)


def _without_gold(label: str, score: Score) -> str:
    known = score.scorer.gold.used_labels()
    if label in known:
        return f"the grammar gives no relation the label {label}, as in `relation R(dependent, head) = {label};`"
    cause = f"nothing {'in the gold ' * (label in score.labels)}has the label {label}"
    kind = "the gold has dependencies and no phrases" if score.scorer.kind == "dependencies" else ""
    return hinted(cause, closest(label, known), kind or (known and f"the gold has {', '.join(sorted(known))}") or "")
