"""Chunk tags: IOB1, IOB2, IOBES, BILOU, BMES and bare labels in, IOB2 out."""

import re
from collections.abc import Iterable, Sequence

from chunkwright.formats.core.nesting import outermost
from chunkwright.formats.core.source import Broken, quoted
from chunkwright.model.sentences import Annotation, Phrase, Sentence

CHUNK_TAG = re.compile(r"[O_-]?|[BIMESLUW](?:[-_].+)?")
_MARK_LAST = re.compile(r"(.{2,})[-_]([BIMES])")


def has_mark(tag: str) -> bool:
    """Whether this is a label with the word's place in the chunk: `B-NP`, `B_NP` or `NP-B`."""
    return len(tag) > 2 and bool(CHUNK_TAG.fullmatch(tag) or _MARK_LAST.fullmatch(tag))


class ChunkTags(dict[str, str]):
    """Each tag of a column as `chunks` takes it. Where the first cells have no marks, a run of a label is a chunk."""

    def __init__(self, first_cells: Sequence[str]) -> None:
        super().__init__()
        self._marked = any(map(has_mark, first_cells))
        self._bare = not self._marked and not all(map(CHUNK_TAG.fullmatch, first_cells))

    def __missing__(self, tag: str) -> str:
        if self._bare and tag not in ("", "O", "_", "-") and not has_mark(tag):
            usual = f"I-{tag}"
        elif CHUNK_TAG.fullmatch(tag):
            usual = tag
        elif found := _MARK_LAST.fullmatch(tag):
            usual = f"{found[2]}-{found[1]}"
        elif self._marked:
            raise Broken(f"{quoted(tag)} is not a chunk tag such as B-NP, I-NP or O: mend it, or use --columns")
        else:
            usual = f"I-{tag}"
        self[tag] = usual
        return usual


def chunks(tags: Iterable[str]) -> Annotation:
    """The chunks that conlleval sees in a sentence's tags. A bare B or I marks a noun phrase."""
    found: list[Phrase] = []
    start, label = 0, ""
    for at, tag in enumerate([*tags, "O"]):
        mark, kind = tag[:1], tag[2:] or "NP"
        if label and (mark not in ("I", "M", "E", "L") or kind != label):
            found.append(Phrase(label, start, at, at - 1))
            label = ""
        if not label and mark not in "O_-":
            start, label = at, kind
        if mark in ("E", "S", "L", "U", "W"):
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
