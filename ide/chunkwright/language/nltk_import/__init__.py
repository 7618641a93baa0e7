"""Translates grammars for NLTK's `RegexpParser` into cascades. NLTK itself is not needed."""

from chunkwright.language.nltk_import.translation import MOST_LOOPS, Translation, translate

__all__ = ["MOST_LOOPS", "Translation", "translate"]
