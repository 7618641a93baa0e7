"""XML as a stream of events. It never fetches a DTD, and refuses a text that declares entities."""

from collections.abc import Iterator
from html.entities import html5
from typing import NamedTuple, NoReturn
from xml.parsers import expat

from chunkwright.formats.core.source import TextSource

START, TEXT, END = range(3)
MOST_DEPTH = 1000
_FED = 1 << 20


class XmlEvent(NamedTuple):
    """`value` is an element's name, or text."""

    kind: int
    value: str
    attributes: dict[str, str]
    line: int


def xml_events(source: TextSource) -> Iterator[XmlEvent]:
    parser = _Parser(source)
    started = False
    for first, data in source.blocks():
        block = data.decode()  # Given text, the parser pays no heed to the encoding that it declares.
        if not started:  # XML allows nothing before its declaration.
            parser.lines_skipped = first - 1 + block.count("\n", 0, len(block) - len(block.lstrip()))
            block = block.lstrip()
        for at in range(0, len(block), _FED):
            started = True
            yield from parser.feed(block[at : at + _FED])
    if started:
        yield from parser.feed("", last=True)


class _Parser:
    def __init__(self, source: TextSource) -> None:
        self._source, self._events, self._depth = source, list[XmlEvent](), 0
        self.lines_skipped = 0
        self._expat = parser = expat.ParserCreate()
        parser.specified_attributes = True  # A long default value would be copied into every element.
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.SkippedEntityHandler = self._text, self._entity
        parser.EntityDeclHandler = lambda *_: self._refuse("XML that declares entities is not read: write them out")

    def feed(self, text: str, last: bool = False) -> list[XmlEvent]:
        try:
            self._expat.Parse(text, last)
        except expat.ExpatError as error:
            cause = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
            raise self._source.error(cause, self.lines_skipped + error.lineno, error.offset + 1) from None
        events, self._events = self._events, []
        return events

    def _line(self) -> int:
        return self.lines_skipped + self._expat.CurrentLineNumber

    def _refuse(self, cause: str) -> NoReturn:
        raise self._source.error(cause, self._line())

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MOST_DEPTH:
            self._refuse(f"these elements nest more than {MOST_DEPTH:,} deep")
        self._events.append(XmlEvent(START, name, attributes, self._line()))

    def _end(self, name: str) -> None:
        self._depth -= 1
        self._events.append(XmlEvent(END, name, {}, self._line()))

    def _text(self, text: str) -> None:
        self._events.append(XmlEvent(TEXT, text, {}, self._line()))

    def _entity(self, name: str, is_parameter: bool) -> None:
        """One that the unread DTD may declare. Those of HTML come from the ISO sets that such DTDs include."""
        if not is_parameter:
            known = html5.get(f"{name};")
            self._text(known or self._refuse(f"the entity &{name}; is not known here: write the character itself"))
