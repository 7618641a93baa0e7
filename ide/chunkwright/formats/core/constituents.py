"""Phrases from a graph of nodes and edges, in which a constituent need not be continuous."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from chunkwright.formats.core.nesting import nested
from chunkwright.formats.core.source import Broken, TextSource, quoted
from chunkwright.model.sentences import Annotation, Phrase
from chunkwright.model.words import Feats


class ParentEdge(NamedTuple):
    parent: str
    label: str


class _Stretch(NamedTuple):
    first: int
    last: int
    size: int
    head: int | None


def dotted_features(morphology: str) -> Feats:
    """`Masc.Nom.Sg` as bare tags. `*` and `--` say nothing."""
    return tuple((value, "") for value in dict.fromkeys(morphology.split(".")) if value not in ("", "*", "--"))


class Constituents:
    """Words that hang from no phrase, as punctuation does in NEGRA and TIGER, make no gap in one."""

    def __init__(self, source: TextSource) -> None:
        self._source, self._told = source, not source.options.gold

    def gold(
        self, words: Sequence[str], labels: Mapping[str, str], edges: Mapping[str, ParentEdge], line: int
    ) -> Annotation:
        """`words` are the terminals' names in order, `labels` those of the phrases, and `edges` go by their child."""
        edges = {child: edge for child, edge in edges.items() if edge.parent in labels}
        if unknown := edges.keys() - labels.keys() - set(words):
            raise Broken(f"an edge leads to {quoted(min(unknown))}, which is not in this sentence")
        attached = [at for at, name in enumerate(words) if name in edges]
        waiting = dict.fromkeys(labels, 0)
        for edge in edges.values():
            waiting[edge.parent] += 1
        found = {words[at]: _Stretch(rank, rank, 1, at) for rank, at in enumerate(attached)}
        ready, phrases = [*found, *(name for name, count in waiting.items() if not count)], []
        while ready:
            if own := found.get(name := ready.pop()):
                head = attached[own.last] if own.head is None else own.head
                if name in labels and own.last - own.first + 1 == own.size:
                    phrases.append(Phrase(labels[name], attached[own.first], attached[own.last] + 1, head))
                elif name in labels and not self._told:
                    self._source.warn("phrases with a gap, as in this sentence, are left out of the gold", line)
                    self._told = True
            if name in edges:
                parent, label = edges[name]
                if own:
                    found[parent] = _joined(found.get(parent), own._replace(head=head if label == "HD" else None))
                waiting[parent] -= 1
                ready += [parent] * (not waiting[parent])
        if any(waiting.values()):
            raise Broken("the edges of this sentence make a cycle, or two of its nodes have one name")
        return Annotation(nested(reversed(phrases)))


def _joined(one: _Stretch | None, other: _Stretch) -> _Stretch:
    if one is None:
        return other
    head = other.head if one.head is None else one.head
    return _Stretch(min(one.first, other.first), max(one.last, other.last), one.size + other.size, head)
