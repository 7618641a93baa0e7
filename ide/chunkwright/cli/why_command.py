"""`chunkwright why`"""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import click

from chunkwright import formats
from chunkwright.cli import scoring
from chunkwright.cli.batches import batch_with
from chunkwright.cli.output import output_option, results, warn
from chunkwright.cli.reading import reading_options
from chunkwright.cli.slips import slips
from chunkwright.cli.sparing import load_grammar
from chunkwright.engine import Engine, near_misses, why_not, why_not_related
from chunkwright.evaluation.scoring.options import ScoringOptions
from chunkwright.formats.detection import kind_of
from chunkwright.language.files import is_file
from chunkwright.learning.levels import usual_level
from chunkwright.learning.suggestions.entries import Addition, try_entry
from chunkwright.learning.suggestions.source import GrammarText
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import ChunkwrightError, input_error
from chunkwright.model.trace import Explanation, MissingEntry

MOST_ENTRIES = 3


def _word_range(context: click.Context, parameter: click.Parameter, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    found = re.fullmatch(r"\s*(\d{1,9})\s*(?:[-–]\s*(\d{1,9})\s*)?", text)
    if not found or not 1 <= int(found[1]) <= int(found[2] or found[1]):
        raise click.BadParameter("give the first and the last word, counted from 1, as in 2-4")
    return int(found[1]) - 1, int(found[2] or found[1])


@click.command("why")
@click.argument("grammar")
@click.argument("source", metavar="INPUT")
@click.option("--rule", metavar="NAME", help="The rule to ask about. Without it, every rule that came close answers.")
@click.option("--sentence", type=click.IntRange(1), default=1, metavar="N", help="Counted from 1.")
@click.option("--words", callback=_word_range, metavar="FIRST-LAST", help="Ask about these words, counted from 1.")
@click.option("--relation", metavar="TYPE", help="Ask about a relation, by its name or its CoNLL-U label.")
@click.option("--dependent", type=click.IntRange(1), metavar="I", help="The relation's dependent, counted from 1.")
@click.option("--head", type=click.IntRange(0), metavar="J", help="The relation's head, or 0 if it has none.")
@click.option("--json", "as_json", is_flag=True, help="Write JSON, one answer a line.")
@reading_options
@output_option
def command(
    grammar: str,
    source: str,
    rule: str | None,
    sentence: int,
    words: tuple[int, int] | None,
    relation: str | None,
    dependent: int | None,
    head: int | None,
    as_json: bool,
    reading: formats.ReadOptions,
    output: Path | None,
) -> None:
    """Say why a rule did not take some words, or why two words were not related.

    Each answer goes back to its root. Where that is a word that a list lacks, adding it is tried on the input.
    """
    if [each is not None for each in (relation, dependent, head)] != [words is None] * 3:
        raise click.UsageError("Give either --words, or all of --relation, --dependent and --head.")
    engine = Engine(load_grammar(grammar, output))
    reading = reading.of(engine.cascade.presentation)
    corpus = batch_with(sentence, source, reading)
    index = sentence - 1 - corpus.skipped
    if words:
        answers = [why_not(engine, corpus, index, rule, *words)] if rule else near_misses(engine, corpus, index, *words)
    else:
        assert relation is not None and dependent and head is not None
        scoring.check_rule(engine, rule)
        answers = why_not_related(engine, corpus, index, relation, [(dependent - 1, (head or dependent) - 1)])
        if not (answers := [answer for answer in answers if rule in (None, answer.asked)]):
            raise input_error(f"the rule {rule} does not record the relation {relation}", engine.cascade.file)
    warn(slips(engine.cascade, corpus))
    additions = {each.entry: each for each in _additions(answers, engine, grammar, corpus, source, reading)}
    with results(output) as out:
        for answer in answers:
            addition = additions.get(answer.entry) if answer.entry else None
            report = json.dumps(_report(answer, addition, corpus), ensure_ascii=False)
            print(*[report] if as_json else _lines(answer, addition, corpus), sep="\n", file=out)
        if not answers and not as_json:
            print("No rule comes close to these words.", file=out)


def _additions(
    answers: Sequence[Explanation],
    engine: Engine,
    grammar: str,
    corpus: Corpus,
    source: str,
    reading: formats.ReadOptions,
) -> Iterator[Addition]:
    """Measured on the part of the input that has been read, and scored as `score` would."""
    entries: list[MissingEntry] = list(dict.fromkeys(answer.entry for answer in answers if answer.entry))
    if not entries:
        return
    if is_file(Path(source)) and not kind_of(source) and corpus.format != "text":
        with suppress(ChunkwrightError):  # It was read without its gold, which may be faulty.
            corpus = next((it for it in formats.read_batches(source, reading) if it.skipped == corpus.skipped), corpus)
    options = scoring.saved_options(grammar, engine, source) if corpus.gold_kind else None
    options = options or ScoringOptions(usual_level(engine.cascade, corpus.gold_kind))
    try:
        text, scorer = GrammarText.load(grammar), None
    except ChunkwrightError:  # A grammar from a pipe cannot be read again.
        return
    with suppress(ChunkwrightError):  # Without gold that bears on the grammar, sentences only change.
        (own := options.scorer(corpus)).score(engine.parse(corpus, options.upto))
        scorer = own
    for entry in entries[:MOST_ENTRIES]:
        yield from filter(None, [try_entry(text, entry, corpus, scorer, options.upto, engine)])


def _lines(answer: Explanation, addition: Addition | None, corpus: Corpus) -> Iterator[str]:
    yield answer.message
    yield from (f"  {line}" for line in answer.besides)
    if addition:
        entry, place = addition.entry, addition.place
        adding = f"Adding “{entry.text}” to `{entry.list}` ({place.file}:{place.line})"
        first, last = corpus.skipped + 1, corpus.skipped + len(corpus)
        yield f"  {adding} would {addition.effect}, of sentences {first} to {last}."


def _report(answer: Explanation, addition: Addition | None, corpus: Corpus) -> dict[str, object]:
    report = {
        "reason": answer.reason,
        "message": answer.message,
        "word": None if answer.word is None else answer.word + 1,
        "features": list(answer.features) or None,
        "rule": answer.rule,
        "asked": answer.asked,
        "causes": [
            {"name": it.name, "message": it.message, "kind": it.kind, "file": it.span.file, "line": it.span.line}
            for it in answer.causes
        ],
        "besides": list(answer.besides) or None,
        "entry": answer.entry and answer.entry._asdict() | (_effects(addition, corpus) if addition else {}),
    }
    return {key: value for key, value in report.items() if value is not None}


def _effects(addition: Addition, corpus: Corpus) -> dict[str, object]:
    first = corpus.skipped + 1
    effects = {"file": addition.place.file, "line": addition.place.line, "changes": (addition.changed + first).tolist()}
    if addition.was and addition.now:
        effects |= {"fixes": (addition.fixes + first).tolist(), "breaks": (addition.breaks + first).tolist()}
        effects |= {"f1": addition.now.f1, "gain": addition.now.f1 - addition.was.f1}
    return effects
