"""The rule editor, in the middle of the window."""
