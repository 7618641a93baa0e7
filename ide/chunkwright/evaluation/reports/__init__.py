"""Scores and runs as text, JUnit XML and HTML."""
