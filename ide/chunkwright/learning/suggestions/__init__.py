"""Proposes new rules and small edits, and measures each with the engine on the whole gold corpus."""

from chunkwright.learning.suggestions.experiment import Suggestion
from chunkwright.learning.suggestions.search import suggest
from chunkwright.learning.suggestions.source import GrammarText

__all__ = ["GrammarText", "Suggestion", "suggest"]
