"""The grammar's examples, suites and gold corpora, and what has changed since a baseline."""
