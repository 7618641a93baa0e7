"""Keeps Python's cycle collector out of work that makes many lasting objects."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

MANY = 20_000


@contextmanager
def collector_paused() -> Iterator[None]:
    """The collector would go through the new objects again and again, and find nothing to free."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            if gc.get_count()[0] > MANY and not gc.get_freeze_count():
                gc.freeze()  # With the next line, this makes them all old without looking at any.
                gc.unfreeze()
            gc.enable()


def relax_collector() -> None:
    """For a process of our own that works through a text: collect rarely, and keep freed memory at hand."""
    gc.set_threshold(1_000_000)
    bytes(30_000_000)  # Having freed so large a block, glibc stops handing each batch's arrays back to the system.
