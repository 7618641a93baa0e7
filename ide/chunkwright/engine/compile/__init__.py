"""Turns a grammar, and the words of a text, into records in the kernels' memory."""
