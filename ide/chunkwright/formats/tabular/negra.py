"""NEGRA's export format, versions 3 and 4, in which TIGER and TüBa-D/Z also come."""

import re
from collections.abc import Iterator

from chunkwright.formats.core.constituents import Constituents, ParentEdge, dotted_features
from chunkwright.formats.core.source import Broken, InputSentence, TextSource, quoted
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Origin
from chunkwright.model.words import Reading, Word

_PHRASE = re.compile("#([5-9][0-9]{2}|[0-9]{4,})")


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(_sentences(source))


def _sentences(source: TextSource) -> Iterator[InputSentence]:
    constituents, in_table = Constituents(source), False
    sentence: _NegraSentence | None = None
    for number, line in source.lines():
        cells = re.findall(r"[^ \t]+", re.split(r"(?:^|[ \t])%%", line, maxsplit=1)[0])
        if not cells:
            continue
        if sentence and cells[0] == "#EOS":
            with source.at(sentence.line):
                names = [f"word {at}" for at in range(len(sentence.words))]
                gold = constituents.gold(names, sentence.labels, sentence.checked_edges(), sentence.line)
            if sentence.words:
                yield InputSentence(sentence.words, sentence.line, Origin(sentence.name, gold=gold), "brackets")
            sentence = None
        elif sentence and cells[0] == "#BOS":
            break
        elif sentence:
            with source.at(number):
                sentence.add(cells)
        elif cells[0] == "#BOS":
            sentence = _NegraSentence(cells[1] if cells[1:] else None, number)
        elif cells[0] in ("#BOT", "#EOT"):
            in_table = cells[0] == "#BOT"
        elif not in_table and cells[0] != "#FORMAT":
            raise source.error(f"{quoted(line.strip())} stands in no sentence between #BOS and #EOS", number)
    if sentence:
        raise source.error("this #BOS has no #EOS", sentence.line)


class _NegraSentence:
    def __init__(self, name: str | None, line: int) -> None:
        self.name, self.line = name, line
        self.words: list[Word] = []
        self.labels: dict[str, str] = {}
        self._edges: dict[str, ParentEdge] = {}

    def add(self, cells: list[str]) -> None:
        """Secondary edges come in pairs of cells, so a row with a lemma is one with an even number."""
        form, lemma, *rest = cells if len(cells) % 2 == 0 else (cells[0], "--", *cells[1:])
        if len(rest) < 4 or not rest[3].isdecimal():
            raise Broken("a row needs a word, perhaps a lemma, then a tag, morphology, an edge and its parent's number")
        tag, morphology, label, parent = rest[:4]
        if phrase := _PHRASE.fullmatch(form):
            self.labels[name := phrase[1]] = tag
        else:
            name = f"word {len(self.words)}"
            self.words.append(Word(form, (Reading(tag, "" if lemma == "--" else lemma, dotted_features(morphology)),)))
        self._edges[name] = ParentEdge(parent, label)

    def checked_edges(self) -> dict[str, ParentEdge]:
        if missing := {edge.parent for edge in self._edges.values()} - {"0", *self.labels}:
            raise Broken(f"this sentence has no phrase #{min(missing)}, which one of its rows names as parent")
        return self._edges
