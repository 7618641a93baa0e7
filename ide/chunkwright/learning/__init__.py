"""Rules from gold data: transformation-based learning, baselines to compare with, and suggested edits."""
