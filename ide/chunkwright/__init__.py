"""Chunkwright: cascaded finite-state grammars with agreement."""
