"""Moves rules and levels: what a move would do, which moves help, and the edit that makes one."""
