"""The stream of Constraint Grammar: a `"<form>"` line, and a line under it for each reading.

What a grammar does not change is written as it came: text lines, removed readings, trace and dependency tags.
"""

import re
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from chunkwright.formats.core.notation import escape, unescape
from chunkwright.formats.core.source import Broken, InputSentence, TextSource, quoted
from chunkwright.formats.core.writer import Batch, Writer, corpus_of
from chunkwright.formats.streams.subreadings import before_text, modifies, sentences_for, stream_word, to_write
from chunkwright.formats.streams.survivors import TagChange, survivors
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus
from chunkwright.model.memo import Memo
from chunkwright.model.sentences import Presentation, Sentence
from chunkwright.model.subreadings import Parts, StreamRules, Subreading, stream_parts
from chunkwright.model.words import Alias, Reading, Word

_FLUSH = "<STREAMCMD:FLUSH>\n"
_BEFORE_COHORT = re.compile(r'\n(?="<.+>"(?:\s|$))')
_COHORT = re.compile(r'"<(.+)>"(?:\s.*)?')
_READING = re.compile(r'(\s++)"((?:\\.|[^\\])*?|\\)"(?:\s++(.*))?')
_QUOTE_IN_TEXT = re.compile(r' +"[^"\w]*(?:"\S.*)?')  # As cg-conv writes a mark that the analyser has passed over.
_TAG = re.compile(r"(?:\\.|[^ \t])+")
_TRACE = re.compile(
    r"(?:SELECT|REMOVE|IFF|MAP|UNMAP|ADD|REPLACE|SUBSTITUTE|APPEND|COPY|DELIMIT|PROTECT|UNPROTECT|RESTORE|WITH|JUMP"
    r"|EXTERNAL[A-Z-]*|(?:SET|ADD|REM|MOVE|MERGE|SPLIT|SWITCH|COPY)[A-Z-]*)(?:\(.*\))?:.+"
    r"|#\d+(?:->|→)\d+|ID:\d+|R:.+:\d+"
)
_BREAK = re.compile(r"\s*+(?:</?s(?: [^>]*)?>|<STREAMCMD:FLUSH>)?\s*")
_SPECIAL_IN_FORM = re.compile(r"\\")
_SPECIAL_IN_LEMMA = re.compile(r'\\|"(?=\s)')
_SPECIAL_IN_TAG = re.compile(r"[\\\s]")


class _Cohort(NamedTuple):
    """A word's lines and the text after them. `places` has the indices of each analysis's lines."""

    form: str
    analyses: list[Parts]
    places: list[list[int]]
    ends_sentence: bool


class _BrokenLine(Broken):
    def __init__(self, cause: object, index: int) -> None:
        super().__init__(str(cause))
        self.index = index


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(_sentences(source))


def _sentences(source: TextSource) -> Iterator[InputSentence]:
    """A sentence ends at a blank line or the tag `sent`; in a stream that has neither, at a full stop."""
    marked = re.search(r'(?m)^[ \t]+".*(?: sent\b|\n[ \t]*\n|\n</s>)', source.sample)
    sentences = sentences_for(source, "cg3", () if marked else (".", "!", "?"))
    known = Memo(partial(_word, source.options.stream))
    for line, block in source.blocks(_before_last_cohort):
        *flushed, rest = block.decode().split(_FLUSH)
        for stretch in (*[each + _FLUSH for each in flushed], rest):
            for text in filter(None, _split(stretch)):
                try:
                    word, ends = known[text]
                    done = sentences.add(word, text, line) if word else None
                except Broken as fault:
                    raise source.error(fault, line + (fault.index if isinstance(fault, _BrokenLine) else 0)) from None
                if not word:
                    sentences.texts.append(text)
                elif done:
                    yield done
                sentences.ended = sentences.ended or ends
                line += text.count("\n")
            if stretch is not rest:
                yield from sentences.finish(flush=True)
    yield from sentences.finish()


def _split(text: str) -> list[str]:
    """What comes before the first cohort, and each cohort. A search for line starts would take twice as long."""
    *pieces, last = _BEFORE_COHORT.split("\n" + text)
    whole = [*[piece + "\n" for piece in pieces], last]
    whole[0] = whole[0][1:]
    return whole


def _before_last_cohort(piece: bytes) -> int:
    if piece.endswith(_FLUSH.encode()):
        return len(piece)
    return piece.rfind(b'\n"<') + 1


def _word(rules: StreamRules | None, text: str) -> tuple[Word | None, bool]:
    form, analyses, places, ends = _cohort(text)
    word = stream_word(form, analyses, rules) if form else None
    if word and rules and rules.between:
        own = {0, *(at for each in places for at in each)}
        lines = [f"{line}\n" for at, line in enumerate(text.split("\n")) if at not in own and line.strip()]
        word = before_text(word, "".join(lines), rules)
    return word, ends


@lru_cache(20_000)
def _cohort(text: str) -> _Cohort:
    lines = text.split("\n")[:-1]
    first = _COHORT.fullmatch(lines[0])
    analyses: list[list[Subreading]] = []
    places: list[list[int]] = []
    indent, ends = 0, False
    for at, line in list(enumerate(lines))[bool(first) :]:
        if line[:1].isspace() and line.lstrip().startswith('"') and not _QUOTE_IN_TEXT.fullmatch(line):
            if not first or ends:
                raise _BrokenLine('this reading has no "<word>" line above it', at)
            depth, part = _reading(line, at)
            if not analyses or depth <= indent:
                analyses.append([])
                places.append([])
                indent = depth
            analyses[-1].append(part)
            places[-1].append(at)
        elif _BREAK.fullmatch(line):
            ends = True
        elif line.startswith('"<'):
            raise _BrokenLine(f'{quoted(line.strip())} is neither a "<word>" nor an indented reading', at)
        elif _READING.fullmatch(" " + line) and first and not ends and at == 1:
            raise _BrokenLine(f"the reading {quoted(line.strip())} must be indented", at)
        elif line[:1] == "\t" and first and not ends and not line.lstrip().startswith(("#", ";")):
            raise _BrokenLine(f'{quoted(line.strip())} is not a reading: it must start with a "lemma"', at)
    return _Cohort(unescape(first[1]) if first else "", list(map(_parts, analyses)), places, ends)


def _parts(lines: list[Subreading]) -> Parts:
    """Under a compound's last part stand its earlier ones, from right to left."""
    main, *under = lines
    count = next((at for at, part in enumerate(under) if not modifies(part, main)), len(under))
    return Parts(under[:count][::-1], main, under[count:])


def _reading(line: str, index: int) -> tuple[int, Subreading]:
    found = _READING.fullmatch(line)
    if not found:
        raise _BrokenLine(f"the lemma in {quoted(line.strip())} has no closing quotation mark", index)
    tags = [unescape(tag) for tag in _TAG.findall(found[3] or "") if not _TRACE.fullmatch(tag)]
    return len(found[1].expandtabs()), Subreading(unescape(found[2]), tags)


def _reading_lines(form: str, reading: Reading) -> list[str]:
    return [
        "\t" * depth + " ".join([f'"{escape(lemma, _SPECIAL_IN_LEMMA)}"', *(escape(t, _SPECIAL_IN_TAG) for t in tags)])
        for depth, (lemma, tags) in enumerate(stream_parts(form, reading).by_depth, 1)
    ]


def _written(word: Word) -> str:
    lines = [line for reading in word.readings for line in _reading_lines(word.form, reading)]
    return "\n".join([f'"<{escape(word.form, _SPECIAL_IN_FORM)}>"', *lines, ""])


def _changed(line: str, change: TagChange) -> str:
    found = _READING.fullmatch(line)
    assert found
    tags = change.applied(list(map(unescape, _TAG.findall(found[3] or ""))))
    return " ".join([line[: found.end(2) + 1], *(escape(tag, _SPECIAL_IN_TAG) for tag in tags)])


def _written_again(given: tuple[str, Word, tuple[Alias, ...], bool]) -> str:
    text, word, aliases, is_ruled = given
    lines, cohort = [[line] for line in text.split("\n")], _cohort(text)
    own = [[lines[at].pop() for at in places] for places in cohort.places]
    for left in survivors(word, cohort.analyses, aliases, is_ruled):
        if isinstance(left, Reading):
            lines[cohort.places[-1][-1] if own else 0] += _reading_lines(word.form, left)
        else:
            (main, *under), change = own[left[0]], left[1]
            lines[cohort.places[left[0]][0]] += [_changed(main, change) if change else main, *under]
    return "\n".join([line for each in lines for line in each])


class Cg3Writer(Writer):
    def __init__(self) -> None:
        self._cohorts, self._cohorts_again = Memo(_written), Memo(_written_again)

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        origin = sentence.origin
        if origin and origin.format == "cg3":
            before, *cohorts = _split(origin.raw)
            pairs = zip(cohorts, sentence.tokens, strict=True)
            again, aliases, is_ruled = self._cohorts_again, presentation.aliases, presentation.stream is not None
            return before + "".join([again[text, word, aliases, is_ruled] for text, word in pairs])
        return "".join(map(self._cohorts.__getitem__, to_write(sentence, presentation))) + "\n"

    def batch(self, batch: Batch) -> str:
        """Each distinct cohort is written once, with no sentence made for it."""
        raws = [it.raw for it in corpus_of(batch).origins if it and it.format == "cg3"]
        if not isinstance(batch, Analysis) or len(raws) < len(batch):
            return super().batch(batch)
        before, *cohorts = _split("".join(raws))
        if len(cohorts) != len(batch.word_faces):
            return super().batch(batch)
        words, aliases, is_ruled = (
            batch.corpus.lexicon.words,
            batch.presentation.aliases,
            bool(batch.presentation.stream),
        )

        def written(key: tuple[str, int, int]) -> str:
            text, word, face = key
            return self._cohorts_again[text, Word(words[word].form, batch.readings(word, face)), aliases, is_ruled]

        known = Memo(written)
        return before + "".join(
            map(known.__getitem__, zip(cohorts, batch.corpus.word_ids.tolist(), batch.word_faces.tolist(), strict=True))
        )
