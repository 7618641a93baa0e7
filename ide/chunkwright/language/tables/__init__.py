"""The files that a grammar names (word lists, lexicons, tagsets, frames), and what they do to the input."""
