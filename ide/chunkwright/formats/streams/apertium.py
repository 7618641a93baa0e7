"""Apertium's stream: `^runs/run<n><pl>/run<vblex><pres>$`."""

import re
from collections.abc import Iterator

from chunkwright.formats.core.notation import escape, unescape
from chunkwright.formats.core.source import Broken, InputSentence, TextSource, quoted
from chunkwright.formats.core.writer import Writer
from chunkwright.formats.streams.subreadings import Subreading, stream_parts, stream_sentences, stream_word
from chunkwright.model.corpus import Corpus
from chunkwright.model.memo import Memo
from chunkwright.model.sentences import Presentation, Sentence
from chunkwright.model.words import Word

_PIECE = re.compile(r"\^((?:\\.|[^\\^$])*+)\$|\\.|[\[\]^$]")
_FIELD = re.compile(r"(?:\\.|[^\\/])++")
_TEXT = r"(?:\\.|[^\\<>])"
_PART = re.compile(rf"({_TEXT}*+)((?:<{_TEXT}++>)*+)((?:\\.|[^\\<>+])*+)(?:\+|$)")
_TAG = re.compile(rf"<({_TEXT}++)>")
_SPECIAL = re.compile(r"[\\^$/<>@\[\]{}]")


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(_sentences(source))


def _sentences(source: TextSource) -> Iterator[InputSentence]:
    """A sentence ends at the tag `sent`, or with its line unless the stream has a line for each word."""
    vertical = "<sent>" in source.sample and not re.search(r"\$.*\^", source.sample)
    return stream_sentences(_units(source, vertical))


def _units(source: TextSource, vertical: bool) -> Iterator[tuple[int, Word | None]]:
    """Each word with its line, and None at each break. Formatting, which stands in square brackets, is left out."""
    known: Memo[str, Word] = Memo(_word)
    formatting: tuple[int, int] | None = None
    number = 0
    for number, line in source.lines():
        for found in _PIECE.finditer(line):
            try:
                if found[0] in "[]":
                    formatting = formatting or (number, found.start() + 1) if found[0] == "[" else None
                elif found[0] in "^$" and not formatting:
                    raise Broken(f"this {found[0]} is not part of a word between ^ and $; as text it is \\{found[0]}")
                elif found[1] is not None and formatting:
                    raise source.error("this [ is not closed before the next word", *formatting)
                elif found[1] is not None:
                    yield number, known[found[1]]
            except Broken as fault:
                raise source.error(fault, number, found.start() + 1) from None
        if not formatting and not (vertical and line.strip()):
            yield number, None
    yield number, None


def _word(unit: str) -> Word:
    fields = _FIELD.findall(unit)
    if not fields or unit.startswith("/"):
        raise Broken(f"{quoted(f'^{unit}$')} has no word")
    if _TAG.search(re.sub(r"\\.", "_", fields[0])):  # A tagger may leave the surface form out.
        analyses = list(map(_parts, fields))
        return stream_word(analyses[0][0].lemma or "_", analyses)
    if len(fields) == 1 and unit.startswith("*") and unit[1:]:
        return stream_word(unescape(unit[1:]), [])
    return stream_word(unescape(fields[0]), list(map(_parts, fields[1:])))


def _parts(analysis: str) -> list[Subreading]:
    """The fixed end of a multiword, as in `pick<vblex># up`, joins its lemma."""
    parts, at = [], 0
    while at < len(analysis):
        found = _PART.match(analysis, at)
        if not found:
            raise Broken(f"{quoted(analysis)} is not a lemma and its <tags>")
        parts.append(Subreading(unescape(found[1] + found[3]), list(map(unescape, _TAG.findall(found[2])))))
        at = found.end()
    return parts


def _analysis(part: Subreading) -> str:
    lemma, mark, fixed = escape(part.lemma, _SPECIAL).partition("# ")
    tags = "".join([f"<{escape(tag, _SPECIAL)}>" for tag in part.tags if tag])
    return lemma + tags + mark + fixed.replace("+", "\\+") if tags else lemma + mark + fixed


def _unit(word: Word) -> str:
    analyses = ["+".join(map(_analysis, stream_parts(word.form, reading))) for reading in word.readings]
    return f"^{'/'.join([escape(word.form, _SPECIAL), *analyses])}$"


class ApertiumWriter(Writer):
    def __init__(self) -> None:
        self._units = Memo(_unit)

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        return " ".join(map(self._units.__getitem__, sentence.tokens)) + "\n"
