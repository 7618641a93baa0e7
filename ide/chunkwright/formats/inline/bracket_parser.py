"""Reads bracketed sentences, with or without tags: `[NP the dog NP]`, `[NP the dog ]` or `[NP the dog]`.

A bracket may also be a word or part of one, so no fixed grammar tells them apart. Whether words have tags, and heads a
star, is settled once from the start of the text; whether phrases close with their labels is settled for each line.
Open phrases are kept on a list rather than on Python's stack, so that nesting has no limit.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from chunkwright.formats.core import notation
from chunkwright.formats.core.source import Broken, InputSentence, TextSource, quoted
from chunkwright.formats.inline import underscored
from chunkwright.model.sentences import Annotation, Origin, Phrase
from chunkwright.model.words import UNTAGGED, Word

VERSION = 1
_VERSION_LINE = re.compile(r"#\s+version:?\s*(\d+)\s*", re.IGNORECASE)
_LABEL = r"(?:\\.|[^/\[\]|\\])++"
_OPENER = re.compile(rf"\[(?={_LABEL}(?:$|[\[|]))({notation.READINGS})")
_CLOSER = re.compile(rf"({_LABEL})\]")
_COMMENT = re.compile(r"\s*#(?:\s|$)")
_STARRED = re.compile(r"\*.*[^*]|\*\*")


def is_tagged(token: str) -> bool:
    """Whether this looks like `word/TAG`, rather than like a fraction, a date or an address."""
    return re.search(r"./[^/\d][^/]*$|./[^/\d][^/]*\[.*\]$", token[-300:]) is not None and (
        "://" not in token or token.rpartition("/")[2][:1].isupper()
    )


def has_brackets(line: str) -> bool:
    """Whether some phrase on the line both opens and closes with its label."""
    tokens = notation.tokens(line)
    labels = {_label(token) for token in tokens if token[:1] == "[" and _OPENER.fullmatch(token)}
    labels |= {label[: found.start()] for label in labels for found in re.finditer(":", label[:200])}
    return any(token[-1:] == "]" and token[:-1] in labels for token in tokens)


def _label(opener: str) -> str:
    found = re.match(_LABEL, opener[1:])
    return found[0] if found else ""


def read_brackets(source: TextSource, tagged: bool = False) -> Iterator[InputSentence]:
    version = _VERSION_LINE.fullmatch(source.sample.partition("\n")[0])
    if version and float(version[1]) > VERSION:
        raise source.error(f"these brackets have version {version[1]}, which needs a newer Chunkwright", 1)
    sample = [line for line in source.sample.split("\n") if not _COMMENT.match(line)]
    words = [token for line in sample for token in notation.tokens(line) if not _is_bracket(token)]
    tagged = tagged or 2 * sum(map(is_tagged, words)) > len(words)
    word = notation.parse_word if tagged else _untagged
    if not tagged and underscored.are_underscored(words):  # As OpenNLP's chunker writes them.
        word = underscored.parse_word
    starred = not tagged and _heads_are_starred(sample)
    name, starts_document = None, False
    for number, line in source.lines():
        if (tagged or (version and number == 1)) and _COMMENT.match(line):
            key, _, value = line.strip()[1:].partition("=")
            name = value.strip() if key.strip() == "sent_id" else name
            starts_document = starts_document or key.split()[:1] == ["newdoc"]
        elif line.strip():
            with source.at(number):
                sentence = _BracketedSentence(tagged, starred, word).read(line)
            gold = Annotation(tuple(sentence.phrases[index] for index in range(sentence.count)))
            yield InputSentence(sentence.words, number, Origin(name, starts_document, gold), "brackets")
            name, starts_document = None, False


def _untagged(token: str) -> Word:
    return Word(notation.unescape(token), UNTAGGED)


def _is_bracket(token: str) -> bool:
    return token == "]" or bool(_OPENER.fullmatch(token) or _CLOSER.fullmatch(token))


def _heads_are_starred(lines: list[str]) -> bool:
    """Whether this is the output of `show head`: every phrase holds a word with a star."""
    waiting = starred = False
    for token in notation.tokens(" ".join(lines)):
        if _OPENER.fullmatch(token):
            waiting = True
        elif waiting and _STARRED.fullmatch(token):
            waiting, starred = False, True
        elif waiting and token.endswith("]") and _is_bracket(token):
            return False
    return starred


@dataclass
class _Open:
    """A phrase that has not closed yet. `head` is the word that was starred, `last` its latest child's head."""

    token: str
    column: int
    index: int
    start: int
    head: int | None = None
    last: int = 0


@dataclass
class _BracketedSentence:
    tagged: bool
    starred: bool
    word_of: Callable[[str], Word]
    words: list[Word] = field(default_factory=list)
    phrases: dict[int, Phrase] = field(default_factory=dict)
    around: list[_Open] = field(default_factory=list)
    count: int = 0

    def read(self, line: str) -> "_BracketedSentence":
        labelled = has_brackets(line)
        for column, token in notation.placed_tokens(line):
            try:
                self._take(token, column, labelled)
            except Broken as fault:
                raise Broken(str(fault), fault.column or column) from None
        if self.around:
            phrase = self.around[-1]
            raise Broken(f"{quoted(phrase.token)} is never closed: add {_label(phrase.token)}]", phrase.column)
        return self

    def _take(self, token: str, column: int, labelled: bool) -> None:
        if _OPENER.fullmatch(token):
            self.around.append(_Open(token, column, self.count, len(self.words)))
            self.count += 1
        elif (closer := _CLOSER.fullmatch(token)) and (labelled or not self.around or self._is_misspelt(closer[1])):
            self._close(closer[1])
        else:
            closes = 0 if labelled else min(_final_brackets(token), len(self.around))
            if closes < len(token):
                self._word(token[: len(token) - closes])
            for _ in range(closes):
                self._close(None)

    def _is_misspelt(self, label: str) -> bool:
        """Whether the end of `[NP the dog VP]` is a wrong label, rather than a last word as in `[NP the dog]`."""
        return self.tagged or (label.isupper() and len(self.words) > self.around[-1].start)

    def _word(self, token: str) -> None:
        if self.around:
            self.around[-1].last = len(self.words)
            if self.starred and _STARRED.fullmatch(token):
                self.around[-1].head, token = len(self.words), token[1:]
        self.words.append(self.word_of(token))

    def _close(self, label: str | None) -> None:
        if not self.around:
            raise Broken(f"{quoted(f'{label}]')} closes no phrase; if it is a word, write \\]")
        phrase, end = self.around.pop(), len(self.words)
        opened = _label(phrase.token)
        if label is not None and opened != label and not opened.startswith(label + ":"):
            raise Broken(f"{quoted(f'{label}]')} cannot close {quoted(phrase.token)}")
        if phrase.start == end:
            raise Broken(f"{quoted(phrase.token)} holds no words", phrase.column)
        # What `show` adds after a colon does not say which features it is of, so it is left out.
        readings = notation.parse_readings(phrase.token[1:] if label in (None, opened) else label or "")
        extras = dict(readings[0].feats)
        head = phrase.last if phrase.head is None else phrase.head
        if self.tagged:
            head = _head(extras.get("head"), phrase.start, end)
        feats = tuple(tuple(pair for pair in each.feats if pair[0] not in ("head", "rule")) for each in readings)
        rule, depth = extras.get("rule", ""), len(self.around)
        self.phrases[phrase.index] = Phrase(readings[0].tag, phrase.start, end, head, rule, feats, depth)
        if self.around:
            self.around[-1].last = head


def _head(given: str | None, start: int, end: int) -> int:
    if given is None:
        return end - 1
    if not re.fullmatch(r"[1-9][0-9]{0,8}", given) or int(given) > end - start:
        raise Broken(f"head={given} is not one of the phrase's words, 1 to {end - start}")
    return start + int(given) - 1


def _final_brackets(token: str) -> int:
    """How many of the brackets that end a token are not its own."""
    bare = re.sub(r"\\.", "_", token)
    return max(0, min(len(bare) - len(bare.rstrip("]")), bare.count("]") - bare.count("[")))
