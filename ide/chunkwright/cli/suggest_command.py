"""`chunkwright suggest`"""

from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from chunkwright.cli import scoring
from chunkwright.cli.output import output_option, report, report_json, results
from chunkwright.cli.progress import progress_bar
from chunkwright.cli.reading import reading_options
from chunkwright.cli.sparing import check_outputs, is_among
from chunkwright.engine import Engine
from chunkwright.evaluation.blame.attribution import blame
from chunkwright.evaluation.gold.annotation import read_gold
from chunkwright.evaluation.gold.stored import StoredText
from chunkwright.evaluation.scoring.mistakes import Mistake
from chunkwright.evaluation.scoring.options import ScoringOptions
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.formats import ReadOptions
from chunkwright.learning.levels import usual_level
from chunkwright.learning.suggestions import GrammarText, Suggestion, suggest
from chunkwright.learning.suggestions.report import as_json as as_dict
from chunkwright.learning.suggestions.report import change_in, changed_lines, place_after
from chunkwright.model.errors import input_error

_SENTENCES_LISTED = 8


@click.command("suggest")
@click.argument("grammar")
@click.argument("gold")
@reading_options
@scoring.scoring_options
@click.option("--rule", metavar="NAME", help="Work on the errors that this rule made or led to.")
@click.option("--pattern", metavar="TAGS", help="Work on the groups of `score --errors` with this in their title.")
@click.option("--top", type=click.IntRange(1), default=10, show_default=True, help="How many suggestions.")
@click.option("--examples", type=click.IntRange(0), default=1, show_default=True, help="Sentences shown of each kind.")
@click.option(
    "--accept", type=click.IntRange(1), metavar="N", help="Write the grammar with suggestion N, not the list."
)
@scoring.json_option
@output_option
def command(
    grammar: str,
    gold: str,
    reading: ReadOptions,
    given: ScoringOptions | None,
    rule: str | None,
    pattern: str | None,
    top: int,
    examples: int,
    accept: int | None,
    as_json: bool,
    output: Path | None,
) -> None:
    """Suggest new rules and small edits that raise the score, best first.

    Each is measured alone, by running the edited grammar on all the gold data. Without --upto, chunk tags are scored
    after the level `chunks`, if there is one.
    """
    if accept and as_json:
        raise click.UsageError("--accept writes a grammar, so it cannot go with --json")
    source = GrammarText.load(grammar)
    own = StoredText(output) if accept and output and is_among(output, source.files) else None
    check_outputs([None if own else output], *source.files)
    engine = Engine(source.cascade)
    saved = None if given else scoring.saved_options(grammar, engine, gold)
    options = given or saved or ScoringOptions()
    scorer = options.scorer(read_gold(gold, reading.of(engine.cascade.presentation)))
    upto = options.upto or (None if saved else usual_level(source.cascade, scorer.kind))
    score = scoring.checked_score(engine, scorer, upto)
    focus = _focus(engine, scorer, upto, rule, pattern) if rule or pattern else None
    with progress_bar("Trying edits") as bar:
        found = suggest(source, scorer, upto, focus, bar.advance_to)
    if accept:
        _accept(found, accept, source, own, output)
    elif as_json:
        listed = [as_dict(suggestion) for suggestion in found[:top]]
        report_json({"f1": score.f1, "upto": upto, "suggestions": listed}, output)
    else:
        heading = f"{scorer.corpus.file}: F {100 * score.f1:.2f}" + (f" after level {upto}" if upto else "")
        nothing = "No edit that was tried raises the score." if score.errors.any() else "There are no errors."
        lines = [line for number, one in enumerate(found[:top], 1) for line in _lines(number, one, examples)]
        report([heading, *(lines or [nothing])], output)


def _focus(
    engine: Engine, scorer: Scorer, upto: str | None, rule: str | None, pattern: str | None
) -> Sequence[Mistake]:
    scoring.check_rule(engine, rule or None)
    blamed = blame(engine, scorer, upto)
    groups = (blamed.involving(rule) if rule else blamed).by_pattern
    mistakes = [mistake for group in groups if (pattern or "") in group.title for mistake in group.mistakes]
    if not mistakes:
        raise input_error("no errors fit that choice; `score --errors` lists the groups", scorer.corpus.file)
    return mistakes


def _accept(
    found: list[Suggestion], number: int, source: GrammarText, own: StoredText | None, output: Path | None
) -> None:
    if number > len(found):
        raise input_error(f"there is no suggestion {number}: there are {len(found)}", source.file)
    chosen = found[number - 1]
    file = Path(chosen.candidate.edit.file)
    included = str(file) != source.file
    misplaced = not own.path.samefile(file) if own else included
    if misplaced:
        which = "included file" if included else "file"
        raise input_error(f"suggestion {number} changes this {which}: name it after -o", str(file))
    if own is None:
        with results(output) as out:
            out.write(chosen.after)
    elif own.text == source.text(chosen.candidate.edit.file):
        own.write(chosen.after)
    else:
        raise input_error("the file has changed on disk since it was read, so it was not saved", str(file))
    click.echo(f"{chosen.candidate.title}: F {100 * chosen.now.f1:.2f} ({100 * chosen.gain:+z.2f})", err=True)


def _lines(number: int, suggestion: Suggestion, examples: int) -> Iterator[str]:
    candidate = suggestion.candidate
    yield ""
    yield f"{number}. {candidate.title}: F {100 * suggestion.now.f1:.2f} ({100 * suggestion.gain:+z.2f})"
    yield f"   {candidate.edit.file}:{place_after(suggestion).line}"
    yield from (f"   {line}" for line in changed_lines(suggestion))
    for verb, sentences in (("fixes", suggestion.fixes.tolist()), ("breaks", suggestion.breaks.tolist())):
        listed = ", ".join(str(index + 1) for index in sentences[:_SENTENCES_LISTED])
        listed += ", …" * (len(sentences) > _SENTENCES_LISTED)
        count = f"{len(sentences):,} sentence{'' if len(sentences) == 1 else 's'}"
        yield f"   {verb} {count}: {listed}" if sentences else f"   {verb} no sentence"
        for index in sentences[:examples]:
            change = change_in(suggestion, index)
            yield f"     {index + 1}: {change.before}  ->  {change.after}"
