"""Sets a sentence's words and tags on one line, in smaller type if that makes it fit."""

from itertools import accumulate, pairwise
from typing import NamedTuple

from chunkwright.gui.pictures.fonts import Fonts

SIZES = (
    ("word", "small", 1.0),
    ("word", "small", 0.5),
    ("narrow", "tiny", 0.4),
    ("narrower", "tiny", 0.35),
    ("narrowest", "tiniest", 0.3),
)
"""The fonts of words and tags, and the gap between them in units, from the roomiest to the tightest."""
WHEN_SCROLLING = 1
LONGEST_TAGS, LONGEST_TIGHT_TAGS = 7, 3.2


class WordLine(NamedTuple):
    """`middles` and `edges` are in pixels from the start of the line. There is one more edge than words."""

    word_font: str
    tag_font: str
    tags: list[str]
    middles: list[float]
    edges: list[float]


def word_line(forms: list[str], tags: list[str], least: list[float], fonts: Fonts, room: float) -> WordLine:
    """With room to spare, a word's column is as wide as its `least`. A line that no size fits is left to scroll."""
    for size in range(1 if fonts.whole else len(SIZES)):
        line = _set(forms, tags, least, fonts, size)
        if line.edges[-1] <= room or fonts.whole:
            return line
    return _set(forms, tags, least, fonts, WHEN_SCROLLING)


def _set(forms: list[str], tags: list[str], least: list[float], fonts: Fonts, size: int) -> WordLine:
    """A tag may reach under a longer word beside it."""
    word_font, tag_font, gap = SIZES[size]
    above = [max(fonts.width(form, word_font), 0 if size else own) for form, own in zip(forms, least, strict=True)]
    longest = fonts.most(LONGEST_TIGHT_TAGS if size > WHEN_SCROLLING else LONGEST_TAGS)
    tags = [fonts.fitted(tag, tag_font, max(longest, width)) for tag, width in zip(tags, above, strict=True)]
    below, gap = [fonts.width(tag, tag_font) for tag in tags], gap * fonts.unit
    if not forms:
        return WordLine(word_font, tag_font, [], [], [0])
    steps = [max(a + b, c + d) / 2 + gap for (a, b), (c, d) in zip(pairwise(above), pairwise(below), strict=True)]
    halves = [max(pair) / 2 for pair in zip(above, below, strict=True)]
    middles = list(accumulate(steps, initial=halves[0] + gap / 2))
    inner = [
        (left + a + right - b) / 2 for (left, right), (a, b) in zip(pairwise(middles), pairwise(halves), strict=True)
    ]
    return WordLine(word_font, tag_font, tags, middles, [0, *inner, middles[-1] + halves[-1] + gap / 2])
