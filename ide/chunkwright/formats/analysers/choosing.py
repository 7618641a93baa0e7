"""Chooses a tagger for raw text when the user has named none, and says which."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from chunkwright.formats.core.source import ReadOptions
from chunkwright.language.loading import load
from chunkwright.language.rules import Cascade
from chunkwright.model.errors import ChunkwrightError
from chunkwright.tagging.conventions import language_name
from chunkwright.tagging.installed import PIPELINES, Tags, find_tagger, tags_wanted

AUTO, NONE = "auto", "none"


class Choice(NamedTuple):
    """`options` name the tagger, if one was found. Otherwise there may be a language `to_install`."""

    options: ReadOptions
    language: str = ""
    to_install: str = ""


def choose_tagger(options: ReadOptions, language: str, cascade: Cascade | None = None) -> Choice | None:
    """For a text that seems to be in this language. Without `auto`, None unless there is a grammar that needs tags.

    The `cascade` stands in for the file of `options.grammar`, which may not have been saved.
    """
    tags: Tags | None = None
    with suppress(ChunkwrightError):  # The window opens a text beside a broken grammar too.
        tags = tags_wanted(cascade or load(options.grammar)) if options.grammar else None
    if not tags and options.tagger != AUTO:
        return None
    named = Path(options.grammar or "").stem.partition("-")[0]
    language = language_name(options.language or (named if named in PIPELINES else language))
    if found := find_tagger(language, tags or "universal"):
        tagset, lists = options.tagset or found.tagset, options.language or language
        return Choice(replace(options, tagger=found.tagger, tagset=tagset, language=lists), language)
    return Choice(replace(options, tagger=None), language, language * (language in PIPELINES and tags != "apertium"))


def announcement(choice: Choice) -> str:
    """For the command line."""
    options, language = choice.options, choice.language.capitalize()
    if options.tagger:
        tagset = f" --tagset {options.tagset}" if options.tagset else ""
        return f"this is tagged as {language}, with --tagger {options.tagger}{tagset}"
    if choice.to_install:
        return f"no tagger for {language} is installed: `chunkwright install {choice.to_install}` installs spaCy's"
    return "no installed tagger is known for this text: name one with --tagger, or its language with --language"
