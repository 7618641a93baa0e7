"""Warnings about an input. They go through Python's `warnings`, where the command line and a program can catch them."""

import warnings
from collections.abc import Callable

from chunkwright.model.errors import Diagnostic

Warn = Callable[[Diagnostic], None]


class InputWarning(UserWarning):
    """Something in an input was left out, or may have been misread."""


def issue_warning(diagnostic: Diagnostic) -> None:
    warnings.warn(InputWarning(diagnostic), stacklevel=2)
