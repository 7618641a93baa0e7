"""Compares two grammars: their rules, and their analyses of one corpus."""
