"""How the words of a new test are written."""

from collections.abc import Sequence
from contextlib import suppress

from chunkwright.evaluation.gold.expectations import words_of
from chunkwright.evaluation.gold.suites import Case
from chunkwright.formats import show
from chunkwright.model.errors import InputError
from chunkwright.model.sentences import Sentence
from chunkwright.model.words import Word


def as_input(words: Sequence[Word]) -> str:
    """As plain text if a test reads that as the same words, which it can only without tags; else as `tagged`."""
    plain = " ".join(word.form for word in words)
    with suppress(InputError):
        if words_of(Case(plain)) == list(words):
            return plain
    return show(Sentence("1", tuple(words)), "tagged")
