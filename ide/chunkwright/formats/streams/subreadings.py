"""What the readers of CG-3 and Apertium streams share: from analyses to words, and from words to sentences."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache

from chunkwright.formats.core.source import Broken, InputSentence, TextSource
from chunkwright.formats.core.value_lists import spread
from chunkwright.model.memo import Memo
from chunkwright.model.sentences import Origin, Presentation, Sentence
from chunkwright.model.subreadings import (
    Delimiters,
    Parts,
    StreamRules,
    Subreading,
    category_of,
    feature_of,
    is_mapping,
    other_tags,
    reading_of,
    without_between,
)
from chunkwright.model.words import UNTAGGED, Reading, Word, composed

_IN_COMPOUND = re.compile(r"(?i)cmp(?:[-/_].*)?|compound-only-L")
SOFT_LIMIT, HARD_LIMIT = 300, 500
_CLOSING = ("rquot", "rpar")
_REGEX_SECONDS = 1


def modifies(part: Subreading, head: Subreading) -> bool:
    """Whether this is an earlier part of a compound."""
    is_nominal = list(head.tags[:1]) == ["n"] and list(part.tags[:1]) in (["n"], ["adj"], ["np"])
    return is_nominal or any(map(_IN_COMPOUND.fullmatch, part.tags))


def in_written_order(parts: Sequence[Subreading]) -> Parts:
    at = next((at for at in range(len(parts) - 1) if not modifies(parts[at], parts[at + 1])), len(parts) - 1)
    return Parts(parts[:at], parts[at], parts[at + 1 :])


def as_ruled(parts: Parts, rules: StreamRules | None) -> Parts:
    """An analysis in Apertium's order, with the main part that a grammar asks for."""
    if not rules or not (parts.earlier or parts.later):
        return parts
    written = [*parts.earlier, parts.main, *parts.later]
    return Parts(written[:-1], written[-1], ()) if rules.main_is_last else Parts((), written[0], written[1:])


def stream_word(form: str, analyses: Iterable[Parts], rules: StreamRules | None = None) -> Word:
    if rules:
        return Word(form, tuple([reading_of(each) for parts in analyses for each in _by_mapping(parts)]) or UNTAGGED)
    return Word(form, tuple([reading for parts in analyses for reading in readings_of(form, parts)]) or UNTAGGED)


def _by_mapping(parts: Parts) -> list[Parts]:
    """One for each of its mapping tags."""
    lemma, tags = parts.main
    if "".join(tags).count("@") < 2 or not (mappings := list(filter(is_mapping, tags))):
        return [parts]
    return [
        parts._replace(main=Subreading(lemma, [tag for tag in tags if tag == kept or tag not in mappings]))
        for kept in dict.fromkeys(mappings)
    ]


def before_text(word: Word, text: str, rules: StreamRules) -> Word:
    """With a tag for each expression that the grammar looks for between words, and that is in this text."""
    if tags := tuple([(each, "") for each in rules.between if text and _finds(each[1:-1], text)]):
        return Word(word.form, tuple([reading._replace(feats=reading.feats + tags) for reading in word.readings]))
    return word


def to_write(sentence: Sentence, presentation: Presentation) -> Sequence[Word]:
    """Its words, without the tags for the text between them."""
    if not (presentation.stream and presentation.stream.between):
        return sentence.tokens
    return [Word(form, tuple(map(without_between, readings))) for form, readings in sentence.tokens]


@lru_cache(4096)
def _finds(expression: str, text: str) -> bool:
    import regex

    try:
        return regex.search(expression, composed(text), timeout=_REGEX_SECONDS) is not None
    except TimeoutError:
        raise Broken(f"the grammar's expression /{expression}/ takes too long on this text: simplify it") from None


def readings_of(form: str, parts: Parts) -> Iterator[Reading]:
    earlier, (lemma, tags), later = parts
    if (
        not earlier
        and not later
        and (category_of(tags) == "?" or (not tags and lemma.casefold() == f"*{form}".casefold()))
    ):
        yield from UNTAGGED  # The analyser does not know the word.
    else:
        yield from (reading_of(parts, feats) for feats in spread([_feature(tag) for tag in other_tags(tags)]))


def _feature(tag: str) -> tuple[str, list[str]]:
    name, value = feature_of(tag)
    values = value.split(",")
    return name, values if all(values) and name != "xpos" else [value]


class StreamSentences:
    """Gathers words, and all the text that they came in, which goes with the sentence before it.

    A sentence ends where the reader says so, or after the tag `sent` or one of the `full_stops`, and any further stops
    and closing marks.
    """

    def __init__(self, source: TextSource, format: str, full_stops: Sequence[str] = ()) -> None:
        self._source, self._format, self._full_stops = source, format, full_stops
        self._words: list[Word] = []
        self._line = 0
        self._stopped = False
        self.texts: list[str] = []
        self.ended = False

    def add(self, word: Word, text: str, line: int, closes: bool = False) -> InputSentence | None:
        """Gives the sentence before, if this word starts a new one."""
        stops = word.form in self._full_stops or (word.readings[0].tag == "sent" and _has_only(word, ("sent",)))
        goes_on = not self._stopped or stops or closes or word.form in (")", "”") or _has_only(word, _CLOSING)
        done = self._take() if self._words and (self.ended or not goes_on) else None
        self._line = self._line if self._words else line
        self._words.append(word)
        self.texts.append(text)
        self._stopped, self.ended = self._stopped or stops, False
        return done

    def finish(self, flush: bool = False) -> Iterator[InputSentence]:
        if self._words:
            self._source.flushed = flush
            yield self._take()
        elif text := "".join(self.texts):
            self._source.wordless(self._format, text)
            self.texts.clear()

    def _take(self) -> InputSentence:
        done = InputSentence(self._words, self._line, Origin(None, False, None, self._format, "".join(self.texts)))
        self._words, self._stopped = [], False
        self.texts.clear()
        return done


def _has_only(word: Word, tags: tuple[str, ...]) -> bool:
    return all(reading.tag in tags for reading in word.readings)


class StreamWindows(StreamSentences):
    """Sentences as CG-3 cuts them: after a delimiter, or when they grow long after the last soft one."""

    def __init__(self, source: TextSource, format: str, rules: StreamRules) -> None:
        super().__init__(source, format)
        self._ends, self._may_end = _delimiting(rules.delimiters), _delimiting(rules.soft)
        self._starts: list[tuple[int, int]] = []
        """For each word, the index of its text, and its line."""

    def add(self, word: Word, text: str, line: int, closes: bool = False) -> InputSentence | None:
        words, count = self._words, 0
        if words and (self._ends(words[-1]) or len(words) >= HARD_LIMIT):
            count = len(words)
        elif len(words) >= SOFT_LIMIT:
            tried = range(len(words) - 2, -1, -1) if len(words) == SOFT_LIMIT else ()
            count = next((at + 1 for at in (*tried, len(words) - 1) if self._may_end(words[at])), 0)
        done = self._take() if count and count == len(words) else None
        self._starts.append((len(self.texts), line))
        done = self._cut(count) if count and not done else done
        self._words.append(word)
        self.texts.append(text)
        return done

    def _cut(self, count: int) -> InputSentence:
        cut, starts = self._starts[count][0], self._starts[count:]
        words, texts = self._words[count:], self.texts[cut:]
        del self._words[count:], self.texts[cut:]
        done = self._take()
        self._words, self._starts = words, [(at - cut, line) for at, line in starts]
        self.texts += texts
        return done

    def _take(self) -> InputSentence:
        self._line, self._starts = self._starts[0][1], []
        return super()._take()


def _delimiting(delimiters: Delimiters) -> Callable[[Word], bool]:
    def ends(word: Word) -> bool:
        return delimiters.have(word) or any(_finds(rf"\A(?:{each})\Z", word.form) for each in delimiters.regexes)

    if delimiters.tags:
        return Memo(ends).__getitem__
    by_form = Memo[str, bool](lambda form: ends(Word(form, UNTAGGED)))
    return lambda word: by_form[word.form]


def sentences_for(source: TextSource, format: str, full_stops: Sequence[str] = ()) -> StreamSentences:
    rules = source.options.stream
    return StreamWindows(source, format, rules) if rules else StreamSentences(source, format, full_stops)
