"""TIGER-XML: sentences (`s`) of terminals (`t`), and non-terminals (`nt`) with edges to their children."""

from collections.abc import Iterator

from chunkwright.formats.core.constituents import Constituents, ParentEdge, dotted_features
from chunkwright.formats.core.source import InputSentence, TextSource
from chunkwright.formats.core.xml_events import END, START, xml_events
from chunkwright.model.cells import FEATURE_OF
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Origin
from chunkwright.model.words import Reading, Word


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(_sentences(source))


def _sentences(source: TextSource) -> Iterator[InputSentence]:
    constituents, is_tiger = Constituents(source), None
    words: dict[str, Word] = {}
    labels: dict[str, str] = {}
    edges: dict[str, ParentEdge] = {}
    name, parent, first = None, "", 1
    for kind, element, attributes, line in xml_events(source):
        is_tiger = is_tiger or (kind == START and element in ("corpus", "subcorpus", "graph"))
        own = attributes.get("id") or attributes.get("xml:id")
        if kind == END and element == "s" and words:
            with source.at(first):
                gold = constituents.gold(list(words), labels, edges, first)
            yield InputSentence(list(words.values()), first, Origin(name, gold=gold), "brackets")
            words, labels, edges = {}, {}, {}
        elif kind != START:
            continue
        elif element == "s":
            name, first = own, line
        elif element == "t":
            if not own or own in words or not attributes.get("word", "").strip():
                raise source.error("this <t> needs a word, and an id of its own", line)
            words[own], parent = _word(attributes), ""
        elif element == "nt":
            parent = own or ""
            if attributes.get("cat", "--") not in ("VROOT", "--", ""):
                labels[parent] = attributes["cat"]
        elif element == "edge" and parent:
            edges[attributes.get("idref", "")] = ParentEdge(parent, attributes.get("label", ""))
        elif element == "subcorpus" and "external" in attributes:
            source.warn(f"the subcorpus {attributes['external']} is not opened: name it as an input", line)
    if words:
        raise source.error("these <t> words stand in no <s> sentence", first)
    if is_tiger is False:
        raise source.error("this XML is not TIGER-XML: it has no <corpus> and no <graph>", 1)


def _word(attributes: dict[str, str]) -> Word:
    given = {name: value for name, value in attributes.items() if value not in ("", "--", "*")}
    feats = tuple((FEATURE_OF[name], value) for name, value in given.items() if name in FEATURE_OF)
    reading = Reading(given.get("pos", ""), given.get("lemma", ""), feats or dotted_features(given.get("morph", "")))
    return Word(attributes["word"], (reading,))
