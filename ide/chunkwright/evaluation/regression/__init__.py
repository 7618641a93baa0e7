"""Runs a grammar on all its tests, and compares the run with saved ones."""
