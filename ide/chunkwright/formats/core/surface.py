"""A sentence as it was written: its tokens, of which a contraction holds several words, and the space around them."""

import re
from typing import NamedTuple

from chunkwright.model.sentences import Sentence

_ROW = re.compile(r"(?m)^([0-9]{1,9})(?:-([0-9]{1,9}))?\t([^\t\n]*)\t.*\t([^\t\n]*)$")


class SurfaceToken(NamedTuple):
    """Stands for the words from `start` up to `end`. Only a sentence's first has anything `before` it."""

    start: int
    end: int
    text: str
    before: str
    after: str


def surface_tokens(sentence: Sentence) -> list[SurfaceToken]:
    """Where the input does not tell, a space follows each word, and a line break the last."""
    origin, forms = sentence.origin, [word.form for word in sentence.tokens]
    joined = {start: (end, text) for start, end, text in origin.contractions} if origin else {}
    glued: set[int] = set()
    for first, last, text, notes in _ROW.findall(origin.raw) if origin and origin.format == "conllu" else ():
        if last and 0 < int(first) < int(last) <= len(forms):
            joined[int(first) - 1] = (int(last), text)
        if "SpaceAfter=No" in notes.split("|"):
            glued.add(int(last or first))
    tokens, start = [], 0
    while start < len(forms):
        end, text = joined.get(start, (start + 1, forms[start]))
        tokens.append(SurfaceToken(start, end, text, "", "\n" if end == len(forms) else " " * (end not in glued)))
        start = end
    return _spaced(tokens, origin.raw) if origin and origin.format == "text" else tokens


def _spaced(tokens: list[SurfaceToken], raw: str) -> list[SurfaceToken]:
    gaps, at = [], 0
    for token in tokens:
        if (found := raw.find(token.text, at)) < 0:
            return tokens
        gaps.append(raw[at:found])
        at = found + len(token.text)
    gaps.append(raw[at:])
    return [token._replace(before="" if n else gaps[0], after=gaps[n + 1]) for n, token in enumerate(tokens)]
