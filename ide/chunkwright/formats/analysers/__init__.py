"""Gives an input its readings: from taggers and other programs, and through tagsets."""
