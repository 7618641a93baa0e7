"""Writes the window's figures and tables in forms that a paper can use."""
