"""`chunkwright why`"""

import json
import re
from pathlib import Path

import click

from chunkwright import formats
from chunkwright.cli.batches import batch_with
from chunkwright.cli.output import output_option, results, warn
from chunkwright.cli.reading import reading_options
from chunkwright.cli.slips import slips
from chunkwright.cli.sparing import load_grammar
from chunkwright.engine import Engine, near_misses, why_not
from chunkwright.model.trace import Explanation


def _word_range(context: click.Context, parameter: click.Parameter, text: str) -> tuple[int, int]:
    found = re.fullmatch(r"\s*(\d{1,9})\s*(?:[-–]\s*(\d{1,9})\s*)?", text)
    if not found or not 1 <= int(found[1]) <= int(found[2] or found[1]):
        raise click.BadParameter("give the first and the last word, counted from 1, as in 2-4")
    return int(found[1]) - 1, int(found[2] or found[1])


@click.command("why")
@click.argument("grammar")
@click.argument("source", metavar="INPUT")
@click.option("--rule", metavar="NAME", help="The rule to ask about. Without it, every rule that came close answers.")
@click.option("--sentence", type=click.IntRange(1), default=1, metavar="N", help="Counted from 1.")
@click.option("--words", required=True, callback=_word_range, metavar="FIRST-LAST", help="Counted from 1.")
@click.option("--json", "as_json", is_flag=True, help="Write JSON, one answer a line.")
@reading_options
@output_option
def command(
    grammar: str,
    source: str,
    rule: str | None,
    sentence: int,
    words: tuple[int, int],
    as_json: bool,
    reading: formats.ReadOptions,
    output: Path | None,
) -> None:
    """Say why a rule did not take some words."""
    engine = Engine(load_grammar(grammar, output))
    corpus = batch_with(sentence, source, reading)
    index = sentence - 1 - corpus.skipped
    answers = [why_not(engine, corpus, index, rule, *words)] if rule else near_misses(engine, corpus, index, *words)
    warn(slips(engine.cascade, corpus))
    with results(output) as out:
        for answer in answers:
            print(json.dumps(_report(answer), ensure_ascii=False) if as_json else answer.message, file=out)
        if not answers and not as_json:
            print("No rule comes close to these words.", file=out)


def _report(answer: Explanation) -> dict[str, object]:
    report = {
        "reason": answer.reason,
        "message": answer.message,
        "word": None if answer.word is None else answer.word + 1,
        "features": list(answer.features) or None,
        "rule": answer.rule,
        "asked": answer.asked,
    }
    return {key: value for key, value in report.items() if value is not None}
