"""`chunkwright train`"""

from pathlib import Path

import click

from chunkwright.cli.progress import progress_bar
from chunkwright.cli.reading import reading_options
from chunkwright.cli.sparing import check_outputs
from chunkwright.evaluation.gold.annotation import read_sentences
from chunkwright.formats import ReadOptions
from chunkwright.model.saving import save
from chunkwright.tagging import Tagger
from chunkwright.tagging.conventions import language_name
from chunkwright.tagging.model_file import save_tagger
from chunkwright.tagging.training import Accuracy, collect_lexicon, measure, train_tagger


@click.command("train")
@click.argument("files", metavar="CORPUS...", nargs=-1, required=True)
@click.option(
    "-o", "--output", required=True, type=click.Path(dir_okay=False, path_type=Path), help="The file to make."
)
@click.option("--held-out", metavar="FILE", help="Report accuracy on this tagged file, which is not learnt from.")
@click.option("--lexicon", is_flag=True, help="Make a lexicon table, which keeps every reading of a word.")
@reading_options
def command(files: tuple[str, ...], output: Path, held_out: str | None, lexicon: bool, reading: ReadOptions) -> None:
    """Train a tagger and lemmatiser on tagged text.

    Any command can then read raw text with --tagger OUTPUT.
    """
    check_outputs([output], held_out)
    language = language_name(reading.language) if reading.language else ""
    corpora = [read_sentences(file, reading) for file in files]
    test = read_sentences(held_out, reading) if held_out else None
    tagger: Tagger
    if lexicon:
        tagger = table = collect_lexicon(corpora)
        save(output, table.table.text.encode("utf-8", "backslashreplace"))
        click.echo(f"{output}: {len(table.lexicon.entries):,} forms", err=True)
    else:
        with progress_bar("Training") as bar:
            tagger = model = train_tagger(corpora, language, bar.advance_to)
        save_tagger(model, output)
        click.echo(f"{output}: {len(model.lexicon.entries):,} forms, {len(model.rules):,} rules", err=True)
    if test is not None:
        with progress_bar("Measuring") as bar:
            accuracy = measure(tagger, test, bar.advance_to)
        click.echo(_report(accuracy))


def _report(accuracy: Accuracy) -> str:
    shares = {
        "category": accuracy.category,
        "full tag": accuracy.full_tag,
        "lemma": accuracy.lemma,
        "category of unknown words": accuracy.unknown_category,
    }
    lines = [f"{accuracy.words:,} words, {accuracy.unknown_words:,} of them unknown"]
    lines += [f"{name:<26}{100 * share:6.2f} %" for name, share in shares.items() if share is not None]
    lines.append(f"{'readings a word':<26}{accuracy.readings:6.2f}")
    return "\n".join(lines)
