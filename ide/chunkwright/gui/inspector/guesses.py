"""Which words got their readings from their ending or their shape, since no lexicon lists them."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from chunkwright.gui.workspace.state import Traced
from chunkwright.language.files import is_file
from chunkwright.model.errors import ChunkwrightError
from chunkwright.model.words import UNTAGGED, Word


@lru_cache(maxsize=1)
def guessed_words(traced: Traced, tagger: str | None) -> set[int]:
    """By the grammar's lexicons, or by the `tagger` that the text was read with."""
    given, lexicons = traced.place.corpus[traced.place.index].tokens, traced.engine.cascade.preparation.lexicons
    tagged = [at for at, word in enumerate(traced.trace.input.tokens) if word.readings != UNTAGGED]
    unlisted = {
        at for at in tagged if given[at].readings == UNTAGGED and not any(it.listed(given[at].form) for it in lexicons)
    }
    return unlisted | (_unknown_to(tagger, given) & set(tagged) if tagger and is_file(Path(tagger)) else set())


def _unknown_to(name: str, words: tuple[Word, ...]) -> set[int]:
    from chunkwright.tagging import load_tagger
    from chunkwright.tagging.brill import BrillTagger
    from chunkwright.tagging.lexicon_tagger import LexiconTagger

    with suppress(ChunkwrightError, OSError):  # The file may have changed since the text was read.
        tagger = load_tagger(name)
        if isinstance(tagger, BrillTagger | LexiconTagger) and tagger.tag([it.form for it in words]) == list(words):
            return {at for at, word in enumerate(words) if not tagger.lexicon.spellings(word.form)}
    return set()
