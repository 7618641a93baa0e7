"""Bracketed trees, as the Penn Treebank and most parsers write them: `(S (NP (DT the) (NN dog)) (VP (VBZ barks)))`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from chunkwright.formats.core.nesting import nested
from chunkwright.formats.core.notation import parse_word
from chunkwright.formats.core.source import InputSentence, TextSource, quoted
from chunkwright.formats.inline.bracket_parser import is_tagged
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Annotation, Origin, Phrase
from chunkwright.model.words import UNTAGGED, Reading, Word

_TOKEN = re.compile(r"[()]|(?:\\[()]|[^ \t()])+")
_ASIDE = re.compile(r"\s*(?:\*x\*|[#;%<]|//|$)")
_TRACE = re.compile(r"\*(?:[A-Za-z?]+\*(?:-\d+)?|-\d+)")
_BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_WRAPPERS = ("", "ROOT", "TOP", "VROOT", "S1")
_NO_WORDS = ("-NONE-", "CODE", "ID")


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(_sentences(source))


@dataclass
class _Node:
    """An open bracket. `leaves` are the tokens in it since its last child."""

    line: int
    column: int
    start: int
    label: str | None = None
    has_children: bool = False
    leaves: list[str] = field(default_factory=list)


def _sentences(source: TextSource) -> Iterator[InputSentence]:
    tree = _Tree(source.sample)
    for number, line in source.lines():
        if not tree.around and _ASIDE.match(line):
            continue
        with source.at(number):
            for found in _TOKEN.finditer(line):
                token, column = found[0], found.start() + 1
                if token == "(":
                    tree.open(number, column)
                elif not tree.around:
                    raise source.error(f"{quoted(token)} stands outside any tree", number, column)
                elif token != ")":
                    tree.add(token)
                elif sentence := tree.close():
                    yield sentence
    if tree.around:
        raise source.error("this ( is never closed", tree.around[0].line, tree.around[0].column)


class _Tree:
    """Words have a bracket each for their tag, or are written `word/TAG`, or have no tags. The text's start tells."""

    def __init__(self, sample: str) -> None:
        text = "\n".join([line for line in sample.split("\n") if not _ASIDE.match(line)])
        leaves = re.findall(r"(?<=[\s)])[^\s()]+", re.sub(r"\(\s+", "(", text))
        self._slashed = 2 * sum(map(is_tagged, leaves)) > len(leaves)
        alone = len(re.findall(r"\(\s*+[^\s()]++\s++[^\s()]++\s*+\)", text))
        self._bracketed = not self._slashed and alone >= 0.8 * len(leaves)
        self.around: list[_Node] = []
        self._words: list[Word] = []
        self._phrases: list[Phrase] = []
        self._name: str | None = None

    def open(self, line: int, column: int) -> None:
        if self.around:
            parent = self.around[-1]
            parent.label, parent.has_children = parent.label or "", True
            self._take_leaves(parent)
        self.around.append(_Node(line, column, len(self._words)))

    def add(self, token: str) -> None:
        node = self.around[-1]
        if node.label is None:
            node.label = token
        else:
            node.leaves.append(token)

    def close(self) -> InputSentence | None:
        node = self.around.pop()
        label = node.label or ""
        if label in _NO_WORDS and not node.has_children:
            self._name = " ".join(node.leaves) if label == "ID" else self._name
        elif self._bracketed and not node.has_children:
            form = " ".join(node.leaves)
            self._words += [Word(_form(form), (Reading(label),))] if form and not _TRACE.fullmatch(form) else []
        else:
            self._take_leaves(node)
            if (end := len(self._words)) > node.start and label and (self.around or label not in _WRAPPERS):
                self._phrases.append(Phrase(re.split(r"(?<=.)[-=]", label)[0], node.start, end, end - 1))
        if self.around:
            return None
        origin = Origin(self._name, gold=Annotation(nested(reversed(self._phrases))))
        words, self._words, self._phrases, self._name = self._words, [], [], None
        return InputSentence(words, node.line, origin, "brackets") if words else None

    def _take_leaves(self, node: _Node) -> None:
        for leaf in node.leaves:
            if not _TRACE.fullmatch(leaf):
                self._words.append(parse_word(leaf) if self._slashed else Word(_form(leaf), UNTAGGED))
        node.leaves.clear()


def _form(leaf: str) -> str:
    return _BRACKETS.get(leaf) or re.sub(r"\\([/*()])", r"\1", leaf)
