"""`chunkwright order`: moves of a rule or a level that would raise the score."""

import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from chunkwright import language
from chunkwright.cli import scoring
from chunkwright.cli.main import INTERRUPTED
from chunkwright.cli.output import output_option, report, report_json
from chunkwright.cli.progress import Bar, progress_bar
from chunkwright.cli.reading import reading_options
from chunkwright.cli.sparing import check_outputs
from chunkwright.engine import Engine
from chunkwright.evaluation.gold.annotation import read_gold
from chunkwright.evaluation.order.interactions import RuleEffect, ranked_interactions, rule_effects
from chunkwright.evaluation.order.search import SECONDS, Improvement, OrderSearch
from chunkwright.evaluation.reports.tables import aligned
from chunkwright.evaluation.scoring.options import ScoringOptions
from chunkwright.evaluation.scoring.reading_scorer import ReadingScorer
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.evaluation.scoring.units import labelled_relations
from chunkwright.formats import ReadOptions
from chunkwright.language import files
from chunkwright.model.corpus import Corpus, is_retagged
from chunkwright.model.saving import save

_PAUSE = 5.0


@click.command("order")
@click.argument("grammar")
@click.argument("gold")
@reading_options
@scoring.scoring_options
@click.option("--seconds", type=click.IntRange(1), default=int(SECONDS), show_default=True, help="Longest search.")
@click.option("--top", type=click.IntRange(1), default=10, show_default=True, help="How many moves to list.")
@click.option("--best", type=click.Path(dir_okay=False, path_type=Path), help="Write the best move's grammar here.")
@click.option("--rules", is_flag=True, help="Do not search: switch each rule off, and list what it feeds and bleeds.")
@scoring.json_option
@output_option
def command(
    grammar: str,
    gold: str,
    reading: ReadOptions,
    given: ScoringOptions | None,
    seconds: int,
    top: int,
    best: Path | None,
    rules: bool,
    as_json: bool,
    output: Path | None,
) -> int:
    """Find moves of a rule or a level that would raise the score, best first.

    The grammar's file is not changed. Ctrl+C stops the search, and lists what it has found.
    """
    if rules and best:
        raise click.UsageError("--rules makes no search, so there is no --best.")
    started, path = time.monotonic(), language.locate(grammar)
    text = files.read(path)
    checked = language.analyse(text, str(path))
    check_outputs([best, output], *checked.files)
    engine = Engine(checked.required())
    options = scoring.chosen_options(given, grammar, engine, gold)
    corpus, upto = read_gold(gold, reading.of(engine.cascade.presentation)), options.upto
    status, by_readings = (
        0,
        ReadingScorer(corpus, engine.cascade) if not options.cores and _has_only_readings(corpus, engine) else None,
    )
    if rules:
        judged = by_readings or (options.scorer(corpus) if corpus.gold_kind else corpus)
        data, lines = _rule_report(engine, judged, upto)
    else:
        scorer = by_readings or options.scorer(corpus)
        f1, search = scoring.checked_score(engine, scorer, upto).f1, OrderSearch(text, engine, scorer, upto)
        status = _search(search, max(seconds - (time.monotonic() - started), seconds / 2))
        moves, complete = search.moves[:top], search.complete and not status
        data = {"f1": f1, "moves": list(map(_as_json, moves)), "tried": search.tried, "complete": complete}
        lines = list(_move_lines(f1, moves, search.tried, complete))
        if best and moves:
            save(best, moves[0].text.encode())
    if as_json:
        report_json(data, output)
    else:
        report(lines, output)
    return status


def _has_only_readings(corpus: Corpus, engine: Engine) -> bool:
    """Whether the input's own tags are all the gold that bears on the grammar."""
    has_arcs = corpus.gold_kind == "dependencies" and labelled_relations(engine.cascade.presentation)
    return is_retagged(corpus) and not has_arcs and corpus.gold_kind in (None, "dependencies")


def _search(search: OrderSearch, seconds: float) -> int:
    """Says now and then how far it is, for a log as well as a terminal."""
    said = time.monotonic()

    def tell(share: float, bar: Bar) -> None:
        nonlocal said
        bar.advance_to(share)
        if time.monotonic() - said > _PAUSE:
            said = time.monotonic()
            bar.say(f"{share:4.0%}  {search.tried:,} moves tried, {len(search.moves):,} found to help")

    try:
        with progress_bar("Trying moves") as bar:
            search.run(lambda share: tell(share, bar), seconds)
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def _as_json(found: Improvement) -> dict[str, Any]:
    figures = {"f1": found.counts.f1, "gain": found.gain, "better": found.better, "worse": found.worse}
    return {"move": str(found.move), **figures, "silenced": found.silenced, "grammar": found.text}


def _move_lines(f1: float, moves: list[Improvement], tried: int, complete: bool) -> Iterator[str]:
    yield f"F {100 * f1:.2f} as it stands; {tried:,} moves tried" + (
        "" if complete else " before the search was stopped"
    )
    if not moves:
        yield "None of them raises the score."
        return
    rows = [["move", "F", "gain", "sentences better", "worse"]]
    for own in moves:
        rows.append(
            [
                str(own.move),
                f"{100 * own.counts.f1:.2f}",
                f"{100 * own.gain:+z.2f}",
                f"{own.better:,}",
                f"{own.worse:,}",
            ]
        )
    yield from ("", *aligned(rows))
    if remarks := [own.remark for own in moves if own.remark]:
        yield from ("", *remarks)


def _rule_report(engine: Engine, data: Scorer | Corpus, upto: str | None) -> tuple[dict[str, Any], list[str]]:
    corpus = data.corpus if isinstance(data, Scorer) else data
    f1 = scoring.checked_score(engine, data, upto).f1 if isinstance(data, Scorer) else None
    with progress_bar("Switching rules off") as bar:
        effects = list(rule_effects(engine, data, upto, bar.advance_to))
    rows = [["rule", "matches", "sentences that change without it", *(["F without it", "gain"] * (f1 is not None))]]
    for own in effects:
        figures = [f"{100 * own.off.f1:.2f}", f"{100 * own.gain:+z.2f}"] if own.off else []
        rows.append([own.rule, f"{own.matches:,}", f"{len(own.changed):,}", *figures])
    lines = [*([] if f1 is None else [f"F {100 * f1:.2f} as it stands", ""]), *aligned(rows), ""]
    for found in ranked_interactions(effects):
        sentence, start, end = found.examples[0]
        words = " ".join([word.form for word in corpus[sentence].tokens[start:end]])
        excerpt = words if len(words) < 60 else words[:59] + "…"
        lines.append(f"{found.count:>7,}  {found}, as in sentence {sentence + 1}: {excerpt}")
    return {"f1": f1, "rules": {own.rule: _effect_as_json(own) for own in effects}}, lines


def _effect_as_json(effect: RuleEffect) -> dict[str, Any]:
    data: dict[str, Any] = {"matches": effect.matches, "changed": len(effect.changed)}
    data |= {"f1": effect.off.f1, "gain": effect.gain} if effect.off else {}
    data |= {"feeds": {}, "bleeds": {}, "shadows": {}}
    for own in effect.interactions:
        examples = [{"sentence": index + 1, "start": start, "end": end} for index, start, end in own.examples[:3]]
        data[own.kind][own.other] = {"count": own.count, "examples": examples}
    return data
