"""Apertium's stream: `^runs/run<n><pl>/run<vblex><pres>$`. What a grammar does not change is written as it came."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import filterfalse, pairwise

from chunkwright.formats.core.notation import escape, unescape
from chunkwright.formats.core.source import Broken, InputSentence, TextSource, quoted
from chunkwright.formats.core.writer import Writer
from chunkwright.formats.streams.subreadings import (
    as_ruled,
    before_text,
    in_written_order,
    sentences_for,
    stream_word,
    to_write,
)
from chunkwright.formats.streams.survivors import survivors
from chunkwright.model.corpus import Corpus
from chunkwright.model.memo import Memo
from chunkwright.model.sentences import Presentation, Sentence
from chunkwright.model.subreadings import Parts, StreamRules, Subreading, is_lemma, stream_parts
from chunkwright.model.words import Alias, Reading, Word

_PIECE = re.compile(r"\^((?:\\.|[^\\^$\n\0])*+)\$|\\.|[\[\]^$\n\0]")
_FIELD = re.compile(r"(?:\\.|[^\\/])++")
_TEXT = r"(?:\\.|[^\\<>])"
_TAGS = rf"((?:<{_TEXT}++>)*+)"
_PART = re.compile(rf"(?:((?:<{_TEXT}++>)++)(?=[^+#]))?+({_TEXT}*+){_TAGS}((?:\\.|[^\\<>+])*+){_TAGS}(?:\+|$)")
_TAG = re.compile(rf"<({_TEXT}++)>")
_SPECIAL = re.compile(r"[\\^$/<>@\[\]{}]")
_SPECIAL_IN_TAG = re.compile(r"[\\^$/<>\[\]{}]")
_SPECIAL_IN_LEMMA = re.compile(r"[\\^$/<>@\[\]{}+]")


def read(source: TextSource) -> Iterator[Corpus]:
    rules, sentences = source.options.stream, _sentences(source)
    return source.collect(map(partial(_with_texts, source, rules), sentences) if rules and rules.between else sentences)


def _with_texts(source: TextSource, rules: StreamRules, sentence: InputSentence) -> InputSentence:
    """Its words, told of the text that follows each."""
    assert sentence.origin
    raw = sentence.origin.raw
    units = [found.span() for found in _PIECE.finditer(raw) if found[1] is not None]
    texts = [raw[end:start] for (_, end), (start, _) in pairwise([*units, (len(raw), 0)])]
    try:
        return sentence._replace(words=[before_text(*each, rules) for each in zip(sentence.words, texts, strict=True)])
    except Broken as fault:
        raise source.error(fault, sentence.line) from None


def _sentences(source: TextSource) -> Iterator[InputSentence]:
    """A line ends a sentence, unless the stream has a line for each word. Formatting stands in square brackets."""
    vertical = "<sent>" in source.sample and not re.search(r"\$.*\^", source.sample)
    known: Memo[str, Word] = Memo(partial(parse_unit, rules=source.options.stream))
    sentences, line, is_blank = sentences_for(source, "apertium"), 1, True
    formatting: tuple[int, int] | None = None
    for text in map(bytes.decode, source.pieces):
        taken = line_start = 0
        for found in _PIECE.finditer(text):
            mark, (start, end) = found[0], found.span()
            try:
                if found[1] is not None:
                    if formatting:
                        raise source.error("this [ is not closed before the next word", *formatting)
                    word = known[found[1]]
                    closes = start == taken and word.form in "\"'»" and text[end : end + 1] != "^"
                    sentences.texts.append(text[taken:start])
                    if done := sentences.add(word, mark, line, closes):
                        yield done
                    taken, is_blank = end, False
                elif mark == "\n":
                    sentences.ended = sentences.ended or (not formatting and (is_blank or not vertical))
                    line, line_start, is_blank = line + 1, end, True
                elif mark == "\0":
                    sentences.texts.append(text[taken:end])
                    yield from sentences.finish(flush=True)
                    taken, formatting = end, None
                elif mark in "[]":
                    formatting = formatting or (line, start - line_start + 1) if mark == "[" else None
                elif mark in "^$" and not formatting:
                    raise Broken(f"this {mark} is not part of a word between ^ and $; as text it is \\{mark}")
            except Broken as fault:
                raise source.error(fault, line, start - line_start + 1) from None
        sentences.texts.append(text[taken:])
    yield from sentences.finish()


def parse_unit(unit: str, rules: StreamRules | None = None) -> Word:
    """From what stands between `^` and `$`."""
    form, _, analyses = _fields(unit)
    return stream_word(form, [as_ruled(parse_analysis(each), rules) for each in analyses], rules)


def _fields(unit: str) -> tuple[str, list[str], list[str]]:
    """The form, its field unless a tagger has left that out, and the analyses."""
    fields = _FIELD.findall(unit)
    if not fields or unit.startswith("/"):
        raise Broken(f"{quoted(f'^{unit}$')} has no word")
    if _TAG.search(re.sub(r"\\.", "_", fields[0])):
        earlier, main, _ = parse_analysis(fields[0])
        return "".join([part.lemma for part in (*earlier, main)]) or "_", [], fields
    if len(fields) == 1 and unit.startswith("*") and unit[1:]:
        return unescape(unit[1:]), [], fields
    return unescape(fields[0]), fields[:1], fields[1:]


def parse_analysis(analysis: str) -> Parts:
    """The fixed end of a multiword, as in `pick<vblex># up`, joins its lemma. Tags before a lemma count as its last."""
    parts, at = [], 0
    while at < len(analysis):
        found = _PART.match(analysis, at)
        if not found:
            raise Broken(f"{quoted(analysis)} is not a lemma and its <tags>")
        tags = _TAG.findall(found[3] + found[5] + (found[1] or ""))
        parts.append(Subreading(unescape(found[2] + found[4]), list(map(unescape, tags))))
        at = found.end()
    return in_written_order(parts)


def _tags(part: Subreading) -> str:
    return "".join([f"<{escape(tag, _SPECIAL_IN_TAG)}>" for tag in part.tags if tag])


def _part(part: Subreading) -> str:
    lemma, mark, fixed = escape(part.lemma, _SPECIAL_IN_LEMMA).partition("# ")
    tags = _tags(part)
    return lemma + tags + mark + fixed if lemma else mark + fixed + tags


def _analysis(parts: Parts) -> str:
    return "+".join(map(_part, (*parts.earlier, parts.main, *parts.later)))


def _unit(word: Word) -> str:
    analyses = [_analysis(stream_parts(word.form, reading)) for reading in word.readings]
    return f"^{'/'.join([escape(word.form, _SPECIAL), *analyses])}$"


def _unit_again(unit: str, word: Word, aliases: tuple[Alias, ...], rules: StreamRules | None) -> str:
    _, fields, texts = _fields(unit)
    analyses = [as_ruled(parse_analysis(text), rules) for text in texts]
    for left in survivors(word, analyses, aliases, rules is not None):
        if isinstance(left, Reading):
            fields.append(_analysis(stream_parts(word.form, left)))
        elif change := left[1]:
            earlier, (lemma, tags), later = analyses[left[0]]
            fields.append(_analysis(Parts(earlier, Subreading(lemma, change.applied(tags)), later)))
        else:
            fields.append(texts[left[0]])
    return f"^{'/'.join(fields)}$"


def _as_cg_proc(unit: str, flags: str) -> str:
    """The fixed end of a multiword goes before its tags, and a second lemma is left out."""
    form, fields, texts = _fields(unit[1:-1])
    analyses = []
    for text in texts[: 1 if "1" in flags else None]:
        earlier, main, later = parse_analysis(text)
        parts = [it._replace(tags=list(filterfalse(is_lemma, it.tags))) for it in (*earlier, main, *later)]
        lemmas = [part.lemma for part in parts]
        lemmas = _in_case_of(form, lemmas) if "w" in flags else lemmas
        analyses.append(
            "+".join([escape(it, _SPECIAL_IN_LEMMA) + _tags(part) for it, part in zip(lemmas, parts, strict=True)])
        )
    return f"^{'/'.join(analyses if 'n' in flags and analyses else fields + analyses)}$"


def _in_case_of(form: str, lemmas: list[str]) -> list[str]:
    """All in capitals, or else with one in the place of the first small letter, if the form has one there."""
    letters, (first, *others) = [letter for letter in form if letter.isalpha()], lemmas
    if len(letters) > 1 and all(map(str.isupper, letters)):
        return [lemma.upper() for lemma in lemmas]
    at = next((at for at, letter in enumerate(first) if letter.islower()), len(form))
    return [first[:at] + first[at].upper()[0] + first[at + 1 :], *others] if form[at : at + 1].isupper() else lemmas


def _unit_for(given: tuple[str, Word, tuple[Alias, ...], StreamRules | None, str | None]) -> str:
    unit = _unit_again(*given[:-1])
    return unit if given[-1] is None else _as_cg_proc(unit, given[-1])


class ApertiumWriter(Writer):
    def __init__(self) -> None:
        self._units, self._units_again = Memo(_unit), Memo(_unit_for)

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        origin, words = sentence.origin, iter(sentence.tokens)
        if origin and origin.format == "apertium":
            again, wishes = self._units_again, (presentation.aliases, presentation.stream, presentation.cg_proc)
            return _PIECE.sub(lambda it: it[0] if it[1] is None else again[it[1], next(words), *wishes], origin.raw)
        return " ".join(map(self._units.__getitem__, to_write(sentence, presentation))) + "\n"
