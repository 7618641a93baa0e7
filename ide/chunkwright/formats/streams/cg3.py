"""The stream of Constraint Grammar: a `"<form>"` line, and a line under it for each reading."""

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

_COHORT = re.compile(r'"<(.+)>"(?:\s.*)?')
_READING = re.compile(r'(\s++)"((?:\\.|[^\\])*?|\\)"(?:\s++(.*))?')
_TAG = re.compile(r"(?:\\.|[^ \t])+")
_TRACE = re.compile(
    r"(?:SELECT|REMOVE|IFF|MAP|UNMAP|ADD|REPLACE|SUBSTITUTE|APPEND|COPY|DELIMIT|PROTECT|UNPROTECT|RESTORE|WITH"
    r"|(?:SET|ADD|REM|MOVE|MERGE|SPLIT|SWITCH)[A-Z-]*)(?:\(.*\))?:\d+(?::.*)?|#\d+(?:->|→)\d+|ID:\d+|R:.+:\d+"
)
_BREAK = re.compile(r"\s*+(?:</?s(?: [^>]*)?>|<STREAMCMD:FLUSH>)?\s*")
_SPECIAL_IN_FORM = re.compile(r"\\")
_SPECIAL_IN_LEMMA = re.compile(r'\\|"(?=\s)')
_SPECIAL_IN_TAG = re.compile(r"[\\\s]")


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(_sentences(source))


def _sentences(source: TextSource) -> Iterator[InputSentence]:
    """A sentence ends at a blank line or the tag `sent`; in a stream that has neither, at a full stop."""
    marked = re.search(r'(?m)^[ \t]+".*(?: sent\b|\n[ \t]*\n|\n</s>)', source.sample)
    return stream_sentences(_cohorts(source), () if marked else (".", "!", "?"))


def _cohorts(source: TextSource) -> Iterator[tuple[int, Word | None]]:
    """Each word with its line, and None at each break. Removed readings and text between cohorts are passed over."""
    known: Memo[str, tuple[int, Subreading]] = Memo(_reading)
    form, start, indent = "", 0, 0
    analyses: list[list[Subreading]] = []
    for number, line in source.lines():
        if line[:1].isspace() and line.lstrip().startswith('"'):
            with source.at(number):
                if not form:
                    raise Broken('this reading has no "<word>" line above it')
                depth, part = known[line]
            if analyses and depth > indent:
                analyses[-1].append(part)
            else:
                analyses.append([part])
                indent = depth
        elif line.startswith('"') or _BREAK.fullmatch(line):
            if form:
                with source.at(start):
                    word = stream_word(form, analyses)
                yield start, word
            form, start, analyses = _form(source, line, number), number, []
            if not form:
                yield number, None
        elif line[:1] == "\t" and form and not line.lstrip().startswith(("#", ";")):
            raise source.error(f'{quoted(line.strip())} is not a reading: it must start with a "lemma"', number)
    with source.at(start):
        last = stream_word(form, analyses) if form else None
    yield from ((start, last), (start, None))


def _form(source: TextSource, line: str, number: int) -> str:
    if not line.startswith('"'):
        return ""
    if cohort := _COHORT.fullmatch(line):
        return unescape(cohort[1])
    raise source.error(f'{quoted(line.strip())} is neither a "<word>" nor an indented reading', number)


def _reading(line: str) -> tuple[int, Subreading]:
    found = _READING.fullmatch(line)
    if not found:
        raise Broken(f"the lemma in {quoted(line.strip())} has no closing quotation mark")
    tags = [unescape(tag) for tag in _TAG.findall(found[3] or "") if not _TRACE.fullmatch(tag)]
    return len(found[1].expandtabs()), Subreading(unescape(found[2]), tags)


def _cohort(word: Word) -> str:
    lines = [f'"<{escape(word.form, _SPECIAL_IN_FORM)}>"']
    for reading in word.readings:
        for depth, (lemma, tags) in enumerate(stream_parts(word.form, reading), 1):
            cells = [f'"{escape(lemma, _SPECIAL_IN_LEMMA)}"', *(escape(tag, _SPECIAL_IN_TAG) for tag in tags)]
            lines.append("\t" * depth + " ".join(cells))
    return "\n".join(lines) + "\n"


class Cg3Writer(Writer):
    def __init__(self) -> None:
        self._cohorts = Memo(_cohort)

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        return "".join(map(self._cohorts.__getitem__, sentence.tokens)) + "\n"
