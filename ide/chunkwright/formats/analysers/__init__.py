"""Gives an input its readings: from taggers and other programs, and through tagsets."""

COMMAND = "run:"
STORED = "stored-run:"
"""The prefix that a command gets when it is read back from a file, and with which it is not started."""
