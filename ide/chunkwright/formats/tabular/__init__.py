"""Formats with a word a line and its annotation in columns."""
