"""The output of `hfst-lookup`, foma's `flookup` and Xerox's `lookup`: a paragraph a word, and a line a reading."""

import re
from collections.abc import Iterator
from itertools import chain

from chunkwright.formats.core.source import Broken, InputSentence, TextSource, quoted
from chunkwright.formats.streams.apertium import parse_analysis
from chunkwright.formats.streams.subreadings import StreamSentences, stream_word
from chunkwright.model.corpus import Corpus
from chunkwright.model.memo import Memo
from chunkwright.model.subreadings import Parts, Subreading
from chunkwright.model.words import Word

_FLAG = re.compile(r"@[PNRDCU]\.[^@]+@|@_EPSILON_SYMBOL_@|@0@")
_WEIGHT = re.compile(r"\t *(?:-?[0-9]+(?:[.,][0-9]+)?(?:e[-+]?[0-9]+)?|inf)$")
_PREFIXES = re.compile(r"(?:[A-Z][^+]*\+)+(?=[^\W\dA-Z_][^+]*\+[A-Z])")


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(_sentences(source))


def _sentences(source: TextSource) -> Iterator[InputSentence]:
    """Nothing marks the end of a sentence, so `.`, `!` and `?` do."""
    sentences, known = StreamSentences(source, "", (".", "!", "?")), Memo(lookup_word)
    lines, first = list[str](), 0
    for number, line in chain(source.lines(), [(0, "")]):
        line = line.removeprefix("> ").rstrip()
        if lines and line.partition("\t")[0] != lines[0].partition("\t")[0]:
            with source.at(first):
                word = known[tuple(lines)]
            if done := sentences.add(word, "", first):
                yield done
            lines = []
        if line not in ("", ">") and not line.startswith("\t"):
            first = first if lines else number
            lines.append(line)
    yield from sentences.finish()


def lookup_word(lines: tuple[str, ...]) -> Word:
    """From the lines of one word."""
    form, analyses = lines[0].partition("\t")[0], []
    for line in lines:
        if "\t" not in line:
            raise Broken(f"{quoted(line)} is not a word, a tab and an analysis")
        text = line.partition("\t")[2]
        text = _FLAG.sub("", _WEIGHT.sub("", text).replace("\t", ""))
        if text and not text.endswith("+?"):
            analyses.append(_parts(text))
    word = stream_word(form, analyses)
    return Word(form, tuple(dict.fromkeys(word.readings)))


def _parts(text: str) -> Parts:
    if found := re.fullmatch(r"(.+?)((?:<[^<>]+>)+)", text):
        try:
            return parse_analysis(text)
        except Broken:  # Unlike Apertium's own tools, these escape nothing.
            return Parts((), Subreading(found[1], found[2][1:-1].split("><")), ())
    if text.startswith("[WORD_ID="):  # Omorfi
        pairs = re.findall(r"\[(\w+)=([^\]]+)\]", text[text.rindex("[WORD_ID=") :]) or [("", text)]
        tags = [value for name, value in pairs if name == "UPOS"]
        return Parts((), Subreading(pairs[0][1], tags + [f"{n}={v}" for n, v in pairs[1:] if n != "UPOS"]), ())
    *earlier, main = map(_subreading, re.split(r"(?<=\w)#(?=[^+]+\+)", text) if re.search(r"\+.*#", text) else [text])
    return Parts(earlier, main, ())


def _subreading(text: str) -> Subreading:
    """Tags before the lemma, as in `PV/e+nipâw+V+AI`, count as its last."""
    prefixes = found[0] if (found := _PREFIXES.match(text)) and "/" in found[0] else ""
    text = text[len(prefixes) :]
    at = found.start() if (found := re.search(r"(?<=.)\+(?=[^+])", text)) else len(text)
    return Subreading(text[:at], [tag for tag in f"{text[at:]}+{prefixes}".split("+") if tag])
