"""`chunkwright install`: a tagger for raw text in one language."""

import click

from chunkwright.cli.progress import progress_bar
from chunkwright.tagging.installing import install_pipeline


@click.command("install")
@click.argument("language")
@click.option("--index-url", "index", metavar="URL", help="A package index that has spaCy and the pipeline.")
def command(language: str, index: str | None) -> None:
    """Install spaCy and its small pipeline for LANGUAGE, to tag raw text.

    They are downloaded into the Python environment that Chunkwright runs in.
    """
    with progress_bar("Installing") as bar:
        name = install_pipeline(language, index, bar.advance_to, bar.say)
    click.echo(f"Installed {name}. Raw text in this language is now tagged with it.", err=True)
