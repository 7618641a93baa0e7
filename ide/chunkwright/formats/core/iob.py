"""Chunk tags: IOB1, IOB2, IOBES and BILOU in, IOB2 out."""

import re
from collections.abc import Iterable

from chunkwright.formats.core.nesting import outermost
from chunkwright.formats.core.source import Broken, quoted
from chunkwright.model.sentences import Annotation, Phrase, Sentence

CHUNK_TAG = re.compile(r"[O_-]?|[BIESLU](?:-.+)?")


def checked(tag: str) -> str:
    if not CHUNK_TAG.fullmatch(tag):
        raise Broken(f"{quoted(tag)} is not a chunk tag such as B-NP, I-NP or O: mend it, or use --columns")
    return tag


def chunks(tags: Iterable[str]) -> Annotation:
    """The chunks that conlleval sees in a sentence's tags. A bare B or I marks a noun phrase."""
    found: list[Phrase] = []
    start, label = 0, ""
    for at, tag in enumerate([*tags, "O"]):
        mark, kind = tag[:1], tag[2:] or "NP"
        if label and (mark not in ("I", "E", "L") or kind != label):
            found.append(Phrase(label, start, at, at - 1))
            label = ""
        if not label and mark not in "O_-":
            start, label = at, kind
        if mark in ("E", "S", "L", "U"):
            found.append(Phrase(label, start, at + 1, at))
            label = ""
    return Annotation(tuple(found))


def chunk_tags(sentence: Sentence) -> list[str]:
    tags = ["O"] * len(sentence.tokens)
    for phrase in outermost(sentence.phrases):
        tags[phrase.start : phrase.end] = [f"B-{phrase.label}"] + [f"I-{phrase.label}"] * (
            phrase.end - phrase.start - 1
        )
    return tags
