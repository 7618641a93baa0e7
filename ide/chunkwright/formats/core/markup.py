"""What the writers of marked-up text share."""

import html
import re

from chunkwright.model.sentences import Sentence

_FORBIDDEN = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def text(value: str) -> str:
    """Text that stays text in an element. Characters that XML forbids are replaced."""
    return _FORBIDDEN.sub("\ufffd", html.escape(value, quote=False))


def attribute(value: str) -> str:
    return '"' + text(value).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;") + '"'


def spaces_before(sentence: Sentence) -> list[str]:
    """What stands before each word: as in the raw text if there was one, else a space between all words."""
    origin, at = sentence.origin, 0
    raw = origin.raw if origin and origin.format == "text" else ""
    spaces: list[str] = []
    for form, _ in sentence.tokens:
        found = raw.find(form, at)
        spaces.append("" if found == at or not spaces else " ")
        at = at if found < 0 else found + len(form)
    return spaces
