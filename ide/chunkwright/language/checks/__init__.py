"""Errors and warnings that need the whole grammar, or the grammar and its input."""
