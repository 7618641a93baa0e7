"""Runs kernels as machine code.

A kernel is a function of integers, flat arrays and tuples of those, which neither allocates nor raises. Its module
holds all that it calls, and may name those functions in `HELPERS` and, of them, the ones to inline in `INLINED`.
"""
