"""Runs a grammar on a corpus. docs/architecture.md says how."""

from chunkwright.engine.engine import Engine

__all__ = ["Engine"]
