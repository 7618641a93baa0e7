"""From raw text to words with readings: the tokeniser, the taggers, and training."""

from chunkwright.tagging.conventions import languages
from chunkwright.tagging.sentences import RawSentence, tokenise
from chunkwright.tagging.taggers import Tagger, load_tagger, tag_text

__all__ = ["RawSentence", "Tagger", "languages", "load_tagger", "tag_text", "tokenise"]
