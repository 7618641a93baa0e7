"""Plain data: words, corpora, analyses, traces and errors. Imports nothing else of ours."""
