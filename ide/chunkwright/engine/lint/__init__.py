"""Finds mistakes in a grammar without any text."""
