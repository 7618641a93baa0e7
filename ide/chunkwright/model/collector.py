"""Keeps Python's cycle collector out of work that makes many lasting objects."""

import gc


def relax_collector() -> None:
    """For a process of our own that works through a text: collect rarely, and keep freed memory at hand."""
    gc.set_threshold(1_000_000)
    bytes(30_000_000)  # Having freed so large a block, glibc stops handing each batch's arrays back to the system.
