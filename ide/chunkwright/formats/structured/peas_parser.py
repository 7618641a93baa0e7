"""Reads PEAS XML as a stream."""

import re
from collections.abc import Iterator

from chunkwright.formats.core import markup
from chunkwright.formats.core.nesting import nested
from chunkwright.formats.core.source import Broken, InputSentence, TextSource, quoted
from chunkwright.formats.core.xml_events import END, START, xml_events
from chunkwright.model.sentences import Annotation, Origin, Phrase, Relation
from chunkwright.model.words import UNTAGGED, Word


def sentences(source: TextSource) -> Iterator[InputSentence]:
    sentence: _PeasSentence | None = None
    is_peas = None
    for kind, value, attributes, line in xml_events(source):
        is_peas = is_peas or (kind == START and value in ("DOCUMENT", "E"))
        try:
            if kind == START:
                if sentence:
                    sentence.start(value, attributes, line)
                elif value == "E":
                    sentence = _PeasSentence(attributes.get("id"), line)
                elif value == "F":
                    raise Broken("this <F> stands in no <E> sentence")
                if sentence:
                    written = "".join([f" {key}={markup.attribute(text)}" for key, text in attributes.items()])
                    sentence.xml += [f"<{value}{written}", ">"]
            elif sentence and kind == END:
                sentence.xml[-1] = "/>" if sentence.xml[-1] == ">" else f"{sentence.xml[-1]}</{value}>"
                sentence.end(value)
                if value == "E":
                    yield from [sentence.parsed(source)] if sentence.words else []
                    sentence = None
            elif sentence:
                sentence.text += value
                sentence.xml.append(markup.text(value))
        except Broken as fault:
            raise source.error(fault, line) from None
    if is_peas is False:
        raise source.error("this XML is not PEAS: it has no <DOCUMENT> and no <E> sentences", 1)


class _PeasSentence:
    """An `E` element that is being read. `places` has the word that each id stands for: a group's is its last."""

    def __init__(self, name: str | None, line: int) -> None:
        self.name, self.line = name, line
        self.words: list[Word] = []
        self.groups: list[Phrase] = []
        self.open_groups: list[tuple[str, str, int, int]] = []
        self.places: dict[str, int] = {}
        self.relations: list[tuple[str, list[str], int]] = []
        self.in_relation = False
        self.word_id: str | None = None
        self.text = ""
        self.xml: list[str] = []

    def start(self, name: str, attributes: dict[str, str], line: int) -> None:
        self._take_loose_text()
        if name == "E" or self.word_id is not None:
            raise Broken(f"<{name}> cannot stand inside {'<E>' if name == 'E' else '<F>'}")
        if name == "F":
            self.word_id = attributes.get("id", "")
        elif name in ("Groupe", "relation") and not attributes.get("type"):
            raise Broken(f"this <{name}> has no type")
        elif name == "Groupe":
            self.open_groups.append((attributes["type"], attributes.get("id", ""), len(self.words), len(self.groups)))
        elif name == "relation":
            self.relations.append((attributes["type"], [], line))
            self.in_relation = True
        elif self.in_relation and (target := attributes.get("xlink:href", "").lstrip("#")) not in ("", "vide"):
            self.relations[-1][1].append(target)

    def end(self, name: str) -> None:
        if name == "F":
            if not (form := self.text.strip(" \t\n").replace("\n", " ")):
                raise Broken("this <F> has no word")
            self.places[self.word_id or ""] = len(self.words)
            self.words.append(Word(form, UNTAGGED))
            self.word_id, self.text = None, ""
        self._take_loose_text()
        if name == "Groupe":
            (label, group, start, index), end = self.open_groups.pop(), len(self.words)
            if start < end:
                self.groups.insert(index, Phrase(label, start, end, end - 1))
                self.places[group] = end - 1
        self.in_relation = self.in_relation and name != "relation"

    def _take_loose_text(self) -> None:
        """Before a text is tokenised, its words stand in `E` itself."""
        if self.word_id is None:
            self.words += [] if self.in_relation else [Word(form, UNTAGGED) for form in self.text.split()]
            self.text = ""

    def parsed(self, source: TextSource) -> InputSentence:
        gold = Annotation(nested(self.groups), tuple(self._relations(source)))
        return InputSentence(self.words, self.line, Origin(self.name, False, gold, "peas", "".join(self.xml)), "chunks")

    def _relations(self, source: TextSource) -> Iterator[Relation]:
        """Words count from 1, and `F0` is an argument that is not there, such as the conjunct before a first "Et"."""
        for kind, targets, line in self.relations:
            unknown = [target for target in targets if target not in self.places]
            lost = [target for target in unknown if not re.search("[FG]0$", target)]
            if unknown:
                cause = f"a {kind} relation points to {quoted((lost or unknown)[0])}, which is not in this sentence"
                source.warn(f"{cause}: the {'relation' if lost else 'argument'} is left out", line)
            if not lost and (args := tuple([self.places[target] for target in targets if target in self.places])):
                yield Relation(kind, args)
