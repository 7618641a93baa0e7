"""Puts together the texts for which the kernels have written recipes."""

from collections.abc import Sequence
from itertools import product
from math import prod

from chunkwright.engine import limits
from chunkwright.engine.run import layout as f
from chunkwright.model.faces import Faces
from chunkwright.model.words import Word, composed


def parts(recipe: Sequence[int], faces: Faces, words: Sequence[Word]) -> list[list[str]]:
    """The texts that each part can be."""
    found, at, names = [], 0, faces.names.seen
    while at < len(recipe):
        kind, cells = recipe[at], recipe[at + 2 : at + 2 + recipe[at + 1]]
        if kind == f.SYMBOLS_PART:
            found.append(sorted([names[symbol] for symbol in cells]))
        elif kind == f.WORDS_PART:
            found.append([" ".join([words[word].form for word in cells])] * bool(cells))
        else:
            own = [faces.source(words[cells[0]], -cell) for cell in cells[1:] if cell <= 0]
            texts = {each.lemma if kind == f.LEMMAS_PART else each.xpos for each in own}
            found.append(sorted({*texts, *(names[cell] for cell in cells[1:] if cell > 0)} - {""}))
        at += 2 + len(cells)
    return found


def values(parts: list[list[str]]) -> list[str]:
    """One for each combination."""
    if prod(map(len, parts)) * sum(max(map(len, part), default=0) for part in parts) > limits.VALUE_LENGTH:
        raise limits.TooLarge(f"it makes a value of more than {limits.VALUE_LENGTH:,} characters")
    return list(dict.fromkeys(composed("".join(texts)) for texts in product(*parts)))


def slot(parts: list[list[str]]) -> str | None:
    """A template's. One that is only made of empty captures stays unfilled."""
    return "".join(map("|".join, parts)) or (None if parts else "")
