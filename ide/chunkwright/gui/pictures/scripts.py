"""Which way a text runs."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

RIGHT_TO_LEFT_MARK = "\u200f"


def direction(text: str) -> int:
    """By its first letter: 1 for left to right, -1 for right to left, 0 if it has no letter."""
    for character in text:
        kind = unicodedata.bidirectional(character)
        if kind in ("L", "R", "AL"):
            return 1 if kind == "L" else -1
    return 0


def runs_right_to_left(forms: Iterable[str]) -> bool:
    counts = Counter(map(direction, forms))
    return counts[-1] > counts[1]


def isolated(text: str) -> str:
    """Keeps right-to-left words from reordering the left-to-right text around them."""
    return f"\u2067{text}\u2069" if direction(text) < 0 else text


def with_quotations_isolated(message: str) -> str:
    return re.sub("(?<=“)[^“”]+(?=”)", lambda found: isolated(found[0]), message)


def in_direction(form: str, right_to_left: bool) -> str:
    """A word as it is drawn alone: a parenthesis faces the other way in a right-to-left sentence."""
    return RIGHT_TO_LEFT_MARK + form if right_to_left and not direction(form) else form
