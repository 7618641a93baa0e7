"""FreeLing's own output: a word, then a lemma, a tag and a probability for each reading."""

import re
from collections.abc import Iterator

from chunkwright.formats.core.source import Broken, TextSource, quoted
from chunkwright.formats.tabular.word_lines import word_a_line
from chunkwright.model.corpus import Corpus
from chunkwright.model.words import Reading, Word

_SENSES = r"(?:\s+(?:-(?=\s+\S+\s+\S+\s+-?[0-9]|\s*$)|[0-9]{8}-[a-z]\S*))?"
_READING = re.compile(rf"\s+(\S+)\s+(\S+)\s+-?[0-9][0-9.e-]*(?!\S){_SENSES}")


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(word_a_line(source, _word, lambda line: not line.strip()))


def _word(line: str) -> Word:
    line = line.strip()
    form, readings = line.split()[0], []
    at = len(form)
    while found := _READING.match(line, at):
        readings.append(Reading(found[2], found[1]))
        at = found.end()
    if not readings or at < len(line):
        raise Broken(f"{quoted(line)} is not a word with a lemma, a tag and a probability for each reading")
    return Word(form, tuple(dict.fromkeys(readings)))
