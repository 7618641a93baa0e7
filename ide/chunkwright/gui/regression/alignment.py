"""Lines up two versions of a sentence, so that each word stands above itself."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Literal, NamedTuple

from chunkwright.gui.workspace.state import Selection

_OPENER, _CLOSER = re.compile(r"\[([^\s\]:]+)(:[^\s\]]*)?"), re.compile(r"([^\s\[]*[^\s\[\\])\]")
_TOKEN = re.compile(r"(?:\\.|\S)+")
_CALL = re.compile(r'[^\s(]+\((?:"(?:\\.|[^"\\])*+"|[^()"])*+\)|\S+')
MOST_TOKENS = 1500


class AlignedToken(NamedTuple):
    """`words` is what a word or a bracket stands for, counted from the start of the line."""

    text: str
    kind: Literal["word", "open", "close", "gap"] = "word"
    label: str = ""
    words: Selection | None = None


class Pair(NamedTuple):
    """One column. A side with nothing there is None."""

    top: AlignedToken | None
    bottom: AlignedToken | None

    @property
    def differs(self) -> bool:
        return self.top is None or self.bottom is None or self.top.text != self.bottom.text


GAP = Pair(AlignedToken("…", "gap"), AlignedToken("…", "gap"))


def aligned(top: str, bottom: str, calls: bool = False) -> list[Pair]:
    """With `calls`, the lines list relations or templates, and not bracketed words."""
    one, other = (
        [AlignedToken(text) for text in _CALL.findall(line)] if calls else _tokens(line) for line in (top, bottom)
    )
    (words, gaps), (other_words, other_gaps) = _split(one[:MOST_TOKENS]), _split(other[:MOST_TOKENS])
    if calls or len(words) != len(other_words):
        return list(_matched(one[:MOST_TOKENS], other[:MOST_TOKENS]))
    pairs: list[Pair] = []
    for at, (gap, other_gap) in enumerate(zip(gaps, other_gaps, strict=True)):
        for kind in ("close", "open"):
            pairs += _matched(*([it for it in side if it.kind == kind] for side in (gap, other_gap)))
        pairs += [Pair(words[at], other_words[at])] if at < len(words) else []
    return pairs


def abridged(pairs: list[Pair], context: int, focus: Selection | None = None) -> list[Pair]:
    """A long line without the stretches that are far from the words in `focus`, or else from any difference."""
    if len(pairs) <= 4 * context:
        return pairs
    words = [at for at, pair in enumerate(pairs) if pair.top and pair.top.kind == "word"]
    marked = words[focus.start : focus.end] if focus else [at for at, pair in enumerate(pairs) if pair.differs]
    near = {at + step for at in marked for step in range(-context, context + 1)}
    kept: list[Pair] = []
    for at, pair in enumerate(pairs):
        if at in near or not near or {at - 1, at + 1} <= near:
            kept.append(pair)
        elif kept[-1:] != [GAP]:
            kept.append(GAP)
    return kept


def _tokens(line: str) -> list[AlignedToken]:
    tokens: list[AlignedToken] = []
    opened: list[tuple[int, int]] = []
    at = 0
    for text in _TOKEN.findall(line):
        if found := _OPENER.fullmatch(text):
            opened.append((len(tokens), at))
            tokens.append(AlignedToken(text, "open", found[1]))
        elif found := _CLOSER.fullmatch(text):
            words = None
            if opened:
                index, start = opened.pop()
                words = Selection(start, at, found[1]) if start < at else None
                tokens[index] = tokens[index]._replace(words=words)
            tokens.append(AlignedToken(text, "close", found[1], words))
        else:
            tokens.append(AlignedToken(text, words=Selection(at, at + 1)))
            at += 1
    return tokens


def _split(tokens: list[AlignedToken]) -> tuple[list[AlignedToken], list[list[AlignedToken]]]:
    """The words, and the brackets before, between and after them."""
    words, gaps = [], [list[AlignedToken]()]
    for token in tokens:
        if token.kind == "word":
            words.append(token)
            gaps.append([])
        else:
            gaps[-1].append(token)
    return words, gaps


def _matched(one: list[AlignedToken], other: list[AlignedToken]) -> Iterator[Pair]:
    if not one or not other:
        yield from (Pair(*pair) for pair in zip_longest(one, other))
        return
    matcher = SequenceMatcher(None, [it.text for it in one], [it.text for it in other], autojunk=False)
    for _, a, b, c, d in matcher.get_opcodes():
        yield from (Pair(*pair) for pair in zip_longest(one[a:b], other[c:d]))
