"""Analyses in the notations of the papers that the shipped grammars follow."""
