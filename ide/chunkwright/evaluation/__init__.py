"""Judges grammars: scores, blame, suites, baselines, diffs, gold annotation and rule order. It knows no Qt."""
