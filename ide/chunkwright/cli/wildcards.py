"""Expands `*` and `?` in a command's arguments, which the shells of Windows leave to the program."""

import glob
import os

import click


def with_wildcards_expanded(words: list[str], command: click.Command) -> list[str]:
    """The value of an option, the name of a file that exists, and a pattern that fits nothing all stay as they are."""
    options = [it for it in command.params if isinstance(it, click.Option)]
    with_value = {name for option in options if not option.is_flag for name in option.opts}
    expanded: list[str] = []
    for before, word in zip(["", *words], words, strict=False):
        if os.name == "nt":
            word = os.path.expanduser(word)  # noqa: PTH111  # A `Path` would also respell what is no path.
        is_pattern = before not in with_value and not word.startswith("-") and ("*" in word or "?" in word)
        found = glob.glob(word.replace("[", "[[]")) if is_pattern and not os.path.lexists(word) else []  # noqa: PTH207
        expanded += sorted(found) or [word]
    return expanded
