"""Runs a grammar on a corpus. docs/architecture.md says how."""

from chunkwright.engine.engine import Engine
from chunkwright.engine.explain.relations import why_not_related
from chunkwright.engine.explain.why import near_misses, why_not
from chunkwright.engine.lint.proofs import static_warnings
from chunkwright.engine.search import search

__all__ = ["Engine", "near_misses", "search", "static_warnings", "why_not", "why_not_related"]
