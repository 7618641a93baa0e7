"""Runs a grammar on a corpus. docs/architecture.md says how."""

from chunkwright.engine.engine import Engine
from chunkwright.engine.proofs import static_warnings
from chunkwright.engine.search import search
from chunkwright.engine.why import explain, near_misses

__all__ = ["Engine", "explain", "near_misses", "search", "static_warnings"]
