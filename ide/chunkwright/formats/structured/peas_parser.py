"""Reads PEAS XML as a stream. It never fetches a DTD or expands an entity."""

from collections.abc import Iterator
from typing import Any
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl

from defusedxml.common import DefusedXmlException
from defusedxml.expatreader import create_parser

from chunkwright.formats.core import markup
from chunkwright.formats.core.nesting import nested
from chunkwright.formats.core.source import Broken, InputSentence, TextSource, quoted
from chunkwright.model.sentences import Annotation, Origin, Phrase, Relation
from chunkwright.model.words import UNTAGGED, Word


def sentences(source: TextSource) -> Iterator[InputSentence]:
    parser: Any = create_parser(forbid_external=False)  # External files are not refused, but still never opened.
    handler = _Handler(parser)
    parser.setContentHandler(handler)
    started = False
    try:
        for first, data in source.blocks():
            block = data.decode()  # Given text, the parser pays no heed to the encoding that it declares.
            if not started:  # XML allows nothing before its declaration.
                handler.lines_skipped = first - 1 + block.count("\n", 0, len(block) - len(block.lstrip()))
                block = block.lstrip()
            if block:
                started = True
                parser.feed(block)
            yield from handler.take()
        if started:
            parser.close()
    except SAXParseException as error:
        line, column = handler.lines_skipped + (error.getLineNumber() or 1), (error.getColumnNumber() or 0) + 1
        raise source.error(f"this is not well-formed XML: {error.getMessage()}", line, column) from None
    except DefusedXmlException:
        raise source.error("XML that declares entities is not read: write them out", handler.line()) from None
    except Broken as fault:
        raise source.error(fault, handler.line()) from None
    yield from handler.take()
    if started and not handler.is_peas:
        raise source.error("this XML is not PEAS: it has no <DOCUMENT> and no <E> sentences", 1)


class _PeasSentence:
    """An `E` element that is being read. `places` has the word that each id stands for: a group's is its last."""

    def __init__(self, name: str | None, line: int) -> None:
        self.name, self.line = name, line
        self.words: list[Word] = []
        self.groups: list[Phrase] = []
        self.open_groups: list[tuple[str, str, int, int]] = []
        self.places: dict[str, int] = {}
        self.relations: list[tuple[str, list[str]]] = []
        self.in_relation = False
        self.word_id: str | None = None
        self.text = ""
        self.xml: list[str] = []

    def start(self, name: str, attributes: AttributesImpl) -> None:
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
            self.relations.append((attributes["type"], []))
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

    def parsed(self) -> InputSentence:
        for kind, targets in self.relations:
            if unknown := [target for target in targets if target not in self.places]:
                raise Broken(f"a {kind} relation points to {quoted(unknown[0])}, which is not in this sentence")
        relations = [Relation(kind, tuple(map(self.places.__getitem__, ids))) for kind, ids in self.relations if ids]
        gold = Annotation(nested(self.groups), tuple(relations))
        return InputSentence(self.words, self.line, Origin(self.name, False, gold, "peas", "".join(self.xml)), "chunks")


class _Handler(ContentHandler):
    def __init__(self, parser: Any) -> None:
        super().__init__()
        self._parser = parser
        self._done: list[InputSentence] = []
        self._sentence: _PeasSentence | None = None
        self.lines_skipped = 0
        self.is_peas = False

    def line(self) -> int:
        return self.lines_skipped + int(self._parser.getLineNumber())

    def take(self) -> list[InputSentence]:
        done, self._done = self._done, []
        return done

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self.is_peas = self.is_peas or name in ("DOCUMENT", "E")
        if self._sentence:
            self._sentence.start(name, attrs)
        elif name == "E":
            self._sentence = _PeasSentence(attrs.get("id"), self.line())
        elif name == "F":
            raise Broken("this <F> stands in no <E> sentence")
        if self._sentence:
            attributes = "".join([f" {key}={markup.attribute(value)}" for key, value in attrs.items()])
            self._sentence.xml += [f"<{name}{attributes}", ">"]

    def endElement(self, name: str) -> None:
        if sentence := self._sentence:
            sentence.xml[-1] = "/>" if sentence.xml[-1] == ">" else f"{sentence.xml[-1]}</{name}>"
            sentence.end(name)
            if name == "E":
                self._done += [sentence.parsed()] if sentence.words else []
                self._sentence = None

    def characters(self, content: str) -> None:
        if self._sentence:
            self._sentence.text += content
            self._sentence.xml.append(markup.text(content))

    def skippedEntity(self, name: str) -> None:
        if self._sentence:
            raise Broken(f"the entity &{name}; is not known here: write the character itself")
