"""Which words got their readings from their ending or their shape, since no lexicon or analyser knows them."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from chunkwright.language.files import is_file
from chunkwright.language.tables.preparation import Preparation
from chunkwright.model.errors import ChunkwrightError
from chunkwright.model.words import UNTAGGED, Word
from chunkwright.tagging.taggers import load_tagger

GUESSED = ("Guessed", "Yes")
"""The feature that `--tagset apertium` gives its guesses."""


def guessed_words(words: Sequence[Word], preparation: Preparation, tagger: str | None) -> set[int]:
    """Of a sentence as it was read: by the grammar's lexicons, by its `tagger`, or for an analyser."""
    guessed = _unknown_to(tagger, words) if tagger and is_file(Path(tagger)) else set()
    for at, word in enumerate(words):
        if word.readings != UNTAGGED:
            guessed |= {at} if any(GUESSED in reading.feats for reading in word.readings) else set()
        elif not any(each.listed(word.form) for each in preparation.lexicons):
            guessed |= {at} if any(each.guessed(word.form) for each in preparation.lexicons) else set()
    return guessed


def _unknown_to(name: str, words: Sequence[Word]) -> set[int]:
    from chunkwright.tagging.brill import BrillTagger
    from chunkwright.tagging.lexicon_tagger import LexiconTagger

    with suppress(ChunkwrightError, OSError):  # The file may have changed since the text was read.
        tagger = load_tagger(name)
        if isinstance(tagger, BrillTagger | LexiconTagger) and tagger.tag([it.form for it in words]) == list(words):
            return {at for at, it in enumerate(words) if it.readings != UNTAGGED and it.form not in tagger.lexicon}
    return set()
