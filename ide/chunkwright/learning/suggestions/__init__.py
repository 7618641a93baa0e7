"""Proposes new rules and small edits, and measures each with the engine on the whole gold corpus."""

from chunkwright.learning.suggestions.bench import Suggestion
from chunkwright.learning.suggestions.search import suggest
from chunkwright.learning.suggestions.source import Source

__all__ = ["Source", "Suggestion", "suggest"]
