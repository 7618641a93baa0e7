"""Runs kernels as machine code, through Numba, without making short jobs wait for it.

A kernel is a plain function of integers and flat arrays. It does not allocate, call itself or ask an array's length,
and its annotations give its types. All kernels that an entry point reaches stand in its own folder.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

KERNELS: dict[Callable[..., Any], bool] = {}
"""Each with whether it is to be inlined."""


class Halt(Exception):
    """The only exception that a kernel raises."""


def kernel(function: Function) -> Function:
    KERNELS[function] = False
    return function


def inline(function: Function) -> Function:
    """A kernel that is small, or so hot that a call would show."""
    KERNELS[function] = True
    return function
