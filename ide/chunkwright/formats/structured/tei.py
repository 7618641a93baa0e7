"""TEI: words (`w`, `pc`) with their linguistic attributes, or plain paragraphs, which are cut as raw text is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from chunkwright.formats.core.nesting import nested
from chunkwright.formats.core.source import Broken, InputSentence, TextSource
from chunkwright.formats.core.value_lists import parse_feats
from chunkwright.formats.core.xml_events import END, START, xml_events
from chunkwright.model.corpus import Corpus, GoldKind
from chunkwright.model.sentences import Annotation, Origin, Phrase, Relation
from chunkwright.model.words import UNTAGGED, Reading, Word
from chunkwright.tagging import tokenise
from chunkwright.tagging.conventions import guess_language

_WORDS = ("w", "pc", "c")
_BLOCKS = ("s", "p", "ab", "head", "u", "lg", "item", "cell", "div", "sp", "speaker", "stage", "body", "text")
_LEFT_OUT = ("teiHeader", "facsimile", "standOff", "note", "fw", "del", "rdg", "figDesc", "desc")
_REPLACED = ("sic", "orig", "abbr")
_LABELS = {"persName": "PER", "placeName": "LOC", "orgName": "ORG", "name": "NAME", "phr": "PHR", "cl": "CL"}
_STOPS = (".", "!", "?")


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(_sentences(source))


def _sentences(source: TextSource) -> Iterator[InputSentence]:
    reader, around, skipped = _TeiReader(source), list[str](), 0
    for kind, value, attributes, line in xml_events(source):
        name = value.rpartition(":")[2]
        with source.at(line):
            if kind == START:
                skipped += bool(skipped or name in _LEFT_OUT or (name in _REPLACED and around[-1:] == ["choice"]))
                around.append(name)
                if not skipped:
                    reader.start(name, attributes, line)
            elif kind == END:
                around.pop()
                if not skipped:
                    reader.end(name, is_last=not around)
                skipped -= bool(skipped)
            elif not skipped and around[-1] != "choice":
                reader.text(value, line)
        yield from reader.done
        reader.done.clear()


@dataclass
class _OpenWord:
    attributes: dict[str, str]
    start: int
    text: str = ""


@dataclass
class _Passage:
    """A sentence or a paragraph. `loose` is the text since the last word, phrase or start of a block."""

    line: int = 0
    name: str | None = None
    is_sentence: bool = False
    loose: list[str] = field(default_factory=list)
    words: list[Word] = field(default_factory=list)
    places: dict[str, int] = field(default_factory=dict)
    phrases: list[Phrase] = field(default_factory=list)
    open_phrases: list[tuple[str, int]] = field(default_factory=list)
    links: list[tuple[str, list[str]]] = field(default_factory=list)


class _TeiReader:
    def __init__(self, source: TextSource) -> None:
        self._language = source.options.language or guess_language(re.sub("<[^<>]*>", " ", source.sample).split())
        self._passage, self._open_words = _Passage(), list[_OpenWord]()
        self._has_words = bool(re.search(r"<(?:\w+:)?w[\s>]", source.sample))
        self._starts_document = self._in_syntax = False
        self.done: list[InputSentence] = []

    def start(self, name: str, attributes: dict[str, str], line: int) -> None:
        passage = self._passage
        if name in _WORDS:
            if name == "w" or self._has_words:
                self._has_words = True
                self._take_loose_text()
            passage.line = passage.line or line
            self._open_words.append(_OpenWord(attributes, len(passage.words)))
        elif self._open_words:
            return
        elif name in _BLOCKS and (name == "s" or not passage.is_sentence):
            self._finish()
            self._starts_document = self._starts_document or name == "text"
            if name == "s":
                self._passage = _Passage(line, attributes.get("xml:id"), True)
        elif name in _LABELS and self._has_words:
            self._take_loose_text()
            label = _LABELS[name] if name.endswith("Name") else attributes.get("type") or _LABELS[name]
            passage.open_phrases.append((label, len(passage.words)))
        elif name == "linkGrp":
            self._in_syntax = attributes.get("targFunc") == "head argument"
        elif name == "link" and self._in_syntax:
            label = attributes.get("ana", "dep").rpartition(":")[2].replace("_", ":")
            passage.links.append((label, attributes.get("target", "").replace("#", "").split()))
        elif name in ("lb", "pb", "l") and attributes.get("break") != "no":
            passage.loose.append(" ")

    def text(self, text: str, line: int) -> None:
        if self._open_words:
            self._open_words[-1].text += text
        else:
            self._passage.loose.append(text)
            self._passage.line = self._passage.line or line * bool(text.strip())

    def end(self, name: str, is_last: bool) -> None:
        passage = self._passage
        if name in _WORDS:
            self._end_word(name, self._open_words.pop())
        elif self._open_words:
            return
        elif name in _LABELS and passage.open_phrases:
            self._take_loose_text()
            (label, start), end = passage.open_phrases.pop(), len(passage.words)
            passage.phrases += [Phrase(label, start, end, end - 1)] if start < end else []
        if is_last or name == "s" or (name in _BLOCKS and not passage.is_sentence):
            self._finish()

    def _end_word(self, name: str, word: _OpenWord) -> None:
        """A word that holds words is a contraction. A `c` inside a word, or in plain text, is one of its letters."""
        passage, attributes = self._passage, word.attributes
        form = " ".join(word.text.split()) or attributes.get("norm", "").strip()
        if name != "w" and (self._open_words or not self._has_words):
            self.text(word.text, passage.line)
        elif form and word.start == len(passage.words):
            passage.places[attributes.get("xml:id", "")] = len(passage.words)
            passage.words.append(Word(form, _readings(attributes)))
            if form in _STOPS and not (passage.is_sentence or passage.open_phrases or self._open_words):
                self._finish()

    def _take_loose_text(self) -> None:
        passage = self._passage
        if (text := " ".join("".join(passage.loose).split())) and not self._open_words:
            cut = tokenise([text], self._language, by_line=True)
            passage.words += [Word(form, UNTAGGED) for sentence in cut for form in sentence.forms]
        passage.loose.clear()

    def _finish(self) -> None:
        passage, line = self._passage, self._passage.line or 1
        if not passage.words and not passage.is_sentence and (text := " ".join("".join(passage.loose).split())):
            for sentence in tokenise([text], self._language):
                origin = Origin(None, self._starts_document, None, "text", sentence.text + "\n", sentence.contractions)
                self.done.append(InputSentence([Word(form, UNTAGGED) for form in sentence.forms], line, origin))
                self._starts_document = False
        else:
            self._take_loose_text()
        if passage.words:
            gold = Annotation(nested(reversed(passage.phrases)), tuple(_arcs(passage)))
            kind: GoldKind | None = "dependencies" if passage.links else "brackets" if gold.phrases else None
            self.done.append(
                InputSentence(passage.words, line, Origin(passage.name, self._starts_document, gold), kind)
            )
            self._starts_document = False
        self._passage = _Passage()


def _arcs(passage: _Passage) -> Iterator[Relation]:
    """A link from the sentence itself marks the root."""
    for label, targets in passage.links:
        if len(targets) != 2:
            raise Broken("a <link> of this sentence does not have a head and an argument as its target")
        if targets[0] in passage.places and targets[1] in passage.places:
            yield Relation(label, (passage.places[targets[1]], passage.places[targets[0]]))


def _readings(attributes: dict[str, str]) -> tuple[Reading, ...]:
    """`hw` and `c5` are the British National Corpus's, and `UPosTag` is ParlaMint's."""
    get, readings = attributes.get, []
    msd, xpos = get("msd", ""), get("c5", "")
    tag = get("pos") or xpos or get("type") or get("ana", "").lstrip("#")
    for feats in parse_feats(msd if "=" in msd else re.sub(r"[.\s]+", "|", msd) if tag else ""):
        rest = dict(feats)
        universal = rest.pop("UPosTag", "")
        lemma, fine = get("lemma") or get("hw", ""), rest.pop("XPosTag", tag if universal else xpos)
        readings.append(Reading(universal or tag or ("" if rest else msd), lemma, tuple(rest.items()), fine))
    return tuple(readings)
