"""Lets a recursive descent go deeper than Python's recursion limit, which a library must leave as it is.

The limit counts the frames of one thread. So every few dozen levels the descent goes on in a new thread, while the old
one waits. No real grammar nests that deep, and so none pays for it.
"""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")
LEVELS_A_STACK = 30


def descend(depth: int, step: Callable[..., T], *arguments: object) -> T:
    """`step(*arguments)`, as the level of this depth."""
    if depth % LEVELS_A_STACK or not depth:
        return step(*arguments)
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as fresh_stack:
        return fresh_stack.submit(step, *arguments).result()
