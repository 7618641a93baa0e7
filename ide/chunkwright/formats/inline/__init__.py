"""Formats with running text, in which tags follow their words and brackets surround phrases."""
