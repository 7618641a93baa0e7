"""Finds an installed tagger for the window, and puts the choice into words."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from chunkwright.formats import ReadOptions, preview
from chunkwright.formats.analysers.choosing import AUTO, Choice, choose_tagger
from chunkwright.formats.inputs import sources
from chunkwright.formats.text import language_of
from chunkwright.language.rules import Cascade
from chunkwright.model.errors import ChunkwrightError
from chunkwright.tagging.conventions import guess_language


def tagger_for_text(path: Path, options: ReadOptions, grammar: str, cascade: Cascade | None) -> Choice:
    """Settles `options` that name no tagger. With no `grammar`, or one without rules, any tagger will do."""
    given = replace(options, grammar=None)
    if options.tagger in (None, AUTO) and str(path) != "-":
        with suppress(ChunkwrightError, OSError):  # Reading the text reports it.
            for source, format in sources([path], given, warn=lambda _: None):
                if format == "text":
                    return tagger_for_language(language_of(source), given, grammar, cascade)
                if options.retag:
                    sentences = preview(path, replace(given, tagger=None, tagset=None, retag=False)).sentences
                    forms = [word.form for sentence in sentences for word in sentence.tokens]
                    return tagger_for_words(forms, replace(given, tagger=AUTO), grammar, cascade)
                break
    return Choice(given)


def tagger_for_words(forms: Sequence[str], options: ReadOptions, grammar: str, cascade: Cascade | None) -> Choice:
    return tagger_for_language(guess_language(forms), options, grammar, cascade)


def tagger_for_language(language: str, options: ReadOptions, grammar: str, cascade: Cascade | None) -> Choice:
    is_blank = not grammar or (cascade is not None and not cascade.rules and not cascade.preparation.lexicons)
    asked = replace(options, grammar=grammar, tagger=AUTO if is_blank else options.tagger)
    choice = choose_tagger(asked, language, cascade) or Choice(options)
    return choice._replace(options=replace(choice.options, grammar=None))


def account_of(choice: Choice) -> str:
    """Empty if no tagger was looked for."""
    tagger, language = choice.options.tagger, choice.language.capitalize()
    if tagger and language:
        kind, _, name = tagger.partition(":")
        tagset = f", with the tagset {choice.options.tagset}" if choice.options.tagset else ""
        return f"Tagged as {language} by {'spaCy' if kind == 'spacy' else 'Apertium'}’s {Path(name).name}{tagset}."
    return f"No tagger for {language} is installed." if choice.to_install else ""
