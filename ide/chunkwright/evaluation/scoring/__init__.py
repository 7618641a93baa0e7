"""Counts what is right, wrong and missed against gold data."""
