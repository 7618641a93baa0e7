"""What the commands that judge a grammar have in common."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import click

from chunkwright.cli.baselines import baseline_of
from chunkwright.cli.output import warn
from chunkwright.engine import Engine
from chunkwright.evaluation.scoring.options import ScoringOptions
from chunkwright.evaluation.scoring.scores import Score, Scorer
from chunkwright.language.checks.vocabulary import unknown_names
from chunkwright.language.typos import closest, hinted
from chunkwright.model.corpus import Inventory
from chunkwright.model.errors import ChunkwrightError, Diagnostic, InputError, Span, input_error

T = TypeVar("T")


def _label_list(context: click.Context, parameter: click.Parameter, text: str | None) -> tuple[str, ...] | None:
    labels = None if text is None else tuple(text.replace(",", " ").split())
    if labels == ():
        raise click.BadParameter("name at least one label, as in NP,VP")
    return labels


upto_option = click.option("--upto", metavar="LEVEL", help="Stop after this level.")
json_option = click.option("--json", "as_json", is_flag=True, help="Write JSON.")
_OPTIONS = (
    click.option("--upto", metavar="LEVEL", help="Score gold data after this level."),
    click.option("--labels", metavar="A,B", callback=_label_list, help="Score only these labels."),
    click.option("--outermost", is_flag=True, help="Of nested gold brackets, score only the outermost."),
    click.option(
        "--lenient", is_flag=True, help="On CoNLL-U, accept any part of a name, and the head's auxiliary or copula."
    ),
    click.option("--cores", is_flag=True, help="On CoNLL-U, score NPs against the treebank's noun cores."),
    click.option(
        "--no-saved-options", is_flag=True, help="With none of the five above, do not take them from the baseline."
    ),
)


def scoring_options(command: Callable[..., T]) -> Callable[..., T]:
    """Adds the options, and passes them to the command as `given: ScoringOptions`, or None if there were none."""

    @functools.wraps(command)
    def with_scoring(*arguments: Any, no_saved_options: bool, **rest: Any) -> T:
        given = ScoringOptions(**{name: rest.pop(name) for name in ScoringOptions._fields})
        return command(*arguments, given=given if no_saved_options or given != ScoringOptions() else None, **rest)

    for option in reversed(_OPTIONS):
        option(with_scoring)
    return with_scoring


def chosen_options(given: ScoringOptions | None, grammar: str, engine: Engine, gold: str) -> ScoringOptions:
    """Those given, or else the saved ones."""
    options = given or saved_options(grammar, engine, gold) or ScoringOptions()
    engine.levels_through(options.upto)
    return options


def saved_options(grammar: str, engine: Engine, gold: str) -> ScoringOptions | None:
    """Those with which the grammar's baseline scored this gold, so that the commands and the window agree."""
    try:
        baseline = baseline_of(grammar)
        saved = baseline.options_for(gold) if baseline else None
        engine.levels_through(saved.upto if saved else None)
    except ChunkwrightError as error:
        fault = error.diagnostics[0]
        warn([Diagnostic(fault.span, f"the baseline's options are not used: {fault.message}", "warning")])
        return None
    if saved and str(saved):
        click.echo(f"{gold} is scored as in the baseline, with {saved}; --no-saved-options drops that.", err=True)
    return saved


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
        elif not scorer.only and (unknown := [label for label, counts in score.labels.items() if not counts.gold]):
            cause = f"nothing in the gold has the label {' or '.join(unknown)}, so each one found counts as wrong"
            warn([Diagnostic(Span(scorer.corpus.file), f"{cause}: --labels and --upto leave some out", "warning")])
    if faults and not any(score.labels for score in scores):
        raise InputError(*faults)
    warn(replace(fault, severity="warning") for fault in faults)


def _without_gold(label: str, score: Score) -> str:
    known = score.scorer.gold.used_labels()
    if label in known:
        return f"the grammar gives no relation the label {label}, as in `relation R(dependent, head) = {label};`"
    cause = f"nothing {'in the gold ' * (label in score.labels)}has the label {label}"
    kind = (
        "the gold has dependencies and no phrases, but --cores scores NPs on it"
        if score.scorer.kind == "dependencies"
        else ""
    )
    return hinted(cause, closest(label, known), kind or (known and f"the gold has {', '.join(sorted(known))}") or "")
