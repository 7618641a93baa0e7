"""Brackets that lose nothing of words and phrases: `[NP[Case=Nom,head=1] casa/NOUN roja/ADJ NP]`."""

from collections.abc import Iterator

from chunkwright.formats.core import notation
from chunkwright.formats.core.nesting import OPEN, WORD, walk
from chunkwright.formats.core.source import TextSource
from chunkwright.formats.core.writer import Writer, comment_lines
from chunkwright.formats.inline.bracket_parser import read_brackets
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Phrase, Presentation, Sentence
from chunkwright.model.words import Reading


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(read_brackets(source, tagged=True))


class TaggedBracketsWriter(Writer):
    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        parts = []
        for event, index in walk(sentence):
            if event == WORD:
                parts.append(notation.show_word(sentence.tokens[index]))
            else:
                phrase = sentence.phrases[index]
                parts.append(_opener(phrase) if event == OPEN else notation.escape(phrase.label) + "]")
        return comment_lines(sentence.origin) + " ".join(parts) + "\n"


def _opener(phrase: Phrase) -> str:
    extras = [("head", str(phrase.head - phrase.start + 1))] if phrase.head != phrase.end - 1 else []
    extras += [("rule", phrase.rule)] if phrase.rule else []
    return "[" + notation.show_readings(
        [Reading(phrase.label, "", (*feats, *extras)) for feats in phrase.feats or [()]]
    )
